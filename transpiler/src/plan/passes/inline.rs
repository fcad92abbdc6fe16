//! A column that one kernel reads once, on its own line, is computed there and never stored.
//!
//! One that may fail moves only to where the very same lines evaluate it.

use std::collections::HashMap;

use super::count_reads;
use crate::kernel::{ArrayOp, Op, Slot};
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
            let shape = Kernel { body: Expr::here(), ..kernel.clone() };
            // `lines` is the mask of the lines that evaluate the reader, if it is that simple.
            let mut take = |slot: Slot, lines: Option<&Option<Expr>>| {
                let fits = |producer: &mut Step| {
                    let same_failures = |maker: &Kernel| !maker.body.can_fail() || lines == Some(&maker.live);
                    producer.guard == guard
                        && producer
                            .kernel()
                            .is_some_and(|maker| maker.lines == shape.lines && same_failures(maker))
                };
                let mut producer = steps[*candidates.get(&slot)?].take_if(fits)?;
                spans.append(&mut producer.spans);
                producer.kernel_mut()?.body.operands.pop()
            };
            kernel.live.iter_mut().for_each(|live| substitute(live, &shape, Some(&None), &mut take));
            substitute(&mut kernel.body, &shape, Some(&shape.live), &mut take);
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

type Take<'t> = &'t mut dyn FnMut(Slot, Option<&Option<Expr>>) -> Option<Expr>;

fn substitute(expr: &mut Expr, kernel: &Kernel, lines: Option<&Option<Expr>>, take: Take) {
    if let Op::Load(slot) = expr.op
        && kernel.is_own_line(&expr.operands[0])
        && let Some(value) = take(slot, lines)
    {
        *expr = value;
    } else if !expr.op.repeats() {
        for (position, operand) in expr.operands.iter_mut().enumerate() {
            let skips = match &expr.op {
                Op::If | Op::And | Op::Or => position > 0,
                Op::Feed(_, group_arguments) => (1..=*group_arguments).contains(&position),
                op => matches!(op, Op::Catch | Op::Routine | Op::Array(ArrayOp::Map(_))),
            };
            substitute(operand, kernel, lines.filter(|_| !skips), take);
        }
    }
}
