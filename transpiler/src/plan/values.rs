//! Lowers an expression to a template: a kernel expression for its value on the line `Here`.

use super::columns::Domain;
use super::lower::Lowering;
use super::{Argument, Expr};
use crate::check::{self, ExprKind};
use crate::constant::Constant;
use crate::kernel::{LocalId, Op, Slot};
use crate::types::{TableId, Type};

/// A vector in a loop's body is worked out where it is read, until its expression is this large.
const INLINE_SIZE: usize = 40;

impl Lowering<'_> {
    pub fn value(&mut self, expr: &check::Expr) -> Expr {
        let costly = matches!(&*expr.kind, ExprKind::Apply(op, _) if is_costly(op));
        if costly && !self.bodies.is_empty() && !self.varies(expr) {
            return self.share(expr);
        }
        let ty = expr.ty.stored();
        match &*expr.kind {
            ExprKind::Apply(op, operands) => self.apply(op, operands, expr),
            ExprKind::Variable(variable) => self.template(*variable),
            ExprKind::Line if expr.table == TableId::SCALAR => Expr::line(0),
            ExprKind::Line => Expr::here(),
            ExprKind::Live => self
                .live(expr.table)
                .unwrap_or_else(|| Expr::new(Op::Constant(Constant::Boolean(true)), [], ty)),
            ExprKind::Count(table) => Expr::count(self.count(*table)),
            ExprKind::At { line, value, .. } => {
                let (template, line) = (self.share(value), self.value(line));
                self.on_line(template, line)
            }
            ExprKind::Find { table, keys, wanted } => {
                let index = self.outside_loops(|this| this.index(*table, keys));
                let wanted: Vec<Expr> = wanted.iter().map(|key| self.value(key)).collect();
                self.once_for_each_text(Expr::new(Op::Find(index), wanted, ty))
            }
            ExprKind::Fold { call, group, optional, default } => {
                self.fold(expr, call, group, *optional, default)
            }
            ExprKind::Scan { call, default } => self.outside_loops(|this| this.scan(expr, call, default)),
            ExprKind::PerLine(line, body) => self.per_line(*line, expr.table, body),
        }
    }

    fn apply(&mut self, op: &Op, operands: &[check::Expr], expr: &check::Expr) -> Expr {
        let skips = |position| match op {
            Op::If | Op::And | Op::Or => position > 0,
            Op::Loop | Op::Routine | Op::Catch => true,
            _ => false,
        };
        let lower = |(position, operand)| self.lazily(skips(position), |this| this.value(operand));
        let mut operands: Vec<Expr> = operands.iter().enumerate().map(lower).collect();
        match op {
            Op::Component(position) => operands.remove(0).component(*position),
            _ => {
                self.once_for_each_text(Expr::new(op.clone(), operands, expr.ty.stored()).at_site(expr.span))
            }
        }
    }

    fn per_line(&mut self, line: LocalId, table: TableId, body: &check::Expr) -> Expr {
        let current = if table == TableId::SCALAR { Expr::line(0) } else { Expr::here() };
        self.bodies.push(vec![Expr::declare(line, current)]);
        let value = self.value(body);
        value.after(self.bodies.pop().unwrap_or_default())
    }

    fn index(&mut self, table: TableId, keys: &[check::Expr]) -> Slot {
        let keys = Argument::list(keys.iter().map(|key| self.vector(key)));
        let mut output = self.slot_info(Type::LINE, None);
        output.name = format!("{} index", self.table_name(table));
        self.call("index", vec![self.lines(table), keys], vec![output])[0]
    }

    /// Computes an operation on a dictionary's texts once for each of them, not for each line.
    fn once_for_each_text(&mut self, mut expr: Expr) -> Expr {
        let coded = |operand: &Expr| match operand.op {
            Op::Load(slot) => {
                let lines = self.plan.slot(slot).lines.filter(|lines| self.dictionaries.contains(lines))?;
                Some((lines, operand.operands[0].clone())).filter(|(_, code)| code.op != Op::Here)
            }
            _ => None,
        };
        let uniform = |operand: &Expr| match operand.op {
            Op::Constant(_) => true,
            Op::Load(_) => operand.operands[0].is_first_line(),
            _ => false,
        };
        let worthwhile =
            is_costly(&expr.op) || matches!(expr.op, Op::Compare(_) | Op::Find(_) | Op::FindLabel(_));
        let Some(first) = expr.operands.iter().find_map(coded).filter(|_| worthwhile) else { return expr };
        if !expr.operands.iter().all(|operand| uniform(operand) || coded(operand).as_ref() == Some(&first)) {
            return expr;
        }
        let (lines, code) = first;
        for operand in expr.operands.iter_mut().filter(|operand| !uniform(operand)) {
            operand.operands[0] = Expr::here();
        }
        // A text that fails may belong to no live line, so the failure waits for a line to read it.
        let template =
            self.lazily(true, |this| this.store(expr, Domain { lines, table: String::new(), live: None }));
        self.on_line(template, code)
    }

    /// A template on another line, which is evaluated once.
    pub fn on_line(&mut self, template: Expr, line: Expr) -> Expr {
        if line.is_cheap() || template.count_parts(&|part| part.op == Op::Here) <= 1 {
            return template.on(&line);
        }
        let (local, read) = self.local("line", Type::LINE);
        template.on(&read).after(vec![Expr::declare(local, line)])
    }

    /// A template that is cheap to read at any line, as often as wanted.
    pub fn share(&mut self, expr: &check::Expr) -> Expr {
        if let ExprKind::Variable(variable) = &*expr.kind {
            return self.template(*variable);
        }
        if !self.varies(expr) {
            return self.outside_loops(|this| {
                let value = this.value(expr);
                this.store(value, this.domain(expr.table))
            });
        }
        let value = self.value(expr);
        if self.bodies.is_empty() || !self.plan.repeats(&value) {
            value
        } else if self.lazy && value.can_fail() {
            self.hold(value.caught(), expr.table).raised()
        } else {
            self.hold(value, expr.table)
        }
    }

    /// Keeps a value that varies for the rest of the current iteration.
    pub fn hold(&mut self, value: Expr, table: TableId) -> Expr {
        let name = self.name.clone();
        if table == TableId::SCALAR {
            if value.operands.is_empty() {
                return value;
            }
            let (local, read) = self.local(&name, value.ty.clone());
            self.run(Expr::declare(local, value));
            return read;
        }
        let fits = self.program.tables[table.0 as usize].small;
        let draws = value.any(&|part| part.op == Op::Branch);
        if !fits || !(draws || self.plan.is_heavy(&value) || value.size() > INLINE_SIZE) {
            return value;
        }
        let (buffer, _) = self.local(&name, value.ty.clone());
        self.fill(buffer, value, table)
    }

    /// Writes a template's values in a buffer, and gives the template that reads them.
    pub fn fill(&mut self, buffer: LocalId, value: Expr, table: TableId) -> Expr {
        let element = Expr::new(Op::Element(buffer), [Expr::here()], value.ty.clone());
        self.run(Expr::statement(Op::Resize(buffer), [Expr::count(self.count(table))]));
        let each = self.for_lines(table, element.clone().assign(value));
        self.run(each);
        element
    }

    /// Adds a statement to the current iteration.
    pub fn run(&mut self, statement: Expr) {
        self.bodies.last_mut().expect("what varies is in a loop").push(statement);
    }
}

/// Whether an operation is worth taking out of a loop.
fn is_costly(op: &Op) -> bool {
    match op {
        Op::Builtin(builtin) => {
            builtin.parameters.iter().chain([&builtin.result]).any(|ty| *ty != Type::Number)
        }
        op => matches!(op, Op::Call(_) | Op::Concat | Op::Today),
    }
}
