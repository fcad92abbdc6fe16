//! `table` statements: each source of lines, and how the new table takes its name.

mod cross;
mod expect;
mod functions;
mod grouping;
mod rows;
mod size;

pub(super) use rows::Rows;

use super::calls::full_name;
use super::refusal::unsupported;
use super::scope::Entry;
use super::{Argument, Checked, Checker, Expr, Place, SortKey, StatementKind};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast::{self, Name, TableSource};
use crate::types::{TableId, Type};

const BUILT_IN: [&str; 5] = ["scalar", "files", "day", "week", "month"];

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

    pub(super) fn check_table_name(&self, name: &Name) -> Checked {
        let (text, key) = (&name.text, name.key());
        if BUILT_IN.contains(&&*key) {
            refuse!(
                UnknownTable, name.span,
                "the table `{text}` is built in, and cannot be defined",
                help: "choose another name",
            );
        }
        if self.scope.aliases.contains_key(&key) {
            refuse!(NotExported, name.span, "`{text}` is the alias of a module", help: "choose another name");
        }
        match self.scope.tables.get(&key).map(|&table| self.info(table)).filter(|info| info.labels.is_some())
        {
            Some(info) => {
                refuse!(
                    BadEnum, name.span.max(info.span),
                    "`{text}` names both an enum and another table",
                    label[name.span.min(info.span)]: "defined here",
                    help: "rename one of them",
                )
            }
            None => Ok(()),
        }
    }

    fn check_table_in_repeat(&self, name: &Name, table: TableId) -> Checked {
        let repeated =
            self.around.places.iter().rev().find(|place| **place != Place::Where) == Some(&Place::Repeat);
        let narrows =
            self.scope.tables.get(&name.key()).is_some_and(|old| self.around.named_tables.contains(old));
        let ends = self
            .info(table)
            .cross
            .iter()
            .flat_map(|cross| cross.factors)
            .any(|factor| self.state(factor).filters > 0);
        if repeated && !narrows && !ends {
            let text = &name.text;
            refuse!(
                DeclarationInLoop, self.span,
                "this `loop` would define the table `{text}` again on each repetition",
                help: "define it above the loop, or inside a `with` block; a loop may only narrow a table, \
                       as in `table T = where T.X > 0`",
            );
        }
        Ok(())
    }

    /// Makes a column the dimension if one has its name, and otherwise the line numbers.
    pub(super) fn give_dimension(&mut self, table: TableId, dimension: Option<&Name>) -> Checked {
        if self.info(table).key.is_some() || self.info(table).cross.is_some() {
            return Ok(());
        }
        let column =
            dimension.and_then(|name| Some((name, self.state(table).vectors.get(&name.key())?.clone())));
        let values = match column {
            Some((name, Entry::Variable(column))) => {
                let values = self.read(column).at(name.span);
                self.check_key_types(std::slice::from_ref(&values))?;
                self.check_unique(&values, &format!("dimension '{}'", name.text))?;
                values
            }
            _ => Expr::line(table, self.span),
        };
        self.info_mut(table).key = Some(self.define(dimension.map_or("line", |name| &name.text), values));
        Ok(())
    }

    pub(super) fn check_unique(&mut self, values: &Expr, place: &str) -> Checked {
        let shown = self.all(&values.components(), |this, key| {
            if let Type::Enum(_) = key.ty { this.text_of(key.clone()) } else { Ok(key.clone()) }
        })?;
        self.operate(
            "check_unique",
            vec![Argument::lines(values.table), Argument::vectors(shown), Argument::text(place)],
            None,
            [],
        );
        Ok(())
    }

    pub(super) fn name_table(&mut self, table: TableId, name: &Name, dimension: Option<&Name>) -> Checked {
        self.check_not_slices(name, table)?;
        let old = self.scope.tables.get(&name.key()).copied();
        if let Some(dimension) = dimension {
            self.check_dimension_name(dimension)?;
            if let Some(&owner) =
                self.scope.dimensions.get(&dimension.key()).filter(|&&owner| Some(owner) != old)
            {
                let (text, table) = (&dimension.text, self.table_name(owner));
                refuse!(
                    DimensionClash, dimension.span,
                    "`{text}` is already the dimension of `{table}`",
                    label[self.info(owner).span]: "defined here",
                    help: "choose another name, or link to that table with `expect`",
                );
            }
            self.scope.dimensions.insert(dimension.key(), table);
        }
        self.scope.tables.insert(name.key(), table);
        self.note_size(table);
        Ok(())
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

    fn table_function(&mut self, name: &str, call: &ast::Call) -> Checked<TableId> {
        let (function, span) = (self.text(call.function.span), call.function.span);
        match (&*full_name(&call.function), &call.arguments[..]) {
            ("extend.range", [count]) => {
                self.refuse_options(call, Code::OptionOnPure).and_then(|()| self.range_table(name, count))
            }
            ("extend.split", _) => self.tokens_table(name, call),
            ("extend.billofmaterials", _) => self.needs_table(name, call),
            ("extend.ranvar", _) => self.segments_table(name, call),
            ("extend.array", [arrays]) => self.elements_table(name, arrays),
            ("extend.range" | "extend.array", _) => {
                refuse!(BadCall, self.span, "`{function}` takes one argument")
            }
            (other, _) if other.contains('.') => {
                unsupported(span, &format!("the table function `{function}`"))
            }
            _ => refuse!(
                TableFunction, span,
                "`{function}` does not make a table",
                help: "a table comes from `with`, `where`, `by`, \
                       `cross` or a function such as `extend.range`",
            ),
        }
    }

    fn range_table(&mut self, name: &str, count: &ast::Expr) -> Checked<TableId> {
        fn constant(expr: &Expr) -> Option<u64> {
            match (&*expr.kind, expr.as_constant()) {
                (super::ExprKind::At { value, .. }, _) => constant(value),
                (_, Some(&Constant::Number(count))) => Some(count as u64),
                _ => None,
            }
        }
        let count = self.expr(count)?;
        self.expect_type(&count, &Type::Number, Code::RangeCount, "the number of lines")?;
        let (source, span) = (count.table, self.span);
        let table = self.new_table(
            name,
            constant(&count).zip(self.state(source).bound).map(|(each, lines)| each.saturating_mul(lines)),
        );
        let is_valid = |number: &Constant| matches!(number, Constant::Number(n) if n.fract() == 0.0 && (0.0..=1e9).contains(n));
        if !count.as_constant().is_some_and(is_valid) {
            self.operate(
                "check_range",
                vec![Argument::lines(source), Argument::vector(count.clone())],
                None,
                [],
            );
        }
        let numbers = if count.is_scalar() {
            self.operate("scalar_range", vec![Argument::scalar(count)], Some(table), []);
            Expr::op(Op::LineNumber, [Expr::line(table, span)], Type::Number, span)
        } else {
            let vectors = [("origin", Type::Ordinal(source), table), ("N", Type::Number, table)];
            let [origin, numbers] = self.operate(
                "range",
                vec![Argument::lines(source), Argument::vector(count)],
                Some(table),
                vectors,
            );
            self.inherit(source, self.key_owners(source), &origin);
            numbers
        };
        self.add_vector("N", numbers);
        Ok(table)
    }

    fn elements_table(&mut self, name: &str, arrays: &ast::Expr) -> Checked<TableId> {
        let arrays = self.expr(arrays)?;
        let Type::Array(element) = arrays.ty.clone() else {
            refuse!(BadCall, arrays.span, "`extend.array` takes an array")
        };
        let (source, table) = (arrays.table, self.new_table(name, None));
        let vectors = [
            ("origin", Type::Ordinal(source), table),
            ("Index", Type::Number, table),
            ("Value", *element, table),
        ];
        let [origin, index, value] = self.operate(
            "elements",
            vec![Argument::lines(source), Argument::vector(arrays)],
            Some(table),
            vectors,
        );
        self.inherit(source, self.key_owners(source), &origin);
        self.add_vector("Index", index);
        self.add_vector("Value", value);
        Ok(table)
    }

    pub(super) fn add_vector(&mut self, name: &str, values: Expr) {
        let (table, variable) = (values.table, self.define(name, values));
        self.set_vector(table, variable);
    }
}
