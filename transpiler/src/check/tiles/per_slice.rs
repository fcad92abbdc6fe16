//! Turns the expressions of a sliced tile, checked as if for one slice, into one pass for all slices.
//!
//! A table that the slice's filter reaches knows the slice of each line. Any other is paired with
//! every slice when it must be. An aggregator gets the slice as one more key.

use std::collections::BTreeMap;

use crate::check::refusal::unsupported;
use crate::check::{
    Aggregation, Argument, Checked, Checker, Expr, ExprKind, Input, Output, SortKey, Statement,
    StatementKind, VariableId,
};
use crate::kernel::Op;
use crate::types::{TableId, Type};

/// The slicing of the tile being checked.
#[derive(Debug, Clone)]
pub(in crate::check) struct Slicing {
    pub slices: TableId,
    /// The value of `slices:`.
    pub filter: Expr,
    /// A scalar that stands for the slice until the expressions are rewritten.
    pub current: VariableId,
    /// The slice of each line, for the tables that the filter reaches and for the tile's own groups.
    pub of_lines: BTreeMap<TableId, Expr>,
}

/// Lines that each stand for one line of some table in one slice.
#[derive(Clone)]
pub(in crate::check) struct Frame {
    pub line: Expr,
    pub slice: Expr,
}

impl Frame {
    /// A value of the original table on the frame's lines.
    pub fn read(&self, expr: &Expr) -> Expr {
        if expr.is_scalar() {
            expr.clone().spread(self.slice.table)
        } else {
            expr.clone().on(self.line.clone())
        }
    }
}

impl Checker<'_> {
    /// In a sliced tile, a vector of `Slices` is a scalar.
    pub(in crate::check) fn in_current_slice(&self, vector: Expr) -> Expr {
        match &self.around.slicing {
            Some(slicing) if vector.table == slicing.slices => {
                vector.read_at(self.read(slicing.current), false)
            }
            _ => vector,
        }
    }

    /// The slice of each line of a table, if the tile's filter reaches it.
    pub(in crate::check) fn slice_of(&self, table: TableId) -> Option<Expr> {
        let Slicing { filter, of_lines, slices, .. } = self.around.slicing.as_ref()?;
        match table {
            _ if table == *slices => Some(Expr::line(table, self.span)),
            _ => of_lines.get(&table).cloned().or_else(|| self.follow(filter.clone(), table).ok()),
        }
    }

    pub(in crate::check) fn varies_by_slice(&self, expr: &Expr) -> bool {
        let Some(slicing) = &self.around.slicing else { return false };
        let is_filtered = |table| {
            (table != slicing.slices || slicing.filter.table == table) && self.slice_of(table).is_some()
        };
        expr.any(&mut |part| match &*part.kind {
            ExprKind::Variable(variable) => *variable == slicing.current,
            ExprKind::Fold { call, .. } | ExprKind::Scan { call, .. } => is_filtered(call.source),
            ExprKind::Find { table, .. } => is_filtered(*table),
            _ => false,
        })
    }

    /// Whether an operation reads lines that the slices part, for a table of the script that they do not.
    fn mixes_slices(&self, arguments: &[Argument], outputs: &[Output]) -> bool {
        let mut reads_sliced = false;
        for argument in arguments {
            argument.for_each_input(&mut |input| {
                reads_sliced |= matches!(input, Input::Lines(table) if self.slice_of(*table).is_some());
            });
        }
        let is_named =
            |table| table == TableId::SCALAR || self.scope.tables.values().any(|&named| named == table);
        reads_sliced
            && outputs.iter().any(|output| match *output {
                Output::Variable(variable) => {
                    let table = self.variable(variable).table;
                    is_named(table) && self.slice_of(table).is_none()
                }
                Output::Table(_) => false,
            })
    }

    /// Every line that a table has in every slice.
    pub(super) fn slice_frame(&mut self, table: TableId) -> Frame {
        let (span, slices) = (self.span, self.around.slicing.as_ref().expect("a sliced tile").slices);
        if let Some(slice) = self.slice_of(table) {
            return Frame { line: Expr::line(table, span), slice };
        }
        if table == TableId::SCALAR {
            return Frame {
                line: Expr { table: slices, ..Expr::line_constant(0, span) },
                slice: Expr::line(slices, span),
            };
        }
        let bounds = [slices, table].map(|table| self.program.tables[table.0 as usize].bound);
        let pairs =
            self.hidden_table("", bounds[0].zip(bounds[1]).map(|(left, right)| left.saturating_mul(right)));
        self.operate("cross", vec![Argument::count(slices), Argument::count(table)], Some(pairs), []);
        let [slice, line] =
            [Op::Divide, Op::Remainder].map(|op| Expr::line(pairs, span).with(op, Expr::count(table, span)));
        if [slices, table].iter().any(|&table| self.state(table).filters > 0) {
            let live = Expr::live(table, span)
                .on(line.clone())
                .with(Op::And, Expr::live(slices, span).on(slice.clone()));
            self.push(StatementKind::Restrict(live));
        }
        Frame { line, slice }
    }

    /// A frame whose lines count as sliced for the rest of the tile.
    pub(in crate::check) fn sliced_copy(&mut self, table: TableId) -> Frame {
        let frame = self.slice_frame(table);
        let slicing = self.around.slicing.as_mut().expect("a sliced tile");
        slicing.of_lines.insert(frame.slice.table, frame.slice.clone());
        frame
    }

    /// For each line of a table that the slices do not reach, its line of the frame in the current slice.
    pub(in crate::check) fn line_in_current_slice(&self, table: TableId) -> Expr {
        let (span, current) = (self.span, self.around.slicing.as_ref().expect("a sliced tile").current);
        let first = self.read(current).with(Op::Multiply, Expr::count(table, span));
        Expr::line(table, span).typed(Type::LINE).with(Op::Add, first)
    }

    /// The values of an expression on the lines of a frame of its table.
    pub(super) fn in_frame(&mut self, expr: &Expr, frame: &Frame) -> Expr {
        if !self.varies_by_slice(expr) {
            return frame.read(expr);
        }
        let (table, span) = (frame.slice.table, expr.span);
        let kind = match &*expr.kind {
            ExprKind::Variable(_) => return frame.slice.clone(),
            ExprKind::Apply(..) => return self.operation_in_frame(expr, frame),
            ExprKind::At { line, value, .. } => {
                let line = self.in_frame(line, frame);
                return self
                    .in_frame(value, &Frame { line, slice: frame.slice.clone() })
                    .typed(expr.ty.clone());
            }
            ExprKind::Find { table, keys, wanted } => {
                let wanted = wanted.iter().map(|key| self.in_frame(key, frame));
                let (mut keys, mut wanted): (Vec<_>, Vec<_>) = (keys.clone(), wanted.collect());
                if let Some(slice) = self.slice_of(*table) {
                    keys.push(slice);
                    wanted.push(frame.slice.clone());
                }
                ExprKind::Find { table: *table, keys, wanted }
            }
            ExprKind::Fold { call, group, optional, default } => {
                let (group, default) = (self.in_frame(group, frame), self.in_frame(default, frame));
                let (sliced, keys) = match call.parts().any(|part| self.varies_by_slice(part))
                    || self.slice_of(call.source).is_some()
                {
                    true => self.aggregation_by_slice(call),
                    false => (call.clone(), None),
                };
                let (group, optional) = match keys {
                    Some(keys) => {
                        let find = ExprKind::Find {
                            table: sliced.groups,
                            keys,
                            wanted: vec![frame.slice.clone(), group],
                        };
                        (Expr::new(find, Type::LINE, table, span), true)
                    }
                    None if sliced.groups == call.groups => (group, *optional),
                    None => (frame.slice.clone(), false),
                };
                ExprKind::Fold { call: sliced, group, optional, default }
            }
            ExprKind::Scan { call, default } => {
                let source = self.slice_frame(call.source);
                let (sliced, default) =
                    (self.aggregation_over(call, &source).0, self.in_frame(default, &source));
                let line = match sliced.source == call.source {
                    true => frame.line.clone(),
                    false => frame
                        .slice
                        .clone()
                        .with(Op::Multiply, Expr::count(call.source, span))
                        .with(Op::Add, frame.line.clone()),
                };
                return Expr::new(
                    ExprKind::Scan { call: sliced, default },
                    expr.ty.clone(),
                    source.slice.table,
                    span,
                )
                .on(line);
            }
            ExprKind::Line | ExprKind::Live | ExprKind::Count(_) | ExprKind::PerLine(..) => {
                return frame.read(expr);
            }
        };
        Expr::new(kind, expr.ty.clone(), table, span)
    }

    /// Moves whole to the frame's lines, since its operands may share locals.
    fn operation_in_frame(&mut self, expr: &Expr, frame: &Frame) -> Expr {
        let ExprKind::Apply(op, operands) = &*expr.kind else { return self.in_frame(expr, frame) };
        let operands = operands.iter().map(|operand| self.operation_in_frame(operand, frame)).collect();
        Expr::new(ExprKind::Apply(op.clone(), operands), expr.ty.clone(), frame.slice.table, expr.span)
    }

    fn aggregation_by_slice(&mut self, call: &Aggregation) -> (Aggregation, Option<Vec<Expr>>) {
        let source = self.slice_frame(call.source);
        self.aggregation_over(call, &source)
    }

    /// If the groups are new, it also gives the slice and the former group of each.
    fn aggregation_over(&mut self, call: &Aggregation, source: &Frame) -> (Aggregation, Option<Vec<Expr>>) {
        let (table, group) = (source.slice.table, self.in_frame(&call.group, source));
        let is_kept = self.slice_of(call.groups).is_some() && self.feeds(call.groups, table);
        let (group, groups, keys) = if call.groups == TableId::SCALAR {
            (source.slice.clone(), self.slice_frame(TableId::SCALAR), None)
        } else if is_kept {
            (group, self.slice_frame(call.groups), None)
        } else {
            // Only the pairs that occur, for most groups lie in one slice.
            let (groups, keys) = (self.hidden_subset(table), [source.slice.clone(), group]);
            let arguments = vec![Argument::lines(table), Argument::vectors(keys.clone())];
            let outputs = [("group", Type::LINE, table), ("first", Type::LINE, groups)];
            let [group, first] = self.operate("group", arguments, Some(groups), outputs);
            let [slice, line] = keys.map(|key| key.on(first.clone()));
            (group, Frame { line: line.clone(), slice: slice.clone() }, Some(vec![slice, line]))
        };
        let sliced = Aggregation {
            source: table,
            groups: groups.slice.table,
            group,
            arguments: call.arguments.iter().map(|argument| self.in_frame(argument, source)).collect(),
            group_arguments: call
                .group_arguments
                .iter()
                .map(|argument| self.in_frame(argument, &groups))
                .collect(),
            when: call.when.as_ref().map(|when| self.in_frame(when, source)),
            order: call
                .order
                .iter()
                .map(|key| SortKey { value: self.in_frame(&key.value, source), ..*key })
                .collect(),
            ..call.clone()
        };
        (sliced, keys)
    }

    /// Checks a part of a tile. What that computes on the side, such as the groups of a `by`, is sliced too.
    pub(super) fn slicing_aside<R>(&mut self, check: impl FnOnce(&mut Self) -> Checked<R>) -> Checked<R> {
        let (statements, result) = self.capture(check);
        let result = result?;
        self.push_sliced(statements)?;
        Ok(result)
    }

    fn push_sliced(&mut self, statements: Vec<Statement>) -> Checked {
        for Statement { mut kind, span } in statements {
            match &mut kind {
                StatementKind::Assign { value, .. } | StatementKind::Restrict(value) => {
                    *value = self.on_own_lines(value)?;
                }
                StatementKind::Block(inner) => {
                    let (sliced, outcome) = self.capture(|this| this.push_sliced(std::mem::take(inner)));
                    outcome?;
                    *inner = sliced;
                }
                StatementKind::Operation { arguments, outputs, .. } => {
                    if self.mixes_slices(arguments, outputs) {
                        return unsupported(
                            span,
                            "a function of sliced lines, for a table that is not sliced,",
                        );
                    }
                    *arguments = self.all(arguments, Self::sliced_argument)?;
                }
                _ => {}
            }
            self.output.push(Statement { kind, span });
        }
        Ok(())
    }

    fn sliced_argument(&mut self, argument: &Argument) -> Checked<Argument> {
        let mut outcome = Ok(());
        let mut sliced = |values: &Expr| {
            self.on_own_lines(values).unwrap_or_else(|refusal| {
                outcome = Err(refusal);
                values.clone()
            })
        };
        let argument = argument.map(&mut |input| {
            Argument::Input(match input {
                Input::Vector(values) => Input::Vector(sliced(values)),
                Input::Links(values) => Input::Links(sliced(values)),
                Input::Scalar(value) => Input::Scalar(sliced(value)),
                other => other.clone(),
            })
        });
        outcome.map(|()| argument)
    }

    /// The value of each line in the one slice that it belongs to.
    fn on_own_lines(&mut self, expr: &Expr) -> Checked<Expr> {
        match (self.varies_by_slice(expr), self.slice_of(expr.table)) {
            (false, _) => Ok(expr.clone()),
            (true, Some(slice)) => {
                Ok(self.in_frame(expr, &Frame { line: Expr::line(expr.table, expr.span), slice }))
            }
            (true, None) => unsupported(
                expr.span,
                "a key, a filter or an argument that varies by slice, in a table that is not sliced,",
            ),
        }
    }
}
