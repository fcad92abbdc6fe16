//! Assignments and `delete`.

use super::aggregate::Context;
use super::calls::full_name;
use super::names::Ended;
use super::refusal::plural;
use super::scope::Entry;
use super::{Checked, Checker, Expr, Place};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Path, Value};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn assignment(&mut self, targets: &[Path], value: &Value) -> Checked {
        if let Some(failure) = self.assertion(targets, value)? {
            self.define(
                "assertion",
                Expr::sequence(vec![failure, Expr::boolean(true, self.span)], self.span),
            );
            return Ok(());
        }
        self.check_distinct(targets)?;
        let tables = self.all(targets, |this, target| match target.is_discard() {
            true => Ok(None),
            false => this
                .prefix_table(target)
                .and_then(|table| this.table_through_diagrams(table, target.span))
                .map(Some),
        })?;
        let values = self.values_for(value, &tables)?;
        // The whole right side is evaluated before any target changes, as variables never do.
        targets.iter().zip(values).try_for_each(|(target, part)| self.assign(target, part, targets.len() > 1))
    }

    pub(super) fn check_distinct(&self, targets: &[Path]) -> Checked {
        for (position, target) in targets.iter().enumerate().filter(|(_, target)| !target.is_discard()) {
            if targets[..position].iter().any(|other| full_name(other) == full_name(target)) {
                let name = self.text(target.span);
                refuse!(
                    TargetCount, target.span,
                    "`{name}` is assigned twice in one statement",
                    help: "write `_` for a value that you drop",
                );
            }
        }
        Ok(())
    }

    pub(super) fn check_target_count(&self, targets: usize, value: &Expr) -> Checked {
        let values = value.ty.components().len();
        if targets > 1 && targets != values {
            let (targets, values) = (plural(targets, "target"), plural(values, "value"));
            refuse!(
                TargetCount, self.span,
                "there are {targets} for {values}",
                help: "write one target for each component of the tuple, and `_` for one that you drop",
            );
        }
        Ok(())
    }

    /// The right side of an assignment: a value for each target, in its table. A discard has no table.
    pub(super) fn values_for(&mut self, value: &Value, tables: &[Option<TableId>]) -> Checked<Vec<Expr>> {
        let context = Context::Table(tables.iter().flatten().next().copied().unwrap_or(TableId::SCALAR));
        let values = match value {
            Value::With(block) => return self.return_block(block, tables),
            Value::Iterate(iteration) => self.iterate(iteration, tables.len())?,
            Value::Initial(initial) => {
                let value = self.script_initial(initial, tables.len())?;
                self.take_apart(value, tables.len())?
            }
            // Each component goes to its own target, so they need no common table.
            Value::Expr(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. })
                if parts.len() == tables.len()
                    && !parts.iter().any(|part| matches!(part.kind, ast::ExprKind::Spread(_))) =>
            {
                let check = |(part, table): (_, &Option<TableId>)| {
                    self.in_context(table.map_or(context, Context::Table), |this| this.floating(part))
                };
                parts.iter().zip(tables).map(check).collect::<Checked<_>>()?
            }
            Value::Expr(expr) => {
                let value = self.in_context(context, |this| this.floating(expr))?;
                self.take_apart(value, tables.len())?
            }
        };
        let send = |(value, table): (Expr, &Option<TableId>)| match table {
            Some(table) => self.broadcast(value, *table),
            None => self.settle(value),
        };
        values.into_iter().zip(tables).map(send).collect()
    }

    fn take_apart(&mut self, value: Expr, targets: usize) -> Checked<Vec<Expr>> {
        self.check_target_count(targets, &value)?;
        if targets == 1 {
            return Ok(vec![value]);
        }
        let value = self.settle(value)?;
        Ok(self.computed("values", value).components())
    }

    /// Gives a target a value that is in its table already.
    pub(super) fn assign(&mut self, target: &Path, value: Expr, of_tuple: bool) -> Checked {
        if target.is_discard() {
            self.define("_", value);
            return Ok(());
        }
        let (table, key) = (self.prefix_table(target)?, target.name.key());
        let hides = target.prefix.is_empty() && self.is_iteration_variable(&key);
        if let Some(&owner) = self.scope.dimensions.get(&key).filter(|_| !hides) {
            return self.copy_link(target, table, owner, value, of_tuple);
        }
        self.check_markdown(&value)?;
        if let Some(entry) = self.state(table).vectors.get(&key) {
            self.check_reassignment(target, table, entry, &value)?;
        }
        self.check_small_limit(table, &target.name.text, &value.ty)?;
        let variable = self.define(&target.name.text, value);
        self.set_vector(table, variable);
        Ok(())
    }

    fn check_reassignment(&self, target: &Path, table: TableId, entry: &Entry, value: &Expr) -> Checked {
        let (name, span, defined) = (self.text(target.span), target.span, self.entry_span(entry));
        let (old, is_blocks_own) = match entry {
            Entry::Constant { assignable: false, .. } => {
                refuse!(
                    ConstantAssigned, span,
                    "`{name}` is a constant, and cannot be assigned",
                    label[defined]: "defined here",
                    help: "remove `const` there, or use another name here",
                )
            }
            Entry::Constant { value, .. } => (&value.ty, self.around.returns.is_empty()),
            Entry::Variable(variable) => {
                self.check_kept(target, table, *variable, value)?;
                (
                    &self.variable(*variable).ty,
                    self.around.returns.last().is_none_or(|block| block.owns(*variable)),
                )
            }
        };
        if self.info(table).labels.is_some() && (target.name.is("label") || target.name.is("value")) {
            refuse!(
                BadEnum, span,
                "`{name}` belongs to the enum, and cannot be assigned",
                help: "use another name",
            );
        }
        let filters = self.state(table).filters;
        let fresh =
            !is_blocks_own && self.around.returns.last().is_some_and(|block| block.filters(table) == filters);
        let becomes_enum = filters == 0
            && matches!((old, &value.ty), (Type::Text, Type::Enum(_)))
            && !self.is_inside(Place::Branch);
        if *old != value.ty && !fresh && !becomes_enum {
            let (old, new) = (self.type_name(old), self.type_name(&value.ty));
            let code = match filters {
                _ if self.dependencies.involves(&(table, target.name.key())) => {
                    return Err(super::dependency::type_changed(&name, span, &old, &new).into());
                }
                0 => Code::TypeChange,
                _ => Code::FilteredTypeChange,
            };
            refuse!(
                { code }, span,
                "`{name}` is of type `{old}`, and cannot take a value of type `{new}`",
                label[defined]: "defined here",
                help: "a variable keeps its type: use another name, or `delete {name}` first",
            );
        }
        Ok(())
    }

    pub(super) fn delete(&mut self, path: &Path) -> Checked {
        let (table, key, name) = (self.prefix_table(path)?, path.name.key(), self.text(path.span));
        if let Some(&owner) = self.scope.dimensions.get(&key) {
            let primary = path.prefix.is_empty() || self.key_owners(table).contains(&owner);
            if primary || self.state_mut(table).links.remove(&owner).is_none() {
                let code = if primary { Code::BadDelete } else { Code::DeleteDimension };
                refuse!(
                    { code }, path.span,
                    "`{name}` is not a secondary dimension",
                    help: "only a link between tables can be deleted",
                );
            }
            return Ok(());
        }
        self.check_deletion_in_loop(path, table)?;
        self.check_typed(&(table, key.clone()), path.span)?;
        match self.state(table).vectors.get(&key) {
            None => Err(self.unknown_variable(table, path)),
            Some(Entry::Constant { assignable: false, .. }) => {
                refuse!(BadDelete, path.span, "`{name}` is a constant, and cannot be deleted")
            }
            Some(Entry::Variable(variable)) if self.info(table).key == Some(*variable) => {
                refuse!(BadDelete, path.span, "`{name}` is the table's dimension, and cannot be deleted")
            }
            Some(_) => {
                self.state_mut(table).vectors.remove(&key);
                let ended = Ended {
                    code: Code::UnknownName,
                    defined: path.span,
                    why: "deleted here",
                    help: "assign it again",
                };
                self.ended.insert((Some(table), key), ended);
                Ok(())
            }
        }
    }
}
