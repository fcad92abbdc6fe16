//! The outer variables that some syntax names, found before their types are known.

use std::collections::BTreeSet;

use crate::check::calls::full_name;
use crate::source::Span;
use crate::syntax::ast::{
    self, BinaryOp, ExprKind, Filter, OptionKind, Over, Path, Pattern, Piece, Repeat, StatementKind,
    TableSource, Value,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    /// Inside `peek(..)`.
    Peek,
    /// Assigned on some lines or in some branch, so that the old value shows through.
    Patch,
    Keep,
}

pub(super) struct Mention {
    pub path: Path,
    pub how: Use,
    /// It is in a side of an `if`, an `and` or an `or`.
    pub guarded: bool,
}

/// The operands that an expression may not need.
pub(super) fn guarded_parts(expr: &ast::Expr) -> Vec<&ast::Expr> {
    match &expr.kind {
        ExprKind::If(_, then, otherwise) => vec![then, otherwise],
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _, right) => vec![right],
        ExprKind::Match(matching) => matching.arms.iter().map(|(_, value)| value).collect(),
        _ => Vec::new(),
    }
}

#[derive(Default)]
pub(super) struct Mentions {
    /// From left to right.
    pub found: Vec<Mention>,
    /// The first statement that does something besides computing a value.
    pub effect: Option<Span>,
    /// The block's own variables, which hide outer ones.
    own: Vec<Path>,
    peeking: bool,
    guarded: Vec<Span>,
    in_branch: bool,
}

impl Mentions {
    pub fn of_value(value: &Value) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.value(value);
        mentions
    }

    pub fn of_statement(statement: &ast::Statement) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.statement(statement);
        mentions
    }

    fn note(&mut self, path: &Path, how: Use) {
        let name = full_name(path);
        if !self.own.iter().any(|own| full_name(own) == name) {
            let within = |part: &Span| part.start <= path.span.start && path.span.end <= part.end;
            let guarded = self.in_branch || self.guarded.iter().any(within);
            self.found.push(Mention {
                path: path.clone(),
                how: if self.peeking { Use::Peek } else { how },
                guarded,
            });
        }
    }

    fn assigned(&mut self, path: &Path) {
        let name = full_name(path);
        if !self.found.iter().any(|kept| kept.how == Use::Keep && full_name(&kept.path) == name) {
            self.own.push(path.clone());
        }
    }

    fn own_scalar(&mut self, name: &ast::Name) {
        self.own.push(Path { prefix: Vec::new(), name: name.clone(), span: name.span });
    }

    /// Walks an inner block, and gives the variables that it assigned.
    fn scoped(&mut self, walk: impl FnOnce(&mut Self)) -> Vec<Path> {
        let outer = self.own.len();
        walk(self);
        self.own.split_off(outer)
    }

    fn block(&mut self, block: &[ast::Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &ast::Statement) {
        match &statement.kind {
            StatementKind::Assign { targets, value } => {
                self.value(value);
                targets.iter().for_each(|target| self.assigned(target));
            }
            StatementKind::Sample { targets, value } => {
                self.expr(value);
                targets.iter().for_each(|target| self.assigned(target));
            }
            StatementKind::Return(value) => self.value(value),
            StatementKind::Const { names, .. } => names.iter().for_each(|name| self.own_scalar(name)),
            StatementKind::If { condition, then, otherwise } => {
                self.expr(condition);
                let blocks = [&then[..], otherwise.as_deref().unwrap_or_default()];
                let was_in_branch = std::mem::replace(&mut self.in_branch, true);
                let sides = blocks.map(|block| self.scoped(|this| this.block(block)));
                self.in_branch = was_in_branch;
                let names = sides.each_ref().map(|side| side.iter().map(full_name).collect::<BTreeSet<_>>());
                self.patched(sides.concat(), |path| {
                    !names.iter().all(|side| side.contains(&full_name(path)))
                });
            }
            StatementKind::Where { filter, body } => {
                self.filter(filter);
                let assigned = self.scoped(|this| this.block(body));
                self.patched(assigned, |path| !path.prefix.is_empty());
            }
            StatementKind::Span { range, body, .. } => {
                self.range(range);
                let assigned = self.scoped(|this| this.block(body.as_deref().unwrap_or_default()));
                self.patched(assigned, |path| !path.prefix.is_empty());
            }
            StatementKind::KeepWhere(filter) => self.filter(filter),
            StatementKind::Table(table) => self.table(&table.source),
            StatementKind::Row(cells) => self.exprs(cells.iter().flat_map(|cell| &cell.value)),
            StatementKind::Expect { value, .. } => self.expr(value),
            StatementKind::Loop { repeat, body } => {
                if let Repeat::List(_, values) = repeat {
                    self.exprs(values);
                }
                if let Repeat::Range(name, _) | Repeat::List(name, _) = repeat {
                    self.own_scalar(name);
                }
                self.block(body);
            }
            StatementKind::Iterate(iteration) => self.iteration(iteration),
            StatementKind::Keep(paths) => paths.iter().for_each(|path| self.note(path, Use::Keep)),
            StatementKind::Montecarlo { count, body } => {
                self.expr(count);
                self.scoped(|this| this.block(body));
                for statement in body {
                    if let StatementKind::Sample { targets, .. } = &statement.kind {
                        targets.iter().for_each(|target| self.assigned(target));
                    }
                }
            }
            StatementKind::Show(_) | StatementKind::Write(_) => {
                self.effect = self.effect.or(Some(statement.span))
            }
            _ => {}
        }
    }

    fn patched(&mut self, assigned: Vec<Path>, is_partial: impl Fn(&Path) -> bool) {
        assigned.iter().filter(|path| is_partial(path)).for_each(|path| self.note(path, Use::Patch));
        self.own.extend(assigned);
    }

    fn value(&mut self, value: &Value) {
        self.scoped(|this| match value {
            Value::Expr(expr) => this.expr(expr),
            Value::With(block) => this.block(block),
            Value::Iterate(iteration) => this.iteration(iteration),
            Value::Initial(initial) => {
                this.exprs(&initial.limit);
                this.block(&initial.initial);
                this.block(&initial.body);
                this.expr(&initial.test);
                this.exprs(
                    initial.results.iter().flat_map(|result| result.mask.iter().chain([&result.value])),
                );
            }
        });
    }

    fn iteration(&mut self, iteration: &ast::Iteration) {
        self.scoped(|this| {
            if let Over::Pairs(pairs) = &iteration.over {
                this.exprs(pairs.iter().map(|(_, values)| values));
                this.own.extend(pairs.iter().map(|(name, _)| name.clone()));
            }
            this.exprs(iteration.scan.iter().flat_map(|order| &order.keys).map(|key| &key.value));
            this.exprs(&iteration.when);
            this.block(&iteration.body);
        });
    }

    fn table(&mut self, source: &TableSource) {
        match source {
            TableSource::Rows(block) => drop(self.scoped(|this| this.block(block))),
            TableSource::Where(filter) => self.filter(filter),
            TableSource::Cross { join, .. } => {
                self.exprs(join.iter().flat_map(|(by, at)| by.iter().chain(at)))
            }
            TableSource::By { keys, .. } | TableSource::Slices { keys, .. } => self.exprs(keys),
            TableSource::Call(call) => self.call(call),
            TableSource::Autodiff => {}
        }
    }

    fn filter(&mut self, filter: &Filter) {
        let (Filter::Condition(value) | Filter::Link { value, .. }) = filter;
        self.expr(value);
    }

    fn range(&mut self, range: &ast::Range) {
        self.exprs(range.low.iter().chain(&range.high));
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ast::Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &ast::Expr) {
        self.guarded.extend(guarded_parts(expr).iter().map(|part| part.span));
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Old(_) | ExprKind::StrayOptions(..) => {}
            ExprKind::Variable(path) => self.note(path, Use::Read),
            ExprKind::Text(pieces) | ExprKind::Markdown(pieces) | ExprKind::FilePath(pieces) => {
                self.exprs(pieces.iter().filter_map(|piece| match piece {
                    Piece::Value { value, .. } => Some(value),
                    Piece::Literal(_) | Piece::Range(_) => None,
                }));
            }
            ExprKind::Unary(_, inner)
            | ExprKind::Into(inner, _)
            | ExprKind::Spread(inner)
            | ExprKind::ToEnum(_, inner) => {
                self.expr(inner);
            }
            ExprKind::Binary(_, left, right) => self.exprs([&**left, right]),
            ExprKind::If(condition, then, otherwise) => self.exprs([&**condition, then, otherwise]),
            ExprKind::Match(matching) => {
                self.expr(&matching.subject);
                for (pattern, value) in &matching.arms {
                    match pattern {
                        Pattern::Value(value) => self.expr(value),
                        Pattern::Range(range) => self.range(range),
                    }
                    self.expr(value);
                }
            }
            ExprKind::Tuple(elements) => self.exprs(elements),
            ExprKind::Array { low, items } => self.exprs(low.as_deref().into_iter().chain(items)),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Index(index) => {
                self.expr(&index.target);
                self.exprs(index.runs.iter().flatten().flat_map(|key| key.label.iter().chain([&key.value])));
                self.options(&index.options);
            }
        }
    }

    fn call(&mut self, call: &ast::Call) {
        let (name, was_peeking) = (full_name(&call.function), self.peeking);
        if name.starts_with("dependency.") {
            return;
        }
        self.peeking |= name == "peek";
        let labelled = call.labelled.iter().flat_map(|(_, values)| values);
        self.exprs(call.arguments.iter().chain(&call.group_arguments).chain(labelled));
        self.options(&call.options);
        self.peeking = was_peeking;
    }

    fn options(&mut self, options: &[ast::CallOption]) {
        for option in options {
            match &option.kind {
                OptionKind::By(keys) | OptionKind::At(keys) => self.exprs(keys),
                OptionKind::Sort(order) | OptionKind::Scan(order) => {
                    self.exprs(order.keys.iter().map(|key| &key.value))
                }
                OptionKind::When(value) | OptionKind::Default(value) => self.expr(value),
                OptionKind::Over { key, window } => {
                    self.exprs(key);
                    self.range(window);
                }
                OptionKind::DefaultFail | OptionKind::Cross { .. } => {}
            }
        }
    }
}
