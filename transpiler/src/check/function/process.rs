//! The state of a process: its `keep` variables, its instances, and the hidden state of each call in it.

use super::locals::{Binding, Role};
use crate::check::aggregate::{Callee, is_line_function};
use crate::check::calls::{full_name, has_pure_form};
use crate::check::{Checked, Checker, Expr, types_of};
use crate::diagnostic::Code;
use crate::kernel::{Aggregator, FunctionId, LocalId, Op, Process};
use crate::source::Span;
use crate::syntax::ast::{self, Name, Path, StatementKind as Syntax};
use crate::types::{TableId, Type};

/// Each call holds a copy of its callee's state, so nested processes can double it at each level.
const MAX_STATES: usize = 1000;

/// One state of a process, or the last result of a pure function.
#[derive(Clone)]
pub(super) struct Instance {
    function: Path,
    parameters: Vec<Type>,
    state: Expr,
    /// The process, its group arguments and its value on no line.
    process: Option<(Process, Vec<Expr>, Expr)>,
}

impl Instance {
    pub fn latest(&self, span: Span) -> Expr {
        let Some((process, _, empty)) = &self.process else { return self.state.clone() };
        let emitted = Expr::op(Op::Emit(process.clone()), [self.state.clone()], empty.ty.clone(), span);
        Expr::op(Op::Fed, [self.state.clone()], Type::Boolean, span).choose(emitted, empty.clone())
    }
}

pub(super) fn is_keep(statement: &ast::Statement) -> bool {
    matches!(statement.kind, Syntax::Keep(_) | Syntax::State { .. } | Syntax::Instance(_))
}

impl Checker<'_> {
    pub(super) fn state_declaration_misplaced<T>(&self, span: Span) -> Checked<T> {
        self.check_may_keep(span)?;
        refuse!(
            StatePlace, span,
            "every `keep` comes first in the body",
            note: "it runs once for each group, not for each line",
            help: "move it up",
        )
    }

    fn check_may_keep(&self, span: Span) -> Checked {
        match self.current_header() {
            Some(header) if !header.is_process => {
                refuse!(
                    StateInPure, span,
                    "a pure function keeps nothing from one line to the next",
                    help: "make it a `def process`",
                )
            }
            Some(header) if header.nosort => refuse!(
                OrderInNosort, span,
                "a `nosort` process has no `keep`",
                note: "its result could then depend on the order of the lines",
                help: "remove `nosort`, or use aggregators such as `sum(x)`",
            ),
            _ => Ok(()),
        }
    }

    pub(super) fn state_declaration(&mut self, statement: &ast::Statement) -> Checked {
        self.span = statement.span;
        self.check_may_keep(statement.span)?;
        let (name, binding) = match &statement.kind {
            Syntax::State { name, value } => {
                self.check_table_in_function(name)?;
                let value = self.initial_expression(value, Code::StateValue)?;
                (&name.name, Binding::Local(self.field(&name.name.text, value).at(name.span), Role::State))
            }
            Syntax::Instance(instance) => {
                (&instance.name, Binding::Instance(Box::new(self.declared_instance(instance)?)))
            }
            _ => {
                refuse!(
                    StatePlace, statement.span,
                    "in a process, `keep` gives a starting value",
                    help: "write `keep total = 0`",
                )
            }
        };
        if self.routine().names.insert(name.key(), binding).is_some() {
            let Name { text, span } = name;
            refuse!(
                StatePlace, *span,
                "`{text}` is already a parameter or a state variable",
                help: "give this one another name",
            );
        }
        Ok(())
    }

    /// `code` is for an expression that needs a line.
    fn initial_expression(&mut self, value: &ast::Expr, code: Code) -> Checked<Expr> {
        let outer = self.routine().starting.replace(code);
        let value = self.expr(value);
        self.routine().starting = outer;
        value
    }

    fn field(&mut self, name: &str, start: Expr) -> Expr {
        let (local, read) = self.new_local(name, start.ty.clone());
        self.routine().fields.push(local);
        self.routine().start.push(read.clone().assign(start));
        read
    }

    fn declared_instance(&mut self, written: &ast::Instance) -> Checked<Instance> {
        let parameters = self.all(&written.types, Self::resolve_type)?;
        let group = self.all(&written.group_arguments, |this, value| {
            this.initial_expression(value, Code::InstanceValue)
        })?;
        let instance = self.instance(&written.name.text, &written.function, parameters, group, self.span);
        instance.map_err(|mut refusal| {
            refusal.0.iter_mut().for_each(|error| error.code = Code::InstanceSignature);
            refusal
        })
    }

    fn instance(
        &mut self,
        name: &str,
        function: &Path,
        parameters: Vec<Type>,
        mut group: Vec<Expr>,
        span: Span,
    ) -> Checked<Instance> {
        let Some(callee) = self.inner_callee(function, &parameters, &types_of(&group), span)? else {
            let samples = parameters.iter().map(|ty| Expr::default_of(ty, span)).collect();
            let result = self.call_pure_by_name(function, samples, span)?.ty;
            let state = self.field(name, Expr::default_of(&result, span));
            return Ok(Instance { function: function.clone(), parameters, state, process: None });
        };
        if self.draws_of(&callee.process)[1] {
            let outer = self.routine().starting.replace(Code::InstanceValue);
            group.push(self.draw_key(TableId::SCALAR, span));
            self.routine().starting = outer;
        }
        let group = group.into_iter().map(|value| self.field(&format!("{name} argument"), value)).collect();
        let (local, state) = self.new_local(name, callee.result);
        self.program.locals[local.0 as usize].process = Some(callee.process.clone());
        self.routine().fields.push(local);
        let fields = self.routine().fields.clone();
        if self.states_in(&fields) > MAX_STATES {
            refuse!(
                Limit, span,
                "this process keeps over {MAX_STATES} values, with those of the processes that it calls",
                help: "call each process once, and give its value a name",
            );
        }
        Ok(Instance {
            function: function.clone(),
            parameters,
            state,
            process: Some((callee.process, group, callee.empty)),
        })
    }

    fn states_in(&self, fields: &[LocalId]) -> usize {
        let inner = |field: &LocalId| match self.program.locals[field.0 as usize].process {
            Some(Process::Defined(id)) => self.program.functions[id.0 as usize].state.as_ref(),
            _ => None,
        };
        fields.iter().map(|field| 1 + inner(field).map_or(0, |state| self.states_in(&state.fields))).sum()
    }

    /// The process that a body means by a name, or none if that is a pure function.
    fn inner_callee(
        &self,
        function: &Path,
        arguments: &[Type],
        group: &[Type],
        span: Span,
    ) -> Checked<Option<Callee>> {
        let (name, overloads) = (full_name(function), self.overloads(function)?);
        if !overloads.is_empty() {
            return Ok(self.defined_callee(self.pick_overload(
                &self.text(function.span),
                &overloads,
                arguments,
                group,
                span,
            )?));
        }
        let (aggregator, fed) = match (&*name, arguments) {
            ("rank", []) => ("count", &[Type::Boolean][..]),
            ("argfirst", [] | [Type::Boolean]) => ("first true", &[Type::Boolean][..]),
            ("cumsum", [Type::Number]) => ("sum", arguments),
            ("smudge", [_, Type::Boolean]) => ("smudge", arguments),
            _ if is_line_function(&name) => {
                refuse!(
                    NestedCall, span,
                    "`{name}` cannot be called in a process",
                    note: "a process sees one line at a time, and this needs the later ones",
                    help: "compute it in the script, and pass it in",
                )
            }
            _ if Aggregator::named(&name).is_none()
                || (arguments.len() > 1 && has_pure_form(&name, arguments.len())) =>
            {
                return Ok(None);
            }
            _ => return self.callee(function, &[], arguments, group, span).map(Some),
        };
        Ok(Some(Callee { name, ordered: true, ..Callee::builtin(Aggregator::known(aggregator), fed, span) }))
    }

    fn call_pure_by_name(&mut self, function: &Path, arguments: Vec<Expr>, span: Span) -> Checked<Expr> {
        let (name, overloads) = (self.text(function.span), self.overloads(function)?);
        if overloads.is_empty() {
            return self.call_library(&name, arguments, span)?.ok_or_else(|| self.unknown_function(function));
        }
        let id = self.pick_overload(&name, &overloads, &types_of(&arguments), &[], span)?;
        self.call_function(id, arguments, span)
    }

    fn feed(&mut self, instance: &Instance, mut arguments: Vec<Expr>, span: Span) -> Checked<Expr> {
        let state = instance.state.clone();
        let Some((process, group, empty)) = instance.process.clone() else {
            let value = self.call_pure_by_name(&instance.function, arguments, span)?;
            return Ok(Expr::sequence(vec![state.clone().assign(value), state], span));
        };
        if arguments.is_empty() && matches!(process, Process::Builtin(..)) {
            arguments.push(Expr::boolean(true, span));
        }
        arguments.extend(self.draws_of(&process)[0].then(|| self.draw_key(TableId::SCALAR, span)));
        let feed = Expr::statement(
            Op::Feed(process.clone(), group.len()),
            [vec![state.clone()], group, arguments].concat(),
            span,
        );
        Ok(Expr::sequence(vec![feed, Expr::op(Op::Emit(process), [state], empty.ty, span)], span))
    }

    fn check_may_feed(&mut self, name: &str, span: Span) -> Checked {
        if self.routine().initial_depth > 0 {
            refuse!(
                AggregatorInInitial, span,
                "`{name}` aggregates lines, and cannot be called in a `for initial`",
                help: "compute it before the loop, or use a result such as `returns sum of x`",
            );
        }
        if self.current_header().is_some_and(|header| !header.is_process) {
            refuse!(
                ProcessInPure, span,
                "`{name}` aggregates lines here, and a pure function sees only one",
                help: "make the function a `def process`; \
                       `min` and `max` are pure with two arguments or more",
            );
        }
        match self.routine().starting {
            Some(code) => {
                refuse!(
                    { code }, span,
                    "`{name}` needs a line, and this is evaluated before the first one",
                    help: "call it in the body",
                )
            }
            None => Ok(()),
        }
    }

    /// `m(..)`, if `m` is an instance.
    pub(in crate::check) fn call_instance(&mut self, call: &ast::Call, span: Span) -> Checked<Option<Expr>> {
        let Some(Binding::Instance(instance)) = self.binding(&call.function).cloned() else {
            return Ok(None);
        };
        let (name, arguments) = (&call.function.name.text, self.all(&call.arguments, Self::expr)?);
        self.check_may_feed(name, span)?;
        if types_of(&arguments) != instance.parameters
            || !call.group_arguments.is_empty()
            || !call.options.is_empty()
        {
            let types = self.type_list(&instance.parameters);
            refuse!(
                InstanceUse, span,
                "the instance `{name}` is fed ({types}), and nothing else",
                help: "its group arguments are given once, in its `keep process`",
            );
        }
        self.feed(&instance, arguments, span).map(Some)
    }

    /// A call of an aggregator or of a script's function, in a body. A process gets a state of its own.
    pub(in crate::check) fn call_in_routine(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        span: Span,
    ) -> Checked<Expr> {
        let name = self.text(call.function.span);
        if self.is_aggregating(call) {
            self.check_may_feed(&name, span)?;
        }
        if let Some(option) = call.options.first() {
            refuse!(
                NestedCall, option.span,
                "a call in a function takes no option",
                help: "put the call under an `if` to skip a line",
            );
        }
        let arguments = self.all(&call.arguments, Self::expr)?;
        let group =
            self.all(&call.group_arguments, |this, value| this.initial_expression(value, Code::NestedCall))?;
        let callee = self.inner_callee(&call.function, &types_of(&arguments), &types_of(&group), span);
        let recursive =
            !overloads.is_empty() && self.defining().is_some_and(|defining| call.function.name.is(defining));
        let Some(callee) = callee
            .map_err(|refusal| if recursive { self.unknown_function(&call.function) } else { refusal })?
        else {
            return self.call_pure_by_name(&call.function, arguments, span);
        };
        self.check_may_feed(&name, span)?;
        if callee.ordered && self.current_header().is_some_and(|header| header.nosort) {
            refuse!(
                OrderInNosort, span,
                "`{name}` depends on the order of the lines, and a `nosort` process must not",
                help: "remove `nosort`",
            );
        }
        let instance = self.instance(&name, &call.function, types_of(&arguments), group, span)?;
        self.feed(&instance, arguments, span)
    }
}
