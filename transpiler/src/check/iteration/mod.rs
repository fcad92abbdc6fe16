//! `each` and `for`: the shape of a loop, and the order in which its parts are checked.

mod diagram;
mod header;
mod keep;
mod montecarlo;
mod moves;
mod repeat;
mod results;
mod rules;

use std::collections::HashSet;

use super::{Checked, Checker, Expr, Iteration, Place, StatementKind, VariableId};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Over, Path, StatementKind as Syntax, Value};
use crate::types::{TableId, Type};

/// A loop whose body is being checked.
pub(super) struct Frame {
    is_each: bool,
    table: TableId,
    /// The current line, as a scalar.
    line: Expr,
    first_variable: VariableId,
    /// How many `with` blocks enclose the loop.
    blocks: usize,
    pairs: Vec<Pair>,
    kept: Vec<(TableId, String)>,
    in_condition: bool,
    /// In a `montecarlo` block, what it has sampled so far.
    samples: Option<Vec<(Path, super::Sample)>>,
    // Only the outermost loop's are used of those below.
    varying: HashSet<VariableId>,
    required: bool,
    /// With `scan`, the spellings of its first keys that ascend.
    ascending: Option<Vec<String>>,
    large_join: Option<(Vec<String>, Span)>,
}

impl Frame {
    fn new(table: TableId, line: Expr, first_variable: VariableId, blocks: usize) -> Frame {
        let (pairs, kept, varying, samples, ascending, large_join) = Default::default();
        let [is_each, in_condition, required] = [false; 3];
        Frame {
            is_each,
            table,
            line,
            first_variable,
            blocks,
            pairs,
            kept,
            in_condition,
            samples,
            varying,
            required,
            ascending,
            large_join,
        }
    }
}

/// `name in vector`.
struct Pair {
    name: String,
    variable: VariableId,
    spelling: String,
    is_line_key: bool,
}

/// A body as it is written: `keep`s, then other statements, then perhaps a `return`.
struct Body<'a> {
    keeps: Vec<&'a Path>,
    statements: &'a [ast::Statement],
    returned: Option<(&'a Value, Span)>,
}

impl<'a> Body<'a> {
    fn of(mut statements: &'a [ast::Statement]) -> Body<'a> {
        let (mut keeps, mut returned) = (Vec::new(), None);
        while let [ast::Statement { kind: Syntax::Keep(paths), .. }, rest @ ..] = statements {
            keeps.extend(paths);
            statements = rest;
        }
        if let [rest @ .., ast::Statement { kind: Syntax::Return(value), span, .. }] = statements {
            returned = Some((value, *span));
            statements = rest;
        }
        Body { keeps, statements, returned }
    }
}

impl Checker<'_> {
    /// Gives a value for each target.
    pub(super) fn iterate(&mut self, written: &ast::Iteration, targets: usize) -> Checked<Vec<Expr>> {
        let Body { keeps, statements: body, returned } = Body::of(&written.body);
        self.check_shape(written, body, !keeps.is_empty(), returned.map(|(_, span)| span), targets)?;
        let (table, vectors) = self.iteration_table(written)?;
        let order = written
            .scan
            .as_ref()
            .map(|order| self.scan_order(order, written, table, &vectors))
            .transpose()?;

        let (outer, span, first_variable) = (self.scope.clone(), self.span, self.next_variable());
        let (local, line) = self.new_local("line", Type::Ordinal(table));
        let ascending = written.scan.as_ref().map(|order| self.ascending_keys(order, written, table));
        let (is_each, blocks) = (matches!(written.over, Over::Each(_)), self.around.returns.len());
        let frame = Frame { is_each, ascending, ..Frame::new(table, line, first_variable, blocks) };
        self.around.loops.push(frame);
        let mut iteration = Iteration {
            table,
            line: local,
            order,
            keeps: Vec::new(),
            header: Vec::new(),
            when: None,
            body: Vec::new(),
            results: Vec::new(),
            required: false,
        };
        let outcome = self.inside(Place::Iteration, |this| {
            iteration.keeps = this.all(&keeps, |this, path| this.keep(path))?;
            let (header, when) = this.capture(|this| this.loop_header(written, vectors, body));
            (iteration.header, iteration.when) = (header, when?);
            let (statements, results) = this.capture(|this| {
                this.statements(body);
                returned.map_or(Ok(Vec::new()), |(value, span)| this.results(value, span, table, targets))
            });
            (iteration.body, iteration.results) = (statements, results?);
            Checked::Ok(())
        });
        iteration.required = self.around.loops[0].required;
        let frame = self.around.loops.pop().expect("it was pushed above");
        let inner = std::mem::replace(&mut self.scope, outer);
        self.note_ended(
            &inner,
            Code::LoopLocal,
            "it belongs to this loop, and lasts for one iteration",
            "`return` it, or define it above the loop and `keep` it",
        );
        outcome?;

        self.release_kept(&mut iteration.keeps, &frame, &inner);
        iteration.results.iter().for_each(|result| self.note_definition(result.variable, false));
        let mut values: Vec<Expr> =
            iteration.results.iter().map(|result| self.read(result.variable).at(result.value.span)).collect();
        self.span = span;
        self.push(StatementKind::Iterate(Box::new(iteration)));
        if targets == 1 && values.len() > 1 {
            values = vec![self.tuple_of(values, span)?];
        }
        Ok(values)
    }

    fn check_shape(
        &self,
        written: &ast::Iteration,
        body: &[ast::Statement],
        keeps: bool,
        returns: Option<Span>,
        targets: usize,
    ) -> Checked {
        let header = written.header;
        // A misplaced `keep` or `return` has a better error of its own.
        if body.iter().any(|statement| {
            matches!(statement.kind, Syntax::Keep(_) | Syntax::State { .. } | Syntax::Return(_))
        }) {
            return Ok(());
        }
        match (keeps, written.scan.is_some(), returns, targets) {
            (true, false, ..) => {
                refuse!(
                    KeepNeedsScan, header,
                    "this loop keeps a variable, so it needs an order",
                    note: "what an iteration sees depends on those before it",
                    help: "add `scan key` to the header, or `scan auto` for line order",
                )
            }
            (false, true, ..) => refuse!(
                ScanNeedsKeep, header,
                "this loop has a `scan` and keeps nothing",
                note: "with no state the order cannot matter, and it would only stop the loop from \
                       running in parallel",
                help: "remove `scan`, or add `keep name` at the top of the body",
            ),
            (false, _, None, _) | (_, _, None, 1..) => refuse!(
                NoResult, header,
                "this loop has no `return`",
                note: "only what a loop returns or keeps outlives it",
                help: "end the body with `return value`",
            ),
            (.., Some(span), _) if written.when.is_some() => {
                refuse!(
                    WhenWithReturn, span,
                    "a loop with `when` cannot return",
                    note: "a line that is skipped would have no result",
                    help: "remove `when`, and return `if .. then .. else ..`",
                )
            }
            (.., Some(_), 0) => {
                refuse!(
                    NoResult, header,
                    "this loop returns values that nothing takes",
                    help: "assign them, as in `T.X = each T`",
                )
            }
            _ => Ok(()),
        }
    }

    fn nearest_each(&self) -> Option<&Frame> {
        self.around.loops.last().filter(|frame| frame.is_each)
    }

    fn frame(&mut self) -> &mut Frame {
        self.around.loops.last_mut().expect("a loop is being checked")
    }
}
