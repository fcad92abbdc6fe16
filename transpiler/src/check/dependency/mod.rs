//! `def dependency`: variables that are computed when read, and again only after a source changes.
//!
//! Each dependency, and each variable that a definition reads, is *watched*: the run keeps its value in
//! a cell, and the script's statements become [`Event`]s on cells. A definition is checked once, into
//! statements over the values of the cells that it reads.

mod body;
mod definition;
mod finish;
mod flow;
mod graph;
mod mentions;
mod read;
mod watch;

use std::collections::{BTreeMap, BTreeSet};

pub use graph::{Definition, Event, Graph, Hop, Reach, Read, Target, Watched};

use self::definition::Draft;
pub(super) use self::definition::type_changed;
use super::scope::Entry;
use super::{Checker, StatementKind, VariableId};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::types::{TableId, Type};

/// A variable's table, and its name in lower case.
type Key = (TableId, String);

/// The types that an earlier pass found, by the definition that first names each variable.
pub(super) type Hints = BTreeMap<(u32, String), Type>;

#[derive(Default)]
pub(super) struct Dependencies {
    cells: BTreeMap<Key, Cell>,
    /// Beside the graph's definitions.
    drafts: Vec<Draft>,
    hints: Hints,
    /// For each copy that a `span` has made of the handle of a dependency, that handle and its cell.
    carried: BTreeMap<VariableId, (VariableId, usize)>,
    /// Reads of dependencies that had no type yet.
    early_reads: Vec<Span>,
    /// The parts of the current statement that only a side of an `if`, an `and` or an `or` needs.
    guarded: Vec<Span>,
    /// The current statement is part of another, as in a `with` block, so what it assigns is its own.
    nested: bool,
    in_definition: bool,
}

#[derive(Clone)]
struct Cell {
    /// Its position among the graph's variables.
    number: usize,
    /// What the scope holds under its name. Another variable there is an assignment, or hides it.
    handle: Option<VariableId>,
    definition: Option<usize>,
    /// It has had a definition, so only the run knows its value.
    held: bool,
    /// Its table was known by its own name.
    named: bool,
}

impl Dependencies {
    pub fn knowing(hints: Hints) -> Self {
        Dependencies { hints, ..Dependencies::default() }
    }

    fn draft(&self, key: &Key) -> Option<&Draft> {
        Some(&self.drafts[self.cells.get(key)?.definition?])
    }

    /// The sources of a variable, and theirs.
    fn all_sources(&self, key: &Key) -> BTreeSet<Key> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![key]);
        while let Some(next) = pending.pop() {
            let uses = self.draft(next).into_iter().flat_map(|draft| &draft.uses);
            let sources = uses.filter(|used| used.is_source).map(|used| &used.key);
            pending.extend(sources.filter(|&source| found.insert(source.clone())));
        }
        found
    }

    /// A definition in force that reads a variable, even inside `peek`.
    fn reader_of(&self, key: &Key) -> Option<&Draft> {
        let mut drafts = self.cells.values().filter_map(|cell| Some(&self.drafts[cell.definition?]));
        drafts.find(|draft| draft.uses.iter().any(|used| used.key == *key))
    }

    /// Whether a variable has a definition, or is read by one.
    pub fn involves(&self, key: &Key) -> bool {
        self.draft(key).is_some() || self.reader_of(key).is_some()
    }
}

impl Checker<'_> {
    /// The variable that a path names or may come to name. Dimensions and constants never change.
    fn key_of(&self, path: &Path) -> Option<Key> {
        let table = match &path.prefix[..] {
            [] => TableId::SCALAR,
            [table] => *self.scope.tables.get(&table.key())?,
            [alias, table] => self.scope.aliases.get(&alias.key())?.table(table, alias).ok()?,
            _ => return None,
        };
        let name = path.name.key();
        let constant = matches!(self.state(table).vectors.get(&name), Some(Entry::Constant { .. }));
        let fixed = constant || path.is_discard() || self.scope.dimensions.contains_key(&name);
        (!fixed).then_some((table, name))
    }

    fn in_scope(&self, (table, name): &Key) -> Option<VariableId> {
        match self.scope.states.get(table)?.vectors.get(name)? {
            Entry::Variable(variable) => Some(*variable),
            Entry::Constant { .. } => None,
        }
    }

    fn cell_mut(&mut self, key: &Key) -> &mut Cell {
        self.dependencies.cells.get_mut(key).expect("the variable is watched")
    }

    fn watched(&self, number: usize) -> &Watched {
        &self.program.dependencies.variables[number]
    }

    fn watched_mut(&mut self, number: usize) -> &mut Watched {
        &mut self.program.dependencies.variables[number]
    }

    fn event(&mut self, event: Event) {
        self.push(StatementKind::Dependency(event));
    }

    /// If a dependency was read above what gives it a type: the types with which to check again.
    pub(super) fn better_hints(&self) -> Option<Hints> {
        // The numbers of tables may differ in the next pass.
        let is_portable = |ty: &Type| ty.stored() == *ty || matches!(ty, Type::Markdown | Type::Path);
        let mut hints = self.dependencies.hints.clone();
        for watched in &self.program.dependencies.variables {
            let known = watched.ty.clone().filter(is_portable);
            hints.extend(known.map(|ty| ((watched.since.start, watched.name.to_ascii_lowercase()), ty)));
        }
        (!self.dependencies.early_reads.is_empty() && hints.len() > self.dependencies.hints.len())
            .then_some(hints)
    }
}
