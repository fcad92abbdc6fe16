//! What a name means where it is read.

use super::calendar::{is_calendar_dimension, is_calendar_table, no_calendar};
use super::refusal::{Refusal, suggesting};
use super::scope::{Entry, Scope};
use super::{Checked, Checker, Expr};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::{Name, Path};
use crate::types::TableId;

/// Why a name is gone.
#[derive(Debug, Clone)]
pub(super) struct Ended {
    pub code: Code,
    pub defined: Span,
    pub why: &'static str,
    pub help: &'static str,
}

impl Ended {
    fn explain(&self, name: &str, span: Span) -> Diagnostic {
        let Ended { code, defined, why, help } = self;
        diagnostic!({ *code }, span, "`{name}` is not defined here", label[*defined]: "{why}", help: "{help}")
    }
}

impl Checker<'_> {
    pub(super) fn table(&mut self, path: &Path) -> Checked<TableId> {
        self.table_named(&path.prefix, &path.name)
    }

    pub(super) fn table_named(&mut self, prefix: &[Name], name: &Name) -> Checked<TableId> {
        let table = match prefix {
            [] => self.scope.tables.get(&name.key()).copied().ok_or_else(|| self.unknown_table(name))?,
            [alias] => self.module(alias)?.table(name, alias)?,
            [first, ..] => refuse!(UnknownTable, first.span.to(name.span), "this name has too many parts"),
        };
        self.around.named_tables.push(table);
        Ok(table)
    }

    fn unknown_table(&self, name: &Name) -> Refusal {
        let text = &name.text;
        if let Some(ended) = self.ended.get(&(None, name.key())) {
            return ended.explain(text, name.span).into();
        }
        if is_calendar_table(name) {
            return self.unless_poisoned(&Name { text: "date".into(), span: name.span }, no_calendar(name));
        }
        let error = diagnostic!(
            UnknownTable, name.span,
            "there is no table `{text}`",
            help: "define it above its use, with `table {text} = ..` or `read .. as {text}`",
        );
        let known = self.scope.tables.values().map(|table| &*self.program.tables[table.0 as usize].name);
        self.unless_poisoned(name, suggesting(error, text, known))
    }

    pub(super) fn unless_poisoned(&self, name: &Name, error: Diagnostic) -> Refusal {
        if self.poisoned.contains(&name.key()) { Refusal::REPORTED } else { error.into() }
    }

    /// The table that a variable's prefix names.
    pub(super) fn prefix_table(&mut self, path: &Path) -> Checked<TableId> {
        match path.prefix.split_last() {
            _ if self.is_form(&path.prefix) => Ok(TableId::SCALAR),
            Some((table, module)) => self.table_named(module, table),
            None => Ok(TableId::SCALAR),
        }
    }

    /// A variable as the enclosing constructs see it.
    pub(super) fn read_name(&mut self, path: &Path) -> Checked<Expr> {
        if let Some(local) = self.read_local(path)? {
            return Ok(local.at(path.span));
        }
        let whole = self.whole_vector(path)?;
        let whole = if self.as_dimension(&whole).is_some() { whole } else { self.in_current_slice(whole) };
        self.as_seen_here(whole)
    }

    /// A vector that is in scope, of which a loop or a `cross` option may show one line only.
    pub(super) fn as_seen_here(&mut self, vector: Expr) -> Checked<Expr> {
        let seen = self.through_diagrams(vector)?;
        let seen = self.through_pairing(seen)?;
        Ok(self.capture_in_routine(seen))
    }

    pub(super) fn whole_vector(&mut self, path: &Path) -> Checked<Expr> {
        let (key, span) = (path.name.key(), path.span);
        if path.is_discard() {
            refuse!(
                UnknownName, span,
                "`_` drops a value, and cannot be read",
                help: "give the value a name",
            );
        }
        if let [alias] = &path.prefix[..]
            && let Some(module) = self.scope.aliases.get(&alias.key())
        {
            return Ok(module.constant(&path.name, alias)?.at(span));
        }
        self.check_table_in_function(path)?;
        let table = self.prefix_table(path)?;
        self.check_kept_in_condition(path, table)?;
        let entry = self.state(table).vectors.get(&key).cloned();
        let shows_through = match path.prefix.is_empty() {
            true => self.is_iteration_variable(&key) || (self.in_function() && entry.is_some()),
            false => entry.is_some() && self.around.unhidden == Some((table, key.clone())),
        };
        let owner = self.scope.dimensions.get(&key).copied().filter(|_| !shows_through);
        match (owner, entry) {
            (Some(owner), _) => self.read_dimension(path, owner, table),
            (None, Some(Entry::Constant { value, .. })) => Ok(value.at(span)),
            (None, Some(Entry::Variable(variable))) => {
                self.files.mentioned.insert(variable);
                self.up_to_date(path, variable)
            }
            (None, None) if let Some(owner) = self.catalog_dimension(&path.name) => {
                self.read_dimension(path, owner, table)
            }
            (None, None) => {
                self.check_typed(&(table, key), span).and(Err(self.unknown_variable(table, path)))
            }
        }
    }

    fn read_dimension(&mut self, path: &Path, owner: TableId, table: TableId) -> Checked<Expr> {
        let (values, name) = (self.dimension(owner).at(path.span), &path.name.text);
        if self.in_function() {
            refuse!(
                TableInFunction, path.span,
                "`{name}` is a dimension, and a function knows no table",
                help: "pass it to the function as an argument",
            );
        }
        self.around.named_tables.push(owner);
        if path.prefix.is_empty() {
            return Ok(values);
        }
        if !self.feeds(owner, table) {
            let (table, owner) = (self.table_name(table), self.table_name(owner));
            let error = diagnostic!(
                MissingDimension, path.span,
                "`{table}` does not hold the dimension `{name}`",
                note: "`{name}` is the dimension of `{owner}`, and hides any column of that name",
                help: "link the tables with `expect {table}.{name} = ..`",
            );
            return Err(self.unless_poisoned(&path.name, error));
        }
        // It is written as a vector of `table`, so it never floats back to its owner.
        let line = self.follow(Expr::line(owner, path.span), table)?;
        Ok(values.on(line))
    }

    pub(super) fn unknown_variable(&self, table: TableId, path: &Path) -> Refusal {
        let (name, key, span) = (&path.name.text, path.name.key(), path.span);
        if let Some(ended) = self.ended.get(&(Some(table), key.clone())).filter(|_| !self.in_function()) {
            return ended.explain(&self.text(span), span).into();
        }
        if table == TableId::SCALAR && is_calendar_dimension(&path.name) && !self.in_function() {
            return self.unless_poisoned(&path.name, no_calendar(&path.name));
        }
        let has_it = |other: &TableId| self.state(*other).vectors.contains_key(&key);
        let (table_name, state) = (self.table_name(table), self.state(table));
        if let Some(source) = self.info(table).grouped.filter(has_it).map(|source| self.table_name(source)) {
            let error = diagnostic!(
                NotCopied, span,
                "`{table_name}` has no vector `{name}`",
                note: "a `by` table has a line for each key, and copies no vector of `{source}`",
                help: "aggregate it first, as in `{table_name}.{name} = same({source}.{name})`",
            );
            return self.unless_poisoned(&path.name, error);
        }
        let error = match table {
            TableId::SCALAR => diagnostic!(UnknownName, span, "`{name}` is not defined"),
            _ => diagnostic!(UnknownName, span, "`{table_name}` has no vector `{name}`"),
        };
        let error = match self.scope.tables.values().copied().find(has_it).map(|other| self.table_name(other))
        {
            Some(other) => error.help(format!("`{other}` has a vector of that name: `{other}.{name}`")),
            None => error.help("a name must be assigned above its use"),
        };
        let spellings = state.vectors.values().map(|entry| match entry {
            Entry::Variable(variable) => &*self.variable(*variable).name,
            Entry::Constant { name, .. } => name,
        });
        let known =
            spellings.chain(self.scope.dimensions.keys().map(String::as_str)).chain(self.local_names());
        self.unless_poisoned(&path.name, suggesting(error, name, known))
    }

    /// Notes why the names that `inner` has and the current scope lacks are gone.
    pub(super) fn note_ended(&mut self, inner: &Scope, code: Code, why: &'static str, help: &'static str) {
        for (name, &table) in inner.tables.iter().filter(|(name, _)| !self.scope.tables.contains_key(*name)) {
            self.ended.insert(
                (None, name.clone()),
                Ended { code, defined: self.tables[table.0 as usize].span, why, help },
            );
        }
        for (&table, state) in &inner.states {
            let outer = self.state(table);
            for (name, entry) in state.vectors.iter().filter(|(name, _)| !outer.vectors.contains_key(*name)) {
                self.ended.insert(
                    (Some(table), name.clone()),
                    Ended { code, defined: self.entry_span(entry), why, help },
                );
            }
        }
    }

    pub(super) fn entry_span(&self, entry: &Entry) -> Span {
        match entry {
            Entry::Variable(variable) => self.variable(*variable).span,
            Entry::Constant { span, .. } => *span,
        }
    }
}
