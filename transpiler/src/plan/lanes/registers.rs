//! The locals of the rewritten kernel. Each holds one plain value, so tuples and states are taken apart.

use super::{Rewriter, Stage, local_of};
use crate::kernel::{Local, LocalId, Op};
use crate::plan::Expr;
use crate::types::Type;

/// A value as expressions that have no effect and cannot fail.
#[derive(Debug, Clone)]
pub(super) enum Held {
    One(Expr),
    Parts(Vec<Held>),
}

impl Held {
    pub const NOTHING: Held = Held::Parts(Vec::new());

    pub fn blank(ty: &Type) -> Option<Held> {
        match ty {
            Type::Tuple(components) => {
                components.iter().map(Held::blank).collect::<Option<_>>().map(Held::Parts)
            }
            _ => fits_a_lane(ty).then(|| Held::One(Expr::blank(ty.clone()))),
        }
    }

    pub fn one(self) -> Option<Expr> {
        if let Held::One(value) = self { Some(value) } else { None }
    }

    pub fn part(&self, position: usize) -> Option<Held> {
        if let Held::Parts(parts) = self { parts.get(position).cloned() } else { None }
    }

    pub fn map(self, change: &mut dyn FnMut(Expr) -> Expr) -> Held {
        match self {
            Held::One(value) => Held::One(change(value)),
            Held::Parts(parts) => Held::Parts(parts.into_iter().map(|part| part.map(change)).collect()),
        }
    }

    pub fn leaves(self) -> Vec<Expr> {
        match self {
            Held::One(value) => vec![value],
            Held::Parts(parts) => parts.into_iter().flat_map(Held::leaves).collect(),
        }
    }

    /// Combines two values of one type, leaf by leaf.
    pub fn zip(self, other: Held, combine: &mut dyn FnMut(Expr, Expr) -> Expr) -> Held {
        let mut others = other.leaves().into_iter();
        self.map(&mut |one| combine(one, others.next().expect("both values have one type")))
    }
}

pub(super) fn fits_a_lane(ty: &Type) -> bool {
    matches!(ty, Type::Number | Type::Boolean | Type::Flagset | Type::Ordinal(_)) || ty.is_calendar()
}

impl Rewriter<'_> {
    pub fn register(&mut self, name: &str, ty: Type) -> (LocalId, Expr) {
        self.plan.locals.push(Local { name: name.to_owned(), ty: ty.clone(), process: None });
        let local = LocalId(self.plan.locals.len() as u32 - 1);
        (local, Expr::new(Op::Local(local), [], ty))
    }

    pub fn is_uniform(&self, value: &Expr) -> bool {
        !value.any(&|part| {
            part.op == Op::Here || local_of(part).is_some_and(|local| !self.uniform.contains(&local))
        })
    }

    pub fn run(&mut self, statement: Expr) {
        match self.stages.last_mut() {
            Some(Stage::Vector(statements)) => statements.push(statement),
            _ => self.stages.push(Stage::Vector(vec![statement])),
        }
    }

    /// Runs a statement on the lanes at work alone, with true branches.
    pub fn run_apart(&mut self, statement: Expr) {
        match self.stages.last_mut() {
            Some(Stage::Scalar(statements)) => statements.push(statement),
            _ => self.stages.push(Stage::Scalar(vec![statement])),
        }
    }

    /// Evaluates a value now, and gives one that is cheap to read and never changes.
    pub fn pin(&mut self, name: &str, value: Expr) -> Expr {
        let changes = local_of(&value).is_some_and(|local| self.depths.contains_key(&local));
        if value.operands.is_empty() && !changes {
            return value;
        }
        let (local, read) = self.register(name, value.ty.clone());
        if self.is_uniform(&value) {
            self.uniform.insert(local);
            // It goes above the statements before it, so as not to cut their stage in two.
            let is_plain = |stage: &Stage| matches!(stage, Stage::Vector(_) | Stage::Scalar(_));
            let position = self.stages.iter().rposition(|stage| !is_plain(stage)).map_or(0, |last| last + 1);
            self.stages.insert(position, Stage::Once(Expr::declare(local, value)));
        } else {
            self.run(Expr::declare(local, value));
        }
        read
    }

    pub fn pin_all(&mut self, name: &str, value: Held) -> Held {
        value.map(&mut |leaf| self.pin(name, leaf))
    }

    /// A register that statements may assign.
    pub fn variable(&mut self, name: &str, value: Expr) -> (LocalId, Expr) {
        let (local, read) = self.register(name, value.ty.clone());
        self.depths.insert(local, self.guards.len());
        self.run(Expr::declare(local, value));
        (local, read)
    }

    pub fn variables(&mut self, name: &str, value: Held) -> Held {
        value.map(&mut |leaf| self.variable(name, leaf).1)
    }

    /// Gives a local of the original its first value.
    pub fn bind(&mut self, local: LocalId, value: Held) {
        let name = self.plan.locals[local.0 as usize].name.clone();
        let held = if self.assigned.contains(&local) {
            self.variables(&name, value)
        } else {
            self.pin_all(&name, value)
        };
        self.bindings.insert(local, held);
    }

    /// Assigns registers, in the lanes at work.
    pub fn assign(&mut self, place: Held, mut value: Held) -> Option<()> {
        if matches!(value, Held::Parts(_)) {
            value = self.pin_all("next", value);
        }
        for (place, value) in place.leaves().into_iter().zip(value.leaves()) {
            // The lanes that were already off at its declaration never read it.
            let value = match self.mask_from(*self.depths.get(&local_of(&place)?)?) {
                Some(mask) => Expr::choose(mask, value, place.clone()),
                None => value,
            };
            self.run(place.assign(value));
        }
        Some(())
    }
}
