//! Improves the steps of each definition, then finds which lines of its inputs each line of a step reads.

use std::collections::{BTreeMap, HashMap};

use super::{Hop, Reach, Shape, Stage};
use crate::kernel::{LocalId, Op, Slot};
use crate::plan::{Argument, Expr, Input, Kernel, Layout, ONE_LINE, Plan, Step, Work};

/// `passes` is what the script's own steps go through.
pub fn improve(plan: &mut Plan, passes: &dyn Fn(&mut Plan)) {
    let (own, functions) = (std::mem::take(&mut plan.steps), plan.functions.clone());
    for number in 0..plan.dependencies.definitions.len() {
        let definition = &mut plan.dependencies.definitions[number];
        // A reader of the results, so that no pass takes them for unused.
        let results = definition.results.iter().map(|&slot| Argument::Input(Input::Value(slot)));
        let (work, spans) = (Work::Call("results", results.collect()), vec![definition.span]);
        plan.steps = std::mem::take(&mut definition.steps);
        plan.steps.push(Step {
            work,
            outputs: Vec::new(),
            spans,
            ..plan.steps[plan.steps.len() - 1].clone()
        });
        passes(plan);
        plan.steps.pop();
        let steps = std::mem::take(&mut plan.steps);
        let stages = steps
            .iter()
            .map(|step| stage(plan, &plan.dependencies.definitions[number].links, step))
            .collect();
        let definition = &mut plan.dependencies.definitions[number];
        (definition.steps, definition.stages) = (steps, stages);
    }
    (plan.steps, plan.functions) = (own, functions);
}

fn stage(plan: &Plan, links: &[(Slot, Expr)], step: &Step) -> Stage {
    let whole = || {
        let inputs: BTreeMap<Slot, Reach> = step.inputs().into_iter().map(|slot| (slot, None)).collect();
        Stage { shape: Shape::Whole, inputs: Vec::from_iter(inputs) }
    };
    let Some(kernel) = step.kernel().filter(|kernel| kernel.lines != ONE_LINE) else { return whole() };
    let mut reads =
        Reads { plan, links, kernel, locals: HashMap::new(), found: BTreeMap::new(), group: None };
    kernel.parts().for_each(|part| reads.visit(part));
    let shape = match (&step.work, reads.group) {
        (Work::Map(_, layouts), _) if layouts.iter().all(|layout| *layout == Layout::One) => Shape::Map,
        (&Work::Fold { groups, .. }, Some(link)) => Shape::Fold { lines: kernel.lines, groups, link },
        _ => return whole(),
    };
    // A slot that is also read in some other way is needed whole.
    let loads =
        |slot| kernel.parts().map(|part| part.count_parts(&|expr| expr.op == Op::Load(slot))).sum::<usize>();
    let inputs = step.inputs();
    let reach = |(slot, _)| {
        let only_loaded = loads(slot) == inputs.iter().filter(|&&input| input == slot).count();
        (slot, reads.found.remove(&slot).flatten().filter(|_| only_loaded))
    };
    Stage { shape, inputs: whole().inputs.into_iter().map(reach).collect() }
}

struct Reads<'a> {
    plan: &'a Plan,
    links: &'a [(Slot, Expr)],
    kernel: &'a Kernel,
    /// The way from the kernel's line to the line that each local holds.
    locals: HashMap<LocalId, Vec<Hop>>,
    found: BTreeMap<Slot, Reach>,
    /// The link that gives the group of each line of a fold.
    group: Option<Slot>,
}

impl Reads<'_> {
    /// The column that holds this link of the kernel's table.
    fn link(&self, line: &Expr) -> Option<Slot> {
        let is_it = |(slot, template): &&(Slot, Expr)| {
            template == line && self.plan.slot(*slot).lines == Some(self.kernel.lines)
        };
        self.links.iter().find(is_it).map(|(slot, _)| *slot)
    }

    fn path(&self, line: &Expr) -> Option<Vec<Hop>> {
        match line.op {
            Op::Here => Some(Vec::new()),
            Op::Local(local) => self.locals.get(&local).cloned(),
            Op::Load(slot) => Some([self.path(&line.operands[0])?, vec![Hop::Up(slot)]].concat()),
            _ => Some(vec![Hop::Up(self.link(line)?)]),
        }
    }

    fn is_reassigned(&self, local: LocalId) -> bool {
        self.kernel.body.any(&|part| part.op == Op::Assign && part.operands[0].op == Op::Local(local))
    }

    /// The positions from the start of a group's members up to the start of the next one's.
    fn span(&self, first: &Expr, end: &Expr) -> Option<Vec<Hop>> {
        let (Op::Load(starts), [group]) = (&first.op, &first.operands[..]) else { return None };
        let next = Expr::load(*starts, group.clone().with(Op::Add, Expr::line(1)), first.ty.clone());
        Some([self.path(group).filter(|_| *end == next)?, vec![Hop::Span(*starts)]].concat())
    }

    fn hold(&mut self, local: LocalId, path: Option<Vec<Hop>>) {
        match path.filter(|_| !self.is_reassigned(local)) {
            Some(path) => self.locals.insert(local, path),
            None => self.locals.remove(&local),
        };
    }

    fn visit(&mut self, expr: &Expr) {
        match (&expr.op, &expr.operands[..]) {
            (&Op::Let(local), [value]) => self.hold(local, self.path(value)),
            (&Op::For(local), [first, end, _]) => self.hold(local, self.span(first, end)),
            (Op::GroupState, [group]) => self.group = self.link(group),
            (&Op::Load(slot), [line]) => {
                let path = self.path(line);
                match (self.found.entry(slot).or_insert(Some(Vec::new())), path) {
                    (Some(paths), Some(path)) if paths.contains(&path) => {}
                    (Some(paths), Some(path)) => paths.push(path),
                    (reach, _) => *reach = None,
                }
            }
            _ => {}
        }
        expr.operands.iter().for_each(|operand| self.visit(operand));
    }
}
