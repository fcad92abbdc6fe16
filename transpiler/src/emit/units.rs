//! Shares a script's steps among crates, so that an edit compiles little again.
//!
//! Kernels that may run long go to optimised crates, each cached by its own source, which holds no
//! comment, title or line number. All else goes to `main.rs`, which is not optimised.

use crate::kernel::{Op, Process};
use crate::plan::{Expr, Plan, Step};

/// The size of a crate, in operations: about a second of compiling.
const UNIT: usize = 1500;

/// What a kernel costs beyond its operations.
const OVERHEAD: usize = 40;

/// On a body of more operations, the optimiser would spend minutes and gigabytes.
const LARGEST_OPTIMISED: usize = 10_000;

/// The positions of the steps of each optimised crate. Crates are filled from the top of the script,
/// so an edit leaves those above it as they were.
pub(super) fn units(plan: &Plan) -> Vec<Vec<usize>> {
    let (mut units, mut room) = (Vec::<Vec<usize>>::new(), 0);
    // A function calls only those above it.
    let mut huge_functions = Vec::new();
    for function in &plan.functions {
        huge_functions.push(is_huge(&function.body, &huge_functions));
    }
    for (position, step) in plan.all_steps().enumerate() {
        let Some(size) = optimised_size(plan, step, &huge_functions) else { continue };
        match units.last_mut() {
            Some(unit) if size <= room => unit.push(position),
            _ => {
                units.push(vec![position]);
                room = UNIT;
            }
        }
        room = room.saturating_sub(size);
    }
    units
}

fn optimised_size(plan: &Plan, step: &Step, huge_functions: &[bool]) -> Option<usize> {
    let kernel =
        step.kernel().filter(|kernel| !plan.is_brief(kernel) && !is_huge(&kernel.body, huge_functions))?;
    Some(OVERHEAD + kernel.body.size() * if step.lanes.is_some() { 3 } else { 1 })
}

fn is_huge(body: &Expr, huge_functions: &[bool]) -> bool {
    let calls_huge = |part: &Expr| match &part.op {
        Op::Call(function) | Op::Feed(Process::Defined(function), _) => {
            huge_functions.get(function.0 as usize) == Some(&true)
        }
        _ => false,
    };
    body.size() > LARGEST_OPTIMISED || body.any(&calls_huge)
}
