//! `table` statements: each source of lines, and the selection of lines that they share.

mod cross;
mod expect;
mod extend;
mod functions;
mod grouping;
mod naming;
mod rows;
mod size;

pub(super) use rows::Rows;

use super::refusal::unsupported;
use super::scope::Entry;
use super::{Argument, Checked, Checker, Expr, SortKey, StatementKind};
use crate::syntax::ast::{self, TableSource};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn define_table(&mut self, table: &ast::Table) -> Checked {
        let (name, dimension) = (&table.name, table.dimension.as_ref());
        self.check_table_name(name)?;
        self.around.named_tables.clear();
        let text = &name.text;
        let id = self.in_context(Default::default(), |this| match &table.source {
            TableSource::Rows(block) => this.comprehension(name, dimension, block),
            TableSource::Where(filter) => this.filter_table(text, filter),
            TableSource::Cross { factors, join } => this.cross_or_join(table, factors, join.as_ref()),
            TableSource::By { grouping, keys } => {
                this.keys(keys).and_then(|keys| this.grouping_table(text, *grouping, keys))
            }
            TableSource::Call(call) => this.table_function(text, call),
            TableSource::Slices { keys, settings } => this.define_slices(table, keys, settings),
            TableSource::Autodiff => unsupported(this.span, "`autodiff`"),
        })?;
        self.check_table_in_repeat(name, id)?;
        self.give_dimension(id, dimension)?;
        self.name_table(id, name, dimension)?;
        table.size.iter().try_for_each(|size| self.limit_size(id, size))
    }

    /// Fills a new table with the live lines of another, in some order. Gives the origin of each.
    pub(super) fn select(&mut self, table: TableId, source: TableId, order: &[SortKey]) -> Expr {
        let arguments = vec![Argument::lines(source), Argument::sort_keys(order)];
        let [origin] =
            self.operate("select", arguments, Some(table), [("origin", Type::Ordinal(source), table)]);
        origin
    }

    /// The live lines of a table in some order, as line numbers in a table that no filter affects.
    pub(super) fn live_lines(&mut self, source: TableId, order: &[SortKey]) -> Expr {
        if source == TableId::SCALAR || (order.is_empty() && self.state(source).filters == 0) {
            return Expr::line(source, self.span);
        }
        let table = self.hidden_subset(source);
        self.select(table, source, order)
    }

    /// Runs some operations on the lines where a condition holds. Other tables do not follow.
    pub(super) fn only_where<R>(&mut self, holds: Option<Expr>, check: impl FnOnce(&mut Self) -> R) -> R {
        let (statements, result) = self.capture(|this| {
            holds.into_iter().for_each(|holds| this.push(StatementKind::Restrict(holds)));
            check(this)
        });
        self.push(StatementKind::Block(statements));
        result
    }

    /// Gives the table of `origin` a copy of each vector of the table that it designates lines of.
    pub(super) fn copy_vectors(&mut self, source: TableId, origin: &Expr) {
        for entry in self.state(source).vectors.values() {
            if let Entry::Variable(variable) = entry {
                let name = self.variable(*variable).name.clone();
                let values = self.copied(*variable);
                let copy = self.define(&name, values.read_at(origin.clone(), false));
                self.set_vector(origin.table, copy);
            }
        }
    }

    /// Every dimension that a table holds.
    pub(super) fn held_owners(&self, table: TableId) -> Vec<TableId> {
        let own = (self.info(table).cross.is_none() && table != TableId::SCALAR).then_some(table);
        own.into_iter().chain(self.state(table).links.keys().copied()).collect()
    }

    fn filter_table(&mut self, name: &str, filter: &ast::Filter) -> Checked<TableId> {
        let condition = self.condition(filter)?;
        let source = condition.holds.table;
        let table = self.subset_table(name, source);
        let origin = self.only_where(Some(condition.holds), |this| this.select(table, source, &[]));
        self.inherit(source, self.held_owners(source), &origin);
        self.copy_vectors(source, &origin);
        if let Some((owner, line)) = condition.link {
            self.attach(owner, line.on(origin));
        }
        Ok(table)
    }

    /// A table that is small if its source is.
    pub(super) fn subset_table(&mut self, name: &str, source: TableId) -> TableId {
        let (table, declared_small) =
            (self.new_table(name, self.state(source).bound), self.state(source).declared_small);
        self.state_mut(table).declared_small = declared_small;
        table
    }

    pub(super) fn add_vector(&mut self, name: &str, values: Expr) {
        let (table, variable) = (values.table, self.define(name, values));
        self.set_vector(table, variable);
    }
}
