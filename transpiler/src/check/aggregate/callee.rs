//! Which aggregator or process a call means.

use envision_runtime::value::Flagset;

use crate::check::calls::full_name;
use crate::check::{Checked, Checker, Expr};
use crate::constant::Constant;
use crate::kernel::{Aggregator, Empty, FunctionId, Process};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::types::Type;

pub(in crate::check) struct Callee {
    pub name: String,
    pub process: Process,
    pub result: Type,
    /// Its value on a group with no line.
    pub empty: Expr,
    pub ordered: bool,
    pub scans: bool,
}

impl Callee {
    pub fn builtin(aggregator: &'static Aggregator, arguments: &[Type], span: Span) -> Callee {
        let (process, result) = aggregator.instance(arguments);
        let empty = match aggregator.empty {
            Empty::Default => Expr::default_of(&result, span),
            Empty::One => Expr::number(1.0, span),
            Empty::True => Expr::boolean(true, span),
            Empty::FullSet => Expr::constant(Constant::Flagset(Flagset(u64::MAX)), Type::Flagset, span),
        };
        Callee {
            name: aggregator.name.into(),
            process,
            scans: aggregator.scans && !result.is_uncertain(),
            result,
            empty,
            ordered: aggregator.ordered,
        }
    }

    pub fn is_defined(&self) -> bool {
        matches!(self.process, Process::Defined(_))
    }
}

impl Checker<'_> {
    pub(in crate::check) fn callee(
        &self,
        function: &Path,
        overloads: &[FunctionId],
        arguments: &[Type],
        group_arguments: &[Type],
        span: Span,
    ) -> Checked<Callee> {
        let name = self.text(function.span);
        if !overloads.is_empty() {
            let chosen = self.pick_overload(&name, overloads, arguments, group_arguments, span)?;
            return self.defined_callee(chosen).ok_or_else(|| {
                diagnostic!(StateInPure, span, "`{name}` is a pure function here, and takes no option").into()
            });
        }
        let Some(aggregator) = Aggregator::accepting(&full_name(function), arguments, group_arguments)
            .or(Aggregator::named(&full_name(function)))
        else {
            return Err(self.unknown_function(function));
        };
        if !aggregator.accepts(arguments, group_arguments) {
            let (given, signature) =
                (self.signature_text(arguments, group_arguments), aggregator.signature());
            let hint = match (aggregator.name, arguments) {
                ("count", [_]) => "; `count(T.*)` counts lines",
                ("sum", [Type::Boolean]) => "; `count` counts the lines where a condition holds",
                _ if aggregator.group_parameters.len() > group_arguments.len() => {
                    "; a `;` comes before what has one value per group"
                }
                _ => "",
            };
            refuse!(
                AggregatorArguments, span,
                "`{name}` does not take ({given})",
                help: "its form is `{signature}`{hint}",
            );
        }
        Ok(Callee::builtin(aggregator, arguments, span))
    }

    /// A script's function, if it is a process.
    pub(in crate::check) fn defined_callee(&self, id: FunctionId) -> Option<Callee> {
        let (function, definition) =
            (&self.program.functions[id.0 as usize], &self.definitions[id.0 as usize]);
        let (name, result) =
            (function.state.as_ref().and(Some(function.name.clone()))?, function.result.clone());
        let empty = definition.default.clone().unwrap_or_else(|| Expr::default_of(&result, self.span));
        Some(Callee {
            name,
            process: Process::Defined(id),
            result,
            empty,
            ordered: !definition.nosort,
            scans: true,
        })
    }

    pub(in crate::check) fn signature_text(&self, arguments: &[Type], group_arguments: &[Type]) -> String {
        match group_arguments {
            [] => self.type_list(arguments),
            _ => format!("{}; {}", self.type_list(arguments), self.type_list(group_arguments)),
        }
    }
}
