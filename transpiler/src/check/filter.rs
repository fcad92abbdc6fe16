//! `where`: which tables lose lines, and what is left when the block ends.

use std::collections::{BTreeMap, BTreeSet};

use super::aggregate::Context;
use super::links::Route;
use super::scope::{Entry, Scope};
use super::{Argument, Checked, Checker, Expr, Output, StatementKind};
use crate::diagnostic::Code;
use crate::syntax::ast::Filter;
use crate::types::{TableId, Type};

/// A filter's condition, and the link that `T.d = e` makes on the lines that pass.
pub(super) struct Condition {
    pub holds: Expr,
    pub link: Option<(TableId, Expr)>,
}

/// For each affected table, the affected tables that its lines designate lines of.
type Edges = BTreeMap<TableId, Vec<(TableId, Expr)>>;

impl Checker<'_> {
    pub(super) fn condition(&mut self, filter: &Filter) -> Checked<Condition> {
        let context =
            self.scope.tables.get("items").map_or(Context::default(), |&items| Context::IfReaching(items));
        let holds = match filter {
            Filter::Condition(condition) => self.in_context(context, |this| this.expr(condition))?,
            Filter::Link { target, value } => {
                let (owner, line, _) = self.sought_link(target, value)?;
                let line = self.computed("line", line);
                return Ok(Condition { holds: line.is_found(), link: Some((owner, line)) });
            }
        };
        self.expect_type(&holds, &Type::Boolean, Code::FilterCondition, "the condition of a `where`")?;
        if holds.is_scalar() {
            refuse!(
                FilterCondition, holds.span,
                "this condition is a single value, so it names no table to filter",
                help: "write `.. into T` to filter `T`, or use an `if` statement",
            );
        }
        Ok(Condition { holds, link: None })
    }

    pub(super) fn filtered(&mut self, filter: &Filter, block: impl FnOnce(&mut Self)) -> Checked {
        let condition = self.condition(filter)?;
        self.under(condition, block);
        Ok(())
    }

    /// Checks a block with some lines switched off.
    pub(super) fn under(&mut self, condition: Condition, block: impl FnOnce(&mut Self)) {
        let outer = self.scope.clone();
        let (statements, masks) = self.capture(|this| {
            let mut affected = this.restrict_sparing(condition.holds, None);
            affected.extend(this.hide_empty_periods(&affected));
            let masks = this.note_masks(affected.into_iter().collect());
            if let Some((owner, line)) = condition.link {
                this.attach(owner, line);
            }
            block(this);
            masks
        });
        self.push(StatementKind::Block(statements));
        self.end_filter(&outer, masks);
        self.hide_strays(&outer);
    }

    /// The live lines of each table, as they are now.
    pub(super) fn note_masks(&mut self, tables: BTreeSet<TableId>) -> Vec<(TableId, Expr)> {
        let mask = |table| {
            let live = self.computed("live", Expr::live(table, self.span));
            self.state_mut(table).live = Some(live.clone());
            (table, live)
        };
        tables.into_iter().map(mask).collect()
    }

    /// Switches lines off, in the condition's table and all that follow it. Gives those tables.
    /// The `spared` one is known to lose no line.
    pub(super) fn restrict_sparing(&mut self, holds: Expr, spared: Option<TableId>) -> Vec<TableId> {
        let mut edges = self.affected_by(holds.table, spared);
        let affected: Vec<TableId> = edges.keys().copied().collect();
        affected.iter().for_each(|&table| self.state_mut(table).filters += 1);
        self.push(StatementKind::Restrict(holds));
        let settled = |edges: &Edges| {
            edges
                .iter()
                .find(|(_, links)| links.iter().all(|(to, _)| !edges.contains_key(to)))
                .map(|(&table, _)| table)
        };
        while let Some(links) = settled(&edges).and_then(|table| edges.remove(&table)) {
            for (upstream, line) in links {
                self.push(StatementKind::Restrict(Expr::live(upstream, self.span).on(line)));
            }
        }
        if !edges.is_empty() {
            self.spread_around_cycles(&affected, edges);
        }
        affected
    }

    fn affected_by(&self, filtered: TableId, spared: Option<TableId>) -> Edges {
        let mut edges = Edges::from([(filtered, Vec::new())]);
        let (mut pending, mut followed) = (vec![filtered], Vec::new());
        while let Some(upstream) = pending.pop() {
            // A cross table that only follows its factors hides nothing that they do not.
            let factors = self.key_owners(upstream);
            let own_cause =
                upstream == filtered || edges[&upstream].iter().any(|(to, _)| !factors.contains(to));
            if followed.contains(&upstream) || (factors.len() == 2 && !own_cause) {
                continue;
            }
            followed.push(upstream);
            let follows = |&&table: &&TableId| {
                table != upstream && Some(table) != spared && !self.follows_through_days(table, upstream)
            };
            for &table in self.scope.states.keys().filter(follows) {
                let line = match self.info(upstream).cross.as_ref().map(|_| self.route(upstream, table)) {
                    Some(Route::Line(line)) => Some(line),
                    Some(_) => None,
                    None => self.held(table, upstream),
                };
                if let Some(line) = line {
                    edges.entry(table).or_default().push((upstream, line));
                    pending.push(table);
                }
            }
        }
        edges
    }

    fn spread_around_cycles(&mut self, tables: &[TableId], edges: Edges) {
        let position =
            |table: TableId| Argument::Size(tables.iter().take_while(|&&other| other != table).count());
        let links = edges.into_iter().flat_map(|(from, links)| {
            links.into_iter().map(move |(to, line)| {
                Argument::Tuple(vec![position(from), position(to), Argument::links(line)])
            })
        });
        let arguments =
            vec![Argument::list(tables.iter().copied().map(Argument::lines)), Argument::list(links)];
        let masks: Vec<_> =
            tables.iter().map(|&table| self.new_variable("live", Type::Boolean, table)).collect();
        let outputs = masks.iter().copied().map(Output::Variable).collect();
        self.push(StatementKind::Operation { name: "spread", arguments, outputs });
        masks.into_iter().for_each(|mask| self.push(StatementKind::Restrict(self.read(mask))));
    }

    pub(super) fn end_filter(&mut self, outer: &Scope, masks: Vec<(TableId, Expr)>) {
        let inner = self.scope.clone();
        let is_affected = |table: &TableId| masks.iter().any(|(other, _)| other == table);
        let ends = |(cross, factors): &(TableId, [TableId; 2])| {
            !outer.states.contains_key(cross) && factors.iter().any(is_affected)
        };
        for (cross, _) in self.cross_tables().filter(ends).collect::<Vec<_>>() {
            self.scope.states.remove(&cross);
            self.scope.tables.retain(|_, table| *table != cross);
        }
        for (table, live) in masks {
            let (before, after) = (outer.states.get(&table).cloned().unwrap_or_default(), self.state(table));
            self.scope.states.insert(table, before.clone());
            for (name, entry) in &before.vectors {
                match (entry, after.vectors.get(name)) {
                    (Entry::Variable(old), Some(Entry::Variable(new))) if old == new => {}
                    // A `span` may have assigned periods that this filter hid.
                    (Entry::Variable(_), Some(&Entry::Variable(new)))
                        if inner.spans != outer.spans && self.period_of(table).is_some() =>
                    {
                        self.carry_vector(new, table)
                    }
                    (&Entry::Variable(old), Some(&Entry::Variable(new)))
                        if self.variable(old).ty == self.variable(new).ty =>
                    {
                        let name = self.variable(new).name.clone();
                        let merged = self.define(&name, live.clone().choose(self.read(new), self.read(old)));
                        self.set_vector(table, merged);
                    }
                    _ => drop(self.state_mut(table).vectors.remove(name)),
                }
            }
        }
        let help = "assign it for all the lines above the `where`; the block then overwrites those that pass";
        self.note_ended(
            &inner,
            Code::EndedWithFilter,
            "it was made here, under a filter, and the other lines have no value",
            help,
        );
    }
}
