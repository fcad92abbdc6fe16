//! Rewrites each operation of the kernel language for lanes.

use envision_runtime::engine::lanes::Pace;

use super::control::boolean;
use super::registers::{Held, fits_a_lane};
use super::states::starts_blank;
use super::{LARGEST, Rewriter, Stage};
use crate::constant::Constant;
use crate::kernel::{Aggregator, Op, Process};
use crate::library::Builtin;
use crate::plan::Expr;
use crate::types::Type;

impl Rewriter<'_> {
    pub fn single(&mut self, expr: &Expr) -> Option<Expr> {
        self.value(expr)?.one()
    }

    pub fn value(&mut self, expr: &Expr) -> Option<Held> {
        self.size += 1;
        if self.size > LARGEST {
            return None;
        }
        match (&expr.op, &expr.operands[..]) {
            (Op::Local(local), _) => self.bindings.get(local).cloned(),
            (Op::Blank, _) => Held::blank(&expr.ty),
            (Op::Constant(Constant::Tuple(parts)), _) => {
                let types = expr.ty.components().iter().cloned();
                let parts =
                    parts.iter().zip(types).map(|(part, ty)| Expr::new(Op::Constant(part.clone()), [], ty));
                self.values(&parts.collect::<Vec<_>>()).map(Held::Parts)
            }
            (Op::Tuple, parts) => self.values(parts).map(Held::Parts),
            (Op::Component(position), [tuple]) => self.value(tuple)?.part(*position),
            (Op::Take, [place]) => self.value(place),
            (Op::Sequence, parts) => parts.iter().try_fold(Held::NOTHING, |_, part| self.value(part)),
            // A group that has failed in an earlier block may go on being fed, as its value is never read.
            (Op::If, [unspoilt, feed, _]) if unspoilt.any(&is_ticket_of_group) => self.value(feed),
            (Op::Assign, [ticket, feed]) if is_ticket_of_group(ticket) => {
                self.value(feed).map(|_| Held::NOTHING)
            }
            (Op::If, [fed, emitted, blank])
                if fed.op == Op::Fed && blank.op == Op::Blank && starts_blank(emitted) =>
            {
                self.value(emitted)
            }
            (Op::If, [condition, then, otherwise]) => self.branch(condition, then, otherwise),
            (Op::And, [left, right]) => self.branch(left, right, &boolean(false)),
            (Op::Or, [left, right]) => self.branch(left, &boolean(true), right),
            (Op::Routine, [body]) => self.routine(body, &expr.ty),
            (Op::Call(function), arguments) => {
                let arguments = self.values(arguments)?;
                self.call(*function, arguments)
            }
            (Op::Fail, _) => {
                self.require(boolean(false));
                Held::blank(&expr.ty)
            }
            // A block that completes has met no fault, so there is none to set aside.
            (Op::Catch, [value]) => Some(Held::Parts(vec![self.value(value)?, Held::One(Expr::line(0))])),
            (Op::Raise, [ticket, value]) => {
                let ticket = self.single(ticket)?;
                self.require(ticket.is_line(0));
                self.value(value)
            }
            (Op::Fed, [state]) => self.value(state)?.part(0),
            (Op::Emit(process), [state]) => {
                let state = self.value(state)?;
                self.emitted(process, &state)
            }
            _ if expr.ty == Type::NOTHING => self.statement(expr).map(|()| Held::NOTHING),
            _ => self.operation(expr).map(Held::One),
        }
    }

    /// Evaluates from left to right, so what a later operand may assign is read first.
    pub fn values(&mut self, exprs: &[Expr]) -> Option<Vec<Held>> {
        let assigns = exprs.iter().any(has_effect);
        let read =
            |expr| self.value(expr).map(|value| if assigns { self.pin_all("operand", value) } else { value });
        exprs.iter().map(read).collect()
    }

    fn statement(&mut self, expr: &Expr) -> Option<()> {
        match (&expr.op, &expr.operands[..]) {
            (Op::Let(local), [_]) if self.plan.locals[local.0 as usize].process.is_some() => {
                let state = self.fresh(*local)?;
                self.bindings.insert(*local, state);
            }
            (Op::Let(local), [value]) => {
                let value = self.value(value)?;
                self.bind(*local, value);
            }
            (Op::Assign, [_, value]) if !self.draws && counts_to_a_far_limit(value) => {}
            (Op::Assign, [place, value]) => {
                let (value, place) = (self.value(value)?, self.value(place)?);
                self.assign(place, value)?;
            }
            (Op::Store(_), [value]) => {
                let value = self.single(value)?;
                let value = self.or_blank(value);
                self.run(Expr::statement(expr.op.clone(), [value]));
            }
            // These two end a fold's kernel, so the block can no longer be given up.
            (Op::Feed(Process::Builtin(Aggregator { name: "total", .. }, _), _), [_, value, _]) => {
                let value = self.single(value)?;
                let counts = self.mask_from(0).unwrap_or_else(|| boolean(true));
                let operands = vec![self.pin("addend", value), self.pin("counts", counts)];
                self.stages.push(Stage::Total(operands));
            }
            (Op::Feed(..), [state, arguments @ ..]) if state.op == Op::GroupState => {
                let mut operands = self.pinned(&[&state.operands[..], arguments].concat())?;
                operands[0] = Expr { operands: vec![operands[0].clone()], ..state.clone() };
                let feed = Expr { operands, ..expr.clone() }.when(self.mask_from(0));
                self.stages.push(Stage::Scalar(vec![feed]));
            }
            (Op::Feed(process, group_count), [state, arguments @ ..]) => {
                let (mut group, state) = (self.values(arguments)?, self.value(state)?);
                let line = group.split_off(*group_count);
                self.feed(process, &state, group, line)?;
            }
            (Op::For(local), [first, end, body]) => self.counted_loop(*local, first, end, body)?,
            (Op::Loop, [body]) => self.open_loop(body)?,
            (Op::Break, _) => self.break_loop()?,
            (Op::Leave, [value]) => self.leave(value)?,
            _ => return None,
        }
        Some(())
    }

    fn or_blank(&self, value: Expr) -> Expr {
        let blank = Expr::blank(value.ty.clone());
        self.mask_from(0).into_iter().fold(value, |value, mask| Expr::choose(mask, value, blank.clone()))
    }

    fn pinned(&mut self, exprs: &[Expr]) -> Option<Vec<Expr>> {
        let values = self.values(exprs)?;
        values.into_iter().map(|value| Some(self.pin("operand", value.one()?))).collect()
    }

    fn with_operands(&mut self, expr: &Expr) -> Option<Expr> {
        let operands = self.values(&expr.operands)?.into_iter().map(Held::one).collect::<Option<Vec<_>>>()?;
        Some(Expr::new(expr.op.clone(), operands, expr.ty.clone()))
    }

    fn operation(&mut self, expr: &Expr) -> Option<Expr> {
        if !fits_a_lane(&expr.ty) {
            return None;
        }
        match &expr.op {
            _ if is_arithmetic(expr) => {
                let number = self.unchecked(expr)?;
                Some(self.checked(number))
            }
            Op::Builtin(builtin) if has_vector_form(builtin, expr) => {
                let number = self.with_operands(expr)?;
                Some(if builtin.fallible { self.checked(number) } else { number })
            }
            Op::Builtin(_) | Op::Divide | Op::Remainder | Op::Find(_) => self.apart(expr),
            Op::Load(slot) => {
                let load = self.with_operands(expr)?;
                match &load.operands[0] {
                    line if line.op == Op::Here || line.is_first_line() => Some(load),
                    line if self.is_uniform(line) => {
                        Some(self.pin(&self.plan.slot(*slot).name.clone(), load))
                    }
                    _ => Some(self.compute_apart(load)),
                }
            }
            Op::Constant(_) | Op::Here | Op::LineNumber | Op::Compare(_) | Op::Not | Op::Negate => {
                self.with_operands(expr)
            }
            Op::Add | Op::Subtract | Op::Multiply => self.with_operands(expr),
            _ => None,
        }
    }

    pub fn checked(&mut self, number: Expr) -> Expr {
        let number = self.pin("number", number);
        self.require(number.clone());
        number
    }

    /// Arithmetic whose result is finite only if every step was. A divisor alone could hide an overflow.
    fn unchecked(&mut self, expr: &Expr) -> Option<Expr> {
        let operands = match (&expr.op, &expr.operands[..]) {
            _ if !is_arithmetic(expr) => return self.single(expr),
            _ if has_effect(expr) => return self.with_operands(expr),
            (Op::Add | Op::Subtract | Op::Multiply, [left, right]) => {
                [self.unchecked(left)?, self.unchecked(right)?]
            }
            (_, [dividend, divisor]) => [self.unchecked(dividend)?, self.single(divisor)?],
            _ => return None,
        };
        Some(Expr::new(expr.op.clone(), operands, Type::Number))
    }

    fn apart(&mut self, expr: &Expr) -> Option<Expr> {
        let operands = self.pinned(&expr.operands)?;
        Some(self.compute_apart(Expr::new(expr.op.clone(), operands, expr.ty.clone())))
    }

    fn compute_apart(&mut self, value: Expr) -> Expr {
        let (local, read) = self.register("value", value.ty.clone());
        self.run_apart(Expr::declare(local, self.or_blank(value)));
        read
    }
}

/// Whether this is the count of a loop's rounds, with a limit that lanes give up before reaching.
fn counts_to_a_far_limit(value: &Expr) -> bool {
    let (Op::If, [reached, fail, _]) = (&value.op, &value.operands[..]) else { return false };
    let is_far = |limit: &Expr| match limit.op {
        Op::Constant(Constant::Line(limit)) => limit as usize > Pace::ROUNDS.end,
        _ => false,
    };
    value.ty == Type::LINE && fail.op == Op::Fail && reached.operands.last().is_some_and(is_far)
}

fn is_ticket_of_group(expr: &Expr) -> bool {
    expr.op == Op::Ticket && expr.operands[0].op == Op::GroupState
}

fn is_arithmetic(expr: &Expr) -> bool {
    let modulo = matches!(expr.op, Op::Builtin(Builtin { path: "modulo", .. }));
    expr.ty == Type::Number
        && (modulo || matches!(expr.op, Op::Add | Op::Subtract | Op::Multiply | Op::Divide))
}

fn has_effect(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part.op, Op::Assign | Op::Feed(..)))
}

/// Those that can fail have a form in the runtime's `library::unchecked`, which gives no finite number
/// instead.
fn has_vector_form(builtin: &Builtin, call: &Expr) -> bool {
    match builtin.path {
        "abs" | "round" | "floor" | "ceiling" | "round_next" | "min" | "max" | "no_grad" => true,
        "sqrt" | "divide_or_keep" => true,
        "power" => call.operands[1].op == Op::Constant(Constant::Number(2.0)),
        _ => false,
    }
}
