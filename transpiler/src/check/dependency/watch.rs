//! Notices what each statement does to watched variables, by comparing the scope around it.
//!
//! So no kind of statement has to announce its assignments, and those of one statement come together.

use super::definition::misplaced;
use super::mentions::{Mention, Mentions, Use};
use super::{Cell, Event, Key, Target};
use crate::check::refusal::{Refusal, unsupported};
use crate::check::scope::Entry;
use crate::check::{Checked, Checker, Expr, Place, VariableId};
use crate::syntax::ast::{self, Name, StatementKind as Syntax, Value};
use crate::types::TableId;

/// A dependency that was read ahead of a statement: its handle, and the plain variable in its place.
type Replaced = (Key, VariableId, VariableId);

impl Checker<'_> {
    pub(in crate::check) fn watching(&mut self, statement: &ast::Statement, check: impl FnOnce(&mut Self)) {
        let nested = self.dependencies.nested;
        let is_block = matches!(
            statement.kind,
            Syntax::Where { .. } | Syntax::If { .. } | Syntax::Loop { .. } | Syntax::Span { .. }
        );
        let outer = std::mem::replace(&mut self.span, statement.span);
        if !nested {
            self.dependencies.guarded.clear();
            self.follow_scope();
        }
        let mut replaced = Vec::new();
        let outcome = self.read_ahead(statement, &mut replaced);
        self.recover(outcome);
        self.dependencies.nested = nested || !is_block;
        check(self);
        self.dependencies.nested = nested;
        for (key, handle, plain) in replaced {
            if self.in_scope(&key) == Some(plain) {
                self.set_vector(key.0, handle);
            }
        }
        if !nested {
            if !is_block {
                self.note_changes();
            }
            self.follow_scope();
        }
        self.span = outer;
    }

    fn recover(&mut self, outcome: Checked) {
        if let Err(Refusal(Some(error))) = outcome {
            self.report(*error);
        }
    }

    /// Reads the dependencies that a loop needs before it starts, or that a block changes in part.
    fn read_ahead(&mut self, statement: &ast::Statement, replaced: &mut Vec<Replaced>) -> Checked {
        let is_loop = match &statement.kind {
            _ if self.dependencies.cells.is_empty() || self.dependencies.in_definition => return Ok(()),
            Syntax::Iterate(_) | Syntax::Montecarlo { .. } => true,
            Syntax::Assign { value, .. } | Syntax::Return(value) => match value {
                Value::Iterate(_) | Value::Initial(_) => true,
                _ => return Ok(()),
            },
            Syntax::Where { .. } | Syntax::If { .. } | Syntax::Span { .. } if self.dependencies.nested => {
                false
            }
            _ => return Ok(()),
        };
        let found = Mentions::of_statement(statement).found;
        let keyed = found.iter().filter_map(|mention| Some((self.key_of(&mention.path)?, mention)));
        let (kept, read): (Vec<_>, Vec<_>) = keyed.partition(|(_, mention)| mention.how == Use::Keep);
        for (key, Mention { path, how, .. }) in read.iter().chain(&kept) {
            let Some(handle) = self.in_scope(key).filter(|_| is_loop || *how == Use::Patch) else { continue };
            let Some(cell) = self.held_cell(handle) else { continue };
            let sources = self.dependencies.all_sources(key);
            let clash = kept.iter().find(|(kept, _)| kept == key || sources.contains(kept));
            if let Some((_, kept)) = clash.filter(|_| self.dependencies.draft(key).is_some()) {
                let (name, kept_name) = (self.text(path.span), self.text(kept.path.span));
                refuse!(
                    KeptSource, path.span,
                    "this loop reads the dependency `{name}`, and keeps `{kept_name}`",
                    label[kept.path.span]: "kept here",
                    note: "a loop reads a dependency once, before it starts",
                    help: "compute the value in the loop's body, or repeat with `loop`",
                );
            }
            let is_guarded = read.iter().all(|(other, mention)| other != key || mention.guarded);
            let value = self.read_cell(cell, handle, is_guarded && *how == Use::Read, true);
            let plain = self.define(&path.name.text, value);
            self.set_vector(key.0, plain);
            replaced.push((key.clone(), handle, plain));
        }
        Ok(())
    }

    fn all_cells(&self) -> Vec<(Key, Cell)> {
        Vec::from_iter(self.dependencies.cells.clone())
    }

    /// A `span` puts tables of its own in the place of the calendar's.
    fn has_table(&self, key: &Key) -> bool {
        self.scope.states.contains_key(&key.0)
    }

    fn check_changes_under_span(&self) -> Checked {
        for (key, cell) in self.dependencies.cells.iter().filter(|(key, _)| !self.has_table(key)) {
            let now = self.in_scope(&(self.current_counterpart(key.0), key.1.clone()));
            if now.is_some_and(|now| self.variable(now).span == self.span) && self.dependencies.involves(key)
            {
                let name = &self.watched(cell.number).name;
                return unsupported(
                    self.span,
                    &format!("assigning `{name}` under another `span` than its dependency's"),
                );
            }
        }
        Ok(())
    }

    /// The cells for which the scope no longer holds what it did.
    fn moved_cells(&self) -> Vec<(Key, Cell)> {
        let moved = self
            .dependencies
            .cells
            .iter()
            .filter(|(key, cell)| self.has_table(key) && self.in_scope(key) != cell.handle);
        moved.map(|(key, cell)| (key.clone(), cell.clone())).collect()
    }

    /// Whether a name that is first assigned here lasts for the rest of the script.
    fn is_at_top_level(&self) -> bool {
        !self.is_inside(Place::Where) && !self.is_inside(Place::Branch)
    }

    pub(super) fn target(&self, variable: usize, value: VariableId) -> Target {
        Target { variable, value, filters: self.state(self.variable(value).table).filters }
    }

    /// Assigns the variable of a `loop` as any other, if it is watched.
    pub(in crate::check) fn assign_if_watched(&mut self, name: &Name, value: &Expr) -> bool {
        let watched =
            !self.dependencies.nested && self.dependencies.cells.contains_key(&(TableId::SCALAR, name.key()));
        if watched {
            self.follow_scope();
            self.add_vector(&name.text, value.clone());
            self.note_changes();
        }
        watched
    }

    fn note_changes(&mut self) {
        self.note_replaced_tables();
        self.recover(self.check_changes_under_span());
        let (mut targets, mut deleted) = (self.new_constants(), Vec::new());
        for (key, cell) in self.moved_cells() {
            let is_typed = self.watched(cell.number).ty.is_some();
            match self.in_scope(&key) {
                None => deleted.push((key, cell)),
                Some(value) if is_typed || cell.held || self.is_at_top_level() => {
                    targets.extend(self.note_assignment(&key, value));
                }
                Some(_) => {}
            }
        }
        if !targets.is_empty() {
            self.event(Event::Assign(targets));
        }
        deleted.iter().for_each(|(key, _)| self.cell_mut(key).definition = None);
        for (key, cell) in deleted {
            let name = self.watched(cell.number).name.clone();
            if let Some(reader) = self.dependencies.reader_of(&key) {
                let reader_name = self.text(reader.target.span);
                self.report(diagnostic!(
                    MissingSource, self.span,
                    "`{name}` cannot be deleted while `{reader_name}` reads it",
                    label[reader.span]: "defined here",
                    help: "write `delete dependency {reader_name}` first",
                ));
            } else if cell.held && !self.is_at_top_level() {
                self.report(misplaced("the deletion of a dependency", self.span));
            }
            self.forget(&key);
        }
        self.check_definitions();
    }

    /// The constants that the statement defines, if a definition above has named them.
    fn new_constants(&mut self) -> Vec<Target> {
        let scalars = self.state(TableId::SCALAR);
        let awaited = self
            .dependencies
            .cells
            .iter()
            .filter(|(key, cell)| key.0 == TableId::SCALAR && !cell.held && cell.handle.is_none());
        let constant = |(key, cell): (&Key, &Cell)| match scalars.vectors.get(&key.1)? {
            Entry::Constant { value, span, .. } if span.start >= self.span.start => {
                Some((cell.number, value.clone()))
            }
            _ => None,
        };
        let mut targets = Vec::new();
        for (number, value) in awaited.filter_map(constant).collect::<Vec<_>>() {
            self.watched_mut(number).ty = Some(value.ty.clone());
            let value = self.define("constant", value);
            targets.push(self.target(number, value));
        }
        targets
    }

    fn note_replaced_tables(&mut self) {
        let is_new = |table: &TableId| self.info(*table).span == self.span;
        if self.dependencies.cells.is_empty() || !self.scope.tables.values().any(is_new) {
            return;
        }
        for (key, cell) in self
            .all_cells()
            .into_iter()
            .filter(|(key, cell)| cell.named && self.has_table(key))
            .collect::<Vec<_>>()
        {
            let (table, name) = (self.table_name(key.0), self.watched(cell.number).name.clone());
            if self.scope.tables.get(&table.to_ascii_lowercase()).is_none_or(|now| *now == key.0) {
                continue;
            }
            if self.dependencies.involves(&key) {
                self.report(diagnostic!(
                    DependencyType, self.span,
                    "`{table}` cannot be declared again while a definition uses `{name}`",
                    help: "give the new table another name, or remove the definition first",
                ));
            }
            self.forget(&key);
        }
    }

    fn forget(&mut self, key: &Key) {
        if let Some(cell) = self.dependencies.cells.remove(key) {
            self.watched_mut(cell.number).lasts = false;
            self.event(Event::Delete(cell.number));
        }
    }

    fn note_assignment(&mut self, key: &Key, value: VariableId) -> Option<Target> {
        let (number, ty) = (self.dependencies.cells[key].number, self.variable(value).ty.clone());
        self.cell_mut(key).handle = Some(value);
        match self.give_type(number, ty, self.span) {
            Ok(()) => return Some(self.target(number, value)),
            refused if self.dependencies.involves(key) => self.recover(refused),
            Err(_) => self.forget(key),
        }
        None
    }

    /// Takes note of the variables that the end of a block has put in scope, which change no value.
    fn follow_scope(&mut self) {
        for (key, cell) in self.moved_cells() {
            match self.in_scope(&key) {
                // Every branch of an `if` has assigned a name that a definition waits for.
                Some(value) if self.watched(cell.number).ty.is_none() => {
                    if self.is_at_top_level() {
                        let target = self.note_assignment(&key, value);
                        self.event(Event::Assign(Vec::from_iter(target)));
                        self.check_definitions();
                    }
                }
                handle => self.cell_mut(&key).handle = handle,
            }
        }
        let unseen = self
            .dependencies
            .cells
            .iter()
            .filter(|(key, cell)| cell.held && cell.handle.is_none() && self.has_table(key));
        for (key, number) in unseen.map(|(key, cell)| (key.clone(), cell.number)).collect::<Vec<_>>() {
            let watched = self.watched(number).clone();
            let (Some(ty), Some(name)) = (watched.ty, watched.name.rsplit('.').next()) else { continue };
            let handle = self.define(name, Expr::default_of(&ty, self.span).spread(key.0));
            self.set_vector(key.0, handle);
            self.cell_mut(&key).handle = Some(handle);
        }
    }
}
