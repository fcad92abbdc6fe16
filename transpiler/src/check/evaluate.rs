//! Evaluates constant expressions, with the runtime's own functions.

use std::cmp::Ordering;
use std::collections::HashMap;

use envision_runtime::engine::{divide, finite};
use envision_runtime::value::NONE;
use envision_runtime::{Failure, library};

use super::{Expr, ExprKind, Function};
use crate::constant::Constant::{self, Boolean, Line, Number, Text, Tuple};
use crate::kernel::{Comparison, LocalId, Op};

/// Past this many operations, a constant is left for the compiled script to work out.
const FUEL: u32 = 2_000_000;

/// The value; or the cause of its failure; or no cause, if it can be known only when the script runs.
pub(super) fn evaluate(expr: &Expr, functions: &[Function]) -> Result<Constant, Option<String>> {
    let mut evaluator = Evaluator { functions, locals: HashMap::new(), fuel: FUEL };
    evaluator.value(expr).map_err(|stop| if let Stop::Failed(cause) = stop { Some(cause) } else { None })
}

struct Evaluator<'a> {
    functions: &'a [Function],
    /// No function calls itself, so one map serves all the calls.
    locals: HashMap<LocalId, Constant>,
    fuel: u32,
}

enum Stop {
    Failed(String),
    Unknown,
    Break,
    Leave(Constant),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Stop::Failed(failure.to_string())
    }
}

const NOTHING: Constant = Tuple(Vec::new());

impl Evaluator<'_> {
    fn value(&mut self, expr: &Expr) -> Result<Constant, Stop> {
        let ExprKind::Apply(op, operands) = &*expr.kind else { return Err(Stop::Unknown) };
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::Unknown)?;
        match (op, &operands[..]) {
            (Op::If, [condition, then, otherwise]) => {
                let taken = if self.value(condition)? == Boolean(true) { then } else { otherwise };
                self.value(taken)
            }
            (Op::And | Op::Or, [left, right]) => match self.value(left)? {
                Boolean(decides) if decides == (*op == Op::Or) => Ok(Boolean(decides)),
                _ => self.value(right),
            },
            (Op::Assign, [place, value]) => match (&*place.kind, self.value(value)?) {
                (ExprKind::Apply(Op::Local(local), _), value) => self.strict(&Op::Let(*local), vec![value]),
                _ => Err(Stop::Unknown),
            },
            (Op::Loop, [body]) => loop {
                match self.value(body) {
                    Err(Stop::Break) => return Ok(NOTHING),
                    other => other?,
                };
            },
            (Op::Routine, [body]) => self
                .value(body)
                .or_else(|stop| if let Stop::Leave(value) = stop { Ok(value) } else { Err(stop) }),
            (Op::Catch, [body]) => {
                self.value(body).map(|value| Tuple(vec![value, Line(0)])).map_err(|_| Stop::Unknown)
            }
            _ => {
                let values = operands.iter().map(|operand| self.value(operand)).collect::<Result<_, _>>()?;
                self.strict(op, values)
            }
        }
    }

    /// An operation that needs all of its operands.
    fn strict(&mut self, op: &Op, values: Vec<Constant>) -> Result<Constant, Stop> {
        Ok(match (op, &values[..]) {
            (Op::Constant(constant), _) => constant.clone(),
            (Op::Add, [Number(a), Number(b)]) => Number(finite(a + b)?),
            (Op::Add, [Line(a), Line(b)]) => Line(a.saturating_add(*b)),
            (Op::Subtract, [Number(a), Number(b)]) => Number(finite(a - b)?),
            (Op::Multiply, [Number(a), Number(b)]) => Number(finite(a * b)?),
            (Op::Divide, [Number(a), Number(b)]) => Number(divide(*a, *b)?),
            (Op::Negate, [Number(a)]) => Number(-a),
            (Op::Not, [Boolean(on)]) => Boolean(!on),
            (Op::Compare(comparison), [a, b]) => Boolean(holds(*comparison, order(a, b))),
            (Op::Tuple, _) => Tuple(values),
            (Op::Component(position), [Tuple(components)]) => components[*position].clone(),
            (Op::Builtin(builtin), _) => builtin.evaluate(&values).map_err(Stop::Failed)?,
            (Op::Concat, _) => {
                let texts = values
                    .iter()
                    .filter_map(|value| if let Text(text) = value { Some(text.as_str()) } else { None });
                Text(library::concat(&texts.collect::<Vec<_>>())?)
            }
            (Op::Label(labels), [Line(line)]) => {
                Text(labels.get(*line as usize).cloned().unwrap_or_default())
            }
            (Op::FindLabel(labels), [Text(text)]) => {
                Line(labels.iter().position(|label| label == text).map_or(NONE, |at| at as u32))
            }
            (Op::Call(function), _) => {
                let function = &self.functions[function.0 as usize];
                self.locals.extend(function.parameters.iter().copied().zip(values));
                self.value(&function.body)?
            }
            (Op::Fail, [Text(message)]) => return Err(Stop::Failed(message.to_string())),
            (Op::Raise, [Line(0), value]) => value.clone(),
            (Op::Local(local), _) => self.locals.get(local).cloned().ok_or(Stop::Unknown)?,
            (Op::Let(local), [value]) => {
                self.locals.insert(*local, value.clone());
                NOTHING
            }
            (Op::Sequence, _) => values.last().cloned().unwrap_or(NOTHING),
            (Op::Break, _) => return Err(Stop::Break),
            (Op::Leave, [value]) => return Err(Stop::Leave(value.clone())),
            _ => return Err(Stop::Unknown),
        })
    }
}

/// `None` for two values that differ and have no order.
fn order(left: &Constant, right: &Constant) -> Option<Ordering> {
    const EQUAL: Option<Ordering> = Some(Ordering::Equal);
    match (left, right) {
        (Number(a), Number(b)) => a.partial_cmp(b),
        (Text(a), Text(b)) => a.partial_cmp(b),
        (Boolean(a), Boolean(b)) => a.partial_cmp(b),
        (Line(a), Line(b)) => a.partial_cmp(b),
        (Constant::Date(a), Constant::Date(b)) => a.partial_cmp(b),
        (Constant::Week(a), Constant::Week(b)) => a.partial_cmp(b),
        (Constant::Month(a), Constant::Month(b)) => a.partial_cmp(b),
        (Tuple(a), Tuple(b)) => {
            a.iter().zip(b).map(|(a, b)| order(a, b)).find(|order| *order != EQUAL).unwrap_or(EQUAL)
        }
        _ => EQUAL.filter(|_| left == right),
    }
}

fn holds(comparison: Comparison, order: Option<Ordering>) -> bool {
    match comparison {
        Comparison::Equal => order.is_some_and(Ordering::is_eq),
        Comparison::NotEqual => order.is_none_or(Ordering::is_ne),
        Comparison::Less => order.is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
        Comparison::Greater => order.is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
    }
}
