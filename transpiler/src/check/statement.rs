//! Statements: the dispatch, and recovery from those that are refused.

use std::collections::BTreeSet;

use super::refusal::{Refusal, unsupported};
use super::{Checked, Checker, Place};
use crate::syntax::ast::{self, Name, StatementKind as Syntax, Value};

/// The most statements in a script, once its `loop`s are written out.
const MAX_STATEMENTS: usize = 100_000;
/// Each `keep where` or `keep span` in force is a level of recursion.
const MAX_KEEPS: usize = 1000;

impl Checker<'_> {
    pub(super) fn statements(&mut self, block: &[ast::Statement]) {
        for (position, statement) in block.iter().enumerate() {
            // `keep where` and `keep span` take the rest of the block as their own.
            let mut entered = false;
            let rest = |this: &mut Self| {
                entered = true;
                this.keeps_in_force += 1;
                this.statements(&block[position + 1..]);
                this.keeps_in_force -= 1;
            };
            match &statement.kind {
                Syntax::KeepWhere(_) | Syntax::Span { body: None, .. }
                    if self.keeps_in_force == MAX_KEEPS =>
                {
                    return self.recovering(statement, |_| {
                        refuse!(Limit, statement.span, "over {MAX_KEEPS} `keep` filters are in force here",
                            help: "join their conditions with `and`")
                    });
                }
                Syntax::KeepWhere(filter) => self.recovering(statement, |this| this.filtered(filter, rest)),
                Syntax::Span { name, range, body: None } => {
                    self.recovering(statement, |this| this.spanned(name, range, rest))
                }
                _ => self.statement(statement),
            }
            if entered {
                return;
            }
        }
    }

    pub(super) fn statement(&mut self, statement: &ast::Statement) {
        let check = |this: &mut Self| this.recovering(statement, |this| this.dispatch(statement));
        self.watching(statement, |this| match &statement.kind {
            Syntax::Function(_)
            | Syntax::Iterate(_)
            | Syntax::Assign { value: Value::Initial(_) | Value::Iterate(_), .. } => {
                this.inferring_arrays(&check);
            }
            _ => check(this),
        });
    }

    fn recovering(&mut self, statement: &ast::Statement, check: impl FnOnce(&mut Self) -> Checked) {
        let outer = std::mem::replace(&mut self.span, statement.span);
        match self.count_statement().and_then(|()| self.check_place(statement)).and_then(|()| check(self)) {
            Ok(()) => self.note_export(statement),
            Err(Refusal(diagnostic)) => {
                diagnostic.into_iter().for_each(|diagnostic| self.report(*diagnostic));
                self.poisoned.extend(defined_names(std::slice::from_ref(statement)));
            }
        }
        self.span = outer;
    }

    pub(super) fn count_statement(&mut self) -> Checked {
        self.statement_count += 1;
        match self.statement_count.saturating_sub(MAX_STATEMENTS) {
            0 => Ok(()),
            1 => {
                refuse!(
                    Limit, self.span,
                    "the script has over {MAX_STATEMENTS} statements once its `loop`s are written out",
                    help: "repeat with `for` or `for initial`, which are not written out",
                )
            }
            _ => Err(Refusal::REPORTED),
        }
    }

    fn dispatch(&mut self, statement: &ast::Statement) -> Checked {
        let span = statement.span;
        match &statement.kind {
            Syntax::Assign { targets, value } => self.assignment(targets, value),
            Syntax::Return(value) => self.return_from_block(value),
            Syntax::Const { names, value } => self.define_constants(names, value),
            Syntax::If { condition, then, otherwise } => self.branch(condition, then, otherwise.as_deref()),
            Syntax::Delete(paths) => paths.iter().try_for_each(|path| self.delete(path)),
            Syntax::Import(import) => self.import(import),
            Syntax::Enum { name, dimension, labels } => self.define_enum(name, dimension.as_ref(), labels),
            Syntax::Table(table) => self.define_table(table),
            Syntax::Row(cells) => self.row(cells),
            Syntax::Where { filter, body } => {
                self.filtered(filter, |this| this.inside(Place::Where, |this| this.statements(body)))
            }
            Syntax::Span { name, range, body: Some(body) } => {
                self.spanned(name, range, |this| this.inside(Place::Where, |this| this.statements(body)))
            }
            Syntax::KeepWhere(_) | Syntax::Span { .. } => {
                unreachable!("its block is the rest of the enclosing one")
            }
            Syntax::Expect { target, value } => self.expect_link(target, value),
            Syntax::ExpectSize { table, size } => {
                self.table(table).and_then(|table| self.limit_size(table, size))
            }
            Syntax::Loop { repeat, body } => self.repeat(repeat, body),
            Syntax::Iterate(iteration) => self.iterate(iteration, 0).map(drop),
            Syntax::Function(function) => self.define_function(function),
            Syntax::Dependency { target, ty, value } => self.define_dependency(target, ty.as_ref(), value),
            Syntax::DeleteDependency(path) => self.delete_dependency(path),
            Syntax::Read(read) => self.read_file(read),
            Syntax::ReadForm(fields) => self.read_form(fields),
            Syntax::Schema(_) => self.schema_statement(),
            Syntax::Write(write) => self.write_file(write),
            Syntax::Input(input) => self.input(input),
            Syntax::Show(show) => self.refuse_show_beside_return().and_then(|()| self.show(show)),
            Syntax::Style(style) => self.dashboard_style(style),
            Syntax::Keep(_) | Syntax::State { .. } | Syntax::Instance(_) => self.misplaced_keep(statement),
            Syntax::Montecarlo { count, body } => self.montecarlo(count, body),
            Syntax::Sample { targets, value } => self.sample(targets, value),
            Syntax::Params => refuse!(MisplacedStatement, span, "`params` belongs in an `autodiff` block"),
            other => unsupported(span, super::placement::construct(other)),
        }
    }
}

/// The variables, tables, dimensions and functions that a block defines, in its inner blocks too.
pub(super) fn defined_names(block: &[ast::Statement]) -> BTreeSet<String> {
    names_defined(block, |_| true)
}

/// The same, less the vectors, whose names are no concern of a scalar's.
pub(super) fn defined_scalars(block: &[ast::Statement]) -> BTreeSet<String> {
    names_defined(block, |target| target.prefix.iter().all(|table| table.is("Scalar")))
}

fn names_defined(block: &[ast::Statement], counts: fn(&ast::Path) -> bool) -> BTreeSet<String> {
    let mut blocks: Vec<&ast::Block> = Vec::new();
    let mut names: Vec<&Name> = Vec::new();
    for statement in block {
        match &statement.kind {
            Syntax::Assign { targets, .. } | Syntax::Sample { targets, .. } => {
                names.extend(targets.iter().filter(|target| counts(target)).map(|target| &target.name))
            }
            Syntax::Expect { target, .. } | Syntax::Dependency { target, .. } => names.push(&target.name),
            Syntax::KeepWhere(ast::Filter::Link { target, .. }) => names.push(&target.name),
            Syntax::Const { names: constants, .. } => names.extend(constants),
            Syntax::Import(import) => {
                names.extend(import.alias.iter().chain(import.names.iter().map(|(name, _)| name)))
            }
            Syntax::Enum { name, dimension, .. } => names.extend([name].into_iter().chain(dimension)),
            Syntax::Table(table) => names.extend([&table.name].into_iter().chain(&table.dimension)),
            Syntax::Read(read) => names.extend(
                [&read.table].into_iter().chain(read.dimension.iter().chain(&read.expected).map(|d| &d.name)),
            ),
            Syntax::Input(input) => match &**input {
                ast::Input::Scalar { name, .. } => names.push(name),
                ast::Input::Table { name, dimension, .. } => {
                    names.extend([name].into_iter().chain(dimension.iter().map(|dimension| &dimension.name)))
                }
            },
            Syntax::Function(function) => names.push(&function.name),
            Syntax::If { then, otherwise, .. } => blocks.extend([then].into_iter().chain(otherwise)),
            Syntax::Where { body, .. } | Syntax::Loop { body, .. } | Syntax::Montecarlo { body, .. } => {
                blocks.push(body)
            }
            Syntax::Span { body, .. } => blocks.extend(body),
            _ => {}
        }
    }
    names
        .into_iter()
        .map(Name::key)
        .chain(blocks.into_iter().flat_map(|block| names_defined(block, counts)))
        .collect()
}
