//! Lowers the typed program to a flat list of steps over columns, then improves the list.
//!
//! A step is a kernel mapped over a table, a kernel folded into groups, or a call of one of the
//! runtime's operations. It names its inputs and outputs by slot, and its table by the slot that
//! holds the number of lines, so the list is a plain data-flow graph.

mod aggregate;
mod columns;
pub mod dependency;
mod display;
mod expr;
mod iteration;
mod lanes;
mod lower;
mod passes;
mod simulation;
#[cfg(test)]
mod tests;
mod values;

use std::collections::HashSet;

pub use expr::Expr;
pub use lanes::{Lanes, Stage};

use crate::check::Program;
use crate::kernel::{self, Local, Op, Process, Slot};
use crate::source::Span;
use crate::types::Type;

pub type Function = kernel::Function<Expr>;
pub type Argument = kernel::Argument<Input>;

/// The number of lines of `Scalar`, which the runtime supplies.
pub const ONE_LINE: Slot = Slot(0);

#[derive(Debug)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub slots: Vec<SlotInfo>,
    pub locals: Vec<Local>,
    pub functions: Vec<Function>,
    pub form: crate::check::Form,
    pub features: Vec<&'static str>,
    pub dependencies: dependency::Graph,
    /// Every table is known to be so small that even a self-join is quick without optimisation.
    pub tiny: bool,
    /// The tables that are known to be that small.
    pub small: HashSet<Slot>,
    /// The tables that the script says may be large enough to pay for more code.
    pub large: HashSet<Slot>,
    /// Those of them that are sure to be.
    pub surely_large: HashSet<Slot>,
}

#[derive(Debug, Clone)]
pub struct SlotInfo {
    pub name: String,
    pub ty: Type,
    /// The table that it has one value for each line of.
    pub lines: Option<Slot>,
}

#[derive(Debug, Clone)]
pub struct Step {
    pub work: Work,
    pub outputs: Vec<Slot>,
    /// The condition of the enclosing `if` statement.
    pub guard: Option<Slot>,
    /// It runs even if nothing reads its outputs.
    pub required: bool,
    pub frees: Vec<Slot>,
    /// Another form of its kernel, for many lines at once.
    pub lanes: Option<Lanes>,
    /// The statements whose work it does. The first is the one that a failure names.
    pub spans: Vec<Span>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Work {
    Map(Kernel, Vec<Layout>),
    /// Gives, for each group, its value, whether it has a line, and the ticket of its fault.
    Fold {
        kernel: Kernel,
        process: Process,
        groups: Slot,
        group_table: String,
        deferred: bool,
    },
    Call(&'static str, Vec<Argument>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Kernel {
    pub lines: Slot,
    /// The table that a failure names, or nothing.
    pub table: String,
    pub live: Option<Expr>,
    pub body: Expr,
}

/// Which values of an output belong to a line of the kernel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Layout {
    One,
    Wide(Slot),
    Ragged(Slot),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Input {
    Lines { count: Slot, live: Option<Slot> },
    Count(Slot),
    View { values: Slot, via: Option<Slot> },
    Column(Slot),
    Scalar(Slot),
    Value(Slot),
}

pub fn plan(program: &Program) -> Plan {
    plan_with(program, true)
}

/// Without `optimize`, only the passes that running needs. The result is the same.
pub fn plan_with(program: &Program, optimize: bool) -> Plan {
    let mut plan = lower::lower(program);
    dependency::improve(&mut plan, &|plan| improve(plan, optimize));
    improve(&mut plan, optimize);
    passes::free(&mut plan);
    plan
}

fn improve(plan: &mut Plan, optimize: bool) {
    passes::prune(plan);
    if optimize {
        passes::inline(plan);
        passes::fuse(plan);
        passes::sink(plan);
        lanes::add_lanes(plan);
        passes::move_arrays(plan);
    }
}

impl Plan {
    pub fn slot(&self, slot: Slot) -> &SlotInfo {
        &self.slots[slot.0 as usize]
    }

    /// The script's own steps, then those of its dependencies.
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().chain(self.dependencies.steps())
    }

    /// Whether even a few lines are worth sharing among threads.
    pub fn is_heavy(&self, expr: &Expr) -> bool {
        let makes_distribution =
            |part: &Expr| matches!(part.op, Op::Builtin(_) | Op::Call(_)) && part.ty.is_uncertain();
        self.repeats(expr) || expr.any(&makes_distribution)
    }

    /// Whether a kernel is sure to end sooner than optimising it would.
    pub fn is_brief(&self, kernel: &Kernel) -> bool {
        let is_open = |part: &Expr| match &part.op {
            Op::Call(function) | Op::Feed(Process::Defined(function), _) => {
                self.functions[function.0 as usize].repeats
            }
            Op::Loop => true,
            op => {
                op.repeats() && part.operands.last().is_some_and(|body| body.any(&|inner| inner.op.repeats()))
            }
        };
        let is_short = self.small.contains(&kernel.lines) && !self.repeats(&kernel.body);
        is_short || (self.tiny && !kernel.body.any(&is_open))
    }

    /// Whether one evaluation may take long.
    pub fn repeats(&self, expr: &Expr) -> bool {
        expr.any(&|part| match &part.op {
            Op::Call(function) | Op::Feed(Process::Defined(function), _) => {
                self.functions[function.0 as usize].repeats
            }
            op => op.repeats(),
        })
    }
}

impl Kernel {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.live.iter().chain([&self.body])
    }

    /// Whether a load at this line reads the kernel's own line.
    pub fn is_own_line(&self, line: &Expr) -> bool {
        line.op == Op::Here || (self.lines == ONE_LINE && line.is_first_line())
    }
}

impl Step {
    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.work {
            Work::Map(kernel, _) | Work::Fold { kernel, .. } => Some(kernel),
            Work::Call(..) => None,
        }
    }

    pub fn kernel_mut(&mut self) -> Option<&mut Kernel> {
        match &mut self.work {
            Work::Map(kernel, _) | Work::Fold { kernel, .. } => Some(kernel),
            Work::Call(..) => None,
        }
    }

    /// The slots that it reads, once for each place that reads them.
    pub fn inputs(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> = self.guard.into_iter().collect();
        slots.extend(self.kernel().map(|kernel| kernel.lines));
        for part in self.kernel().into_iter().flat_map(Kernel::parts) {
            part.visit(&mut |expr| {
                if let Op::Load(slot) | Op::Find(slot) | Op::Visited(slot) = expr.op {
                    slots.push(slot);
                }
            });
        }
        match &self.work {
            Work::Map(_, layouts) => slots.extend(layouts.iter().filter_map(|layout| match layout {
                Layout::One => None,
                Layout::Wide(slot) | Layout::Ragged(slot) => Some(slot),
            })),
            Work::Fold { groups, .. } => slots.push(*groups),
            Work::Call(_, arguments) => {
                for argument in arguments {
                    argument.for_each_input(&mut |input| slots.extend(input.slots()));
                }
            }
        }
        slots
    }
}

impl Input {
    fn slots(&self) -> impl Iterator<Item = Slot> {
        let (first, second) = match *self {
            Input::Lines { count: first, live: second } | Input::View { values: first, via: second } => {
                (first, second)
            }
            Input::Count(slot) | Input::Column(slot) | Input::Scalar(slot) | Input::Value(slot) => {
                (slot, None)
            }
        };
        [first].into_iter().chain(second)
    }
}
