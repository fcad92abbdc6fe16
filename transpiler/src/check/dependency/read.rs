//! Reading a dependency, and looking at one without reading it.

use super::mentions::guarded_parts;
use super::{Event, Key};
use crate::check::refusal::Refusal;
use crate::check::{Checked, Checker, Expr, VariableId};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Call, Path};
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// The cell to read, if a variable of the scope only stands for one.
    pub(super) fn held_cell(&self, variable: VariableId) -> Option<usize> {
        if self.dependencies.cells.is_empty() || self.dependencies.in_definition {
            return None;
        }
        if let Some(&(_, cell)) = self.dependencies.carried.get(&variable) {
            return Some(cell);
        }
        let key = (self.variable(variable).table, self.variable(variable).name.to_ascii_lowercase());
        let cell = self.dependencies.cells.get(&key)?;
        (cell.held && cell.handle == Some(variable)).then_some(cell.number)
    }

    /// The value of a variable that the script names, brought up to date if it is a dependency.
    pub(in crate::check) fn up_to_date(&mut self, path: &Path, variable: VariableId) -> Checked<Expr> {
        let (span, cell) = (path.span, self.held_cell(variable));
        if cell.is_some() && self.in_function() {
            let name = self.text(span);
            refuse!(
                ConstantDependency, span,
                "a function cannot read the dependency `{name}`",
                help: "pass it as an argument",
            );
        }
        self.check_variable_in_function(path, variable)?;
        let Some(cell) = cell else { return Ok(self.read(variable).at(span)) };
        let within = |part: &Span| part.file == span.file && part.start <= span.start && span.end <= part.end;
        let guarded = self.dependencies.guarded.iter().any(within);
        Ok(self.read_cell(cell, variable, guarded, true).at(span))
    }

    /// The value of a variable that a new table copies. A dependency is read only if the copy is.
    pub(in crate::check) fn copied(&mut self, variable: VariableId) -> Expr {
        match self.held_cell(variable) {
            Some(cell) => self.read_cell(cell, variable, false, false),
            None => self.read(variable),
        }
    }

    pub(super) fn read_cell(
        &mut self,
        cell: usize,
        handle: VariableId,
        guarded: bool,
        required: bool,
    ) -> Expr {
        if let Some(&(original, _)) = self.dependencies.carried.get(&handle) {
            let values = self.read_cell(cell, original, guarded, required);
            let (blank, values) = (Expr::default_of(&values.ty, self.span), self.define("values", values));
            self.lay_over(values, None);
            return self.latest_values(values, self.variable(handle).table, blank);
        }
        let handle = self.variable(handle).clone();
        let value = self.new_variable(&handle.name, handle.ty, handle.table);
        let ticket = guarded.then(|| self.new_variable("ticket", Type::LINE, TableId::SCALAR));
        self.event(Event::Read { variable: cell, value, ticket, required });
        self.unless_failed(value, ticket)
    }

    /// A `span` has other periods than a dependency of the calendar has, so each read carries it over.
    pub(in crate::check) fn note_carried(&mut self, variable: VariableId, carried: VariableId) {
        if let Some(cell) = self.held_cell(variable) {
            let original =
                self.dependencies.carried.get(&variable).map_or(variable, |(original, _)| *original);
            self.dependencies.carried.insert(carried, (original, cell));
        }
    }

    pub(in crate::check) fn note_guards(&mut self, expr: &ast::Expr) {
        if !self.dependencies.cells.is_empty() {
            self.dependencies.guarded.extend(guarded_parts(expr).iter().map(|part| part.span));
        }
    }

    /// Gives up on a read of a dependency that has no type yet. The end of the script settles it.
    pub(in crate::check) fn check_typed(&mut self, key: &Key, span: Span) -> Checked {
        let held =
            self.dependencies.cells.get(key).filter(|cell| cell.held && !self.dependencies.in_definition);
        if held.is_some_and(|cell| self.watched(cell.number).ty.is_none()) {
            self.dependencies.early_reads.push(span);
            return Err(Refusal::REPORTED);
        }
        Ok(())
    }

    /// `peek`, `dependency.evaluated` and `dependency.valid`.
    pub(in crate::check) fn dependency_call(&mut self, name: &str, call: &Call, span: Span) -> Checked<Expr> {
        self.refuse_options(call, Code::OptionOnPure)?;
        let ([argument], []) = (&call.arguments[..], &call.labelled[..]) else {
            refuse!(BadCall, span, "`{name}` takes one argument", help: "give it one variable");
        };
        if name == "peek" {
            return self.floating(argument);
        }
        let ast::ExprKind::Variable(path) = &argument.kind else {
            refuse!(
                NotDependency, argument.span,
                "`{name}` takes the name of a dependency, not an expression",
                help: "name the expression with `def dependency`",
            );
        };
        if self.in_function() {
            refuse!(
                ConstantDependency, span,
                "a function cannot look at a dependency",
                help: "pass `{name}(..)` as an argument",
            );
        }
        if self.dependencies.in_definition {
            refuse!(
                DependencyPlace, span,
                "`{name}` cannot stand in a definition",
                note: "its value changes with no assignment, so nothing would invalidate the definition",
                help: "assign it to a variable above, and read that",
            );
        }
        let key = self.dependency_named(path)?;
        let (cell, is_count) = (self.dependencies.cells[&key].number, name == "dependency.evaluated");
        let value =
            self.new_variable(name, if is_count { Type::Number } else { Type::Boolean }, TableId::SCALAR);
        self.event(if is_count { Event::Evaluated(cell, value) } else { Event::Valid(cell, value) });
        self.as_seen_here(self.read(value).at(span))
    }
}
