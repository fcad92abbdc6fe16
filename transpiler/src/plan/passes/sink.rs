//! A map whose columns only one kernel reads, on its own line, runs at the top of that kernel.
//!
//! Unlike `inline`, this reaches kernels with loops and columns that are read more than once.

use std::collections::HashMap;

use super::count_reads;
use super::fuse::reads_on_own_line;
use crate::kernel::{Local, LocalId, Op, Slot};
use crate::plan::{Expr, Layout, ONE_LINE, Plan, Step, Work};
use crate::types::Type;

/// rustc's time grows faster than the size of a function.
const LARGEST: usize = 400;

pub fn sink(plan: &mut Plan) {
    let reads = count_reads(plan);
    let mut made_by: HashMap<Slot, usize> = HashMap::new();
    let mut steps: Vec<Option<Step>> = Vec::new();
    for mut step in std::mem::take(&mut plan.steps) {
        for input in step.inputs() {
            let Some(&maker) = made_by.get(&input) else { continue };
            if let Some(producer) = steps[maker].take_if(|producer| fits(producer, &step, &reads, plan)) {
                prepend(producer, &mut step, plan);
            }
        }
        made_by.extend(step.outputs.iter().map(|&output| (output, steps.len())));
        steps.push(Some(step));
    }
    plan.steps = steps.into_iter().flatten().collect();
}

fn fits(producer: &Step, consumer: &Step, reads: &[usize], plan: &Plan) -> bool {
    let (Work::Map(maker, layouts), Some(reader)) = (&producer.work, consumer.kernel()) else { return false };
    let is_store = |part: &Expr| matches!(part.op, Op::Store(_));
    let only_reader = |&output: &Slot| {
        let in_mask = reader.live.as_ref().is_some_and(|live| live.any(&|part| part.op == Op::Load(output)));
        !in_mask && reads_on_own_line(reader, output) == reads[output.0 as usize]
    };
    let is_large = plan.large.contains(&maker.lines);
    let pays = match (plan.is_heavy(&maker.body), &consumer.work) {
        // A fold shares out fewer tasks than a map, which only a large table with one group makes up for.
        (true, Work::Fold { groups, .. }) => plan.surely_large.contains(&maker.lines) && *groups == ONE_LINE,
        // A text would keep a loop out of lanes.
        _ if plan.repeats(&reader.body) => is_large && !maker.body.any(&|part| part.ty == Type::Text),
        (repeats, _) => is_large || !repeats,
    };
    pays && (maker.lines, producer.guard) == (reader.lines, consumer.guard)
        && (maker.live == reader.live || (maker.live.is_none() && !maker.body.can_fail()))
        && !producer.required
        && layouts.iter().all(|layout| *layout == Layout::One)
        && producer.outputs.iter().all(only_reader)
        && statements(maker.body.clone()).iter().all(|part| is_store(part) || !part.any(&is_store))
        && maker.body.size() + reader.body.size() <= LARGEST
}

fn statements(body: Expr) -> Vec<Expr> {
    if body.op == Op::Sequence {
        body.operands.into_iter().flat_map(statements).collect()
    } else {
        vec![body]
    }
}

fn prepend(producer: Step, consumer: &mut Step, plan: &mut Plan) {
    let (Work::Map(maker, _), Some(reader)) = (producer.work, consumer.kernel_mut()) else { return };
    let mut before = statements(maker.body);
    for statement in &mut before {
        let Op::Store(output) = statement.op else { continue };
        let (slot, local) = (producer.outputs[output], LocalId(plan.locals.len() as u32));
        let info = plan.slot(slot).clone();
        plan.locals.push(Local { name: info.name, ty: info.ty, process: None });
        statement.op = Op::Let(local);
        reader.body.rewrite(&mut |part| {
            if part.op == Op::Load(slot) {
                *part = Expr::new(Op::Local(local), [], part.ty.clone());
            }
        });
    }
    reader.body = reader.body.clone().after(before);
    consumer.spans.extend(producer.spans);
}
