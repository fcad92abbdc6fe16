//! Gives a script its meaning: resolves names, types and tables, and enforces every rule.
//!
//! The checker walks the script once. A statement that breaks a rule is reported and skipped, and the
//! names that it would have defined raise no further error.

#[macro_use]
mod refusal;

mod aggregate;
mod arrays;
mod assign;
mod blocks;
mod build;
mod calendar;
mod calls;
mod common;
mod constants;
pub mod dependency;
mod enums;
mod evaluate;
mod expr;
mod files;
mod filter;
mod function;
mod input;
mod iteration;
mod links;
mod lookup;
mod matching;
mod modules;
mod names;
mod operators;
mod output;
mod placement;
mod program;
mod scope;
mod special;
mod statement;
mod tables;
mod tiles;
mod types;
mod uncertain;

use std::collections::{HashMap, HashSet};

pub use files::Form;
pub use input::{Given, GivenTable, Host, Interface, Returned};
pub use program::*;

use self::placement::Place;
use self::refusal::Checked;
use self::scope::{Scope, TableInfo};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{FileId, Loader, Sources, Span};
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// The program, unless there is an error among the diagnostics.
pub fn check(
    host: Host,
    sources: &mut Sources,
    file: FileId,
    script: &ast::Block,
    loader: &dyn Loader,
) -> (Option<Program>, Vec<Diagnostic>) {
    check_knowing(host, sources, file, script, loader, dependency::Hints::new())
}

fn check_knowing(
    host: Host,
    sources: &mut Sources,
    file: FileId,
    script: &ast::Block,
    loader: &dyn Loader,
    hints: dependency::Hints,
) -> (Option<Program>, Vec<Diagnostic>) {
    let mut checker = Checker {
        host,
        final_return: output::final_return(script),
        sources,
        loader,
        program: Program::default(),
        tables: Vec::new(),
        definitions: Vec::new(),
        modules: modules::Modules::default(),
        scope: Scope::default(),
        output: Vec::new(),
        span: Span { file, start: 0, end: 0 },
        around: Surroundings::default(),
        diagnostics: Vec::new(),
        poisoned: HashSet::new(),
        ended: HashMap::new(),
        function_headers: HashMap::new(),
        empty_arrays: arrays::EmptyArrays::default(),
        calendars: calendar::Calendars::default(),
        files: files::Files::default(),
        statement_count: 0,
        keeps_in_force: 0,
        dependencies: dependency::Dependencies::knowing(hints),
        draw_sites: 0,
    };
    checker.create_scalar();
    checker.file(script);
    checker.finish_reads();
    if let Some(hints) = checker.better_hints() {
        return check_knowing(host, sources, file, script, loader, hints);
    }
    checker.finish_dependencies();
    let Checker { mut program, output, diagnostics, .. } = checker;
    program.statements = output;
    let accepted = diagnostics.iter().all(|diagnostic| diagnostic.severity() == Severity::Warning);
    (accepted.then_some(program), diagnostics)
}

struct Checker<'a> {
    host: Host,
    /// The `return` that ends the script.
    final_return: Option<Span>,
    sources: &'a mut Sources,
    loader: &'a dyn Loader,
    program: Program,
    /// Beside `program.tables`.
    tables: Vec<TableInfo>,
    /// Beside `program.functions`.
    definitions: Vec<function::Definition>,
    modules: modules::Modules,
    scope: Scope,
    /// The statements of the current block, so far.
    output: Vec<Statement>,
    /// The current statement.
    span: Span,
    around: Surroundings,
    diagnostics: Vec<Diagnostic>,
    /// Names whose definition was refused.
    poisoned: HashSet<String>,
    /// Why a name that once existed is gone. A table's own name is under no table.
    ended: HashMap<(Option<TableId>, String), names::Ended>,
    /// Where the current file defines each function, to tell a call that comes too early.
    function_headers: HashMap<String, Span>,
    empty_arrays: arrays::EmptyArrays,
    calendars: calendar::Calendars,
    files: files::Files,
    statement_count: usize,
    keeps_in_force: usize,
    dependencies: dependency::Dependencies,
    draw_sites: u32,
}

/// What encloses the construct being checked.
#[derive(Default)]
struct Surroundings {
    places: Vec<Place>,
    context: aggregate::Context,
    loops: Vec<iteration::Frame>,
    /// The function or the `for initial` whose locals are in scope.
    routine: Option<function::Routine>,
    /// The `cross` option of the call whose arguments these are.
    pairing: Option<aggregate::Pairing>,
    /// The keys of a tile's `group by`, by their spelling.
    group_keys: Vec<(String, Expr)>,
    /// The table of those groups.
    tile_groups: Option<TableId>,
    slicing: Option<tiles::Slicing>,
    /// A tile is finding what it shows outside aggregators, so each of them stands for a scalar.
    hides_aggregates: bool,
    /// A column that shows through the dimension of its name, on the right of `expect T.d =`.
    unhidden: Option<(TableId, String)>,
    returns: Vec<blocks::Returning>,
    rows: Vec<tables::Rows>,
    /// The tables named since the current `table` statement began.
    named_tables: Vec<TableId>,
}

impl Checker<'_> {
    fn file(&mut self, script: &ast::Block) {
        self.function_headers.clear();
        self.declare_ahead(script);
        self.declare_schemas(script);
        let rest = if self.is_inside(Place::Module) { script } else { self.opening(script) };
        self.statements(rest);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        // A `loop` meets the same fault on each repetition.
        if !self
            .diagnostics
            .iter()
            .any(|known| (known.code, known.span) == (diagnostic.code, diagnostic.span))
        {
            self.diagnostics.push(diagnostic);
        }
    }

    fn push(&mut self, kind: StatementKind) {
        self.output.push(Statement { kind, span: self.span });
    }

    /// The statements that some checking produces, apart from those before.
    fn capture<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> (Vec<Statement>, R) {
        let (outer, span) = (std::mem::take(&mut self.output), self.span);
        let result = check(self);
        self.span = span;
        (std::mem::replace(&mut self.output, outer), result)
    }

    /// Checks something with one of its surroundings changed.
    fn with<T, R>(
        &mut self,
        part: fn(&mut Surroundings) -> &mut T,
        value: T,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = std::mem::replace(part(&mut self.around), value);
        let result = check(self);
        *part(&mut self.around) = outer;
        result
    }

    fn text(&self, span: Span) -> String {
        self.sources.text(span).to_owned()
    }

    fn all<T, R>(
        &mut self,
        items: &[T],
        mut check: impl FnMut(&mut Self, &T) -> Checked<R>,
    ) -> Checked<Vec<R>> {
        items.iter().map(|item| check(self, item)).collect()
    }
}

fn types_of(exprs: &[Expr]) -> Vec<Type> {
    exprs.iter().map(|expr| expr.ty.clone()).collect()
}
