//! Turns templates into columns, with no kernel when the runtime can do it alone.

use super::aggregate::Members;
use super::lower::Lowering;
use super::{Argument, Expr, Input, Kernel, Layout, ONE_LINE, Work};
use crate::check;
use crate::kernel::{Op, Slot};
use crate::types::{TableId, Type};

/// The lines that a kernel runs over.
pub(super) struct Domain {
    pub lines: Slot,
    pub table: String,
    pub live: Option<Expr>,
}

impl Domain {
    pub fn kernel(self, body: Expr) -> Kernel {
        Kernel { lines: self.lines, table: self.table, live: self.live, body }
    }
}

/// The parts of a cheap value, one for each column that holds it.
pub(super) fn flatten(value: Expr) -> Vec<Expr> {
    match &value.ty {
        Type::Tuple(components) => {
            (0..components.len()).flat_map(|at| flatten(value.clone().component(at))).collect()
        }
        _ => vec![value],
    }
}

/// The reverse of [`flatten`].
pub(super) fn rebuild(ty: &Type, parts: Vec<Expr>) -> Expr {
    fn take(ty: &Type, parts: &mut std::vec::IntoIter<Expr>) -> Expr {
        match ty {
            Type::Tuple(components) => Expr::tuple(components.iter().map(|ty| take(ty, parts)).collect()),
            _ => parts.next().expect("a part for each column"),
        }
    }
    take(ty, &mut parts.into_iter())
}

impl Lowering<'_> {
    pub fn domain(&self, table: TableId) -> Domain {
        Domain { lines: self.count(table), table: self.table_name(table), live: self.live(table) }
    }

    /// The template that reads a column.
    pub fn read(&self, slot: Slot) -> Expr {
        let info = self.plan.slot(slot);
        let line = if info.lines == Some(ONE_LINE) { Expr::line(0) } else { Expr::here() };
        Expr::load(slot, line, info.ty.clone())
    }

    /// Computes a template that does not vary, unless it is cheap, and gives the one that reads it.
    pub fn store(&mut self, value: Expr, domain: Domain) -> Expr {
        if value.is_cheap() {
            value
        } else if self.lazy && value.can_fail() {
            self.store_always(value.caught(), domain, false).raised()
        } else {
            self.store_always(value, domain, false)
        }
    }

    pub fn store_always(&mut self, value: Expr, domain: Domain, required: bool) -> Expr {
        let ty = value.ty.clone();
        let (body, types) = self.stores(value, 0, None);
        let layouts = vec![Layout::One; types.len()];
        let outputs = types.into_iter().map(|ty| self.slot_info(ty, Some(domain.lines))).collect();
        let slots = self.step(Work::Map(domain.kernel(body), layouts), outputs, required);
        rebuild(&ty, slots.into_iter().map(|slot| self.read(slot)).collect())
    }

    /// The statement that writes a value to a step's outputs from `first` on, and their types.
    pub fn stores(&mut self, value: Expr, first: usize, position: Option<Expr>) -> (Expr, Vec<Type>) {
        let store = |output, part| {
            Expr::statement(Op::Store(output), [vec![part], Vec::from_iter(position.clone())].concat())
        };
        if !matches!(value.ty, Type::Tuple(_)) {
            let ty = value.ty.clone();
            return (store(first, value), vec![ty]);
        }
        let (local, read) = self.local("values", value.ty.clone());
        let parts = flatten(read);
        let types = parts.iter().map(|part| part.ty.clone()).collect();
        let stores = (first..).zip(parts).map(|(output, part)| store(output, part));
        (Expr::sequence([Expr::declare(local, value)].into_iter().chain(stores).collect()), types)
    }

    pub fn computed_column(&mut self, value: Expr, domain: Domain) -> Slot {
        match self.store_always(value, domain, false).op {
            Op::Load(slot) => slot,
            _ => unreachable!("only a tuple takes several columns"),
        }
    }

    /// The column that a template reads line for line, if that is all it does.
    fn plain_column(&self, value: &Expr, table: TableId) -> Option<Slot> {
        let Op::Load(slot) = value.op else { return None };
        (self.plan.slot(slot).lines == Some(self.count(table)) && *value == self.read(slot)).then_some(slot)
    }

    /// A column of booleans that holds for every line, live or not.
    pub fn mask(&mut self, holds: Expr, table: TableId) -> Slot {
        let every_line = Domain { live: None, ..self.domain(table) };
        self.plain_column(&holds, table).unwrap_or_else(|| self.computed_column(holds, every_line))
    }

    pub fn column(&mut self, value: Expr, table: TableId) -> Slot {
        if let Some(slot) = self.plain_column(&value, table) {
            return slot;
        }
        let output = self.slot_info(value.ty.clone(), Some(self.count(table)));
        let (name, arguments) = match &value.op {
            Op::Constant(constant) => {
                let count = Argument::Input(Input::Count(self.count(table)));
                ("repeat", vec![count, Argument::Data(value.ty, vec![constant.clone()])])
            }
            Op::Load(_) => ("gather", vec![self.view(value, table)]),
            _ => return self.computed_column(value, self.domain(table)),
        };
        self.call(name, arguments, vec![output])[0]
    }

    pub fn view(&mut self, mut value: Expr, table: TableId) -> Argument {
        let (values, via) = match (&value.op, self.plain_column(&value, table)) {
            (_, Some(slot)) => (slot, None),
            (Op::Constant(constant), _) if table == TableId::SCALAR => {
                return Argument::Data(value.ty, vec![constant.clone()]);
            }
            (&Op::Load(slot), _) => (slot, Some(self.column(value.operands.remove(0), table))),
            _ => (self.column(value, table), None),
        };
        Argument::Input(Input::View { values, via })
    }

    pub fn vector(&mut self, expr: &check::Expr) -> Argument {
        let value = self.value(expr);
        self.view(value, expr.table)
    }

    pub fn links(&mut self, expr: &check::Expr) -> Argument {
        let value = self.value(expr);
        Argument::Input(Input::Column(self.column(value, expr.table)))
    }

    pub fn lines(&self, table: TableId) -> Argument {
        Argument::Input(Input::Lines { count: self.count(table), live: self.masks[table.0 as usize] })
    }

    /// Sort keys that do not vary. On a line that `when` drops, a key that fails is blank.
    pub fn sort_keys(&mut self, &Members { order, when, lazy, .. }: &Members) -> Argument {
        Argument::list(order.iter().map(|key| {
            let when = when.filter(|when| !self.varies(when));
            let mut value = self.lazily(when.is_some(), |this| this.value(&key.value));
            if lazy && key.value.can_fail() {
                value = value.caught().component(0);
            } else if let Some(when) = when.filter(|_| value.can_fail()) {
                value = Expr::choose(self.value(when), value.clone(), value.caught().component(0));
            }
            Argument::Tuple(vec![self.view(value, key.value.table), Argument::flag(key.descending)])
        }))
    }

    pub fn input(&mut self, input: &check::Input) -> Argument {
        match input {
            check::Input::Lines(table) => self.lines(*table),
            check::Input::Count(table) => Argument::Input(Input::Count(self.count(*table))),
            check::Input::Vector(expr) => self.vector(expr),
            check::Input::Links(expr) => self.links(expr),
            check::Input::Scalar(expr) => match self.value(expr) {
                Expr { op: Op::Constant(constant), .. } => Argument::Constant(constant),
                value => Argument::Input(Input::Scalar(self.column(value, TableId::SCALAR))),
            },
        }
    }
}
