//! Calls: which function a name means, and the pure ones of the library.

use super::aggregate::is_line_function;
use super::arrays::is_array_function;
use super::refusal::{Refusal, suggesting, unsupported};
use super::{Checked, Checker, Expr, Place, types_of};
use crate::diagnostic::Code;
use crate::kernel::{Aggregator, FunctionId, Op};
use crate::library;
use crate::source::Span;
use crate::syntax::ast::{self, Call, Path};
use crate::types::Type;

/// Those that no table of forms describes.
const SPECIAL: &[&str] = &[
    "nameof",
    "peek",
    "dependency.evaluated",
    "dependency.valid",
    "assertfail",
    "today",
    "mkuid",
    "random.shuffle",
];

/// Functions of the language that are not compiled yet. One that ends in a dot is a whole family.
const UNSUPPORTED: &str = "solve. forest. cumsubfallback";

/// A function's name in lower case, with its dots.
pub(super) fn full_name(path: &Path) -> String {
    path.prefix.iter().chain([&path.name]).map(ast::Name::key).collect::<Vec<_>>().join(".")
}

fn is_unsupported(name: &str) -> bool {
    UNSUPPORTED
        .split_whitespace()
        .any(|known| name == known || (known.ends_with('.') && name.starts_with(known)))
}

/// Whether the name of an aggregator means a function of the library, given this many arguments.
pub(super) fn has_pure_form(name: &str, arguments: usize) -> bool {
    !library::forms(name).is_empty() && arguments != 1 && (name, arguments) != ("mixture", 2)
}

/// Whether a script may not define a function of this name.
pub(super) fn is_reserved(name: &str) -> bool {
    let builtin =
        !library::forms(name).is_empty() || Aggregator::named(name).is_some() || is_line_function(name);
    (builtin || SPECIAL.contains(&name) || is_unsupported(name)) && !matches!(name, "array" | "peek")
}

impl Checker<'_> {
    /// Whether a call aggregates lines, as far as its spelling tells.
    pub(super) fn is_aggregating(&self, call: &Call) -> bool {
        let name = full_name(&call.function);
        match self.overloads(&call.function) {
            Ok(overloads) if !overloads.is_empty() => {
                let is_process =
                    |function: &FunctionId| self.program.functions[function.0 as usize].state.is_some();
                overloads.iter().all(is_process)
                    || (overloads.iter().any(is_process) && !call.options.is_empty())
            }
            _ => {
                let pure_form = has_pure_form(&name, call.arguments.len());
                is_line_function(&name) || (Aggregator::named(&name).is_some() && !pure_form)
            }
        }
    }

    pub(super) fn call(&mut self, call: &Call, span: Span) -> Checked<Expr> {
        let (name, spelled) = (full_name(&call.function), self.text(call.function.span));
        if let Some(value) = self.call_instance(call, span)? {
            return Ok(value);
        }
        let overloads = self.overloads(&call.function)?;
        if name.starts_with("extend.") && overloads.is_empty() {
            refuse!(
                TableFunction, span,
                "`{spelled}` makes a table, not a value",
                help: "write `table T = {spelled}(..)` as a statement of its own",
            );
        }
        if overloads.is_empty() && matches!(&*name, "peek" | "dependency.evaluated" | "dependency.valid") {
            return self.dependency_call(&name, call, span);
        }
        if overloads.is_empty() && is_unsupported(&name) {
            return unsupported(call.function.span, &format!("the function `{spelled}`"));
        }
        if overloads.is_empty() && super::uncertain::takes_roles(&name) {
            return self.call_with_roles(call, span);
        }
        if let Some((label, _)) = call.labelled.first() {
            refuse!(
                BadCall, label.span,
                "`{spelled}` takes its arguments by position",
                help: "remove the labels",
            );
        }
        if self.around.routine.is_some() && (self.is_aggregating(call) || !overloads.is_empty()) {
            return self.call_in_routine(call, &overloads, span);
        }
        if self.is_aggregating(call) {
            return self.aggregate(call, &overloads, span);
        }
        if !overloads.is_empty() {
            return self.call_defined(call, &overloads, span);
        }
        if library::forms(&name).is_empty() && !SPECIAL.contains(&&*name) && !is_array_function(&name) {
            return Err(self.unknown_function(&call.function));
        }
        self.refuse_options(call, Code::OptionOnPure)?;
        self.call_pure(&name, call, span)
    }

    pub(super) fn refuse_options(&self, call: &Call, code: Code) -> Checked {
        let name = self.text(call.function.span);
        if let Some(option) = call.options.first() {
            refuse!(
                { code }, option.span,
                "`{name}` works line by line, and takes no option",
                help: "an option belongs to the call just before it: move it next to its aggregator",
            );
        }
        match call.group_arguments.first() {
            Some(argument) => {
                refuse!(
                    BadCall, argument.span,
                    "`{name}` takes no group argument",
                    help: "write `,` for the `;`",
                )
            }
            None => Ok(()),
        }
    }

    fn call_pure(&mut self, name: &str, call: &Call, span: Span) -> Checked<Expr> {
        if let ("nameof", [argument]) = (name, &call.arguments[..]) {
            return self.name_of(argument, span);
        }
        let mut arguments = self.all(&call.arguments, Self::floating)?;
        match (name, &types_of(&arguments)[..]) {
            ("assertfail", _) => refuse!(
                AssertResult, span,
                "`assertfail` gives no value",
                help: "write it as a statement: `_ = assertfail(\"..\")`",
            ),
            ("today", []) => Ok(Expr::op(Op::Today, [Expr::number(0.0, span)], Type::Date, span)),
            ("today", [Type::Number]) => self.apply(Op::Today, arguments, Type::Date, span),
            ("sliceurl", _) => self.slice_url(arguments, span),
            ("mkuid", [_] | [_, Type::Number]) => self.identifiers(&arguments, span),
            ("currentdashurl", [])
            | ("dashurl", [] | [Type::Text])
            | ("slicesearchurl", [Type::Text, ..])
                if self.in_function() || self.is_inside(Place::Module) =>
            {
                let name = self.text(call.function.span);
                refuse!(
                    OwnDashboard, span,
                    "`{name}` links to the script's own dashboard, \
                     which a function or a module does not know",
                    help: "call it in the script, and pass the link as an argument",
                )
            }
            ("random.shuffle", _) => self.shuffle(&arguments, span),
            ("text", [_]) => Ok(self.text_of(arguments.remove(0))?.at(span)),
            ("concat", [_, _, ..]) => {
                let texts = self.all(&arguments, |this, argument| this.text_of(argument.clone()))?;
                self.apply(Op::Concat, texts, Type::Text, span)
            }
            _ if is_array_function(name) => self.array_function(name, arguments, span),
            _ => self
                .call_library(name, arguments.clone(), span)?
                .ok_or_else(|| self.no_form(call, &arguments, span)),
        }
    }

    /// The form of a built-in that takes these arguments, if there is one.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Checked<Option<Expr>> {
        if library::forms(name).iter().any(|form| form.draws) {
            return self.draw(name, arguments, span);
        }
        let types = types_of(&arguments);
        let folds = |form: &library::Builtin| {
            form.variadic && types.len() > 2 && types.iter().all(|ty| *ty == form.result)
        };
        let Some(form) = library::forms(name).iter().find(|form| form.parameters == types || folds(form))
        else {
            return self.call_promoting(name, arguments, span);
        };
        let rest = arguments.split_off(form.parameters.len());
        let mut value = self.apply(Op::Builtin(form), arguments, form.result.clone(), span)?;
        for argument in rest {
            value = self.apply(Op::Builtin(form), vec![value, argument], form.result.clone(), span)?;
        }
        Ok(Some(value))
    }

    fn no_form(&self, call: &Call, arguments: &[Expr], span: Span) -> Refusal {
        let (name, given) = (self.text(call.function.span), self.type_list(&types_of(arguments)));
        let forms = library::forms(&name)
            .iter()
            .map(|form| format!("`{}({})`", form.name, self.type_list(form.written_parameters())));
        let error = diagnostic!(BadCall, span, "`{name}` does not take ({given})");
        let forms = forms.collect::<Vec<_>>().join(", ");
        if forms.is_empty() { error.into() } else { error.help(format!("its forms are {forms}")).into() }
    }

    pub(super) fn unknown_function(&self, path: &Path) -> Refusal {
        let (name, span) = (self.text(path.span), path.span);
        let header = self.function_headers.get(&path.name.key()).filter(|header| header.start > span.start);
        if self.defining().is_some_and(|defining| path.name.is(defining)) {
            diagnostic!(
                Recursion, span,
                "`{name}` calls itself",
                note: "there is no recursion, so that every script ends",
                help: "repeat with `for initial`, or carry state from line to line with a process",
            )
            .into()
        } else if let Some(&header) = header {
            diagnostic!(
                FunctionBelow, span,
                "`{name}` is called above its definition",
                label[header]: "defined here",
                help: "move the definition up",
            )
            .into()
        } else {
            let error = diagnostic!(
                BadCall, span,
                "there is no function `{name}`",
                help: "define it above, with `def pure {name}(..) with`",
            );
            let builtin = library::all()
                .iter()
                .map(|form| form.name)
                .chain(Aggregator::all().iter().map(|aggregator| aggregator.name));
            let defined = self.scope.functions.keys().map(String::as_str);
            let known: Vec<&str> = builtin.chain(SPECIAL.iter().copied()).collect();
            self.unless_poisoned(&path.name, suggesting(error, &name, known.into_iter().chain(defined)))
        }
    }
}
