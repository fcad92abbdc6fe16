//! Which statements may stand in which blocks.

use super::{Checked, Checker};
use crate::syntax::ast::{self, StatementKind as Syntax, TableSource};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Module,
    Where,
    With,
    Rows,
    Branch,
    /// A `loop`.
    Repeat,
    /// An `each` or a `for`.
    Iteration,
}

impl Place {
    fn describe(self) -> &'static str {
        match self {
            Place::Module => "a module",
            Place::Where => "a `where` block",
            Place::With => "a `with` block",
            Place::Rows => "a table comprehension",
            Place::Branch => "a branch of an `if`",
            Place::Repeat => "a `loop`",
            Place::Iteration => "the body of an `each` or a `for`",
        }
    }
}

/// What messages call a statement.
pub(super) fn construct(statement: &Syntax) -> &'static str {
    match statement {
        Syntax::Assign { .. } => "an assignment",
        Syntax::Return(_) => "`return`",
        Syntax::Const { .. } => "`const`",
        Syntax::If { .. } => "an `if` statement",
        Syntax::Delete(_) => "`delete`",
        Syntax::Import(_) => "`import`",
        Syntax::Enum { .. } => "`table enum`",
        Syntax::Table(_) => "`table`",
        Syntax::Row(_) => "a row `[| .. |]`",
        Syntax::Where { .. } => "`where`",
        Syntax::KeepWhere(_) => "`keep where`",
        Syntax::Expect { .. } => "`expect`",
        Syntax::ExpectSize { .. } => "`expect table`",
        Syntax::Span { .. } => "`span`",
        Syntax::Loop { .. } => "`loop`",
        Syntax::Iterate(_) => "an `each` or a `for`",
        Syntax::Keep(_) | Syntax::State { .. } | Syntax::Instance(_) => "`keep`",
        Syntax::Function(_) => "`def`",
        Syntax::Read(_) => "`read`",
        Syntax::ReadForm(_) => "`read form`",
        Syntax::Input(_) => "`input`",
        Syntax::Write(_) => "`write`",
        Syntax::Schema(_) => "`schema`",
        Syntax::Show(_) => "`show`",
        Syntax::Style(_) => "a dashboard style",
        Syntax::Montecarlo { .. } => "`montecarlo`",
        Syntax::Sample { .. } => "`sample`",
        Syntax::Autodiff => "`autodiff`",
        Syntax::Params => "`params`",
        Syntax::Dependency { .. } => "`def dependency`",
        Syntax::DeleteDependency(_) => "`delete dependency`",
    }
}

fn is_declaration(statement: &Syntax) -> bool {
    match statement {
        Syntax::Import(_)
        | Syntax::Const { .. }
        | Syntax::Function(_)
        | Syntax::Schema(_)
        | Syntax::Enum { .. } => true,
        Syntax::Table(table) => matches!(table.source, TableSource::Rows(_)),
        _ => false,
    }
}

impl Checker<'_> {
    pub(super) fn inside<R>(&mut self, place: Place, check: impl FnOnce(&mut Self) -> R) -> R {
        self.around.places.push(place);
        let result = check(self);
        self.around.places.pop();
        result
    }

    pub(super) fn is_inside(&self, place: Place) -> bool {
        self.around.places.contains(&place)
    }

    pub(super) fn refuse_in_branch(&self, what: &str) -> Checked {
        if self.is_inside(Place::Branch) {
            refuse!(
                BadBranch, self.span,
                "{what} cannot stand in a branch of an `if`",
                note: "it takes effect before the script runs, when no branch has been chosen",
                help: "move it above the `if`",
            );
        }
        Ok(())
    }

    pub(super) fn check_place(&self, statement: &ast::Statement) -> Checked {
        let (kind, span, what) = (&statement.kind, statement.span, construct(&statement.kind));
        self.check_dependency_place(statement)?;
        if self.is_inside(Place::Iteration) {
            self.check_body_statement(kind, span)?;
        }
        if self.around.places == [Place::Module] && !is_declaration(kind) {
            refuse!(
                ModuleStatement, span,
                "{what} cannot stand in a module",
                help: "a module holds only `import`, `const`, `def`, `schema`, \
                       inline enums and table comprehensions",
            );
        }
        self.forbidding_place(kind).map_or(Ok(()), |place| self.refuse_place(statement, place))
    }

    /// The innermost enclosing block that cannot hold the statement.
    fn forbidding_place(&self, kind: &Syntax) -> Option<Place> {
        let within = |allowed: &[Place]| {
            self.around
                .places
                .iter()
                .rev()
                .find(|place| **place != Place::Module && !allowed.contains(place))
                .copied()
        };
        match kind {
            Syntax::Function(_) => within(&[Place::Where]),
            Syntax::Import(_)
            | Syntax::Read(_)
            | Syntax::ReadForm(_)
            | Syntax::Schema(_)
            | Syntax::Input(_) => within(&[]),
            Syntax::Const { .. } => self.is_inside(Place::Branch).then_some(Place::Branch),
            Syntax::Show(_) => within(&[Place::Where, Place::With, Place::Branch]),
            Syntax::Write(_) => within(&[Place::Where, Place::With, Place::Branch, Place::Repeat]),
            _ => None,
        }
    }

    fn refuse_place(&self, statement: &ast::Statement, place: Place) -> Checked {
        let (kind, span, what) = (&statement.kind, statement.span, construct(&statement.kind));
        let block = place.describe();
        match (kind, place) {
            (Syntax::Show(_), Place::Repeat) => refuse!(
                ShowInLoop, span,
                "`show` cannot stand in a `loop`",
                note: "a dashboard has a fixed set of tiles",
                help: "keep the results in a table, and show that after the loop",
            ),
            (Syntax::Show(_) | Syntax::Write(_), _) => {
                refuse!(RowPlace, span, "{what} cannot stand in {block}", help: "move it below the table")
            }
            (_, Place::Repeat) => refuse!(
                DeclarationInLoop, span,
                "{what} cannot stand in a `loop`",
                note: "a `loop` writes its block out several times, \
                       and this would declare the same name each time",
                help: "move it above the loop",
            ),
            (_, Place::Branch) => self.refuse_in_branch(what),
            (Syntax::Function(_), _) => {
                refuse!(
                    FunctionPlace, span,
                    "a function cannot be defined in {block}",
                    help: "move it to the top level",
                )
            }
            (Syntax::Import(_), _) => {
                refuse!(
                    BadImport, span,
                    "`import` cannot stand in {block}",
                    help: "move it to the top of the script",
                )
            }
            _ => {
                refuse!(
                    ReadPlace, span,
                    "{what} cannot stand in {block}",
                    help: "move it to the top of the script",
                )
            }
        }
    }
}
