//! Infers which lines of a dependency a change of some lines can reach, by following it through the
//! definition's statements.

use std::collections::{BTreeMap, HashMap};

use super::{Hop, Reach};
use crate::check::{Aggregation, Expr, ExprKind, Input, Iteration, Statement, StatementKind, VariableId};
use crate::kernel::{LocalId, Op};
use crate::types::TableId;

/// Where a change starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seed {
    /// Some lines of a variable.
    Variable(VariableId),
    /// New lines of a table.
    Table(TableId),
}

/// The lines on which a value may have changed, as paths from those of the seed.
#[derive(Clone, Default)]
struct Spread {
    own: Vec<Vec<Hop>>,
    /// In the body of a loop, the iterations in which any of its lines may have.
    iterations: Vec<Vec<Hop>>,
    total: bool,
}

fn add_paths(paths: &mut Vec<Vec<Hop>>, more: Vec<Vec<Hop>>) {
    for path in more {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
}

impl Spread {
    fn same_lines(holds: bool) -> Spread {
        Spread { own: Vec::from_iter(holds.then(Vec::new)), ..Spread::default() }
    }

    fn is_none(&self) -> bool {
        !self.total && self.own.is_empty() && self.iterations.is_empty()
    }

    fn and(mut self, other: Spread) -> Spread {
        add_paths(&mut self.own, other.own);
        add_paths(&mut self.iterations, other.iterations);
        Spread { total: self.total || other.total, ..self }
    }

    /// As seen by something that may read any line.
    fn blurred(self) -> Spread {
        Spread { total: self.total || !self.own.is_empty(), own: Vec::new(), ..self }
    }

    fn through(mut self, link: &Expr, upstream: TableId, goes_up: bool) -> Spread {
        if link.table != upstream {
            self.own.iter_mut().for_each(|path| path.push(Hop { link: link.clone(), upstream, goes_up }));
        }
        self
    }

    /// A result of a loop, with a line for each iteration.
    fn collected(self) -> Spread {
        let Spread { iterations, total, .. } = self.blurred();
        Spread { own: iterations, iterations: Vec::new(), total }
    }
}

pub(super) struct Flow<'a> {
    statements: &'a [Statement],
    result: &'a Expr,
    /// The definition's own variables start here.
    first: VariableId,
    /// Those that the paths so far go through.
    pub links: Vec<Expr>,
    seed: Seed,
    variables: HashMap<VariableId, Spread>,
    /// How the filters in force may have changed.
    live: BTreeMap<TableId, Spread>,
    /// The current line of the outermost loop, if its iterations are independent.
    current: Option<LocalId>,
    /// It has met an operation on whole tables.
    lost: bool,
}

impl<'a> Flow<'a> {
    pub fn new(statements: &'a [Statement], result: &'a Expr, first: VariableId) -> Self {
        let (seed, (links, variables, live)) = (Seed::Variable(first), Default::default());
        Flow { statements, result, first, links, seed, variables, live, current: None, lost: false }
    }

    /// `related` says that the source's table is upstream or downstream of the dependency's.
    pub fn of_source(&mut self, source: VariableId, table: TableId, related: bool) -> Reach {
        let itemwise = related && table != TableId::SCALAR;
        match self.reach(Seed::Variable(source)).filter(|_| itemwise) {
            // A way down to the members of a group and up again leads back to the same line.
            Some(Reach::Paths(_)) if table == self.result.table => Reach::Paths(vec![Vec::new()]),
            reach => reach.unwrap_or(Reach::All),
        }
    }

    /// Gives nothing if the result does not depend on the seed.
    pub fn reach(&mut self, seed: Seed) -> Option<Reach> {
        (self.seed, self.variables, self.lost) = (seed, HashMap::new(), false);
        self.block(self.statements);
        let spread = self.of(self.result);
        if spread.total || self.lost {
            return Some(Reach::All);
        }
        self.links.extend(spread.own.iter().flatten().map(|hop| hop.link.clone()));
        (!spread.is_none()).then_some(Reach::Paths(spread.own))
    }

    fn block(&mut self, statements: &[Statement]) {
        let live = self.live.clone();
        for statement in statements {
            match &statement.kind {
                StatementKind::Assign { variable, value, .. } => {
                    let spread = self.of(value);
                    self.variables.insert(*variable, spread);
                }
                StatementKind::Restrict(holds) => {
                    let spread = self.of(holds).and(self.lines(holds.table));
                    self.live.insert(holds.table, spread);
                }
                StatementKind::Block(body) => self.block(body),
                StatementKind::If { condition, branches, merges } => {
                    branches.iter().for_each(|branch| self.block(branch));
                    for &(merged, [then, otherwise]) in merges {
                        let spread =
                            self.of(condition).and(self.variable(then)).and(self.variable(otherwise));
                        self.variables.insert(merged, spread);
                    }
                }
                StatementKind::Operation { arguments, .. } => {
                    arguments
                        .iter()
                        .for_each(|argument| argument.for_each_input(&mut |input| self.operate(input)));
                }
                StatementKind::Iterate(iteration) => self.iterate(iteration),
                _ => self.lost = true,
            }
        }
        self.live = live;
    }

    fn operate(&mut self, input: &Input) {
        let spread = match input {
            Input::Lines(table) | Input::Count(table) => self.lines(*table),
            Input::Vector(value) | Input::Links(value) | Input::Scalar(value) => self.of(value),
        };
        self.lost |= !spread.is_none();
    }

    fn iterate(&mut self, iteration: &Iteration) {
        let outer = self.current;
        let independent = outer.is_none() && iteration.order.is_none();
        self.current = if independent { Some(iteration.line) } else { outer };
        self.block(&iteration.header);
        self.block(&iteration.body);
        let lines = self.lines(iteration.table);
        if independent {
            for result in &iteration.results {
                let spread = self.of(&result.value).collected().and(lines.clone());
                self.variables.insert(
                    result.variable,
                    if result.factors.is_some() { spread.blurred() } else { spread },
                );
            }
        } else {
            // One iteration feeds the next, so whatever reaches the loop reaches all that it gives.
            let keys = iteration.order.iter().flatten().map(|key| &key.value);
            let read =
                keys.chain(&iteration.when).chain(iteration.results.iter().map(|result| &result.value));
            let mut spread = self.of_all(read).and(lines);
            for keep in &iteration.keeps {
                spread = spread.and(self.variable(keep.before)).and(self.variable(keep.end));
            }
            let given = iteration.results.iter().map(|result| result.variable);
            for variable in given.chain(iteration.keeps.iter().map(|keep| keep.after)) {
                self.variables.insert(variable, spread.clone().blurred());
            }
        }
        self.current = outer;
    }

    fn variable(&self, variable: VariableId) -> Spread {
        let seed = Spread::same_lines(self.seed == Seed::Variable(variable));
        self.variables.get(&variable).cloned().unwrap_or(seed)
    }

    /// The lines that may have come or gone.
    fn lines(&self, table: TableId) -> Spread {
        self.live
            .get(&table)
            .cloned()
            .unwrap_or_default()
            .and(Spread::same_lines(self.seed == Seed::Table(table)))
    }

    /// Whether a link can be followed with no evaluation of the definition.
    fn is_fixed(&self, link: &Expr) -> bool {
        let is_own = |part: &Expr| matches!(*part.kind, ExprKind::Find { .. } | ExprKind::Live);
        !link.depends_on(&|variable| variable >= self.first) && !link.any(&mut |part| is_own(part))
    }

    fn of_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Spread {
        exprs.into_iter().fold(Spread::default(), |spread, expr| spread.and(self.of(expr)))
    }

    fn of(&mut self, expr: &Expr) -> Spread {
        let spread = match &*expr.kind {
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Apply(_, operands) => self.of_all(operands),
            ExprKind::Line => Spread::default(),
            ExprKind::Live => self.lines(expr.table),
            ExprKind::Count(table) => self.lines(*table).blurred(),
            ExprKind::At { line, value, implicit } => {
                let read = self.of(value);
                let is_broadcast = (*implicit || matches!(*line.kind, ExprKind::Line)) && self.is_fixed(line);
                let read = if is_broadcast {
                    read.through(line, value.table, false)
                } else {
                    self.at(read, value.table, line)
                };
                read.and(self.of(line))
            }
            ExprKind::Find { table, keys, wanted } => {
                self.of_all(keys).and(self.lines(*table)).blurred().and(self.of_all(wanted))
            }
            ExprKind::Fold { call, group, optional, default } => {
                let is_own_group = !optional && matches!(*group.kind, ExprKind::Line);
                self.fold(call, is_own_group).and(self.of_all([group, default]))
            }
            ExprKind::PerLine(line, body) if self.current.is_none() => {
                self.current = Some(*line);
                let spread = self.of(body).collected();
                self.current = None;
                spread
            }
            _ => self.of_all(expr.children()).and(self.lines(expr.table)).blurred(),
        };
        let spread = spread.and(Spread::same_lines(self.seed == Seed::Table(expr.table)));
        if expr.is_scalar() { spread.blurred() } else { spread }
    }

    /// A vector, read at the current line of a loop, at the one upstream of that, or anywhere.
    fn at(&self, read: Spread, table: TableId, line: &Expr) -> Spread {
        match &*line.kind {
            ExprKind::Apply(Op::Local(local), _) if self.current == Some(*local) => {
                Spread { own: Vec::new(), ..read.clone() }
                    .and(Spread { iterations: read.own, ..Spread::default() })
            }
            ExprKind::At { line, value: link, .. }
                if link.ty == crate::types::Type::Ordinal(table) && self.is_link(link) =>
            {
                self.at(read.through(link, table, false), link.table, line)
            }
            _ => read.blurred(),
        }
    }

    /// Whether these are the line numbers of an upstream table, broadcast.
    fn is_link(&self, link: &Expr) -> bool {
        let ExprKind::At { value, implicit: true, .. } = &*link.kind else { return false };
        matches!(*value.kind, ExprKind::Line) && self.is_fixed(link)
    }

    fn fold(&mut self, call: &Aggregation, is_own_group: bool) -> Spread {
        let keys = call.order.iter().map(|key| &key.value);
        let members =
            self.of_all(call.arguments.iter().chain(&call.when).chain(keys)).and(self.lines(call.source));
        let groups = self.of_all(&call.group_arguments);
        if is_own_group && call.groups == self.result.table && self.is_fixed(&call.group) {
            members.through(&call.group, call.groups, true).and(groups)
        } else {
            members.and(groups).and(self.of(&call.group)).blurred()
        }
    }
}
