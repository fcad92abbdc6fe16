//! `mkuid`, `nameof` and `assertfail`, which look at more than the values of their arguments.

use super::calls::full_name;
use super::{Aggregation, Argument, Checked, Checker, Expr, ExprKind};
use crate::diagnostic::Code;
use crate::kernel::{Op, Process::Defined};
use crate::source::Span;
use crate::syntax::ast::{self, Path};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn identifiers(&mut self, arguments: &[Expr], span: Span) -> Checked<Expr> {
        let table = self.settle(arguments[0].clone())?.table;
        if self.around.routine.is_some() {
            refuse!(
                BadCall, span,
                "`mkuid` numbers the lines of a table, and this block sees only one",
                help: "call it in the script, and pass its value in",
            );
        }
        self.refuse_in_loop(span, "`mkuid`", "compute it before the loop")?;
        let offset = arguments.get(1).cloned().unwrap_or(Expr::number(0.0, span));
        let offset = Argument::scalar(self.broadcast(offset, TableId::SCALAR)?);
        let arguments = vec![Argument::lines(table), offset, Argument::Size(self.next_variable().0 as usize)];
        let [identifiers] = self.operate("identifiers", arguments, None, [("identifier", Type::Text, table)]);
        Ok(identifiers.at(span))
    }

    pub(super) fn name_of(&mut self, argument: &ast::Expr, span: Span) -> Checked<Expr> {
        let value = self.capture(|this| this.floating(argument)).1?;
        Ok(match &argument.kind {
            ast::ExprKind::Variable(path) => Expr::text(&path.name.text, span),
            _ if super::enums::is_plain_text(argument) => value.at(span),
            _ => Expr::text(self.text(argument.span).trim(), span),
        })
    }

    /// The failure that `_ = assertfail(message)` stands for, if the assignment is that.
    pub(super) fn assertion(&mut self, targets: &[Path], value: &ast::Value) -> Checked<Option<Expr>> {
        let ([target], ast::Value::Expr(ast::Expr { kind: ast::ExprKind::Call(call), span })) =
            (targets, value)
        else {
            return Ok(None);
        };
        if !target.is_discard() || full_name(&call.function) != "assertfail" {
            return Ok(None);
        }
        let [message] = &call.arguments[..] else {
            refuse!(BadCall, *span, "`assertfail` takes one text, its message")
        };
        let message = self.free_expr(message)?;
        self.expect_type(&message, &Type::Text, Code::BadCall, "the message of `assertfail`")?;
        Ok(Some(Expr::failure(vec![message], Type::NOTHING, *span)))
    }

    /// Whether an expression holds an `assertfail`, or calls a function that does.
    pub(super) fn asserts(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| match &*part.kind {
            ExprKind::Apply(Op::Fail, _) => part.ty == Type::NOTHING,
            ExprKind::Apply(Op::Call(function) | Op::Feed(Defined(function), _), _)
            | ExprKind::Fold { call: Aggregation { process: Defined(function), .. }, .. }
            | ExprKind::Scan { call: Aggregation { process: Defined(function), .. }, .. } => {
                self.definitions[function.0 as usize].asserts
            }
            _ => false,
        })
    }
}
