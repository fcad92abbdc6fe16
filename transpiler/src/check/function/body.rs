//! The statements of a function's body, and of the blocks in a `for initial`.

use super::locals::{Binding, Names, Role};
use crate::check::placement::construct;
use crate::check::statement::defined_names;
use crate::check::{Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::syntax::ast::{self, Path, StatementKind as Syntax, Value};
use crate::types::Type;

/// A block that `return` leaves, while it is checked.
#[derive(Default)]
pub(super) struct Flow {
    /// Its first `return`.
    returned: Option<Expr>,
    /// Inside an `if`: the locals that its branches create, which are declared before it.
    hoisted: Option<Vec<(String, Expr, Expr)>>,
}

impl Checker<'_> {
    /// A function's body, or a `with` block.
    pub(super) fn returning_block(&mut self, block: &[ast::Statement], header: Span) -> Checked<Expr> {
        let (mut flow, mut code) = (Flow::default(), Vec::new());
        if !self.actions(block, &mut flow, &mut code)? {
            refuse!(
                MissingReturn, header,
                "this may end without a `return`",
                help: "end it with `return value`, or give the last `if` an `else`",
            );
        }
        let ty = flow.returned.map_or(Type::NOTHING, |first| first.ty);
        Ok(Expr::op(Op::Routine, [Expr::sequence(code, header)], ty, header))
    }

    /// Whether the block always returns.
    fn actions(&mut self, block: &[ast::Statement], flow: &mut Flow, code: &mut Vec<Expr>) -> Checked<bool> {
        let mut returns = false;
        for statement in block {
            if returns {
                refuse!(
                    Unreachable, statement.span,
                    "this never runs, as every path above it returns",
                    help: "remove it, or move it up",
                );
            }
            self.span = statement.span;
            self.count_statement()?;
            returns = self.action(statement, flow, code)?;
        }
        Ok(returns)
    }

    fn action(&mut self, statement: &ast::Statement, flow: &mut Flow, code: &mut Vec<Expr>) -> Checked<bool> {
        let (span, what) = (statement.span, construct(&statement.kind));
        match &statement.kind {
            Syntax::Assign { targets, value } => {
                self.local_assignment(targets, value, flow, code).map(|()| false)
            }
            Syntax::Return(value) => {
                let value = self.local_value(value, 1)?;
                let first = flow.returned.get_or_insert_with(|| value.clone());
                if first.ty != value.ty {
                    let (one, other) = (self.type_name(&first.ty), self.type_name(&value.ty));
                    refuse!(
                        ReturnTypes, span,
                        "this returns `{other}`, and an earlier `return` gives `{one}`",
                        label[first.span]: "of type `{one}`",
                        help: "a function has one type of result",
                    );
                }
                code.push(Expr::statement(Op::Leave, [value], span));
                Ok(true)
            }
            _ if self.routine().initial_depth > 0 => {
                refuse!(
                    ClauseStatement, span,
                    "{what} cannot stand in a `for initial`",
                    help: "it holds only assignments; choose with `if .. then .. else ..`",
                )
            }
            Syntax::If { condition, then, otherwise } => {
                self.local_branch(condition, [then, otherwise.as_deref().unwrap_or_default()], flow, code)
            }
            Syntax::Where { filter: ast::Filter::Condition(condition), body } => {
                self.local_branch(condition, [body, &[]], flow, code)
            }
            Syntax::Loop { repeat, body } => {
                let mut returns = false;
                for value in self.repetitions(repeat)? {
                    self.routine()
                        .names
                        .extend(value.map(|(name, value)| (name.key(), Binding::Local(value, Role::Outer))));
                    returns = returns || self.actions(body, flow, code)?;
                }
                Ok(returns)
            }
            Syntax::Function(_) => {
                refuse!(
                    FunctionPlace, span,
                    "a function cannot be defined inside another",
                    help: "move it above",
                )
            }
            Syntax::Dependency { .. } | Syntax::DeleteDependency(_) => {
                self.check_dependency_place(statement).map(|()| false)
            }
            _ if super::process::is_keep(statement) => self.state_declaration_misplaced(span),
            _ => refuse!(
                FunctionStatement, span,
                "{what} cannot stand in a function",
                help: "a body holds assignments, `if`, `loop` and `return`; do the rest in the script",
            ),
        }
    }

    fn local_branch(
        &mut self,
        condition: &ast::Expr,
        blocks: [&[ast::Statement]; 2],
        flow: &mut Flow,
        code: &mut Vec<Expr>,
    ) -> Checked<bool> {
        let (condition, span) = (self.expr(condition)?, self.span);
        self.expect_type(&condition, &Type::Boolean, Code::FunctionCondition, "a condition")?;
        let outermost = flow.hoisted.is_none();
        flow.hoisted.get_or_insert_default();
        let before = self.routine().names.clone();
        let (mut sides, mut continuing) = (Vec::new(), Vec::<Names>::new());
        for block in blocks {
            let mut side = Vec::new();
            let returns = self.actions(block, flow, &mut side)?;
            let names = std::mem::replace(&mut self.routine().names, before.clone());
            continuing.extend((!returns).then_some(names));
            sides.push(Expr::sequence(side, span));
        }
        for (name, binding) in continuing.iter().flatten() {
            let Binding::Local(local, _) = binding else {
                self.routine().names.insert(name.clone(), binding.clone());
                continue;
            };
            let same = |names: &Names| match names.get(name) {
                Some(Binding::Local(other, _)) => other.ty == local.ty,
                _ => false,
            };
            let merged =
                if continuing.iter().all(same) { binding.clone() } else { Binding::Partial(local.span) };
            self.routine().names.insert(name.clone(), merged);
        }
        code.extend(
            flow.hoisted.take_if(|_| outermost).into_iter().flatten().map(|(.., declaration)| declaration),
        );
        code.push(Expr::statement(Op::If, [vec![condition], sides].concat(), span));
        Ok(continuing.is_empty())
    }

    fn local_value(&mut self, value: &Value, targets: usize) -> Checked<Expr> {
        match value {
            Value::Expr(expr) => self.expr(expr),
            Value::Initial(initial) => self.initial(initial, targets),
            Value::Iterate(iteration) => {
                let code = if self.routine().initial_depth > 0 {
                    Code::ClauseStatement
                } else {
                    Code::FunctionStatement
                };
                refuse!(
                    { code }, iteration.header,
                    "an `each` or a `for` needs a table, and here there are only single values",
                    help: "repeat with `for initial`",
                )
            }
            Value::With(block) => {
                let (outer, span) = (self.routine().names.clone(), self.span);
                // What the block assigns is its own, so it starts from copies.
                let mut code = Vec::new();
                for name in defined_names(block) {
                    if let Some(Binding::Local(local, Role::Plain | Role::State | Role::Outer)) =
                        outer.get(&name)
                    {
                        let (copy, read) = self.new_local(&name, local.ty.clone());
                        code.push(local.clone().declared(copy));
                        self.routine().names.insert(name, Binding::Local(read, Role::Outer));
                    }
                }
                let value = self.inside(crate::check::Place::With, |this| this.returning_block(block, span));
                (self.routine().names, self.span) = (outer, span);
                code.push(value?);
                Ok(Expr::sequence(code, span))
            }
        }
    }

    fn local_assignment(
        &mut self,
        targets: &[Path],
        value: &Value,
        flow: &mut Flow,
        code: &mut Vec<Expr>,
    ) -> Checked {
        if let Some(failure) = self.assertion(targets, value)? {
            code.push(failure);
            return Ok(());
        }
        for (target, value) in self.local_values(targets, value, code)? {
            self.assign_local(target, value, flow, code)?;
        }
        Ok(())
    }

    /// Evaluates the right side, and pairs each target that is no discard with its value.
    pub(super) fn local_values<'t>(
        &mut self,
        targets: &'t [Path],
        value: &Value,
        code: &mut Vec<Expr>,
    ) -> Checked<Vec<(&'t Path, Expr)>> {
        self.check_distinct(targets)?;
        if let Some(target) = targets.iter().find(|target| !target.prefix.is_empty()) {
            self.check_table_in_function(target)?;
            refuse!(
                ClauseStatement, target.span,
                "a `for initial` assigns only its own names",
                help: "remove the table: values leave through `returns`",
            );
        }
        let value = self.local_value(value, targets.len())?;
        self.check_target_count(targets.len(), &value)?;
        if let [target] = targets
            && !target.is_discard()
        {
            return Ok(vec![(target, value)]);
        }
        let (local, read) = self.new_local("values", value.ty.clone());
        code.push(value.declared(local));
        Ok(targets.iter().zip(read.components()).filter(|(target, _)| !target.is_discard()).collect())
    }

    fn assign_local(&mut self, target: &Path, value: Expr, flow: &mut Flow, code: &mut Vec<Expr>) -> Checked {
        let (name, span, key) = (&target.name.text, target.span, target.name.key());
        match self.binding(target).cloned() {
            Some(Binding::Local(_, Role::Parameter | Role::GroupParameter)) => {
                refuse!(
                    ParameterAssigned, span,
                    "`{name}` is a parameter, and cannot be assigned",
                    help: "copy it to a local of another name, and assign that",
                )
            }
            Some(Binding::Instance(_)) => {
                refuse!(
                    InstanceUse, span,
                    "`{name}` is a process instance, and cannot be assigned",
                    help: "feed it: `_ = {name}(..)`",
                )
            }
            Some(Binding::Local(local, _)) if local.ty == value.ty && local.as_constant().is_none() => {
                code.push(local.assign(value));
                return Ok(());
            }
            Some(Binding::Local(local, role)) if role != Role::Outer || flow.hoisted.is_some() => {
                let (old, new) = (self.type_name(&local.ty), self.type_name(&value.ty));
                let code = if role == Role::State { Code::StateTypeChange } else { Code::TypeChange };
                refuse!(
                    { code }, span,
                    "`{name}` is of type `{old}`, and cannot take a value of type `{new}`",
                    label[local.span]: "defined here",
                    help: "a variable keeps its type: use another name",
                );
            }
            _ => {}
        }
        let known =
            flow.hoisted.iter().flatten().find(|(other, local, _)| *other == key && local.ty == value.ty);
        let read = if let Some((_, read, _)) = known.cloned() {
            code.push(read.clone().assign(value));
            read
        } else {
            let (local, read) = self.new_local(name, value.ty.clone());
            match &mut flow.hoisted {
                Some(hoisted) => {
                    hoisted.push((
                        key.clone(),
                        read.clone(),
                        Expr::default_of(&value.ty, span).declared(local),
                    ));
                    code.push(read.clone().assign(value));
                }
                None => code.push(value.declared(local)),
            }
            read
        };
        self.routine().names.insert(key, Binding::Local(read.at(span), Role::Plain));
        Ok(())
    }
}
