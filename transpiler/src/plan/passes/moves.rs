//! The last use of an array moves it, so that an update finds it unshared and works in place.
//!
//! This is a backward liveness analysis. A place is a local that holds an array, or one component
//! of a local that holds a tuple.

use std::collections::BTreeSet;

use crate::kernel::{LocalId, Op};
use crate::plan::{Expr, Plan};
use crate::types::Type;

type Place = (LocalId, Option<usize>);
type Live = BTreeSet<Place>;

pub fn move_arrays(plan: &mut Plan) {
    for kernel in plan.steps.iter_mut().filter_map(|step| step.kernel_mut()) {
        Liveness::default().before(&mut kernel.body, Live::new());
    }
    for function in &mut plan.functions {
        let fields = function.state.iter().flat_map(|state| &state.fields);
        let lasting = fields.flat_map(|&field| places_of(field, &plan.locals[field.0 as usize].ty));
        Liveness::default().before(&mut function.body, lasting.collect());
    }
}

fn has_array(ty: &Type) -> bool {
    ty.holds(|ty| matches!(ty, Type::Array(_)))
}

fn places_of(local: LocalId, ty: &Type) -> Vec<Place> {
    match ty {
        Type::Tuple(components) => (0..components.len()).map(|position| (local, Some(position))).collect(),
        _ => vec![(local, None)],
    }
}

/// The places that an expression is, if it is no more than places with arrays in them.
fn places(expr: &Expr) -> Option<Vec<Place>> {
    match (&expr.op, expr.operands.first().map(|operand| &operand.op)) {
        _ if !has_array(&expr.ty) => None,
        (Op::Local(local), _) => Some(places_of(*local, &expr.ty)),
        (Op::Component(position), Some(Op::Local(local))) => Some(vec![(*local, Some(*position))]),
        _ => None,
    }
}

#[derive(Default)]
struct Liveness {
    /// What is live after each enclosing `Routine`, and each enclosing `Loop`.
    routines: Vec<Live>,
    loops: Vec<Live>,
    /// Only finding what a loop's body reads, so nothing is moved yet.
    probing: bool,
}

impl Liveness {
    /// What is live before an expression, given what is live after it.
    fn before(&mut self, expr: &mut Expr, mut live: Live) -> Live {
        if let Some(places) = places(expr) {
            if !self.probing && places.iter().all(|place| !live.contains(place)) {
                *expr = Expr::new(Op::Take, [expr.clone()], expr.ty.clone());
            }
            live.extend(places);
            return live;
        }
        match (&expr.op, &mut expr.operands[..]) {
            (&Op::Let(local), &mut [ref mut value])
            | (Op::Assign, &mut [Expr { op: Op::Local(local), .. }, ref mut value]) => {
                live.retain(|(other, _)| *other != local);
                self.before(value, live)
            }
            // A component with no array says nothing of the others.
            (Op::Component(_), [Expr { op: Op::Local(_), .. }]) => live,
            (Op::If, [condition, then, otherwise]) => {
                let either = &self.before(then, live.clone()) | &self.before(otherwise, live);
                self.before(condition, either)
            }
            (Op::And | Op::Or, [left, right]) => {
                let either = &self.before(right, live.clone()) | &live;
                self.before(left, either)
            }
            (Op::Routine, [body]) => {
                self.routines.push(live.clone());
                let live = self.before(body, live);
                self.routines.pop();
                live
            }
            (Op::Leave, [value]) => self.before(value, self.routines.last().cloned().unwrap_or(live)),
            (Op::Break, _) => self.loops.last().cloned().unwrap_or(live),
            (Op::Loop | Op::For(_) | Op::ForSorted(..), [header @ .., body]) => {
                let live = self.repeat(body, live);
                header.iter_mut().rev().fold(live, |live, operand| self.before(operand, live))
            }
            // A fault may cut these short, or they may run many times: they move nothing.
            (Op::Catch | Op::Array(crate::kernel::ArrayOp::Map(_)), operands) => {
                let was_probing = std::mem::replace(&mut self.probing, true);
                let reads =
                    operands.iter_mut().fold(Live::new(), |reads, operand| self.before(operand, reads));
                self.probing = was_probing;
                &reads | &live
            }
            (op, operands) => {
                // A borrowed place stays borrowed until all the operands have been evaluated.
                let borrows = match op {
                    Op::Array(op) => op.only_reads(),
                    op => {
                        matches!(op, Op::Compare(_) | Op::Component(_) | Op::Feed(..) | Op::Fed | Op::Emit(_))
                    }
                };
                let borrowed = |at: usize| borrows && (at == 0 || !matches!(op, Op::Feed(..)));
                let places = operands
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| borrowed(*at))
                    .filter_map(|(_, o)| places(o));
                live.extend(places.flatten());
                operands.iter_mut().rev().fold(live, |live, operand| self.before(operand, live))
            }
        }
    }

    /// What a body reads before writing it is live all around the loop.
    fn repeat(&mut self, body: &mut Expr, after: Live) -> Live {
        self.loops.push(after.clone());
        let was_probing = std::mem::replace(&mut self.probing, true);
        let around = &self.before(body, after.clone()) | &after;
        self.probing = was_probing;
        if !self.probing {
            self.before(body, around.clone());
        }
        self.loops.pop();
        around
    }
}
