//! Builds typed expressions whose tables are known to agree.

use std::rc::Rc;

use envision_runtime::value::NONE;

use super::{Argument, Checker, Expr, ExprKind, Input, SortKey};
use crate::constant::Constant;
use crate::kernel::{Comparison, Local, LocalId, Op};
use crate::source::Span;
use crate::types::{TableId, Type};

impl Expr {
    pub(super) fn new(kind: ExprKind, ty: Type, table: TableId, span: Span) -> Expr {
        Expr { kind: Rc::new(kind), ty, table, span }
    }

    /// An operation on operands that are scalars or share one table.
    pub(super) fn op(op: Op, operands: impl Into<Vec<Expr>>, ty: Type, span: Span) -> Expr {
        let operands = operands.into();
        let table = operands.iter().map(|operand| operand.table).max().unwrap_or(TableId::SCALAR);
        Expr::new(ExprKind::Apply(op, operands), ty, table, span)
    }

    pub(super) fn constant(constant: Constant, ty: Type, span: Span) -> Expr {
        Expr::op(Op::Constant(constant), [], ty, span)
    }

    pub(super) fn number(number: f64, span: Span) -> Expr {
        Expr::constant(Constant::Number(number), Type::Number, span)
    }

    pub(super) fn boolean(on: bool, span: Span) -> Expr {
        Expr::constant(Constant::Boolean(on), Type::Boolean, span)
    }

    pub(super) fn text(text: &str, span: Span) -> Expr {
        Expr::constant(Constant::Text(text.into()), Type::Text, span)
    }

    pub(super) fn line_constant(line: u32, span: Span) -> Expr {
        Expr::constant(Constant::Line(line), Type::LINE, span)
    }

    /// Each line's own number.
    pub fn line(table: TableId, span: Span) -> Expr {
        Expr::new(ExprKind::Line, Type::Ordinal(table), table, span)
    }

    pub(super) fn live(table: TableId, span: Span) -> Expr {
        Expr::new(ExprKind::Live, Type::Boolean, table, span)
    }

    pub(super) fn count(table: TableId, span: Span) -> Expr {
        Expr::new(ExprKind::Count(table), Type::LINE, TableId::SCALAR, span)
    }

    /// The value that stands in for an empty group or a missing key.
    pub(super) fn default_of(ty: &Type, span: Span) -> Expr {
        match (Constant::default_of(ty), ty) {
            (Some(constant), _) => Expr::constant(constant, ty.clone(), span),
            (None, Type::Tuple(types)) => {
                Expr::tuple(types.iter().map(|ty| Expr::default_of(ty, span)).collect(), span)
            }
            (None, _) => Expr::op(Op::Blank, [], ty.clone(), span),
        }
    }

    pub(super) fn at(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    pub(super) fn typed(self, ty: Type) -> Expr {
        Expr { ty, ..self }
    }

    pub(super) fn is_scalar(&self) -> bool {
        self.table == TableId::SCALAR
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        match &*self.kind {
            ExprKind::Apply(Op::Constant(constant), _) => Some(constant),
            _ => None,
        }
    }

    /// This vector, read at some lines of its table.
    pub(super) fn on(self, line: Expr) -> Expr {
        match (&*self.kind, &*line.kind) {
            (ExprKind::Line, _) if !self.is_scalar() => line.typed(self.ty),
            (_, ExprKind::Line) if line.table == self.table => self,
            _ => self.read_at(line, false),
        }
    }

    pub(super) fn read_at(self, line: Expr, implicit: bool) -> Expr {
        let (ty, table, span) = (self.ty.clone(), line.table, self.span);
        Expr::new(ExprKind::At { line, value: self, implicit }, ty, table, span)
    }

    /// A scalar as a vector of a table; a vector of that table is unchanged.
    pub(super) fn spread(self, table: TableId) -> Expr {
        if self.table == table {
            return self;
        }
        let first = Expr { table, ..Expr::line_constant(0, self.span) };
        self.read_at(first, true)
    }

    pub(super) fn with(self, op: Op, other: Expr) -> Expr {
        let (ty, span) =
            (if matches!(op, Op::Compare(_)) { Type::Boolean } else { self.ty.clone() }, self.span);
        Expr::op(op, [self, other], ty, span)
    }

    pub(super) fn compare(self, comparison: Comparison, other: Expr) -> Expr {
        self.with(Op::Compare(comparison), other)
    }

    pub(super) fn negated(self) -> Expr {
        let span = self.span;
        Expr::op(Op::Not, [self], Type::Boolean, span)
    }

    /// Whether this line number designates a line.
    pub(super) fn is_found(&self) -> Expr {
        self.clone().compare(Comparison::NotEqual, Expr::line_constant(NONE, self.span))
    }

    pub(super) fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        let (ty, span) = (then.ty.clone(), then.span);
        Expr::op(Op::If, [self, then, otherwise], ty, span)
    }

    pub(super) fn tuple(components: Vec<Expr>, span: Span) -> Expr {
        let ty = Type::Tuple(super::types_of(&components));
        Expr::op(Op::Tuple, components, ty, span)
    }

    /// One value, or else a tuple of them.
    pub(super) fn pack(mut components: Vec<Expr>, span: Span) -> Expr {
        if components.len() == 1 { components.remove(0) } else { Expr::tuple(components, span) }
    }

    /// The components of a tuple, each of which evaluates the whole; or else the value itself.
    pub(super) fn components(&self) -> Vec<Expr> {
        let Type::Tuple(types) = &self.ty else { return vec![self.clone()] };
        match &*self.kind {
            ExprKind::Apply(Op::Tuple, parts) if self.table != super::common::FLOATING => {
                parts.iter().map(|part| part.clone().spread(self.table)).collect()
            }
            ExprKind::Apply(Op::Tuple, parts) => parts.clone(),
            _ => (0..types.len())
                .map(|at| Expr::op(Op::Component(at), [self.clone()], types[at].clone(), self.span))
                .collect(),
        }
    }

    pub(super) fn statement(op: Op, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
        Expr::op(op, operands, Type::NOTHING, span)
    }

    pub(super) fn sequence(parts: Vec<Expr>, span: Span) -> Expr {
        let ty = parts.last().map_or(Type::NOTHING, |last| last.ty.clone());
        Expr::op(Op::Sequence, parts, ty, span)
    }

    pub(super) fn declared(self, local: LocalId) -> Expr {
        let span = self.span;
        Expr::statement(Op::Let(local), [self], span)
    }

    pub(super) fn assign(self, value: Expr) -> Expr {
        let span = value.span;
        Expr::statement(Op::Assign, [self, value], span)
    }

    /// A statement that runs only if this condition holds.
    pub(super) fn then(self, statement: Expr) -> Expr {
        let nothing = Expr::sequence(Vec::new(), self.span);
        self.choose(statement, nothing)
    }

    /// Whether computing it on some line may end the run.
    pub fn can_fail(&self) -> bool {
        self.any(&mut |part| match &*part.kind {
            ExprKind::Apply(op, _) => op.can_fail(&part.ty),
            kind => matches!(kind, ExprKind::Fold { .. } | ExprKind::Scan { .. }),
        })
    }

    /// The value and the ticket of its fault, which is set aside.
    pub(super) fn caught(self) -> Expr {
        let (ty, span) = (Type::Tuple(vec![self.ty.clone(), Type::LINE]), self.span);
        Expr::op(Op::Catch, [self], ty, span)
    }

    /// The value, unless the ticket is that of a fault.
    pub(super) fn unless_fault(self, ticket: Expr) -> Expr {
        let (ty, span) = (self.ty.clone(), self.span);
        Expr::op(Op::Raise, [ticket, self], ty, span)
    }

    /// The value and the ticket of what `caught` gave.
    pub(super) fn value_and_ticket(&self) -> (Expr, Expr) {
        let [value, ticket] = self.components().try_into().expect("a caught value is a pair");
        (value, ticket)
    }

    /// Stands for a value of any type, and fails the run with these texts joined.
    pub(super) fn failure(message: Vec<Expr>, ty: Type, span: Span) -> Expr {
        let message =
            if message.len() == 1 { message } else { vec![Expr::op(Op::Concat, message, Type::Text, span)] };
        Expr::op(Op::Fail, message, ty, span)
    }
}

impl Checker<'_> {
    pub(super) fn new_local(&mut self, name: &str, ty: Type) -> (LocalId, Expr) {
        self.program.locals.push(Local { name: name.to_owned(), ty: ty.clone(), process: None });
        let local = LocalId(self.program.locals.len() as u32 - 1);
        (local, Expr::op(Op::Local(local), [], ty, self.span))
    }

    /// Evaluates a value once, for an expression that reads it several times on the same line.
    pub(super) fn once(
        &mut self,
        name: &str,
        value: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        if matches!(*value.kind, ExprKind::Variable(_) | ExprKind::Apply(Op::Constant(_) | Op::Local(_), _)) {
            return body(self, value);
        }
        let (local, read) = self.new_local(name, value.ty.clone());
        let result = body(self, Expr { table: value.table, span: value.span, ..read });
        let span = result.span;
        Expr::sequence(vec![value.declared(local), result], span)
    }
}

impl Argument {
    pub(super) fn lines(table: TableId) -> Argument {
        Argument::Input(Input::Lines(table))
    }

    pub(super) fn count(table: TableId) -> Argument {
        Argument::Input(Input::Count(table))
    }

    pub(super) fn vector(values: Expr) -> Argument {
        Argument::Input(Input::Vector(values))
    }

    pub(super) fn vectors(vectors: impl IntoIterator<Item = Expr>) -> Argument {
        Argument::list(vectors.into_iter().map(Argument::vector))
    }

    pub(super) fn links(lines: Expr) -> Argument {
        Argument::Input(Input::Links(lines))
    }

    pub(super) fn scalar(value: Expr) -> Argument {
        Argument::Input(Input::Scalar(value))
    }

    pub(super) fn sort_keys(keys: &[SortKey]) -> Argument {
        let key = |key: &SortKey| {
            Argument::Tuple(vec![Argument::vector(key.value.clone()), Argument::flag(key.descending)])
        };
        Argument::list(keys.iter().map(key))
    }
}
