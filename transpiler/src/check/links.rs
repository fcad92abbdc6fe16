//! Which tables reach which, and by what line numbers.

use super::{Checker, Expr, ExprKind};
use crate::kernel::Op;
use crate::types::{TableId, Type};

/// How the values of one table come to the lines of another.
pub(super) enum Route {
    None,
    /// Two of the chains, each from the downstream table up.
    Ambiguous([Vec<TableId>; 2]),
    /// For each downstream line, the line that it reads.
    Line(Expr),
}

impl Checker<'_> {
    /// The line of `owner` that each line of `table` designates, if it holds that dimension.
    pub(super) fn held(&self, table: TableId, owner: TableId) -> Option<Expr> {
        if table == owner {
            return Some(Expr::line(table, self.span));
        }
        self.scope.states.get(&table)?.links.get(&owner).map(|&link| self.read(link))
    }

    /// The owners of a table's primary dimensions.
    pub(super) fn key_owners(&self, table: TableId) -> Vec<TableId> {
        match &self.info(table).cross {
            Some(cross) => cross.factors.into(),
            None if table == TableId::SCALAR => Vec::new(),
            None => vec![table],
        }
    }

    pub(super) fn cross_tables(&self) -> impl Iterator<Item = (TableId, [TableId; 2])> {
        self.scope.states.keys().filter_map(|&table| Some((table, self.info(table).cross.as_ref()?.factors)))
    }

    /// The tables of which each line of this one designates a line, with no table in between.
    pub(super) fn linked(&self, table: TableId) -> Vec<TableId> {
        let Some(state) = self.scope.states.get(&table) else { return Vec::new() };
        let holds_both = |&(cross, factors): &(TableId, [TableId; 2])| {
            cross != table && factors.iter().all(|factor| state.links.contains_key(factor))
        };
        state
            .links
            .keys()
            .copied()
            .chain(self.cross_tables().filter(holds_both).map(|(cross, _)| cross))
            .collect()
    }

    /// The line of a cross table that pairs two lines of its factors.
    pub(super) fn pair(&self, cross: TableId, left: Expr, right: Expr) -> Expr {
        let info = self.info(cross).cross.clone().expect("a cross table");
        let [left_positions, right_positions] = info.positions;
        let row = left_positions.on(left).with(Op::Multiply, Expr::count(info.width, self.span));
        row.with(Op::Add, right_positions.on(right)).typed(Type::Ordinal(cross))
    }

    pub(super) fn link_line(&self, table: TableId, upstream: TableId) -> Option<Expr> {
        match &self.info(upstream).cross {
            Some(cross) => Some(self.pair(
                upstream,
                self.held(table, cross.factors[0])?,
                self.held(table, cross.factors[1])?,
            )),
            None => self.held(table, upstream),
        }
    }

    pub(super) fn route(&self, from: TableId, to: TableId) -> Route {
        if from == to {
            return Route::Line(Expr::line(to, self.span));
        }
        if from == TableId::SCALAR {
            return Route::Line(Expr { table: to, ..Expr::line_constant(0, self.span) });
        }
        if let Some(cross) = &self.info(from).cross {
            if cross.factors.contains(&to) {
                return Route::None;
            }
            return match cross.factors.map(|factor| self.route(factor, to)) {
                [Route::Line(left), Route::Line(right)] => Route::Line(self.pair(from, left, right)),
                [Route::None, _] | [_, Route::None] => Route::None,
                [ambiguous @ Route::Ambiguous(_), _] | [_, ambiguous] => ambiguous,
            };
        }
        if let Some(line) = self.held(to, from) {
            return Route::Line(line);
        }
        let mut chains = Vec::new();
        self.extend_chain(&mut vec![to], &mut vec![to], from, &mut chains);
        let plain = |chain: &Vec<TableId>| chain[1..].iter().all(|&table| self.info(table).cross.is_none());
        if chains.iter().any(plain) {
            chains.retain(plain);
        }
        match &chains[..] {
            [] => Route::None,
            [chain] => {
                let steps = chain.windows(2).filter_map(|pair| self.link_line(pair[0], pair[1]));
                steps.reduce(|line, step| step.on(line)).map_or(Route::None, Route::Line)
            }
            [one, other, ..] => Route::Ambiguous([one.clone(), other.clone()]),
        }
    }

    /// Finds the chains with no shortcut: `near` holds the tables that an earlier step could have taken.
    fn extend_chain(
        &self,
        chain: &mut Vec<TableId>,
        near: &mut Vec<TableId>,
        goal: TableId,
        found: &mut Vec<Vec<TableId>>,
    ) {
        /// Past this many, a broadcast is ambiguous beyond doubt.
        const ENOUGH: usize = 64;
        let mut next = self.linked(chain[chain.len() - 1]);
        next.retain(|table| !near.contains(table));
        if next.contains(&goal) {
            return found.push([&chain[..], &[goal]].concat());
        }
        let known = near.len();
        near.extend(&next);
        for table in next {
            if found.len() < ENOUGH {
                chain.push(table);
                self.extend_chain(chain, near, goal, found);
                chain.pop();
            }
        }
        near.truncate(known);
    }

    pub(super) fn reaches(&self, from: TableId, to: TableId) -> bool {
        from == to || from == TableId::SCALAR || matches!(self.route(from, to), Route::Line(_))
    }

    /// Whether `from` is upstream of `to`, even ambiguously.
    pub(super) fn feeds(&self, from: TableId, to: TableId) -> bool {
        !matches!(self.route(from, to), Route::None)
    }

    /// Makes `owner`'s dimension a secondary dimension of the table of `line`.
    pub(super) fn attach(&mut self, owner: TableId, line: Expr) {
        let table = line.table;
        if table != owner {
            let link =
                self.define(&format!("{} line", self.table_name(owner)), line.typed(Type::Ordinal(owner)));
            let earlier = self.state_mut(table).links.insert(owner, link);
            self.lay_over(link, earlier);
            self.attach_coarser_periods(owner, self.read(link));
        }
    }

    /// Gives the table of `origin` these dimensions of the table that `origin` designates lines of.
    pub(super) fn inherit(&mut self, source: TableId, owners: Vec<TableId>, origin: &Expr) {
        for owner in owners {
            if let Some(line) = self.held(source, owner) {
                self.attach(owner, line.on(origin.clone()));
            }
        }
    }

    /// The values of a table's own dimension.
    pub(super) fn dimension(&self, owner: TableId) -> Expr {
        self.info(owner).key.map_or_else(|| Expr::line(owner, self.span), |key| self.read(key))
    }

    /// If a vector is a dimension, however broadcast: its owner, and the line that it reads.
    pub(super) fn as_dimension(&self, expr: &Expr) -> Option<(TableId, Expr)> {
        match &*expr.kind {
            ExprKind::Variable(variable) if self.info(expr.table).key == Some(*variable) => {
                Some((expr.table, Expr::line(expr.table, expr.span)))
            }
            ExprKind::At { line, value, .. } => {
                self.as_dimension(value).map(|(owner, inner)| (owner, inner.on(line.clone())))
            }
            _ => None,
        }
    }

    pub(super) fn chain_text(&self, chain: &[TableId]) -> String {
        chain.iter().rev().map(|&table| self.table_name(table)).collect::<Vec<_>>().join(" -> ")
    }
}
