//! The names inside a function or a `for initial`.

use std::collections::BTreeMap;

use super::process::Instance;
use crate::check::{Checked, Checker, Expr, VariableId};
use crate::kernel::LocalId;
use crate::source::Span;
use crate::syntax::ast::{Name, Path};
use crate::types::Type;

pub(super) type Names = BTreeMap<String, Binding>;

#[derive(Default)]
pub(in crate::check) struct Routine {
    /// A `for initial` in the script itself has none.
    pub(super) header: Option<Header>,
    pub(super) names: Names,
    /// What lasts from line to line, and the statements that start it.
    pub(super) fields: Vec<LocalId>,
    pub(super) start: Vec<Expr>,
    /// The expression being checked is evaluated before any line is seen.
    pub(super) starting: Option<crate::diagnostic::Code>,
    /// For each enclosing `for initial` body, its loop names and the locals of their `old` values.
    pub(super) olds: Vec<BTreeMap<String, Expr>>,
    pub(super) initial_depth: usize,
    /// The vectors that a script's `for initial` reads, each as a local.
    pub(super) captures: Vec<(LocalId, Expr)>,
    /// Once it draws, the hidden parameters with the keys of the line and of the group.
    pub(super) keys: [Option<(LocalId, Expr)>; 2],
    /// How often each enclosing `for initial` has run.
    pub(super) runs: Vec<Expr>,
}

pub(super) struct Header {
    pub name: String,
    pub is_process: bool,
    pub is_const: bool,
    pub nosort: bool,
}

#[derive(Clone)]
pub(super) enum Binding {
    /// The expression's span is that of the definition.
    Local(Expr, Role),
    Instance(Box<Instance>),
    /// Not assigned on every path, or not with one type.
    Partial(Span),
    /// A loop name that the body has yet to assign.
    Pending(Expr),
    /// A name of a loop's body, seen from its test or its results.
    Temporary(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Parameter,
    GroupParameter,
    State,
    Plain,
    /// Of an enclosing block, or the variable of a `loop`: an assignment makes a new local.
    Outer,
}

impl Routine {
    pub(super) fn new(header: Option<Header>) -> Self {
        Routine { header, ..Routine::default() }
    }
}

impl Checker<'_> {
    pub(super) fn routine(&mut self) -> &mut Routine {
        self.around.routine.as_mut().expect("a function or a loop is being checked")
    }

    pub(super) fn current_header(&self) -> Option<&Header> {
        self.around.routine.as_ref()?.header.as_ref()
    }

    /// In a routine, the key above its draws, and the iterations that they stand in.
    pub(in crate::check) fn routine_key(&mut self) -> Option<(Expr, Vec<Expr>)> {
        let which = usize::from(self.around.routine.as_ref()?.starting.is_some());
        let key = self.routine().keys[which].clone().unwrap_or_else(|| self.new_local("key", Type::KEY));
        self.routine().keys[which] = Some(key.clone());
        Some((key.1, self.routine().runs.clone()))
    }

    pub(in crate::check) fn in_function(&self) -> bool {
        self.current_header().is_some()
    }

    pub(in crate::check) fn defining(&self) -> Option<&str> {
        self.current_header().map(|header| header.name.as_str())
    }

    pub(in crate::check) fn local_names(&self) -> impl Iterator<Item = &str> {
        self.around.routine.iter().flat_map(|routine| routine.names.keys().map(String::as_str))
    }

    pub(super) fn binding(&self, path: &Path) -> Option<&Binding> {
        self.around.routine.as_ref().filter(|_| path.prefix.is_empty())?.names.get(&path.name.key())
    }

    pub(in crate::check) fn read_local(&self, path: &Path) -> Checked<Option<Expr>> {
        let (name, span) = (&path.name.text, path.span);
        let starting = self.around.routine.as_ref().and_then(|routine| routine.starting);
        match (self.binding(path), starting) {
            (None, _) => Ok(None),
            (Some(Binding::Local(_, Role::Parameter | Role::Plain)), Some(code)) => refuse!(
                { code }, span,
                "`{name}` changes from line to line, and this is evaluated before the first line",
                help: "use a constant, a state variable or a group parameter, \
                       which comes after `;` in the header",
            ),
            (Some(Binding::Local(value, _)), _) => Ok(Some(value.clone())),
            (Some(Binding::Instance(instance)), _) => Ok(Some(instance.latest(span))),
            (Some(Binding::Partial(assigned)), _) => {
                refuse!(
                    UnassignedLocal, span,
                    "`{name}` may have no value here",
                    label[*assigned]: "assigned here, but not with one type on every path",
                    help: "assign it above the `if`",
                )
            }
            (Some(Binding::Pending(_)), _) => {
                refuse!(
                    MissingOld, span,
                    "`{name}` has no value yet in this run of the body",
                    note: "a loop name means the value that this run gives it",
                    help: "write `old {name}` for its value in the run before",
                )
            }
            (Some(Binding::Temporary(assigned)), _) => {
                refuse!(
                    TemporaryRead, span,
                    "`{name}` exists only in the body of the loop",
                    label[*assigned]: "assigned here",
                    note: "a top test and the results also look at the initial clause",
                    help: "give it a value in the initial clause too",
                )
            }
        }
    }

    pub(in crate::check) fn old(&mut self, name: &Name, span: Span) -> Checked<Expr> {
        let text = &name.text;
        match self
            .around
            .routine
            .as_ref()
            .and_then(|routine| routine.olds.last())
            .map(|olds| olds.get(&name.key()))
        {
            Some(Some(value)) => Ok(value.clone().at(span)),
            Some(None) => {
                refuse!(
                    OldNotLoopName, span,
                    "`{text}` is not a name of this loop, so it has no old value",
                    help: "assign it in the initial clause, or write `{text}` alone",
                )
            }
            None => refuse!(
                OldOutsideBody, span,
                "there is no run before this one for `old` to read",
                help: "`old` belongs in the body or the bottom test of a `for initial`: write `{text}` alone",
            ),
        }
    }

    /// In a script's `for initial`, a vector is the scalar on the line that the loop runs for.
    pub(in crate::check) fn capture_in_routine(&mut self, vector: Expr) -> Expr {
        if vector.is_scalar() || self.around.routine.is_none() {
            return vector;
        }
        let name = self.text(vector.span);
        let (local, read) = self.new_local(&name, vector.ty.clone());
        let read = read.at(vector.span);
        self.routine().captures.push((local, vector));
        read
    }

    pub(in crate::check) fn check_table_in_function(&self, path: &Path) -> Checked {
        if self.in_function() && !path.prefix.is_empty() {
            refuse!(
                TableInFunction, path.span,
                "a function knows no table",
                help: "make this a parameter: called on vectors, the function runs once for each line",
            );
        }
        Ok(())
    }

    pub(in crate::check) fn check_variable_in_function(&self, path: &Path, variable: VariableId) -> Checked {
        if self.in_function() {
            let name = &path.name.text;
            refuse!(
                ScriptVariable, path.span,
                "`{name}` is a variable of the script, and a function sees only its constants",
                label[self.variable(variable).span]: "defined here",
                help: "pass it as an argument, or declare it with `const`",
            );
        }
        Ok(())
    }
}
