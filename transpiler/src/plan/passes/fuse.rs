//! Maps over the same table join in one kernel, where values pass through locals.

use std::collections::HashMap;

use super::count_reads;
use crate::kernel::{Local, LocalId, Op, Slot};
use crate::plan::{Expr, Kernel, Layout, Plan, Step, Work};

/// rustc's time grows faster than the size of a function.
const LARGEST: usize = 300;

pub fn fuse(plan: &mut Plan) {
    let reads = count_reads(plan);
    let mut groups: Vec<Vec<Step>> = Vec::new();
    let mut made_in: HashMap<Slot, usize> = HashMap::new();
    // For each table and guard, the group that can still grow, and its size.
    let mut open: HashMap<(Slot, Option<Slot>), (usize, usize)> = HashMap::new();
    for step in std::mem::take(&mut plan.steps) {
        let mut group = groups.len();
        if let Some(kernel) = fusable(&step, plan) {
            let (last, size) = open.entry((kernel.lines, step.guard)).or_insert((group, 0));
            if *size + kernel.body.size() > LARGEST || !ready(&step, kernel, *last, &made_in) {
                (*last, *size) = (group, 0);
            }
            *size += kernel.body.size();
            group = *last;
        } else if step.required {
            // Nothing moves above a check, so that the first failure in the script is the one met.
            open.clear();
        }
        made_in.extend(step.outputs.iter().map(|&output| (output, group)));
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(step);
    }
    plan.steps = groups.into_iter().filter_map(|group| join(group, &reads, plan)).collect();
}

fn fusable<'s>(step: &'s Step, plan: &Plan) -> Option<&'s Kernel> {
    match &step.work {
        Work::Map(kernel, layouts) if layouts.iter().all(|layout| *layout == Layout::One) => {
            Some(kernel).filter(|kernel| !plan.repeats(&kernel.body))
        }
        _ => None,
    }
}

pub(super) fn reads_on_own_line(kernel: &Kernel, slot: Slot) -> usize {
    let own = |expr: &Expr| expr.op == Op::Load(slot) && kernel.is_own_line(&expr.operands[0]);
    kernel.parts().map(|part| part.count_parts(&own)).sum()
}

/// Whether all that a step reads is there before a group, or is made by it on the same line.
fn ready(step: &Step, kernel: &Kernel, group: usize, made_in: &HashMap<Slot, usize>) -> bool {
    let inputs = step.inputs();
    inputs.iter().all(|slot| match made_in.get(slot) {
        Some(&maker) if maker == group => {
            reads_on_own_line(kernel, *slot) == inputs.iter().filter(|&input| input == slot).count()
        }
        maker => maker.is_none_or(|&maker| maker < group),
    })
}

fn join(mut group: Vec<Step>, reads: &[usize], plan: &mut Plan) -> Option<Step> {
    if group.len() == 1 {
        return group.pop();
    }
    let mut inner_reads: HashMap<Slot, usize> = HashMap::new();
    group.iter().flat_map(Step::inputs).for_each(|slot| *inner_reads.entry(slot).or_default() += 1);
    let first = group[0].kernel()?.clone();
    let shared_mask = group.iter().all(|step| step.kernel().is_some_and(|kernel| kernel.live == first.live));
    let mut joined = Step { outputs: Vec::new(), spans: Vec::new(), ..group[0].clone() };
    let (mut body, mut locals) = (Vec::new(), HashMap::<Slot, Expr>::new());

    for step in group {
        let Work::Map(Kernel { live, body: mut statement, .. }, _) = step.work else { continue };
        statement = statement.when(live.filter(|_| !shared_mask));
        for output in &step.outputs {
            let info = plan.slot(*output).clone();
            let local = LocalId(plan.locals.len() as u32);
            plan.locals.push(Local { name: info.name, ty: info.ty.clone(), process: None });
            locals.insert(*output, Expr::new(Op::Local(local), [], info.ty.clone()));
            body.push(Expr::declare(local, Expr::blank(info.ty)));
        }
        statement.rewrite(&mut |expr| match expr.op {
            Op::Load(slot) if locals.contains_key(&slot) => *expr = locals[&slot].clone(),
            Op::Store(output) => {
                *expr = locals[&step.outputs[output]].clone().assign(expr.operands.remove(0))
            }
            _ => {}
        });
        match body.last_mut() {
            // `let x = blank; x = value` reads better as `let x = value`.
            Some(declaration) if statement.op == Op::Assign && step.outputs.len() == 1 => {
                declaration.operands[0] = statement.operands.remove(1);
            }
            _ => body.push(statement),
        }
        for output in step.outputs {
            if reads[output.0 as usize] > inner_reads.get(&output).copied().unwrap_or(0) {
                body.push(Expr::statement(Op::Store(joined.outputs.len()), [locals[&output].clone()]));
                joined.outputs.push(output);
            }
        }
        joined.required |= step.required;
        joined.spans.extend(step.spans);
    }
    let kernel =
        Kernel { live: first.live.clone().filter(|_| shared_mask), body: Expr::sequence(body), ..first };
    joined.work = Work::Map(kernel, vec![Layout::One; joined.outputs.len()]);
    Some(joined)
}
