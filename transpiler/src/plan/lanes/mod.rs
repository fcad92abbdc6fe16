//! Rewrites a kernel so that a block of lines runs side by side in vector registers.
//!
//! The loops move outside and the lines inside. Branches become selections and faults a flag, which
//! leaves plain loops over the block for LLVM to vectorise. The rewritten kernel is only a bet: a block
//! that meets a fault, or has too few lines at work, is run again by the ordinary kernel.

mod control;
mod registers;
mod states;
mod uses;
mod values;

use std::collections::{HashMap, HashSet};

use self::registers::Held;
use super::{Expr, Kernel, Layout, ONE_LINE, Plan, Work};
use crate::kernel::{LocalId, Op};

/// Past this many operations, with calls written out, compiling costs more than it gains.
const LARGEST: usize = 1500;

#[derive(Debug, Clone)]
pub struct Lanes {
    pub stages: Vec<Stage>,
    /// The locals that pass from one stage to another, and so hold a value for each lane.
    pub carried: Vec<LocalId>,
}

#[derive(Debug, Clone)]
pub enum Stage {
    /// Declares a value that is the same in every lane.
    Once(Expr),
    /// Statements with no branch, for each lane. Both sides of a choice are evaluated.
    Vector(Vec<Expr>),
    /// Statements that vector instructions cannot do, for each lane.
    Scalar(Vec<Expr>),
    /// Adds a value to the fold's total, in the lanes where a condition holds.
    Total(Vec<Expr>),
    /// A loop with the same bounds in every lane. It is worth running if enough are `among` those at work.
    For {
        counter: LocalId,
        bounds: Box<[Expr; 2]>,
        among: Option<LocalId>,
        body: Vec<Stage>,
    },
    While {
        active: LocalId,
        body: Vec<Stage>,
    },
}

/// Gives a second form to the kernels that lanes can do, and that do more than wait for memory.
pub fn add_lanes(plan: &mut Plan) {
    for position in 0..plan.steps.len() {
        let kernel = match &plan.steps[position].work {
            Work::Map(kernel, layouts) if layouts.iter().all(|layout| *layout == Layout::One) => kernel,
            Work::Fold { kernel, .. } => kernel,
            _ => continue,
        };
        let divides = kernel.body.any(&|part| match part.op {
            Op::Builtin(builtin) => builtin.fallible,
            _ => part.op == Op::Divide,
        });
        let repeats = plan.repeats(&kernel.body) && kernel.lines != ONE_LINE && !plan.is_brief(kernel);
        if repeats || (divides && plan.large.contains(&kernel.lines)) {
            let kernel = kernel.clone();
            plan.steps[position].lanes = Rewriter::new(plan).kernel(&kernel);
        }
    }
}

/// Each method gives `None` on meeting what lanes cannot do.
struct Rewriter<'p> {
    plan: &'p mut Plan,
    /// The stages of the innermost loop, so far.
    stages: Vec<Stage>,
    /// What stands for each local of the original.
    bindings: HashMap<LocalId, Held>,
    /// The locals of the original that are assigned after their declaration.
    assigned: HashSet<LocalId>,
    uniform: HashSet<LocalId>,
    /// For each register that changes, how many guards there were at its declaration.
    depths: HashMap<LocalId, usize>,
    guards: Vec<control::Guard>,
    /// Random draws have been met, whose keys read the count of a loop's rounds.
    draws: bool,
    size: usize,
}

impl<'p> Rewriter<'p> {
    fn new(plan: &'p mut Plan) -> Self {
        let (stages, bindings, assigned, uniform, depths, guards, draws, size) = Default::default();
        Rewriter { plan, stages, bindings, assigned, uniform, depths, guards, draws, size }
    }

    fn kernel(mut self, kernel: &Kernel) -> Option<Lanes> {
        self.note_assignments(&kernel.body);
        self.value(&kernel.body.clone().when(kernel.live.clone()))?;
        uses::drop_unread(&mut self.stages);
        let mut carried = uses::shared(&self.stages);
        carried.retain(|local| !self.uniform.contains(local));
        Some(Lanes { stages: self.stages, carried })
    }

    fn note_assignments(&mut self, body: &Expr) {
        body.visit(&mut |part| {
            self.draws |= part.op == Op::Branch;
            if part.op == Op::Assign {
                part.operands[0].visit(&mut |place| self.assigned.extend(local_of(place)));
            }
        });
    }
}

fn local_of(expr: &Expr) -> Option<LocalId> {
    if let Op::Local(local) = expr.op { Some(local) } else { None }
}
