//! `read`, `write`, schemas and forms.
//!
//! A table's reads are one operation, which stands where the first of them does. Its arguments are
//! filled in when the script ends: later reads add to it, and only the columns that are mentioned are parsed.

mod catalog;
mod columns;
mod form;
mod formats;
mod options;
mod overlap;
mod paths;
mod read;
mod schemas;
mod source;
mod table;
mod tile;
mod write;

use std::collections::{HashMap, HashSet};

pub use form::Form;
pub(super) use schemas::Schemas;

use super::{Argument, Checked, Checker, Expr, Statement, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, Name, StatementKind as Syntax};
use crate::types::TableId;

/// What is known of the script's files.
#[derive(Default)]
pub(super) struct Files {
    /// The table `Files`.
    catalog: Option<TableId>,
    /// Each `read` that is in its place, with its target.
    reads: Vec<(Span, Name)>,
    /// The first statement that no `read` may follow.
    first_work: Option<Span>,
    /// What runs once all files are loaded, though it stands among the reads.
    postponed: Vec<Statement>,
    tables: Vec<table::ReadTable>,
    fields: Vec<(Name, crate::types::Type)>,
    uploads: Vec<(String, Span)>,
    /// The variables that the script names outside the block that declares them.
    pub mentioned: HashSet<VariableId>,
    /// The value of each text variable, in which to find the ending of a path.
    pub texts: HashMap<VariableId, Expr>,
}

/// Whether a statement computes something when the script runs.
fn computes(statement: &Syntax) -> bool {
    matches!(statement, Syntax::Assign { .. } | Syntax::Style(_))
}

fn may_precede_reads(statement: &Syntax) -> bool {
    match statement {
        Syntax::Assign { targets, .. } => targets
            .iter()
            .all(|target| target.prefix.iter().all(|table| table.is("scalar") || table.is("form"))),
        Syntax::Enum { labels, .. } => {
            labels.iter().all(|label| matches!(label.kind, ast::ExprKind::Text(_)))
        }
        Syntax::Import(_)
        | Syntax::Const { .. }
        | Syntax::Function(_)
        | Syntax::Schema(_)
        | Syntax::Style(_) => true,
        other => matches!(other, Syntax::Read(_) | Syntax::ReadForm(_) | Syntax::Input(_)),
    }
}

impl Checker<'_> {
    /// Checks a script down to its last `read`, and gives the rest.
    pub(super) fn opening<'s>(&mut self, script: &'s [ast::Statement]) -> &'s [ast::Statement] {
        let allowed = script.iter().take_while(|statement| may_precede_reads(&statement.kind)).count();
        self.files.first_work = script.get(allowed).map(|statement| statement.span);
        let last = script[..allowed].iter().rposition(|statement| matches!(statement.kind, Syntax::Read(_)));
        let (opening, rest) = script.split_at(last.map_or(0, |last| last + 1));
        for statement in opening {
            if let Syntax::Read(read) = &statement.kind {
                self.files.reads.push((statement.span, read.table.clone()));
            }
        }
        self.postpone(Self::declare_catalog);
        for statement in opening {
            match computes(&statement.kind) {
                true => self.postpone(|this| this.statement(statement)),
                false => self.statement(statement),
            }
        }
        self.output.append(&mut self.files.postponed);
        rest
    }

    fn postpone<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let (statements, result) = self.capture(check);
        self.files.postponed.extend(statements);
        result
    }

    fn check_read_comes_first(&self) -> Checked {
        let Some(work) = self.files.first_work.filter(|work| work.start < self.span.start) else {
            return Ok(());
        };
        refuse!(
            ReadPlace, self.span,
            "a `read` cannot come after the script has begun to work on tables",
            label[work]: "this must follow every `read`",
            help: "move the `read` above it",
        )
    }
}

/// One of the runtime's structs, with the fields that are given.
fn record(
    path: &'static str,
    fields: impl IntoIterator<Item = (&'static str, Option<Argument>)>,
) -> Argument {
    Argument::Record(path, fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
}

/// A field of a record that is false unless it is given.
fn flag(on: bool) -> Option<Argument> {
    on.then(|| Argument::flag(true))
}

fn some(argument: Argument) -> Argument {
    Argument::optional(Some(argument))
}
