//! The `schema` statements of a file. Each is visible above itself, so it is resolved when first needed.

use std::rc::Rc;

use super::columns::{Column, Origin};
use super::options::{Options, READ};
use super::overlap::overlap;
use super::paths::{Limit, PathSchema, Pattern};
use crate::check::modules::Module;
use crate::check::refusal::{Refusal, suggesting};
use crate::check::{Checked, Checker, Expr};
use crate::source::Span;
use crate::syntax::ast::{self, Field, Name, Schema, StatementKind as Syntax};
use crate::types::Type;

#[derive(Debug, Clone, Default)]
pub(in crate::check) struct Schemas(Vec<Declaration>);

#[derive(Debug, Clone)]
struct Declaration {
    name: Option<Name>,
    /// Its statement, or the `import` that brought it.
    span: Span,
    exported: bool,
    meaning: Meaning,
}

#[derive(Debug, Clone)]
enum Meaning {
    Pending(Rc<Schema>),
    Resolving,
    Named(Rc<[Column]>),
    Path(PathSchema),
    Clone { to: Pattern, from: Pattern },
}

impl Schemas {
    fn find(&self, name: &Name) -> Option<usize> {
        self.0.iter().position(|schema| schema.name.as_ref().is_some_and(|own| own.is(&name.text)))
    }

    fn exported(&self, name: &Name) -> Option<&Declaration> {
        self.find(name).map(|position| &self.0[position]).filter(|schema| schema.exported)
    }

    /// The path schemas that are resolved, clones included, each with its declaration.
    fn paths(&self) -> Vec<(&Declaration, PathSchema)> {
        let (mut paths, mut clones) = (Vec::new(), Vec::new());
        for declaration in &self.0 {
            match &declaration.meaning {
                Meaning::Path(schema) => paths.push((declaration, schema.clone())),
                Meaning::Clone { to, from } => clones.push((declaration, to, from)),
                _ => {}
            }
        }
        // A clone of a clone comes after it, whatever their order in the script.
        while !clones.is_empty() {
            let waits = |at: &usize| {
                clones
                    .iter()
                    .enumerate()
                    .any(|(other, (_, to, _))| other != *at && to.is_under(clones[*at].2))
            };
            let (declaration, to, from) = clones.remove((0..clones.len()).find(|at| !waits(at)).unwrap_or(0));
            let copies: Vec<_> = paths.iter().filter_map(|(_, schema)| schema.moved(from, to)).collect();
            paths.extend(
                copies
                    .into_iter()
                    .take(MAX_PATHS.saturating_sub(paths.len()))
                    .map(|copy| (declaration, copy)),
            );
        }
        paths
    }
}

/// Each clone of a folder can double the count.
const MAX_PATHS: usize = 10_000;

impl Checker<'_> {
    fn schemas_mut(&mut self) -> &mut Vec<Declaration> {
        &mut Rc::make_mut(&mut self.scope.schemas).0
    }

    pub(in crate::check) fn declare_schemas(&mut self, file: &[ast::Statement]) {
        for ast::Statement { kind, span, exported, .. } in file {
            if let Syntax::Schema(schema) = kind {
                let name = if let Schema::Named { name, .. } = &**schema { Some(name.clone()) } else { None };
                let meaning = Meaning::Pending(Rc::new((**schema).clone()));
                self.schemas_mut().push(Declaration { name, span: *span, exported: *exported, meaning });
            }
        }
    }

    pub(in crate::check) fn schema_statement(&mut self) -> Checked {
        let schemas = self.scope.schemas.clone();
        let position =
            schemas.0.iter().position(|schema| schema.span == self.span).expect("it was declared ahead");
        if let Some(name) = &schemas.0[position].name {
            let (text, first) = (&name.text, &schemas.0[schemas.find(name).unwrap_or(position)]);
            if first.span != self.span {
                refuse!(
                    NamedSchema, name.span,
                    "the schema `{text}` is declared twice",
                    label[first.span]: "the first",
                    help: "rename one",
                );
            }
            return self.resolve_schema(position).map(drop);
        }
        drop(schemas);
        if let Meaning::Clone { to, from } = self.resolve_schema(position)? {
            let (all, failure) = self.path_schemas();
            if all.len() >= MAX_PATHS {
                refuse!(
                    Limit, self.span,
                    "a script has fewer than {MAX_PATHS} path schemas",
                    help: "clone fewer folders",
                );
            }
            if !all.iter().any(|schema| schema.moved(&from, &to).is_some()) {
                let error = diagnostic!(
                    NoPathSchema, self.span,
                    "there is no schema to clone at this path, or under it",
                    help: "name a schema or a folder on the right, and give both sides the same parameters",
                );
                return Err(failure.unwrap_or(error.into()));
            }
        }
        self.check_overlaps()
    }

    /// Holds the path schemas of the current statement to those above it.
    fn check_overlaps(&self) -> Checked {
        let paths = self.scope.schemas.paths();
        let typed = |schema: &PathSchema| {
            schema.parameters().map(|(_, field)| field.ty.clone()).collect::<Vec<Type>>()
        };
        for (_, own) in paths.iter().filter(|(declaration, _)| declaration.span == self.span) {
            for (earlier, other) in paths.iter().filter(|(declaration, _)| declaration.span < self.span) {
                if overlap((&own.pattern.text, &typed(own)), (&other.pattern.text, &typed(other))) {
                    let (own, other) = (own.pattern.shown(), other.pattern.shown());
                    refuse!(
                        SchemaOverlap, self.span,
                        "one file could have both the schemas '{own}' and '{other}'",
                        label[earlier.span]: "the other",
                        help: "give each a folder, or a fixed part of the name, of its own",
                    );
                }
            }
        }
        Ok(())
    }

    fn resolve_schema(&mut self, position: usize) -> Checked<Meaning> {
        let Meaning::Pending(schema) = self.scope.schemas.0[position].meaning.clone() else {
            return Ok(self.scope.schemas.0[position].meaning.clone());
        };
        self.schemas_mut()[position].meaning = Meaning::Resolving;
        let outcome = self.meaning(&schema);
        self.schemas_mut()[position].meaning =
            outcome.as_ref().map_or(Meaning::Pending(schema), Meaning::clone);
        outcome
    }

    fn meaning(&mut self, schema: &Schema) -> Checked<Meaning> {
        match schema {
            Schema::Named { size: Some(size), .. } => {
                refuse!(
                    FileOption, size.span,
                    "only a path schema has a size",
                    help: "give the size in the `read`",
                )
            }
            Schema::Named { settings, fields, .. } => {
                self.options(settings, &[], "a named schema")?;
                Ok(Meaning::Named(self.schema_fields(fields)?))
            }
            Schema::Path { path, size, settings, fields } => {
                let options: Options =
                    self.constant_options(settings, &[READ, &["omitHeaders"]].concat(), "a schema")?;
                let limit =
                    size.as_ref().map(|size| self.size_limits(size).map(|lines| Limit::new(size, lines)));
                let (limit, fields) = (limit.transpose()?, self.schema_fields(fields)?);
                let schema = PathSchema {
                    pattern: self.declared_pattern(path, Some(&fields))?,
                    fields,
                    options,
                    limit,
                };
                self.check_parameters(&schema, path.span)?;
                let format = schema.options.get("fileformat").and_then(Expr::as_constant);
                let shapes = super::formats::Shapes(
                    format.is_none().then(|| schema.pattern.text.clone()).into_iter().collect(),
                );
                for Column { ty, name, span, .. } in schema.fields.iter() {
                    self.stored_kind(ty, &shapes, &name.text, *span)?;
                }
                Ok(Meaning::Path(schema))
            }
            Schema::Clone { path, original } => Ok(Meaning::Clone {
                to: self.declared_pattern(path, None)?,
                from: self.declared_pattern(original, None)?,
            }),
        }
    }

    fn schema_fields(&mut self, lines: &[Field]) -> Checked<Rc<[Column]>> {
        let fields = self.block(lines, None)?.columns;
        let is_plain = |field: &&Column| match &field.origin {
            Origin::Headers(headers) => {
                !field.multiplies() && headers.iter().all(|header| header.ty == Type::Text)
            }
            Origin::Constant(_) => false,
        };
        if let Some(field) = fields.iter().find(|field| !is_plain(field)) {
            refuse!(
                SchemaField, field.span,
                "a field of a schema has a name, a type and at most one header",
                note: "a schema serves for writing too",
                help: "bind the field in the `read` that uses the schema",
            );
        }
        Ok(fields.into())
    }

    pub(super) fn named_schema(&mut self, path: &ast::Path) -> Checked<Rc<[Column]>> {
        let (name, text) = (&path.name, &path.name.text);
        let meaning = match (&path.prefix[..], self.scope.schemas.find(name)) {
            ([], Some(position)) => self.resolve_schema(position)?,
            ([alias], _) => match self.module(alias)?.scope.schemas.exported(name) {
                Some(schema) => schema.meaning.clone(),
                None => refuse!(
                    NamedSchema, path.span,
                    "this module exports no schema `{text}`",
                    help: "write `export` before its declaration",
                ),
            },
            _ => {
                let error = diagnostic!(
                    NamedSchema, path.span,
                    "there is no schema `{text}`",
                    help: "declare it with `schema {text} with` and its fields",
                );
                let known =
                    self.scope.schemas.0.iter().filter_map(|schema| Some(&*schema.name.as_ref()?.text));
                return Err(self.unless_poisoned(name, suggesting(error, text, known)));
            }
        };
        match meaning {
            Meaning::Named(fields) => Ok(fields),
            _ => {
                refuse!(
                    NamedSchema, path.span,
                    "the schema `{text}` includes itself",
                    help: "remove this line",
                )
            }
        }
    }

    /// Those that can be resolved here, and why the first of the others cannot. It may only be too early.
    pub(super) fn path_schemas(&mut self) -> (Vec<PathSchema>, Option<Refusal>) {
        let mut failure = None;
        for position in 0..self.scope.schemas.0.len() {
            if let Declaration { name: None, meaning: Meaning::Pending(_), .. } =
                self.scope.schemas.0[position]
            {
                failure = failure.or(self.resolve_schema(position).err());
            }
        }
        (self.scope.schemas.paths().into_iter().map(|(_, schema)| schema).collect(), failure)
    }

    pub(in crate::check) fn import_path_schemas(&mut self, module: &Module) -> Checked {
        let known: Vec<PathSchema> =
            self.scope.schemas.paths().into_iter().map(|(_, schema)| schema).collect();
        for (declaration, schema) in module.scope.schemas.paths() {
            let is_known = |other: &PathSchema| {
                Rc::ptr_eq(&other.fields, &schema.fields) && other.pattern.text == schema.pattern.text
            };
            if declaration.exported && !known.iter().any(is_known) {
                let imported = Declaration {
                    name: None,
                    span: self.span,
                    exported: false,
                    meaning: Meaning::Path(schema),
                };
                self.schemas_mut().push(imported);
            }
        }
        self.check_overlaps()
    }

    /// A name in the list of an `import`. Tells whether it is that of a schema.
    pub(in crate::check) fn import_named_schema(&mut self, module: &Module, name: &Name) -> Checked<bool> {
        let Some(schema) = module.scope.schemas.exported(name) else { return Ok(false) };
        if self.scope.schemas.find(name).is_some() {
            let text = &name.text;
            refuse!(
                NamedSchema, name.span,
                "there is a schema `{text}` already",
                help: "use the module's prefix for this one",
            );
        }
        let imported = Declaration { span: self.span, exported: false, ..schema.clone() };
        self.schemas_mut().push(imported);
        Ok(true)
    }
}
