//! Branches, loops and calls, as masks that say which lanes are at work.

use super::registers::Held;
use super::{Rewriter, Stage};
use crate::constant::Constant;
use crate::kernel::{FunctionId, LocalId, Op};
use crate::plan::Expr;
use crate::types::Type;

/// One reason for a lane to be off.
pub(super) struct Guard {
    holds: Expr,
    kind: Kind,
}

/// But for a branch, a guard is a register that takes in the guards before it, and that a lane clears
/// to leave.
enum Kind {
    Branch,
    Loop,
    /// With the registers of its result.
    Routine(Held),
}

pub(super) fn boolean(on: bool) -> Expr {
    Expr::new(Op::Constant(Constant::Boolean(on)), [], Type::Boolean)
}

pub(super) fn not(holds: Expr) -> Expr {
    Expr::new(Op::Not, [holds], Type::Boolean)
}

fn both(one: Expr, other: Expr) -> Expr {
    Expr::new(Op::And, [one, other], Type::Boolean)
}

impl Rewriter<'_> {
    /// Whether a lane is at work, given that it passed the first `depth` guards.
    pub fn mask_from(&self, depth: usize) -> Option<Expr> {
        let summing = self.guards.iter().rposition(|guard| !matches!(guard.kind, Kind::Branch)).unwrap_or(0);
        self.guards[depth.max(summing)..].iter().map(|guard| guard.holds.clone()).reduce(both)
    }

    pub fn mask(&self) -> Expr {
        self.mask_from(0).unwrap_or_else(|| boolean(true))
    }

    /// Gives the block up unless, in each lane at work, a number is finite or a boolean is true.
    pub fn require(&mut self, value: Expr) {
        let operands: Vec<Expr> = [value].into_iter().chain(self.mask_from(0)).collect();
        self.run(Expr::statement(Op::Require, operands));
    }

    fn guarded<R>(&mut self, holds: Expr, kind: Kind, rewrite: impl FnOnce(&mut Self) -> R) -> R {
        self.guards.push(Guard { holds, kind });
        let result = rewrite(self);
        self.guards.pop();
        result
    }

    /// Rewrites something for the lanes where a pinned condition holds.
    pub fn when<R>(&mut self, holds: Expr, rewrite: impl FnOnce(&mut Self) -> R) -> R {
        self.guarded(holds, Kind::Branch, rewrite)
    }

    pub fn branch(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Option<Held> {
        let condition = self.single(condition)?;
        let holds = self.pin("holds", condition);
        // Each side assigns only in its own lanes, so neither spoils what the other gives.
        let then = self.when(holds.clone(), |this| this.value(then))?;
        let otherwise = self.when(not(holds.clone()), |this| this.value(otherwise))?;
        Some(then.zip(otherwise, &mut |then, otherwise| Expr::choose(holds.clone(), then, otherwise)))
    }

    fn nested(&mut self, body: &Expr) -> Option<Vec<Stage>> {
        let outer = std::mem::take(&mut self.stages);
        self.value(body)?;
        Some(std::mem::replace(&mut self.stages, outer))
    }

    pub fn counted_loop(&mut self, local: LocalId, first: &Expr, end: &Expr, body: &Expr) -> Option<()> {
        let bounds = [self.single(first)?, self.single(end)?];
        let in_open_loop = self.guards.iter().any(|guard| matches!(guard.kind, Kind::Loop));
        if in_open_loop || !bounds.iter().all(|bound| self.is_uniform(bound)) {
            return None;
        }
        let among = self.mask_from(0).map(|mask| self.variable("among", mask).0);
        let (counter, read) = self.register("position", Type::LINE);
        self.uniform.insert(counter);
        self.bindings.insert(local, Held::One(read));
        let body = self.nested(body)?;
        self.stages.push(Stage::For { counter, bounds: Box::new(bounds), among, body });
        Some(())
    }

    pub fn open_loop(&mut self, body: &Expr) -> Option<()> {
        let (active, read) = self.variable("active", self.mask());
        let body = self.guarded(read, Kind::Loop, |this| this.nested(body))?;
        self.stages.push(Stage::While { active, body });
        Some(())
    }

    pub fn break_loop(&mut self) -> Option<()> {
        self.switch_off(self.guards.iter().rposition(|guard| matches!(guard.kind, Kind::Loop))?);
        Some(())
    }

    pub fn routine(&mut self, body: &Expr, ty: &Type) -> Option<Held> {
        if body.count_parts(&|part| part.op == Op::Leave) == 1 {
            let (last, before) = body.operands.split_last()?;
            before.iter().try_for_each(|statement| self.value(statement).map(drop))?;
            return self.value(last.operands.first()?);
        }
        let result = self.variables("result", Held::blank(ty)?);
        let (_, running) = self.variable("running", self.mask());
        self.guarded(running, Kind::Routine(result.clone()), |this| this.value(body))?;
        Some(result)
    }

    pub fn leave(&mut self, value: &Expr) -> Option<()> {
        let value = self.value(value)?;
        let (depth, result) =
            self.guards.iter().enumerate().rev().find_map(|(depth, guard)| match &guard.kind {
                Kind::Routine(result) => Some((depth, result.clone())),
                _ => None,
            })?;
        self.assign(result, value)?;
        self.switch_off(depth);
        Some(())
    }

    /// Takes the lanes at work out of every loop and routine from the guard at `depth` on.
    fn switch_off(&mut self, depth: usize) {
        let left = self.guards[depth..].iter().filter(|guard| !matches!(guard.kind, Kind::Branch));
        let flags: Vec<Expr> = left.map(|guard| guard.holds.clone()).collect();
        let leaving = self.mask_from(depth + 1).unwrap_or_else(|| boolean(true));
        let leaving = self.pin("leaving", leaving);
        for flag in flags {
            self.run(flag.clone().assign(both(flag, not(leaving.clone()))));
        }
    }

    /// Writes a function's body out in the place of its call.
    pub fn call(&mut self, function: FunctionId, arguments: Vec<Held>) -> Option<Held> {
        let function = self.plan.functions[function.0 as usize].clone();
        self.note_assignments(&function.body);
        function.parameters.iter().zip(arguments).for_each(|(&local, value)| self.bind(local, value));
        self.value(&function.body)
    }
}
