//! Expressions: the dispatch, and the forms too small for a file of their own.

use super::aggregate::Context;
use super::{Checked, Checker, Expr, SortKey};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Syntax};
use crate::types::{TableId, Type};

/// Rust compares, and gives a default to, tuples up to this size.
const MAX_COMPONENTS: usize = 12;

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let checked = self.floating(expr)?;
        self.settle(checked)
    }

    /// An expression whose table may be left for its surroundings to decide.
    pub(super) fn floating(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let span = expr.span;
        self.note_guards(expr);
        if let Some(key) = self.as_group_key(expr) {
            return Ok(key.at(span));
        }
        Ok(match &expr.kind {
            Syntax::Number(number) => Expr::number(*number, span),
            Syntax::Boolean(on) => Expr::boolean(*on, span),
            Syntax::Text(pieces) => self.interpolate(pieces, Type::Text, span)?,
            Syntax::Markdown(pieces) => self.interpolate(pieces, Type::Markdown, span)?,
            Syntax::FilePath(pieces) => self.interpolate(pieces, Type::Path, span)?,
            Syntax::Variable(path) => self.read_name(path)?,
            Syntax::Unary(op, operand) => self.unary(*op, operand, span)?,
            Syntax::Binary(op, left, right) => self.binary(*op, left, right, span)?,
            Syntax::Into(value, table) => self.sent_into(value, table)?.at(span),
            Syntax::If(condition, then, otherwise) => self.conditional(condition, then, otherwise, span)?,
            Syntax::Match(matching) => self.matching(matching, span)?,
            Syntax::Tuple(elements) => self.tuple(elements, span)?,
            Syntax::Call(call) => self.call(call, span)?,
            Syntax::Index(index) => self.index(index, span)?,
            Syntax::ToEnum(table, label) => self.convert_to_enum(table, label, span)?,
            Syntax::Old(name) => self.old(name, span)?,
            Syntax::Array { low, items } => self.array_literal(low.as_deref(), items, span)?,
            Syntax::Spread(_) => {
                refuse!(MisplacedTuple, span, "`...` spreads a tuple only into a tuple or a list of keys")
            }
            Syntax::StrayOptions(options) => refuse!(
                MisplacedOption, options[0].span,
                "this option follows no call of an aggregator or a process",
                help: "an option belongs to the call just before it, with no operator or parenthesis between",
            ),
        })
    }

    /// An expression whose aggregators group into a table, and which is then broadcast into it.
    pub(super) fn expr_in(&mut self, expr: &ast::Expr, table: TableId) -> Checked<Expr> {
        let value = self.in_context(Context::Table(table), |this| this.floating(expr))?;
        self.broadcast(value, table)
    }

    pub(super) fn in_context<R>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> R) -> R {
        self.with(|around| &mut around.context, context, check)
    }

    /// An expression whose aggregators group into `Scalar`.
    pub(super) fn free_expr(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        self.in_context(Context::default(), |this| this.expr(expr))
    }

    fn sent_into(&mut self, value: &ast::Expr, table: &ast::Path) -> Checked<Expr> {
        if self.in_function() {
            refuse!(
                TableInFunction, table.span,
                "a function knows no table",
                help: "it works on single values: call it on vectors, and it runs once for each line",
            );
        }
        let table = self.table(table)?;
        let table = self.table_through_diagrams(table, value.span)?;
        let sent = self.unpaired(|this| this.expr_in(value, table))?;
        // What is sent to a table stays there, whatever it is combined with.
        let pinned = if sent.is_scalar() { sent } else { sent.read_at(Expr::line(table, value.span), false) };
        self.check_markdown(&pinned)?;
        self.as_seen_here(pinned)
    }

    fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let condition = self.floating(condition)?;
        self.expect_type(&condition, &Type::Boolean, Code::BranchTypes, "the condition of an `if`")?;
        let (then, otherwise) = (self.floating(then)?, self.floating(otherwise)?);
        self.same_branches(&then, &otherwise)?;
        let ty = then.ty.clone();
        self.apply(Op::If, vec![condition, then, otherwise], ty, span)
    }

    pub(super) fn same_branches(&self, first: &Expr, other: &Expr) -> Checked {
        if first.ty != other.ty {
            let (one, another) = (self.type_name(&first.ty), self.type_name(&other.ty));
            refuse!(
                BranchTypes, other.span,
                "these branches have different types",
                label[first.span]: "this is of type `{one}`",
                label[other.span]: "this is of type `{another}`",
                help: "a vector has one type on all its lines, so convert one of them",
            );
        }
        Ok(())
    }

    fn tuple(&mut self, elements: &[ast::Expr], span: Span) -> Checked<Expr> {
        let mut components = Vec::new();
        for element in elements {
            match (&element.kind, self.spreading(element)?) {
                (Syntax::Spread(_), value) => components.extend(value.components()),
                (_, value) if matches!(value.ty, Type::Tuple(_)) => refuse!(
                    MisplacedTuple, element.span,
                    "a tuple cannot hold another",
                    help: "splice its components in with `...`",
                ),
                (_, value) => components.push(value),
            }
        }
        self.tuple_of(components, span)
    }

    pub(super) fn tuple_of(&mut self, mut components: Vec<Expr>, span: Span) -> Checked<Expr> {
        if components.len() > MAX_COMPONENTS {
            refuse!(Limit, span, "a tuple has {MAX_COMPONENTS} components at most", help: "split it in two");
        }
        let ty = Type::Tuple(super::types_of(&components));
        if components.len() == 1 {
            Ok(components.remove(0))
        } else {
            self.apply(Op::Tuple, components, ty, span)
        }
    }

    /// An expression that may follow `...`.
    fn spreading(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let Syntax::Spread(inner) = &expr.kind else { return self.floating(expr) };
        let value = self.expr(inner)?;
        if !matches!(value.ty, Type::Tuple(_)) {
            refuse!(MisplacedTuple, expr.span, "only a tuple can be spread", help: "remove the `...`");
        }
        Ok(value)
    }

    /// A list of keys, in which a tuple stands for its components.
    pub(super) fn keys<'e>(&mut self, keys: impl IntoIterator<Item = &'e ast::Expr>) -> Checked<Vec<Expr>> {
        let mut parts = Vec::new();
        for key in keys {
            match &key.kind {
                Syntax::Tuple(elements) => parts.extend(self.keys(&elements[..])?),
                _ => parts.extend(self.spreading(key)?.components()),
            }
        }
        Ok(parts)
    }

    pub(super) fn check_key_types(&self, keys: &[Expr]) -> Checked {
        let Some(key) = keys.iter().find(|key| !key.ty.is_key()) else { return Ok(()) };
        let code = if matches!(key.ty, Type::Array(_)) { Code::ArrayAsKey } else { Code::KeyType };
        let ty = self.type_name(&key.ty);
        refuse!(
            { code }, key.span,
            "a value of type `{ty}` cannot be a key",
            help: "use `text(..)` of it, or another column",
        )
    }

    /// The keys of a `sort` or a `scan`, not yet broadcast. `code` is for one that has no order.
    pub(super) fn sort_keys(&mut self, order: &ast::Order, code: Code) -> Checked<Vec<SortKey>> {
        let mut keys = Vec::new();
        for key in &order.keys {
            keys.extend(
                self.keys([&key.value])?
                    .into_iter()
                    .map(|value| SortKey { value, descending: key.descending }),
            );
        }
        let sorts = |ty: &Type| ty.sorts() || (code == Code::TileOrderKey && matches!(ty, Type::Enum(_)));
        if let Some(SortKey { value, .. }) = keys.iter().find(|key| !sorts(&key.value.ty)) {
            let (code, ty) = (
                if matches!(value.ty, Type::Array(_)) { Code::ArrayAsKey } else { code },
                self.type_name(&value.ty),
            );
            refuse!(
                { code }, value.span,
                "values of type `{ty}` have no order",
                help: "sort by `text(..)` of it, or by another key",
            );
        }
        Ok(keys)
    }

    /// Broadcasts sort keys, less those that are the same on every line.
    pub(super) fn order_in(&mut self, keys: Vec<SortKey>, table: TableId) -> Checked<Vec<SortKey>> {
        fn uniform(value: &Expr) -> bool {
            value.is_scalar() || matches!(&*value.kind, super::ExprKind::At { value, .. } if uniform(value))
        }
        let keys = keys.into_iter().filter(|key| !uniform(&key.value));
        keys.map(|key| Ok(SortKey { value: self.broadcast(key.value, table)?, ..key })).collect()
    }
}
