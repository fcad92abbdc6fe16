//! Shares a script's steps among crates, so that an edit compiles little again.
//!
//! Kernels that may run long go to optimised crates, each cached by its own source, which holds no
//! comment, title or line number. All else goes to `main.rs`, which is not optimised.

use crate::plan::{Plan, Step};

/// The size of a crate, in operations: about a second of compiling.
const UNIT: usize = 1500;

/// What a kernel costs beyond its operations.
const OVERHEAD: usize = 40;

/// The positions of the steps of each optimised crate. Crates are filled from the top of the script,
/// so an edit leaves those above it as they were.
pub(super) fn units(plan: &Plan) -> Vec<Vec<usize>> {
    let (mut units, mut room) = (Vec::<Vec<usize>>::new(), 0);
    for (position, step) in plan.all_steps().enumerate() {
        let Some(size) = optimised_size(plan, step) else { continue };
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

fn optimised_size(plan: &Plan, step: &Step) -> Option<usize> {
    let kernel = step.kernel().filter(|kernel| !plan.is_brief(kernel))?;
    Some(OVERHEAD + kernel.body.size() * if step.lanes.is_some() { 3 } else { 1 })
}
