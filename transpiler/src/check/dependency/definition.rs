//! Making, checking and deleting definitions. One is checked as soon as all that it reads has a type.

use std::rc::Rc;

use super::mentions::{Mention, Mentions, Use};
use super::{Cell, Definition, Event, Key, Watched};
use crate::check::placement::construct;
use crate::check::refusal::Refusal;
use crate::check::scope::{Entry, Scope};
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Span;
use crate::syntax::ast::{self, Path, StatementKind as Syntax, Value};
use crate::types::{TableId, Type};

/// An evaluation recurses through a chain of definitions, on whatever stack the program has.
const MAX_DEFINITIONS: usize = 1000;

/// A definition as it is written.
#[derive(Clone)]
pub(super) struct Draft {
    pub target: Path,
    pub span: Span,
    pub variable: usize,
    pub value: Rc<Value>,
    /// The tables as they were at the definition, and how many had been made by then.
    pub scope: Rc<Scope>,
    pub tables: usize,
    /// From left to right, each variable once.
    pub uses: Vec<Used>,
    pub progress: Progress,
}

#[derive(Clone)]
pub(super) struct Used {
    pub key: Key,
    pub variable: usize,
    pub path: Path,
    /// It is read outside `peek`.
    pub is_source: bool,
    /// Each read is in a side of an `if`, an `and` or an `or`.
    pub guarded: bool,
}

#[derive(Clone)]
pub(super) enum Progress {
    /// So many of its uses had no type at the last attempt.
    Waiting(usize),
    Checked(Rc<Definition>),
    Refused,
}

impl Checker<'_> {
    pub(in crate::check) fn check_dependency_place(&self, statement: &ast::Statement) -> Checked {
        let concerned = matches!(statement.kind, Syntax::Dependency { .. } | Syntax::DeleteDependency(_));
        if concerned && (!self.around.places.is_empty() || self.around.routine.is_some()) {
            return Err(misplaced(construct(&statement.kind), statement.span).into());
        }
        Ok(())
    }

    pub(in crate::check) fn define_dependency(
        &mut self,
        target: &Path,
        ty: Option<&ast::Type>,
        value: &Value,
    ) -> Checked {
        if self.dependencies.drafts.len() == MAX_DEFINITIONS {
            refuse!(
                Limit, self.span,
                "the script has over {MAX_DEFINITIONS} definitions of dependencies",
                help: "make one vector of those that share a formula",
            );
        }
        let key = self.dependency_target(target)?;
        let mentions = Mentions::of_value(value);
        if let Some(effect) = mentions.effect {
            refuse!(
                MisplacedStatement, effect,
                "a definition only computes a value, and cannot show or write",
                note: "it may be evaluated many times, or never",
                help: "move this statement below the definition",
            );
        }
        let declared = ty.map(|ty| self.resolve_type(ty)).transpose()?;
        let variable = self.start_watching(&key, target);
        if let Some(declared) = declared {
            self.give_type(variable, declared, target.span)?;
        }
        let uses = self.uses(mentions.found);
        let number = self.dependencies.drafts.len();
        self.dependencies.drafts.push(Draft {
            target: target.clone(),
            span: self.span,
            variable,
            value: Rc::new(value.clone()),
            scope: Rc::new(self.scope.clone()),
            tables: self.tables.len(),
            uses,
            progress: Progress::Waiting(usize::MAX),
        });
        let cell = self.cell_mut(&key);
        (cell.definition, cell.held) = (Some(number), true);
        self.event(Event::Define(number));
        Ok(())
    }

    fn uses(&mut self, mentions: Vec<Mention>) -> Vec<Used> {
        let mut uses: Vec<Used> = Vec::new();
        for Mention { path, how, guarded } in mentions {
            // A table that the definition makes may have copied the vector from any other.
            let is_own_table =
                matches!(&path.prefix[..], [table] if !self.scope.tables.contains_key(&table.key()));
            let copied = self.scope.tables.values().map(|&table| (table, path.name.key()));
            let copied =
                copied.filter(|key| is_own_table && key.0 != TableId::SCALAR && self.in_scope(key).is_some());
            let keys: Vec<Key> = copied.filter(|key| !self.scope.dimensions.contains_key(&key.1)).collect();
            for key in keys.into_iter().chain(self.key_of(&path)) {
                let (variable, is_source) = (self.start_watching(&key, &path), how != Use::Peek);
                match uses.iter_mut().find(|used| used.key == key) {
                    Some(used) => {
                        (used.is_source, used.guarded) =
                            (used.is_source || is_source, used.guarded && guarded)
                    }
                    None => uses.push(Used { key, variable, path: path.clone(), is_source, guarded }),
                }
            }
        }
        uses
    }

    fn dependency_target(&mut self, target: &Path) -> Checked<Key> {
        let (table, name) = (self.prefix_table(target)?, self.text(target.span));
        if let Some(entry @ Entry::Constant { .. }) = self.state(table).vectors.get(&target.name.key()) {
            refuse!(
                ConstantDependency, target.span,
                "`{name}` is a constant, and cannot be a dependency",
                label[self.entry_span(entry)]: "defined here",
                help: "remove `const` there, or use another name here",
            );
        }
        if target.is_discard() {
            refuse!(
                UnknownName, target.span,
                "`_` drops a value, and cannot be a dependency",
                help: "give it a name",
            );
        }
        if self.info(table).labels.is_some() && (target.name.is("label") || target.name.is("value")) {
            refuse!(
                BadEnum, target.span,
                "`{name}` belongs to the enum, and cannot be a dependency",
                help: "use another name",
            );
        }
        let Some(key) = self.key_of(target) else {
            refuse!(
                DimensionAssigned, target.span,
                "`{name}` is a dimension, and cannot be a dependency",
                help: "use another name",
            );
        };
        Ok(key)
    }

    /// Gives the variable's position in the graph. A value that it has goes to its cell.
    fn start_watching(&mut self, key: &Key, path: &Path) -> usize {
        if let Some(cell) = self.dependencies.cells.get(key) {
            return cell.number;
        }
        let (table, handle, number) = (key.0, self.in_scope(key), self.program.dependencies.variables.len());
        let own = handle.map_or(&path.name.text, |variable| &self.variable(variable).name);
        let name =
            if table == TableId::SCALAR { own.clone() } else { format!("{}.{own}", self.table_name(table)) };
        let hint = self.dependencies.hints.get(&(self.span.start, name.to_ascii_lowercase()));
        let ty = handle.map(|variable| &self.variable(variable).ty).or(hint).cloned();
        let watched = Watched { name, table, ty, since: self.span, definition: None, lasts: true };
        self.program.dependencies.variables.push(watched);
        let named = self.scope.tables.get(&self.table_name(table).to_ascii_lowercase()) == Some(&table);
        self.dependencies
            .cells
            .insert(key.clone(), Cell { number, handle, definition: None, held: false, named });
        if let Some(value) = handle {
            self.event(Event::Assign(vec![self.target(number, value)]));
        }
        number
    }

    pub(super) fn give_type(&mut self, variable: usize, ty: Type, span: Span) -> Checked {
        let Watched { name, ty: known, .. } = self.watched(variable);
        if let Some(old) = known.as_ref().filter(|old| **old != ty) {
            let (old, new) = (self.type_name(old), self.type_name(&ty));
            return Err(type_changed(name, span, &old, &new).into());
        }
        self.watched_mut(variable).ty = Some(ty);
        Ok(())
    }

    pub(super) fn dependency_named(&mut self, path: &Path) -> Checked<Key> {
        let key = (self.prefix_table(path)?, path.name.key());
        let is_seen = |cell: &Cell| cell.definition.is_some() && cell.handle == self.in_scope(&key);
        if !self.dependencies.cells.get(&key).is_some_and(is_seen) {
            let name = self.text(path.span);
            let error = diagnostic!(
                NotDependency, path.span,
                "`{name}` is not a dependency here",
                help: "give it a definition above, with `def dependency {name} = ..`",
            );
            return Err(self.unless_poisoned(&path.name, error));
        }
        Ok(key)
    }

    pub(in crate::check) fn delete_dependency(&mut self, path: &Path) -> Checked {
        let key = self.dependency_named(path)?;
        self.cell_mut(&key).definition = None;
        self.event(Event::Undefine(self.dependencies.cells[&key].number));
        Ok(())
    }

    pub(super) fn untyped<'d>(&self, draft: &'d Draft) -> impl Iterator<Item = &'d Used> {
        draft.uses.iter().filter(|used| self.watched(used.variable).ty.is_none())
    }

    /// Checks the definitions that can now be checked. Each may give the type that another waits for.
    pub(super) fn check_definitions(&mut self) {
        let has_news = |this: &Self, draft: &Draft| {
            matches!(draft.progress,
            Progress::Waiting(before) if this.untyped(draft).count() < before)
        };
        while let Some(number) = self.dependencies.drafts.iter().position(|draft| has_news(self, draft)) {
            let mut draft = self.dependencies.drafts[number].clone();
            let (missing, known, poisoned) =
                (self.untyped(&draft).count(), self.diagnostics.len(), self.poisoned.clone());
            // A name with no type may belong to the definition itself, so the attempt is worth making.
            let uses = draft.uses.clone();
            draft.uses.retain(|used| self.watched(used.variable).ty.is_some());
            let checked = self.in_scope_of(&draft, |this| this.check_draft(&draft));
            let faultless =
                self.diagnostics[known..].iter().all(|found| found.severity() == Severity::Warning);
            draft.progress = match checked {
                Ok(definition) if faultless => Progress::Checked(Rc::new(definition)),
                _ if missing > 0 => {
                    self.diagnostics.truncate(known);
                    (self.poisoned, draft.uses) = (poisoned, uses);
                    Progress::Waiting(missing)
                }
                refused => {
                    refused
                        .err()
                        .and_then(|Refusal(error)| error)
                        .into_iter()
                        .for_each(|error| self.report(*error));
                    self.poisoned.insert(draft.target.name.key());
                    Progress::Refused
                }
            };
            self.dependencies.drafts[number] = draft;
        }
    }
}

pub(super) fn misplaced(what: &str, span: Span) -> Diagnostic {
    diagnostic!(
        DependencyPlace, span,
        "{what} can stand only at the top level of a script",
        note: "which definitions hold at each statement is settled before the script runs",
        help: "move it out of the block; assignments and reads may stay in it",
    )
}

pub(in crate::check) fn type_changed(name: &str, span: Span, old: &str, new: &str) -> Diagnostic {
    diagnostic!(
        DependencyType, span,
        "`{name}` is of type `{old}`, and cannot take a value of type `{new}`",
        note: "a dependency and its sources keep their types",
        help: "convert the value, or use another name",
    )
}
