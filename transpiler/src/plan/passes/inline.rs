//! A column that one kernel reads once, on its own line, is computed there and never stored.

use std::collections::HashMap;

use super::count_reads;
use crate::kernel::{Op, Slot};
use crate::plan::{Expr, Kernel, Layout, Plan, Step, Work};

/// Larger expressions are left to `fuse`, which nests nothing.
const LARGEST: usize = 60;

pub fn inline(plan: &mut Plan) {
    let reads = count_reads(plan);
    let mut candidates: HashMap<Slot, usize> = HashMap::new();
    let mut steps: Vec<Option<Step>> = Vec::new();
    for mut step in std::mem::take(&mut plan.steps) {
        let (guard, mut spans) = (step.guard, Vec::new());
        if let Some(kernel) = step.kernel_mut() {
            let shape = Kernel { body: Expr::here(), live: None, ..kernel.clone() };
            let mut take = |slot: Slot| {
                let fits = |producer: &mut Step| {
                    producer.guard == guard
                        && producer.kernel().is_some_and(|kernel| kernel.lines == shape.lines)
                };
                let mut producer = steps[*candidates.get(&slot)?].take_if(fits)?;
                spans.append(&mut producer.spans);
                producer.kernel_mut()?.body.operands.pop()
            };
            kernel
                .live
                .iter_mut()
                .chain([&mut kernel.body])
                .for_each(|part| substitute(part, &shape, &mut take));
        }
        step.spans.extend(spans);
        if let Work::Map(kernel, layouts) = &step.work
            && *layouts == [Layout::One]
            && kernel.body.op == Op::Store(0)
            && reads[step.outputs[0].0 as usize] == 1
            && !step.required
            && kernel.body.size() <= LARGEST
            && !plan.repeats(&kernel.body)
        {
            candidates.insert(step.outputs[0], steps.len());
        }
        steps.push(Some(step));
    }
    plan.steps = steps.into_iter().flatten().collect();
    // The mask of a kernel that is gone may have no reader left.
    super::prune(plan);
}

fn substitute(expr: &mut Expr, kernel: &Kernel, take: &mut dyn FnMut(Slot) -> Option<Expr>) {
    if let Op::Load(slot) = expr.op
        && kernel.is_own_line(&expr.operands[0])
        && let Some(value) = take(slot)
    {
        *expr = value;
    } else if !expr.op.repeats() {
        expr.operands.iter_mut().for_each(|operand| substitute(operand, kernel, take));
    }
}
