//! `def pure` and `def process`: their headers, and the choice among overloads.

mod body;
mod initial;
mod locals;
mod process;

use std::rc::Rc;

pub(super) use locals::Routine;

use self::locals::{Binding, Header, Role};
use super::calls::is_reserved;
use super::{Checked, Checker, Expr, ExprKind, Function, types_of};
use crate::diagnostic::Code;
use crate::kernel::{FunctionId, LocalId, Op, Process, ProcessState};
use crate::source::Span;
use crate::syntax::ast::{self, Name, Path};
use crate::types::Type;

/// What callers need to know of a function, beside its code.
pub(super) struct Definition {
    pub parameters: Vec<Type>,
    pub group_parameters: Vec<Type>,
    pub is_const: bool,
    pub nosort: bool,
    /// It may reach an `assertfail`, so a call is never dropped.
    pub asserts: bool,
    /// Whether it takes, after the others, the key of the line and that of the group.
    pub draws: [bool; 2],
    pub default: Option<Expr>,
}

struct FunctionCode {
    /// Those that take the arguments of a line.
    locals: Vec<LocalId>,
    body: Expr,
    draws: [bool; 2],
    state: ProcessState<Expr>,
}

impl Checker<'_> {
    pub(super) fn define_function(&mut self, function: &ast::Function) -> Checked {
        let header = self.header(function)?;
        let (span, is_const, nosort, is_process) =
            (self.span, header.is_const, header.nosort, header.is_process);
        let types = |this: &mut Self, list: &[(Name, ast::Type)]| {
            this.all(list, |this, (_, ty)| this.resolve_type(ty))
        };
        let (parameters, group_parameters) =
            (types(self, &function.parameters)?, types(self, &function.group_parameters)?);
        self.check_new_signature(&function.name, &parameters, &group_parameters)?;
        let default = function.default.as_ref().map(|default| self.expr(default)).transpose()?;
        let default = default
            .map(|default| self.constant(default, Code::ProcessDefault, "the default of a process"))
            .transpose()?;

        let checked = self.with(
            |around| &mut around.routine,
            Some(Routine::new(Some(header))),
            |this| this.function_code(function, &parameters, &group_parameters),
        );
        self.span = span;
        let FunctionCode { locals, body, draws, state } = checked?;
        default.iter().try_for_each(|default| {
            self.expect_type(default, &body.ty, Code::ProcessDefault, "the default")
        })?;
        if is_const {
            self.check_const_body(&body)?;
        }
        let repeats = self.repeats(&body);
        let asserts = self.asserts(&body) || self.asserts(&state.start);
        self.definitions.push(Definition {
            parameters,
            group_parameters,
            is_const,
            nosort,
            asserts,
            draws,
            default,
        });
        let (id, name, result) =
            (FunctionId(self.program.functions.len() as u32), function.name.text.clone(), body.ty.clone());
        self.program.functions.push(Function {
            name,
            span,
            parameters: locals,
            result,
            body,
            state: is_process.then_some(state),
            repeats,
        });
        Rc::make_mut(&mut self.scope.functions).entry(function.name.key()).or_default().push(id);
        Ok(())
    }

    fn function_code(
        &mut self,
        function: &ast::Function,
        parameters: &[Type],
        group_parameters: &[Type],
    ) -> Checked<FunctionCode> {
        let span = self.span;
        let mut locals = self.parameters(&function.parameters, parameters, Role::Parameter)?;
        let mut group =
            self.parameters(&function.group_parameters, group_parameters, Role::GroupParameter)?;
        self.routine().fields.extend(&group);
        let keeps = function.body.iter().take_while(|statement| process::is_keep(statement)).count();
        function.body[..keeps].iter().try_for_each(|keep| self.state_declaration(keep))?;
        let body = self.returning_block(&function.body[keeps..], span)?;

        let routine = self.routine();
        let [line_key, group_key] = routine.keys.clone().map(|key| key.map(|(local, _)| local));
        locals.extend(line_key);
        group.extend(group_key);
        routine.fields.extend(group_key);
        let state = ProcessState {
            group_parameters: group,
            fields: std::mem::take(&mut routine.fields),
            start: Expr::sequence(std::mem::take(&mut routine.start), span),
        };
        Ok(FunctionCode { locals, body, draws: [line_key.is_some(), group_key.is_some()], state })
    }

    /// Whether a body holds a loop, or calls a function that does.
    fn repeats(&self, body: &Expr) -> bool {
        body.any(&mut |part| match &*part.kind {
            ExprKind::Apply(Op::Call(inner) | Op::Feed(Process::Defined(inner), _), _) => {
                self.program.functions[inner.0 as usize].repeats
            }
            kind => matches!(kind, ExprKind::Apply(Op::Loop, _)),
        })
    }

    fn header(&self, function: &ast::Function) -> Checked<Header> {
        let count = |word: &str| function.modifiers.iter().filter(|modifier| modifier.is(word)).count();
        let [pure, process, is_const, autodiff, nosort] =
            ["pure", "process", "const", "autodiff", "nosort"].map(count);
        if pure + process != 1 || is_const.max(autodiff) > pure || nosort > process {
            refuse!(
                FunctionHeader, self.span,
                "a function is either `pure` or a `process`",
                help: "write `def pure`, `def const pure`, `def process` or `def nosort process`",
            );
        }
        let stateful = function
            .group_parameters
            .first()
            .map(|(name, _)| name.span)
            .or(function.default.as_ref().map(|default| default.span));
        if let Some(span) = stateful.filter(|_| pure == 1) {
            refuse!(
                StateInPure, span,
                "a pure function has no group parameter and no `default`",
                note: "it sees one line at a time, and knows no group",
                help: "make it a `def process`",
            );
        }
        Ok(Header {
            name: function.name.text.clone(),
            is_process: process == 1,
            is_const: is_const == 1,
            nosort: nosort == 1,
        })
    }

    fn check_new_signature(&self, name: &Name, parameters: &[Type], group_parameters: &[Type]) -> Checked {
        let text = &name.text;
        if is_reserved(&name.key()) {
            refuse!(
                LibraryName, name.span,
                "`{text}` is a function of the library",
                help: "give yours another name",
            );
        }
        let overloads = self.scope.functions.get(&name.key()).cloned().unwrap_or_default();
        match self.overload_for(&overloads, parameters, group_parameters) {
            Some(twin) => refuse!(
                SameSignature, name.span,
                "`{text}` is defined already with these types",
                label[self.program.functions[twin.0 as usize].span]: "defined here",
                help: "functions that share a name differ in the types of their parameters",
            ),
            None => Ok(()),
        }
    }

    fn parameters(
        &mut self,
        written: &[(Name, ast::Type)],
        types: &[Type],
        role: Role,
    ) -> Checked<Vec<LocalId>> {
        let declare = |((name, _), ty): (&(Name, _), &Type)| {
            let (local, read) = self.new_local(&name.text, ty.clone());
            if self.routine().names.insert(name.key(), Binding::Local(read.at(name.span), role)).is_some() {
                let text = &name.text;
                refuse!(FunctionHeader, name.span, "two parameters are named `{text}`", help: "rename one");
            }
            Ok(local)
        };
        written.iter().zip(types).map(declare).collect()
    }

    fn check_const_body(&self, body: &Expr) -> Checked {
        let mut culprit = None;
        body.any(&mut |part| {
            culprit =
                matches!(&*part.kind, ExprKind::Apply(op, _) if !self.is_const_op(op)).then_some(part.span);
            culprit.is_some()
        });
        match culprit {
            Some(span) => refuse!(
                NotConstFunction, span,
                "a `const` function calls only `const` functions",
                note: "the compiler may have to run it",
                help: "remove `const` here, or add it to the function that is called",
            ),
            None => Ok(()),
        }
    }

    /// The script's functions of a name. There are none if it is built in or unknown.
    pub(super) fn overloads(&self, function: &Path) -> Checked<Vec<FunctionId>> {
        match &function.prefix[..] {
            [] => Ok(self.scope.functions.get(&function.name.key()).cloned().unwrap_or_default()),
            [alias]
                if self.scope.aliases.contains_key(&alias.key()) || self.poisoned.contains(&alias.key()) =>
            {
                self.module(alias)?.functions(&function.name, alias)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn overload_for(
        &self,
        overloads: &[FunctionId],
        arguments: &[Type],
        group_arguments: &[Type],
    ) -> Option<FunctionId> {
        overloads.iter().copied().find(|id| {
            let definition = &self.definitions[id.0 as usize];
            definition.parameters == arguments && definition.group_parameters == group_arguments
        })
    }

    pub(super) fn pick_overload(
        &self,
        name: &str,
        overloads: &[FunctionId],
        arguments: &[Type],
        group_arguments: &[Type],
        span: Span,
    ) -> Checked<FunctionId> {
        self.overload_for(overloads, arguments, group_arguments).ok_or_else(|| {
            let definitions = overloads.iter().map(|id| &self.definitions[id.0 as usize]);
            let forms = definitions.map(|known| {
                format!("`{name}({})`", self.signature_text(&known.parameters, &known.group_parameters))
            });
            let (forms, given) =
                (forms.collect::<Vec<_>>().join(" or "), self.signature_text(arguments, group_arguments));
            diagnostic!(
                NoSignature, span,
                "`{name}` does not take ({given})",
                note: "arguments are never converted, and a tuple must be taken apart",
                help: "call it as {forms}",
            )
            .into()
        })
    }

    /// A call of a script's pure function.
    pub(super) fn call_defined(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        span: Span,
    ) -> Checked<Expr> {
        let (arguments, group_arguments) =
            (self.all(&call.arguments, Self::floating)?, self.all(&call.group_arguments, Self::floating)?);
        let id = self.pick_overload(
            &self.text(call.function.span),
            overloads,
            &types_of(&arguments),
            &types_of(&group_arguments),
            span,
        )?;
        if self.defined_callee(id).is_some() {
            return self.aggregate(call, overloads, span);
        }
        self.refuse_options(call, Code::StateInPure)?;
        self.call_function(id, arguments, span)
    }

    fn call_function(&mut self, id: FunctionId, arguments: Vec<Expr>, span: Span) -> Checked<Expr> {
        let result = self.program.functions[id.0 as usize].result.clone();
        match self.definitions[id.0 as usize].draws {
            [true, _] => self.apply_drawing(Op::Call(id), arguments, result, span),
            _ => self.apply(Op::Call(id), arguments, result, span),
        }
    }

    pub(super) fn draws_of(&self, process: &Process) -> [bool; 2] {
        match process {
            Process::Defined(id) => self.definitions[id.0 as usize].draws,
            Process::Builtin(..) => [false; 2],
        }
    }
}
