//! Carries vectors from one range of days to another.
//!
//! A period has the value last assigned for it, perhaps under a `span` that has ended or outside a
//! filter that now hides it. So each variable remembers the assignments that it was laid over.

use crate::check::scope::{Entry, TableState};
use crate::check::{Checker, Expr, VariableId};
use crate::kernel::Op;
use crate::types::{TableId, Type};

/// One assignment: its values, and the lines that were live.
#[derive(Clone)]
pub(super) struct Layer {
    values: Expr,
    live: Option<Expr>,
}

impl Checker<'_> {
    /// Notes that a variable takes the place of another, if its table is cut by periods.
    pub(in crate::check) fn lay_over(&mut self, variable: VariableId, earlier: Option<VariableId>) {
        let values = self.read(variable);
        if self.period_of(values.table).is_none() {
            return;
        }
        let live = self.state(values.table).live.clone();
        let shows = |layer: &Layer| {
            layer.values.ty == values.ty && (live.is_some() || layer.values.table != values.table)
        };
        let below = earlier.and_then(|earlier| self.calendars.layers.get(&earlier));
        let below: Vec<Layer> = below.into_iter().flatten().filter(|layer| shows(layer)).cloned().collect();
        self.calendars.layers.insert(variable, [vec![Layer { values, live }], below].concat());
    }

    /// The line of `source` with the same periods as each line of `table`, or none.
    fn same_periods(&mut self, table: TableId, source: TableId) -> Expr {
        if table == source {
            return Expr::line(table, self.span);
        }
        let (span, mut lines) = (self.span, Vec::new());
        for (own, theirs) in self.key_owners(table).into_iter().zip(self.key_owners(source)) {
            let held = self.held(table, own).expect("a table holds its key");
            lines.push(match own == theirs {
                true => held,
                false => self.computed("period", self.period_line(theirs, self.dimension(own))).on(held),
            });
        }
        let Some(cross) = self.info(source).cross.clone() else { return lines.remove(0) };
        // A cross table has only the lines that were live when it was made.
        let paired = lines
            .iter()
            .zip(cross.positions)
            .map(|(line, positions)| line.is_found().with(Op::And, positions.on(line.clone()).is_found()));
        let both = paired.reduce(|left, right| left.with(Op::And, right)).expect("two factors");
        both.choose(
            self.pair(source, lines[0].clone(), lines[1].clone()),
            Expr::default_of(&Type::LINE, span),
        )
    }

    /// The value last assigned for each line of `table`, or else `missing`.
    pub(in crate::check) fn latest_values(
        &mut self,
        variable: VariableId,
        table: TableId,
        missing: Expr,
    ) -> Expr {
        let layers = self.calendars.layers.get(&variable).cloned().unwrap_or_default();
        layers.into_iter().rev().fold(missing.spread(table), |below, Layer { values, live }| {
            let line = self.same_periods(table, values.table);
            let live = live.map(|live| live.on(line.clone()));
            let covered = live.into_iter().fold(line.is_found(), |found, live| found.with(Op::And, live));
            covered.choose(values.on(line), below)
        })
    }

    /// What stands for a table under the current range of days.
    pub(in crate::check) fn current_counterpart(&self, table: TableId) -> TableId {
        let replaced = self.period_of(table).is_some() && !self.scope.states.contains_key(&table);
        let current = self.scope.tables.get(&self.table_name(table).to_ascii_lowercase());
        current.copied().filter(|_| replaced).unwrap_or(table)
    }

    /// The result of a `with` block that ends under a `keep span`, on the lines of its target.
    pub(in crate::check) fn returned_from_span(&mut self, value: Expr, target: TableId) -> Expr {
        let (blank, result) = (Expr::default_of(&value.ty, value.span), self.define("result", value));
        self.lay_over(result, None);
        let outer = self.around.returns.last().map(|block| block.outer.clone()).unwrap_or_default();
        let inner = std::mem::replace(&mut self.scope, outer);
        let values = self.latest_values(result, target, blank);
        self.scope = inner;
        values
    }

    fn with_same_history(&mut self, variable: VariableId, values: Expr) -> VariableId {
        let carried = self.define(&self.variable(variable).name.clone(), values);
        let layers = self.calendars.layers.get(&variable).cloned().unwrap_or_default();
        self.calendars.layers.insert(carried, layers);
        carried
    }

    /// Gives `table` a vector of its counterpart under another range of days.
    pub(in crate::check) fn carry_vector(&mut self, variable: VariableId, table: TableId) {
        let blank = Expr::default_of(&self.variable(variable).ty, self.span);
        let values = self.latest_values(variable, table, blank);
        let (carried, name) = (self.with_same_history(variable, values), &self.variable(variable).name);
        let key = name.to_ascii_lowercase();
        self.state_mut(table).vectors.insert(key, Entry::Variable(carried));
        self.note_carried(variable, carried);
    }

    /// The same for a link. A period with no key fails the run, but only if the key is needed.
    fn carry_link(&mut self, link: VariableId, owner: TableId, table: TableId) {
        let (span, ty) = (self.span, Type::Ordinal(owner));
        let message = format!(
            "a `span` has added periods to `{}`, and they have no key in `{}`",
            self.table_name(table),
            self.table_name(owner)
        );
        let of_factor = self.key_owners(table).into_iter().find_map(|factor| {
            let line = self.held(factor, owner).filter(|_| factor != table)?;
            Some(line.on(self.held(table, factor)?))
        });
        let missing = of_factor.unwrap_or_else(|| Expr {
            table,
            ..Expr::failure(vec![Expr::text(&message, span)], ty.clone(), span)
        });
        let lines = self.latest_values(link, table, missing);
        let (lines, ticket) = self.computed("line", lines.caught()).value_and_ticket();
        let carried = self.with_same_history(link, lines.unless_fault(ticket));
        self.state_mut(table).links.insert(owner, carried);
    }

    /// Gives `table` what its counterpart has in `state`, but for what has not changed `since`.
    pub(super) fn carry(&mut self, state: &TableState, since: &TableState, table: TableId) {
        let variable = |entry: Option<&Entry>| match entry {
            Some(Entry::Variable(variable)) => Some(*variable),
            _ => None,
        };
        self.state_mut(table).vectors.retain(|name, _| state.vectors.contains_key(name));
        for name in state.vectors.keys() {
            let [now, before] = [state, since].map(|state| variable(state.vectors.get(name)));
            if let Some(changed) = now.filter(|_| now != before) {
                self.carry_vector(changed, table);
            }
        }
        for (&owner, &link) in &state.links {
            let is_own = self.is_period(owner) || self.key_owners(table).contains(&owner);
            if !is_own && since.links.get(&owner) != Some(&link) {
                self.carry_link(link, owner, table);
            }
        }
    }
}
