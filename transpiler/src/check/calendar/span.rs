//! `span`: a block with another range of days.

use std::collections::BTreeSet;

use envision_runtime::Date;

use super::Calendar;
use crate::check::scope::{Scope, TableState};
use crate::check::{Checked, Checker, Expr, StatementKind};
use crate::constant::Constant;
use crate::kernel::Op;
use crate::syntax::ast::{Name, Range};
use crate::types::{TableId, Type};

/// A calendar table or a cross with one, outside a block and inside it.
type Counterparts = Vec<(TableId, TableId)>;

fn swapped(table: TableId, from: Calendar, to: Calendar) -> TableId {
    from.iter().position(|&period| period == table).map_or(table, |unit| to[unit])
}

impl Checker<'_> {
    pub(in crate::check) fn spanned(
        &mut self,
        name: &Name,
        range: &Range,
        block: impl FnOnce(&mut Self),
    ) -> Checked {
        let bounds = self.span_bounds(name, range);
        let day = |index| Expr::constant(Constant::Date(Date(index)), Type::Date, range.span);
        // Even a refused `span` makes the calendar, so that its uses raise no further error.
        let before = self.scope.calendar().unwrap_or_else(|| self.open_calendar(day(1), day(0)));
        let [first, last] = bounds?;
        let outer = self.scope.clone();
        let (statements, (counterparts, entered, masks)) = self.capture(|this| {
            let crosses = this.retire(before);
            let within = this.open_calendar(first, last);
            let masks = this.hide_other_periods(before, within);
            let mut counterparts: Counterparts = before.into_iter().zip(within).collect();
            for cross in crosses {
                counterparts.push((cross, this.cross_again(cross, &outer, before, within)));
            }
            for &(old, new) in &counterparts {
                this.pass_names(old, new);
                this.carry(&outer.states[&old], &TableState::default(), new);
            }
            let entered = this.scope.clone();
            block(this);
            (counterparts, entered, masks)
        });
        self.push(StatementKind::Block(statements));
        self.end_span(&outer, &entered, counterparts, masks);
        Ok(())
    }

    fn span_bounds(&mut self, name: &Name, range: &Range) -> Checked<[Expr; 2]> {
        if !name.is("date") {
            let text = &name.text;
            refuse!(
                SpanRange, name.span,
                "a `span` is over `date`, not `{text}`",
                help: "write `span date = [first .. last]`; the weeks and months follow from the days",
            );
        }
        let [first, last] = [&range.low, &range.high].map(|bound| {
            let day = self.span_bound(bound.as_ref(), range.span)?;
            Checked::Ok(if day.as_constant().is_some() { day } else { self.computed("day", day) })
        });
        Ok([first?, last?])
    }

    /// Takes a calendar out of the model, with its cross tables. Gives those.
    fn retire(&mut self, calendar: Calendar) -> Vec<TableId> {
        let crosses: Vec<TableId> = self
            .cross_tables()
            .map(|(cross, _)| cross)
            .filter(|&cross| self.period_of(cross).is_some())
            .collect();
        self.scope.states.retain(|table, _| !calendar.contains(table) && !crosses.contains(table));
        crosses
    }

    fn cross_again(&mut self, cross: TableId, scope: &Scope, from: Calendar, to: Calendar) -> TableId {
        let factors = self.info(cross).cross.as_ref().expect("a cross table").factors;
        let again = self.cross(&self.table_name(cross), factors.map(|factor| swapped(factor, from, to)));
        self.info_mut(again).span = self.info(cross).span;
        self.state_mut(again).declared_small = scope.states[&cross].declared_small;
        self.note_size(again);
        again
    }

    fn pass_names(&mut self, old: TableId, new: TableId) {
        let named = self.scope.tables.values_mut().chain(self.scope.dimensions.values_mut());
        named.filter(|table| **table == old).for_each(|table| *table = new);
        for table in self.scope.states.keys().copied().collect::<Vec<_>>() {
            if self.info(table).grouped == Some(old) {
                self.info_mut(table).grouped = Some(new);
            }
        }
    }

    /// Points a table's links at another calendar. Gives the new links, which may designate no line.
    fn relink(&mut self, table: TableId, from: Calendar, to: Calendar) -> Vec<Expr> {
        let mut links = Vec::new();
        for (old, new) in from.into_iter().zip(to) {
            if let Some(link) = self.state_mut(table).links.remove(&old) {
                let moved =
                    self.computed("period", self.period_line(new, self.calendars.periods[&old].clone()));
                let (link, none) = (self.read(link), Expr::default_of(&Type::Ordinal(new), self.span));
                let line = match self.calendars.strays.contains(&table) {
                    true => link.is_found().choose(moved.on(link), none),
                    false => moved.on(link),
                };
                let link = self.define("period", line);
                self.state_mut(table).links.insert(new, link);
                links.push(self.read(link));
            }
        }
        links
    }

    /// Moves the dated tables to the new calendar, and hides their lines outside it.
    fn hide_other_periods(&mut self, from: Calendar, to: Calendar) -> Vec<(TableId, Expr)> {
        let mut affected = BTreeSet::new();
        for table in self.scope.states.keys().copied().collect::<Vec<_>>() {
            let found = self.relink(table, from, to).into_iter().map(|line| line.is_found());
            if let Some(within) = found.reduce(|finer, coarser| finer.with(Op::And, coarser)) {
                affected.extend(self.restrict_sparing(within, None));
            }
        }
        self.note_masks(affected)
    }

    fn end_span(
        &mut self,
        outer: &Scope,
        entered: &Scope,
        mut pairs: Counterparts,
        masks: Vec<(TableId, Expr)>,
    ) {
        let inner = self.scope.clone();
        let [before, within] = [outer, entered].map(|scope| scope.calendar().expect("a calendar"));
        let mut made_inside = self.retire(within);
        made_inside.retain(|cross| !entered.states.contains_key(cross));
        self.scope.spans += 1;
        for &(old, new) in &pairs {
            self.scope.states.insert(old, outer.states[&old].clone());
            self.pass_names(new, old);
        }
        let hidden: Vec<TableId> = masks.iter().map(|(table, _)| *table).collect();
        self.end_filter(outer, masks);
        for table in self.scope.states.keys().copied().collect::<Vec<_>>() {
            if outer.states.contains_key(&table) {
                self.state_mut(table).links.retain(|owner, _| !within.contains(owner));
            } else if !self.relink(table, within, before).is_empty() {
                self.calendars.strays.push(table);
            }
        }
        self.hide_strays(outer);
        for cross in made_inside {
            if self.key_owners(cross).iter().any(|factor| hidden.contains(factor)) {
                self.scope.tables.retain(|_, table| *table != cross);
            } else {
                let again = self.cross_again(cross, &inner, within, before);
                self.pass_names(cross, again);
                pairs.push((again, cross));
            }
        }
        for (old, new) in pairs {
            let since = entered.states.get(&new).cloned().unwrap_or_default();
            self.carry(&inner.states[&new], &since, old);
        }
    }

    /// After a block: a table that a `span` within it made shows the current periods only.
    pub(in crate::check) fn hide_strays(&mut self, outer: &Scope) {
        for table in self.calendars.strays.clone() {
            let periods = self.scope.calendar().filter(|_| !outer.states.contains_key(&table));
            for period in periods.into_iter().flatten() {
                if let Some(line) = self.held(table, period) {
                    let current = line.is_found().with(Op::And, Expr::live(period, self.span).on(line));
                    self.restrict_sparing(current, None);
                }
            }
        }
    }
}
