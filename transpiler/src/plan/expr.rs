//! Kernel expressions, and the ways to build and inspect them.

use std::hash::{Hash, Hasher};

use envision_runtime::value::NONE;

use crate::constant::Constant;
use crate::kernel::{Comparison, LocalId, Op, Slot};
use crate::source::Span;
use crate::types::Type;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
    /// Always a stored type.
    pub ty: Type,
    pub site: Site,
}

/// The place that a failure names. The same work is the same wherever it is written, so all are equal.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct Site(pub Span);

impl PartialEq for Site {
    fn eq(&self, _: &Site) -> bool {
        true
    }
}

impl Hash for Site {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Expr {
    pub fn new(op: Op, operands: impl Into<Vec<Expr>>, ty: Type) -> Expr {
        Expr { op, operands: operands.into(), ty, site: Site::default() }
    }

    pub fn statement(op: Op, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::new(op, operands, Type::NOTHING)
    }

    pub fn at_site(self, span: Span) -> Expr {
        Expr { site: Site(span), ..self }
    }

    pub fn here() -> Expr {
        Expr::new(Op::Here, [], Type::LINE)
    }

    pub fn line(line: u32) -> Expr {
        Expr::new(Op::Constant(Constant::Line(line)), [], Type::LINE)
    }

    pub fn blank(ty: Type) -> Expr {
        Expr::new(Op::Blank, [], ty)
    }

    pub fn load(slot: Slot, line: Expr, ty: Type) -> Expr {
        Expr::new(Op::Load(slot), [line], ty)
    }

    /// The number of lines that a slot holds as a scalar.
    pub fn count(slot: Slot) -> Expr {
        Expr::load(slot, Expr::line(0), Type::LINE)
    }

    /// Arithmetic on line numbers.
    pub fn with(self, op: Op, other: Expr) -> Expr {
        Expr::new(op, [self, other], Type::LINE)
    }

    pub fn is_line(self, line: u32) -> Expr {
        Expr::new(Op::Compare(Comparison::Equal), [self, Expr::line(line)], Type::Boolean)
    }

    pub fn is_no_line(self) -> Expr {
        self.is_line(NONE)
    }

    pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let ty = then.ty.clone();
        Expr::new(Op::If, [condition, then, otherwise], ty)
    }

    /// This statement, run only if the condition holds.
    pub fn when(self, condition: Option<Expr>) -> Expr {
        match condition {
            Some(condition) => Expr::choose(condition, self, Expr::sequence(Vec::new())),
            None => self,
        }
    }

    pub fn sequence(parts: Vec<Expr>) -> Expr {
        let ty = parts.last().map_or(Type::NOTHING, |last| last.ty.clone());
        Expr::new(Op::Sequence, parts, ty)
    }

    /// This value, after some statements.
    pub fn after(self, mut statements: Vec<Expr>) -> Expr {
        if statements.is_empty() {
            return self;
        }
        match self.op {
            Op::Sequence => statements.extend(self.operands),
            _ => statements.push(self),
        }
        Expr::sequence(statements)
    }

    pub fn declare(local: LocalId, value: Expr) -> Expr {
        Expr::statement(Op::Let(local), [value])
    }

    pub fn assign(self, value: Expr) -> Expr {
        Expr::statement(Op::Assign, [self, value])
    }

    pub fn tuple(components: Vec<Expr>) -> Expr {
        let ty = Type::Tuple(components.iter().map(|component| component.ty.clone()).collect());
        Expr::new(Op::Tuple, components, ty)
    }

    pub fn component(mut self, position: usize) -> Expr {
        let ty = self.ty.components()[position].clone();
        match self.op {
            Op::Tuple if self.is_cheap() => self.operands.swap_remove(position),
            Op::Raise => {
                let value = self.operands.remove(1).component(position);
                self.operands.push(value);
                Expr { ty, ..self }
            }
            _ => Expr::new(Op::Component(position), [self], ty),
        }
    }

    /// The value and the ticket of its fault, if any, as a pair.
    pub fn caught(self) -> Expr {
        let ty = Type::Tuple(vec![self.ty.clone(), Type::LINE]);
        Expr::new(Op::Catch, [self], ty)
    }

    /// The value of a cheap pair made by `caught`, which fails as the original did.
    pub fn raised(self) -> Expr {
        Expr::raise(self.clone().component(1), self.component(0))
    }

    pub fn raise(ticket: Expr, value: Expr) -> Expr {
        let ty = value.ty.clone();
        Expr::new(Op::Raise, [ticket, value], ty)
    }

    /// The same expression on another line.
    pub fn on(mut self, line: &Expr) -> Expr {
        self.rewrite(&mut |part| {
            if part.op == Op::Here {
                *part = line.clone();
            }
        });
        self
    }

    /// Edits every part, from the leaves up.
    pub fn rewrite(&mut self, edit: &mut dyn FnMut(&mut Expr)) {
        self.operands.iter_mut().for_each(|operand| operand.rewrite(edit));
        edit(self);
    }

    pub fn visit(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.visit(visit));
    }

    pub fn count_parts(&self, test: &dyn Fn(&Expr) -> bool) -> usize {
        usize::from(test(self)) + self.operands.iter().map(|operand| operand.count_parts(test)).sum::<usize>()
    }

    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    pub fn size(&self) -> usize {
        self.count_parts(&|_| true)
    }

    pub fn can_fail(&self) -> bool {
        self.op.can_fail(&self.ty) || (self.op != Op::Catch && self.operands.iter().any(Expr::can_fail))
    }

    pub fn is_first_line(&self) -> bool {
        self.op == Op::Constant(Constant::Line(0))
    }

    /// Whether it only reads, so that evaluating it at each use costs less than storing it.
    pub fn is_cheap(&self) -> bool {
        const DEPTH: usize = 8;
        fn within(expr: &Expr, depth: usize) -> bool {
            let reads = match expr.op {
                Op::Constant(_) | Op::Blank | Op::Here | Op::Local(_) | Op::Load(_) | Op::Element(_) => true,
                Op::Tuple | Op::Component(_) | Op::Raise | Op::LineNumber | Op::Label(_) => true,
                Op::Add | Op::Multiply | Op::Divide | Op::Remainder => expr.ty == Type::LINE,
                _ => false,
            };
            reads && depth > 0 && expr.operands.iter().all(|operand| within(operand, depth - 1))
        }
        within(self, DEPTH)
    }
}
