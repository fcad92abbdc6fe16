//! `keep`: the variables that a loop carries from one iteration to the next.

use super::Frame;
use super::diagram::Class;
use crate::check::scope::{Entry, Scope};
use crate::check::{Checked, Checker, Expr, Keep, VariableId};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Path, StatementKind as Syntax};
use crate::types::TableId;

impl Checker<'_> {
    pub(super) fn keep(&mut self, path: &Path) -> Checked<Keep> {
        let (table, name, span) = (self.prefix_table(path)?, self.text(path.span), path.span);
        let before = self.variable_to_keep(path, table)?;
        // Outer loops may show one line of the vector. Then this loop keeps that.
        let own = self.around.loops.pop().expect("a loop is being checked");
        let seen = self.through_diagrams(self.read(before).at(span));
        let (is_each, observed, current) = (own.is_each, own.table, own.line.clone());
        self.around.loops.push(own);
        let seen = seen?;
        let before = if seen.table == self.variable(before).table {
            before
        } else {
            self.define(&path.name.text, seen.clone())
        };
        self.require_small(seen.table, Code::KeptNotSmall, span, "the table of a kept vector")?;
        let is_classified = is_each && !seen.is_scalar();
        let class = is_classified.then(|| self.classify(observed, seen.table, span)).transpose()?;
        let line = match class {
            None | Some(Class::Full) => None,
            Some(Class::OneLine) if seen.table != observed => {
                Some(self.current_line(observed, &current, seen.table)?)
            }
            _ => {
                refuse!(
                    EachKeep, span,
                    "`{name}` has one value for each iteration here, so there is nothing to carry on",
                    note: "an `each` keeps scalars, and vectors of full or upstream tables",
                    help: "`return` the new value, and assign the loop to `{name}`",
                )
            }
        };
        let start = self.new_variable(
            &path.name.text,
            seen.ty.clone(),
            if line.is_some() { TableId::SCALAR } else { seen.table },
        );
        self.note_definition(start, false);
        self.set_vector(table, start);
        self.frame().kept.push((table, path.name.key()));
        Ok(Keep {
            before,
            start,
            end: start,
            after: self.new_variable(&path.name.text, seen.ty, seen.table),
            line,
        })
    }

    fn variable_to_keep(&mut self, path: &Path, table: TableId) -> Checked<VariableId> {
        let (key, name) = (path.name.key(), self.text(path.span));
        let is_taken =
            self.scope.dimensions.contains_key(&key) || self.frame().kept.contains(&(table, key.clone()));
        if let (Some(Entry::Variable(before)), false) = (self.state(table).vectors.get(&key), is_taken) {
            return Ok(*before);
        }
        let error = diagnostic!(
            BadKeep, path.span,
            "`{name}` is not a variable from before the loop, or is kept twice",
            note: "the first iteration starts from its value; a constant or a dimension never changes",
            help: "assign `{name}` above the loop, and keep it once",
        );
        Err(self.unless_poisoned(&path.name, error))
    }

    /// Hands the kept values on from the scope of a loop's body to the one after the loop.
    pub(super) fn release_kept(&mut self, keeps: &mut [Keep], frame: &Frame, body: &Scope) {
        for (keep, (table, name)) in keeps.iter_mut().zip(&frame.kept) {
            if let Some(Entry::Variable(end)) = body.states[table].vectors.get(name) {
                keep.end = *end;
            }
            self.note_definition(keep.after, false);
            self.set_vector(*table, keep.after);
        }
    }

    pub(in crate::check) fn check_kept(
        &self,
        target: &Path,
        table: TableId,
        variable: VariableId,
        value: &Expr,
    ) -> Checked {
        let Some(frame) = self.around.loops.last().filter(|frame| frame.blocks == self.around.returns.len())
        else {
            return Ok(());
        };
        let (name, old) = (self.text(target.span), self.variable(variable));
        if variable < frame.first_variable {
            refuse!(
                NotKept, target.span,
                "`{name}` was defined before this loop and is not kept",
                label[old.span]: "defined here",
                label[target.span]: "assigned here",
                note: "iterations are independent, so that they can run in parallel",
                help: "add `keep {name}` at the top of the loop, and a `scan` to its header, \
                       to carry it from line to line",
            );
        }
        if old.ty != value.ty && frame.kept.contains(&(table, target.name.key())) {
            let (old, new) = (self.type_name(&old.ty), self.type_name(&value.ty));
            refuse!(
                KeptTypeChange, target.span,
                "`{name}` is kept as `{old}`, and cannot take a value of type `{new}`",
                note: "the next iteration starts from what this one leaves",
                help: "start it with a value of the same type",
            );
        }
        Ok(())
    }

    pub(in crate::check) fn check_kept_in_condition(&self, path: &Path, table: TableId) -> Checked {
        if self
            .nearest_each()
            .is_some_and(|frame| frame.in_condition && frame.kept.contains(&(table, path.name.key())))
        {
            refuse!(
                WhenReadsKept, path.span,
                "the `when` of an `each` cannot read a kept variable",
                note: "it chooses the lines before the loop starts",
                help: "use a `for` loop, whose `when` sees the kept values",
            );
        }
        Ok(())
    }

    pub(in crate::check) fn check_deletion_in_loop(&self, path: &Path, table: TableId) -> Checked {
        if self.around.loops.iter().any(|frame| frame.kept.contains(&(table, path.name.key()))) {
            refuse!(
                BadDelete, path.span,
                "a kept variable cannot be deleted",
                note: "the next iteration needs it",
            );
        }
        Ok(())
    }

    pub(in crate::check) fn misplaced_keep(&self, statement: &ast::Statement) -> Checked {
        match (&statement.kind, self.around.loops.is_empty()) {
            (_, true) => {
                refuse!(
                    MisplacedStatement, statement.span,
                    "`keep` belongs at the top of a process, an `each` or a `for`",
                    help: "to filter the rest of the script, write `keep where ..`",
                )
            }
            (Syntax::Keep(_), _) => refuse!(
                LateKeep, statement.span,
                "every `keep` comes first in the body",
                note: "it says what an iteration starts from",
                help: "move it up",
            ),
            _ => refuse!(
                BadKeep, statement.span,
                "in a loop, `keep` takes no value",
                note: "the starting value is the one from before the loop",
                help: "assign the variable above the loop, and write `keep name`",
            ),
        }
    }
}
