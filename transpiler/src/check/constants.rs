//! `const`, and the places that need a constant.

use super::evaluate::evaluate;
use super::scope::Entry;
use super::{Checked, Checker, Expr, ExprKind};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// A longer text is cheaper to build at run time than to compile.
const LONGEST_FOLDED: usize = 1000;

impl Checker<'_> {
    /// An operation on constants as its value. One that fails is left to fail the run, if it is reached.
    pub(super) fn folded(&self, expr: Expr) -> Expr {
        let ExprKind::Apply(op, operands) = &*expr.kind else { return expr };
        let known = operands.iter().all(|operand| operand.as_constant().is_some());
        if !known || !expr.is_scalar() || matches!(op, Op::Call(_) | Op::Tuple) || !self.is_const_op(op) {
            return expr;
        }
        match evaluate(&expr, &self.program.functions) {
            Ok(Constant::Text(text)) if text.len() > LONGEST_FOLDED => expr,
            Ok(constant) => Expr::constant(constant, expr.ty, expr.span),
            Err(_) => expr,
        }
    }

    pub(super) fn is_const_op(&self, op: &Op) -> bool {
        match op {
            Op::Builtin(builtin) => builtin.is_const,
            Op::Call(function) => self.definitions[function.0 as usize].is_const,
            op => !matches!(op, Op::Array(_) | Op::Blank | Op::Feed(..) | Op::Fed | Op::Emit(_)),
        }
    }

    /// The first part of an expression that is not constant.
    pub(super) fn not_constant(&self, expr: &Expr) -> Option<Expr> {
        let mut culprit = expr.depends_on(&|_| false).then(|| expr.clone());
        expr.any(&mut |part| {
            let constant =
                part.is_scalar() && matches!(&*part.kind, ExprKind::Apply(op, _) if self.is_const_op(op));
            if !constant {
                culprit = Some(part.clone());
            }
            !constant
        });
        culprit
    }

    /// A constant expression, as its value unless it depends on the start of the run.
    pub(super) fn constant(&self, expr: Expr, code: Code, what: &str) -> Checked<Expr> {
        if let Some(part) = self.not_constant(&expr) {
            if matches!(*part.kind, ExprKind::Apply(Op::Call(_), _)) {
                refuse!(
                    NotConstFunction, part.span,
                    "{what} must be constant, and this function is not `const`",
                    help: "declare it with `def const pure`",
                );
            }
            refuse!(
                { code }, part.span,
                "{what} must be constant",
                label[part.span]: "this is known only when the script runs",
                help: "a constant is made of literals, `const` names and `const` functions; \
                       a plain variable never counts",
            );
        }
        match evaluate(&expr, &self.program.functions) {
            Ok(constant) => Ok(Expr::constant(constant, expr.ty, expr.span)),
            Err(None) => Ok(expr),
            Err(Some(cause)) => refuse!(
                ConstantFails, expr.span,
                "this constant has no value: {cause}",
                note: "a constant is evaluated by the compiler",
            ),
        }
    }

    /// A constant that the compiler itself needs.
    pub(super) fn known_now(&self, expr: Expr, code: Code, what: &str) -> Checked<Expr> {
        let value = self.constant(expr, code, what)?;
        if value.as_constant().is_none() {
            refuse!(
                ConstantFails, value.span,
                "{what} must be known when the script is compiled",
                note: "`today()` and form fields are known only when a run starts",
                help: "write the value out",
            );
        }
        Ok(value)
    }

    /// A constant integer, or `None` for a constant that is something else.
    pub(super) fn known_integer(&mut self, expr: &ast::Expr, code: Code, what: &str) -> Checked<Option<i64>> {
        let value = self.expr(expr)?;
        Ok(match self.known_now(value, code, what)?.as_constant() {
            Some(&Constant::Number(number)) if number.fract() == 0.0 => Some(number as i64),
            _ => None,
        })
    }

    pub(super) fn define_constants(&mut self, names: &[ast::Name], value: &ast::Expr) -> Checked {
        let value = self.free_expr(value)?;
        let value = self.constant(value, Code::NotConstant, "the value of a `const`")?;
        self.check_target_count(names.len(), &value)?;
        let values = if names.len() == 1 { vec![value] } else { value.components() };
        for (name, value) in names.iter().zip(values).filter(|(name, _)| name.text != "_") {
            let text = &name.text;
            if let Some(entry) = self.state(TableId::SCALAR).vectors.get(&name.key()) {
                refuse!(
                    ConstantAssigned, name.span,
                    "`{text}` is defined already",
                    label[self.entry_span(entry)]: "defined here",
                    help: "a constant has one value for the whole script: give this one another name",
                );
            }
            self.set_constant(name, self.folded(value), false);
        }
        Ok(())
    }

    pub(super) fn set_constant(&mut self, name: &ast::Name, value: Expr, assignable: bool) {
        let entry = Entry::Constant { name: name.text.clone(), value, span: name.span, assignable };
        self.state_mut(TableId::SCALAR).vectors.insert(name.key(), entry);
    }
}

impl Constant {
    /// The default value of a type, if a constant can hold it.
    pub(super) fn default_of(ty: &Type) -> Option<Constant> {
        Some(match ty {
            Type::Number => Constant::Number(0.0),
            Type::Text | Type::Markdown | Type::Path => Constant::Text(Default::default()),
            Type::Boolean => Constant::Boolean(false),
            Type::Date => Constant::Date(Default::default()),
            Type::Week => Constant::Week(Default::default()),
            Type::Month => Constant::Month(Default::default()),
            Type::Flagset => Constant::Flagset(Default::default()),
            Type::Enum(_) => Constant::Line(0),
            Type::Ordinal(_) => Constant::Line(envision_runtime::value::NONE),
            _ => return None,
        })
    }
}
