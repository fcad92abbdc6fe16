//! Aggregators and processes in lanes. A state is whether it has been fed, its value, and what else it keeps.

use super::Rewriter;
use super::control::{boolean, not};
use super::registers::Held;
use crate::constant::Constant;
use crate::kernel::{Comparison, FunctionId, LocalId, Op, Process};
use crate::plan::Expr;
use crate::types::Type;

const FED: usize = 0;
const VALUE: usize = 1;
const KEPT: usize = 2;

fn number(value: f64) -> Expr {
    Expr::new(Op::Constant(Constant::Number(value)), [], Type::Number)
}

fn binary(op: Op, left: Expr, right: Expr) -> Expr {
    let ty = if matches!(op, Op::Compare(_)) { Type::Boolean } else { left.ty.clone() };
    Expr::new(op, [left, right], ty)
}

/// Whether this emits a blank from a state that has not been fed.
pub(super) fn starts_blank(emitted: &Expr) -> bool {
    let Op::Emit(Process::Builtin(aggregator, _)) = &emitted.op else { return false };
    matches!(aggregator.state, "Sum" | "Count" | "Any" | "Last")
}

impl Rewriter<'_> {
    /// The registers of a local that has its default value, or that holds a state that has not been fed.
    pub fn fresh(&mut self, local: LocalId) -> Option<Held> {
        let local = self.plan.locals[local.0 as usize].clone();
        let mut value = Held::blank(&local.ty)?;
        let kept = match &local.process {
            None => return Some(self.variables(&local.name, value)),
            Some(Process::Defined(function)) => {
                let fields = self.plan.functions[function.0 as usize].state.clone()?.fields;
                Held::Parts(fields.into_iter().map(|field| self.fresh(field)).collect::<Option<_>>()?)
            }
            Some(Process::Builtin(aggregator, types)) => {
                let kept = match aggregator.state {
                    "Avg" => Held::One(number(0.0)),
                    "ArgMin" | "ArgMax" => Held::blank(&types[0])?,
                    _ => Held::NOTHING,
                };
                match aggregator.state {
                    "Product" => value = Held::One(number(1.0)),
                    "All" => value = Held::One(boolean(true)),
                    _ => {}
                }
                self.variables("kept", kept)
            }
        };
        let fed = self.variable("fed", boolean(false)).1;
        Some(Held::Parts(vec![Held::One(fed), self.variables(&local.name, value), kept]))
    }

    pub fn feed(&mut self, process: &Process, state: &Held, group: Vec<Held>, line: Vec<Held>) -> Option<()> {
        let line: Vec<Held> = line.into_iter().map(|argument| self.pin_all("input", argument)).collect();
        let first = not(state.part(FED)?.one()?);
        match process {
            Process::Defined(function) => self.feed_defined(*function, state, first, group, line)?,
            Process::Builtin(aggregator, _) => self.feed_builtin(aggregator.state, state, first, &line)?,
        }
        self.assign(state.part(FED)?, Held::One(boolean(true)))
    }

    fn feed_defined(
        &mut self,
        function: FunctionId,
        state: &Held,
        first: Expr,
        group: Vec<Held>,
        line: Vec<Held>,
    ) -> Option<()> {
        let process = self.plan.functions[function.0 as usize].state.clone()?;
        for (position, &field) in process.fields.iter().enumerate() {
            self.bindings.insert(field, state.part(KEPT)?.part(position)?);
        }
        self.note_assignments(&process.start);
        let first = self.pin("first", first);
        self.when(first, |this| {
            for (parameter, argument) in process.group_parameters.iter().zip(group) {
                this.assign(this.bindings.get(parameter)?.clone(), argument)?;
            }
            this.value(&process.start)
        })?;
        let emitted = self.call(function, line)?;
        self.assign(state.part(VALUE)?, emitted)
    }

    /// Does what `update` does in the runtime's aggregator of this name.
    fn feed_builtin(&mut self, name: &str, state: &Held, first: Expr, line: &[Held]) -> Option<()> {
        let (value, kept, input) = (state.part(VALUE)?, state.part(KEPT)?, line.first()?.clone());
        let combined = |op: Op, input: Expr| Some(Held::One(binary(op, value.clone().one()?, input)));
        let beats = |best: &Held| {
            let comparison = if name.ends_with("Max") { Comparison::Greater } else { Comparison::Less };
            let better = binary(Op::Compare(comparison), input.clone().one()?, best.clone().one()?);
            Some(binary(Op::Or, first.clone(), better))
        };
        let (replaces, places, values) = match name {
            "Sum" => (None, value.clone(), combined(Op::Add, input.one()?)?),
            "Product" => (None, value.clone(), combined(Op::Multiply, input.one()?)?),
            "Any" => (None, value.clone(), combined(Op::Or, input.one()?)?),
            "All" => (None, value.clone(), combined(Op::And, input.one()?)?),
            "Count" => (
                None,
                value.clone(),
                combined(Op::Add, Expr::choose(input.one()?, number(1.0), number(0.0)))?,
            ),
            "Avg" => {
                let count = Held::One(binary(Op::Add, kept.clone().one()?, number(1.0)));
                let sum = combined(Op::Add, input.one()?)?;
                (None, Held::Parts(vec![value, kept]), Held::Parts(vec![sum, count]))
            }
            "Last" => (None, value, input),
            "First" => (Some(first), value, input),
            "Min" | "Max" => (Some(beats(&value)?), value, input),
            "ArgMin" | "ArgMax" => {
                (Some(beats(&kept)?), Held::Parts(vec![kept, value]), Held::Parts(line.to_vec()))
            }
            _ => return None,
        };
        match replaces.map(|replaces| self.pin("replaces", replaces)) {
            Some(replaces) => self.when(replaces, |this| this.assign(places, values)),
            None => self.assign(places, values),
        }
    }

    pub fn emitted(&mut self, process: &Process, state: &Held) -> Option<Held> {
        let value = state.part(VALUE)?;
        let Process::Builtin(aggregator, _) = process else { return Some(value) };
        let total = match aggregator.state {
            "Sum" | "Product" => value.one()?,
            "Avg" => binary(Op::Divide, value.one()?, state.part(KEPT)?.one()?),
            _ => return Some(value),
        };
        Some(Held::One(self.checked(total)))
    }
}
