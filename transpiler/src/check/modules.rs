//! `import`, and what a module exports.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::refusal::{Refusal, suggesting};
use super::scope::{Entry, Scope};
use super::{Checked, Checker, Expr, Place, Surroundings};
use crate::constant::Constant;
use crate::diagnostic::{Code, Severity};
use crate::kernel::FunctionId;
use crate::source::Span;
use crate::syntax::{self, ast, ast::Name};
use crate::types::TableId;

/// The longest chain of modules that import one another.
const MAX_DEPTH: usize = 100;

#[derive(Debug)]
pub(super) struct Module {
    /// Its scope at its end.
    pub scope: Scope,
    exports: Exports,
}

#[derive(Debug, Default)]
struct Exports {
    constants: BTreeSet<String>,
    tables: BTreeSet<String>,
    functions: BTreeMap<String, Vec<FunctionId>>,
}

#[derive(Default)]
pub(super) struct Modules {
    loaded: HashMap<String, Rc<Module>>,
    /// The modules being loaded, each with its `import` and its exports so far.
    loading: Vec<(String, Span, Exports)>,
}

impl Module {
    fn not_exported(&self, name: &Name, alias: &str) -> Refusal {
        let (text, Exports { constants, tables, functions }) = (&name.text, &self.exports);
        let error = diagnostic!(
            NotExported, name.span,
            "`{alias}` does not export `{text}`",
            help: "write `export` before its definition",
        );
        suggesting(error, text, constants.iter().chain(tables).chain(functions.keys()).map(String::as_str))
            .into()
    }

    fn exported_constant(&self, key: &str) -> Option<Expr> {
        match self.scope.states[&TableId::SCALAR]
            .vectors
            .get(key)
            .filter(|_| self.exports.constants.contains(key))?
        {
            Entry::Constant { value, .. } => Some(value.clone()),
            Entry::Variable(_) => None,
        }
    }

    fn exported_table(&self, key: &str) -> Option<TableId> {
        self.scope.tables.get(key).copied().filter(|_| self.exports.tables.contains(key))
    }

    pub fn constant(&self, name: &Name, alias: &Name) -> Checked<Expr> {
        self.exported_constant(&name.key()).ok_or_else(|| self.not_exported(name, &alias.text))
    }

    pub fn table(&self, name: &Name, alias: &Name) -> Checked<TableId> {
        self.exported_table(&name.key()).ok_or_else(|| self.not_exported(name, &alias.text))
    }

    pub fn functions(&self, name: &Name, alias: &Name) -> Checked<Vec<FunctionId>> {
        self.exports.functions.get(&name.key()).cloned().ok_or_else(|| self.not_exported(name, &alias.text))
    }
}

impl Checker<'_> {
    pub(super) fn module(&self, alias: &Name) -> Checked<Rc<Module>> {
        let text = &alias.text;
        let error = || {
            diagnostic!(
                UnknownName, alias.span,
                "there is no module `{text}`",
                help: "import it: `import \"/path\" as {text}`",
            )
        };
        self.scope.aliases.get(&alias.key()).cloned().ok_or_else(|| self.unless_poisoned(alias, error()))
    }

    pub(super) fn note_export(&mut self, statement: &ast::Statement) {
        let Some((_, _, exports)) = self.modules.loading.last_mut().filter(|_| statement.exported) else {
            return;
        };
        match &statement.kind {
            ast::StatementKind::Function(function) => {
                let latest = FunctionId(self.program.functions.len() as u32 - 1);
                exports.functions.entry(function.name.key()).or_default().push(latest);
            }
            ast::StatementKind::Enum { name, .. } => exports.tables.extend([name.key()]),
            ast::StatementKind::Table(table) => exports.tables.extend([table.name.key()]),
            ast::StatementKind::Const { names, .. } => exports.constants.extend(names.iter().map(Name::key)),
            _ => {}
        }
    }

    pub(super) fn import(&mut self, import: &ast::Import) -> Checked {
        let (module, path) = self.load(&import.path)?;
        for (&table, state) in &module.scope.states {
            self.scope.states.entry(table).or_insert_with(|| state.clone());
        }
        self.import_path_schemas(&module)?;
        if let Some(alias) = &import.alias {
            let (text, key) = (&alias.text, alias.key());
            if self.scope.tables.contains_key(&key)
                || self.scope.aliases.insert(key, module.clone()).is_some()
            {
                refuse!(
                    NotExported, alias.span,
                    "the name `{text}` is taken",
                    help: "an alias differs from every table and other alias",
                );
            }
        }
        import.names.iter().try_for_each(|(name, ty)| self.import_name(&module, &path, name, ty.as_ref()))
    }

    fn import_name(&mut self, module: &Module, path: &str, name: &Name, ty: Option<&ast::Type>) -> Checked {
        let (key, text) = (name.key(), &name.text);
        let (constant, table, functions) =
            (module.exported_constant(&key), module.exported_table(&key), module.exports.functions.get(&key));
        let is_schema = self.import_named_schema(module, name)?;
        if constant.is_none() && table.is_none() && functions.is_none() && !is_schema {
            return Err(module.not_exported(name, path));
        }
        let taken = (constant.is_some() && self.state(TableId::SCALAR).vectors.contains_key(&key))
            || (table.is_some() && self.scope.tables.contains_key(&key))
            || (functions.is_some() && self.scope.functions.contains_key(&key));
        if taken {
            refuse!(
                NotExported, name.span,
                "`{text}` is defined already",
                help: "leave it out of the list, and use the module's prefix",
            );
        }
        if let Some(value) = constant {
            if let Some(ty) = ty {
                let stated = self.resolve_type(ty)?;
                self.expect_type(
                    &value.clone().at(name.span),
                    &stated,
                    Code::NotExported,
                    &format!("`{text}`"),
                )?;
            }
            self.set_constant(name, value, true);
        }
        if let Some(table) = table {
            let dimension = module.scope.dimensions.iter().find(|(_, owner)| **owner == table);
            self.name_table(
                table,
                name,
                dimension.map(|(text, _)| Name { text: text.clone(), span: name.span }).as_ref(),
            )?;
        }
        Rc::make_mut(&mut self.scope.functions).extend(functions.map(|functions| (key, functions.clone())));
        Ok(())
    }

    fn module_path(&mut self, path: &ast::Expr) -> Checked<String> {
        let value =
            if super::enums::is_plain_text(path) { self.expr(path)?.as_constant().cloned() } else { None };
        let Some(Constant::Text(text)) = value else {
            refuse!(
                BadImport, path.span,
                "the path of a module is a plain text",
                help: "write it out, as in `\"/lib/costs\"`",
            );
        };
        let mut parts = Vec::new();
        for part in text.split('/').filter(|part| !matches!(*part, "" | ".")) {
            if part != ".." {
                parts.push(part);
            } else if parts.pop().is_none() {
                refuse!(
                    BadImport, path.span,
                    "this path leaves the data folder",
                    help: "move the module, or choose the folder with `--data`",
                );
            }
        }
        Ok(parts.join("/") + ".nvn")
    }

    fn load(&mut self, written: &ast::Expr) -> Checked<(Rc<Module>, String)> {
        let path = self.module_path(written)?;
        if let Some(module) = self.modules.loaded.get(&path) {
            return Ok((module.clone(), path));
        }
        let span = self.modules.loading.first().map_or(self.span, |(_, import, _)| *import);
        let chain: Vec<&str> = self.modules.loading.iter().map(|(path, ..)| path.as_str()).collect();
        if chain.contains(&&*path) || chain.len() == MAX_DEPTH {
            let problem =
                if chain.contains(&&*path) { "in a cycle".into() } else { format!("over {MAX_DEPTH} deep") };
            let chain = chain.join(" -> ");
            refuse!(
                BadImport, span,
                "modules import one another {problem}",
                note: "{chain} -> {path}",
                help: "move what they share to a module of its own",
            );
        }
        let (name, text) = self.loader.load(&path).map_err(|cause| {
            diagnostic!(
                BadImport, span,
                "cannot import `{path}`: {cause}",
                help: "modules lie under the data folder, and `.nvn` is added",
            )
        })?;
        let file = self.sources.add(&name, &text);
        let block = syntax::parse(self.sources, file).map_err(|errors| {
            self.diagnostics.extend(errors);
            Refusal::REPORTED
        })?;

        self.modules.loading.push((path.clone(), self.span, Exports::default()));
        let (empty, headers, known) =
            (self.empty_scope(), std::mem::take(&mut self.function_headers), self.diagnostics.len());
        let outer = std::mem::replace(&mut self.scope, empty);
        self.with(
            |around| around,
            Surroundings { places: vec![Place::Module], ..Surroundings::default() },
            |this| this.file(&block),
        );
        self.function_headers = headers;
        let exports = self.modules.loading.pop().map(|(.., exports)| exports).unwrap_or_default();
        let module = Rc::new(Module { scope: std::mem::replace(&mut self.scope, outer), exports });
        if self.diagnostics[known..].iter().any(|error| error.severity() == Severity::Error) {
            return Err(Refusal::REPORTED);
        }
        self.modules.loaded.insert(path.clone(), module.clone());
        Ok((module, path))
    }
}
