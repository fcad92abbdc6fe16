//! Unary and binary operators.

use super::refusal::Refusal;
use super::{Checked, Checker, Expr, ExprKind};
use crate::diagnostic::Code;
use crate::kernel::{Comparison, Op};
use crate::source::Span;
use crate::syntax::ast::{self, BinaryOp, UnaryOp};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Checked<Expr> {
        let operand = self.floating(operand)?;
        let (symbol, ty) = (["-", "+", "~", "not"][op as usize], operand.ty.clone());
        match (op, &ty) {
            (UnaryOp::Plus, Type::Number) => Ok(operand.at(span)),
            (UnaryOp::Minus, Type::Number) => self.apply(Op::Negate, vec![operand], ty, span),
            (UnaryOp::Not, Type::Boolean) => self.apply(Op::Not, vec![operand], ty, span),
            _ => self
                .call_library(symbol, vec![operand.clone()], span)?
                .ok_or_else(|| self.bad_operands(symbol, &[operand], span)),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        if op == BinaryOp::In {
            return self.membership(left, right, span);
        }
        let operands = [self.floating(left)?, self.floating(right)?];
        let both = |ty: Type| operands.iter().all(|operand| operand.ty == ty);
        let native = match op {
            BinaryOp::Add if both(Type::Number) => Op::Add,
            BinaryOp::Subtract if both(Type::Number) => Op::Subtract,
            BinaryOp::Multiply if both(Type::Number) => Op::Multiply,
            BinaryOp::Divide if both(Type::Number) => Op::Divide,
            BinaryOp::And if both(Type::Boolean) => Op::And,
            BinaryOp::Or if both(Type::Boolean) => Op::Or,
            _ => {
                return match comparison(op) {
                    Some(comparison) => self.compare(comparison, op.symbol(), operands, span),
                    None => self
                        .call_library(op.symbol(), operands.to_vec(), span)?
                        .ok_or_else(|| self.bad_operands(op.symbol(), &operands, span)),
                };
            }
        };
        let ty = operands[0].ty.clone();
        self.apply(native, operands.into(), ty, span)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        symbol: &str,
        [left, right]: [Expr; 2],
        span: Span,
    ) -> Checked<Expr> {
        let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if !equality && left.ty == right.ty && !left.ty.is_ordered() {
            let ty = self.type_name(&left.ty);
            refuse!(
                Unordered, span,
                "values of type `{ty}` have no order",
                help: "they compare only with `==` and `!=`",
            );
        }
        let operands = if equality { self.comparable(left, right)? } else { [left, right] };
        if operands[0].ty != operands[1].ty {
            return Err(self.bad_operands(symbol, &operands, span));
        }
        self.apply(Op::Compare(comparison), operands.into(), Type::Boolean, span)
    }

    /// An enum meets a text by its label.
    pub(super) fn comparable(&mut self, left: Expr, right: Expr) -> Checked<[Expr; 2]> {
        Ok(match (&left.ty, &right.ty) {
            (&Type::Enum(table), Type::Text) => [left, self.find_label(table, self.settle(right)?)],
            (Type::Text, &Type::Enum(table)) => [self.find_label(table, self.settle(left)?), right],
            (Type::Path, Type::Text) | (Type::Text, Type::Path) => {
                [left.typed(Type::Text), right.typed(Type::Text)]
            }
            _ => [left, right],
        })
    }

    /// Makes two lists of keys comparable, or gives `None` if they differ in number or in type.
    pub(super) fn matching_keys(
        &mut self,
        keys: Vec<Expr>,
        wanted: Vec<Expr>,
    ) -> Checked<Option<(Vec<Expr>, Vec<Expr>)>> {
        let mut matched = (Vec::new(), Vec::new());
        if keys.len() != wanted.len() {
            return Ok(None);
        }
        for (key, wanted) in keys.into_iter().zip(wanted) {
            let [key, wanted] = self.comparable(key, wanted)?;
            if key.ty != wanted.ty {
                return Ok(None);
            }
            matched.0.push(key);
            matched.1.push(wanted);
        }
        Ok(Some(matched))
    }

    fn membership(&mut self, left: &ast::Expr, right: &ast::Expr, span: Span) -> Checked<Expr> {
        self.refuse_in_loop(span, "the `in` operator", "test with `any(..)`, or compute it before the loop")?;
        let value = self.expr(left)?;
        let set =
            self.unpaired(|this| this.with(|around| &mut around.routine, None, |this| this.expr(right)))?;
        let keys = self.matching_keys(set.components(), value.components())?;
        let Some((keys, wanted)) = keys.filter(|(keys, _)| keys.iter().all(|key| key.ty.is_key())) else {
            let (one, other) = (self.type_name(&value.ty), self.type_name(&set.ty));
            refuse!(
                MembershipTypes, span,
                "`in` cannot look for a value of type `{one}` among values of type `{other}`",
                help: "the right side is a vector of the same type, not a list; for a list, \
                       write `x == a or x == b`",
            );
        };
        if set.is_scalar() {
            let equal =
                keys.into_iter().zip(wanted).map(|(key, wanted)| wanted.compare(Comparison::Equal, key));
            return Ok(equal.fold(Expr::boolean(true, span), |all, next| all.with(Op::And, next)));
        }
        Ok(Expr::new(ExprKind::Find { table: set.table, keys, wanted }, Type::LINE, value.table, span)
            .is_found())
    }

    fn bad_operands(&self, symbol: &str, operands: &[Expr], span: Span) -> Refusal {
        let types: Vec<&Type> = operands.iter().map(|operand| &operand.ty).collect();
        let has = |test: fn(&Type) -> bool| types.iter().any(|ty| test(ty));
        let (code, help) = match &types[..] {
            [Type::Enum(one), Type::Enum(other)] if one != other => {
                (Code::MixedEnums, "compare their labels, with `text(..)`")
            }
            _ if has(|ty| matches!(ty, Type::Ordinal(_))) => {
                (Code::OrdinalUse, "an ordinal compares only with one of the same table")
            }
            [Type::Text, Type::Text] if symbol == "+" => {
                (Code::OperandTypes, "join texts with `\"\\{a}\\{b}\"` or `concat(a, b)`")
            }
            [Type::Boolean, _] if symbol.starts_with(['<', '>']) => {
                (Code::OperandTypes, "comparisons do not chain: write `a < b and b < c`")
            }
            _ if has(Type::is_calendar) => (
                Code::OperandTypes,
                "a date, week or month moves by a number, and compares with its own type",
            ),
            _ if has(|ty| matches!(ty, Type::Tuple(_))) => {
                (Code::OperandTypes, "take the tuple apart first, as in `a, b = ..`")
            }
            _ => (
                Code::OperandTypes,
                "nothing converts by itself: use `text`, `parseNumber` or `if .. then 1 else 0`",
            ),
        };
        let names = types.iter().map(|ty| format!("`{}`", self.type_name(ty))).collect::<Vec<_>>();
        let listed = names.join(" and ");
        let error = diagnostic!({ code }, span, "`{symbol}` does not apply to {listed}", help: "{help}");
        operands
            .iter()
            .zip(names)
            .fold(error, |error, (operand, name)| error.label(operand.span, name))
            .into()
    }
}

fn comparison(op: BinaryOp) -> Option<Comparison> {
    Some(match op {
        BinaryOp::Equal => Comparison::Equal,
        BinaryOp::NotEqual => Comparison::NotEqual,
        BinaryOp::Less => Comparison::Less,
        BinaryOp::LessOrEqual => Comparison::LessOrEqual,
        BinaryOp::Greater => Comparison::Greater,
        BinaryOp::GreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}
