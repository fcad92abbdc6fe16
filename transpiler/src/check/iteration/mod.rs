//! `each` and `for`: their headers, what they keep, and what they return.

mod diagram;
mod montecarlo;
mod repeat;
mod rules;

use std::collections::HashSet;

use self::diagram::Class;
use super::refusal::{Refusal, plural};
use super::scope::Entry;
use super::statement::defined_names;
use super::{Checked, Checker, Collected, Expr, Iteration, Keep, Place, SortKey, StatementKind, VariableId};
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

impl Checker<'_> {
    /// Gives a value for each target.
    pub(super) fn iterate(&mut self, written: &ast::Iteration, targets: usize) -> Checked<Vec<Expr>> {
        let keeps: Vec<&Path> = written
            .body
            .iter()
            .map_while(|statement| if let Syntax::Keep(paths) = &statement.kind { Some(paths) } else { None })
            .flatten()
            .collect();
        let start =
            written.body.iter().take_while(|statement| matches!(statement.kind, Syntax::Keep(_))).count();
        let (body, returned) = match written.body[start..].split_last() {
            Some((ast::Statement { kind: Syntax::Return(value), span, .. }, body)) => {
                (body, Some((value, *span)))
            }
            _ => (&written.body[start..], None),
        };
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
        let (frame, inner) = (
            self.around.loops.pop().expect("it was pushed above"),
            std::mem::replace(&mut self.scope, outer),
        );
        self.note_ended(
            &inner,
            Code::LoopLocal,
            "it belongs to this loop, and lasts for one iteration",
            "`return` it, or define it above the loop and `keep` it",
        );
        outcome?;

        for (keep, (table, name)) in iteration.keeps.iter_mut().zip(&frame.kept) {
            if let Some(Entry::Variable(end)) = inner.states[table].vectors.get(name) {
                keep.end = *end;
            }
            self.note_definition(keep.after, false);
            self.set_vector(*table, keep.after);
        }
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

    /// The table, and the vectors after `in`.
    fn iteration_table(&mut self, written: &ast::Iteration) -> Checked<(TableId, Vec<Expr>)> {
        let header = written.header;
        let (table, vectors) = match &written.over {
            Over::Each(path) => {
                let (table, name) = (self.table(path)?, self.text(path.span));
                if table == TableId::SCALAR || self.table_through_diagrams(table, path.span)? != table {
                    refuse!(
                        EachTable, path.span,
                        "`{name}` has a single line here, so there is nothing to repeat over",
                        help: "name a table; inside another `each`, one that it sees in full",
                    );
                }
                (table, Vec::new())
            }
            Over::Pairs(pairs) => {
                let mut vectors = self.all(pairs, |this, (_, vector)| this.free_expr(vector))?;
                for (position, ((name, _), vector)) in pairs.iter().zip(&vectors).enumerate() {
                    let repeated = !name.is_discard()
                        && pairs[..position].iter().any(|(other, _)| other.name.is(&name.name.text));
                    if !name.prefix.is_empty() || repeated || vector.is_scalar() {
                        refuse!(
                            BadPair, name.span.to(vector.span),
                            "each pair of a `for` is a new name, with no table, and a vector",
                            note: "the name holds the vector's value on the current line",
                            help: "write it as in `for qty in Orders.Qty`",
                        );
                    }
                }
                if self.common_table(&vectors, header)?.is_none() {
                    refuse!(
                        PairTables, header,
                        "the vectors of this `for` have no common table",
                        note: "they advance together, one line at a time",
                        help: "nest two loops, or declare a cross table",
                    );
                }
                (self.unify(&mut vectors, header)?, vectors)
            }
        };
        if !self.around.loops.is_empty() {
            self.require_small(table, Code::BodyAggregationSize, header, "the table of an inner loop")?;
        }
        Ok((table, vectors))
    }

    fn scan_order(
        &mut self,
        order: &ast::Order,
        written: &ast::Iteration,
        table: TableId,
        vectors: &[Expr],
    ) -> Checked<Vec<SortKey>> {
        let named = written
            .over
            .pairs()
            .iter()
            .zip(vectors)
            .map(|((name, _), vector)| (name.name.key(), vector.clone()))
            .collect();
        // An iteration variable in a key stands for its vector, as a tile's key does for its group.
        let keys =
            self.with(|around| &mut around.group_keys, named, |this| this.sort_keys(order, Code::ScanKey))?;
        if let Some(key) = keys.iter().find(|key| !self.fits(&key.value, table)) {
            let name = self.table_name(table);
            refuse!(
                ScanKey, key.value.span,
                "this key does not order the lines of `{name}`",
                help: "use a vector of `{name}`, or of a table upstream of it",
            );
        }
        self.order_in(keys, table)
    }

    /// How the keys of joins are compared: a dimension by its owner, and anything else as it is spelled.
    fn key_spelling(&self, key: &ast::Expr, written: &ast::Iteration) -> String {
        let ast::ExprKind::Variable(path) = &key.kind else { return self.spelling(key) };
        let own = written.over.pairs().iter().find(|(name, vector)| {
            path.prefix.is_empty() && name.name.is(&path.name.text) && vector.span != key.span
        });
        match (own, self.scope.dimensions.get(&path.name.key())) {
            (Some((_, vector)), _) if vector.span.start < key.span.start => {
                self.key_spelling(vector, written)
            }
            (_, Some(owner)) => format!("{owner:?}"),
            _ => self.spelling(key),
        }
    }

    fn ascending_keys(&self, order: &ast::Order, written: &ast::Iteration, table: TableId) -> Vec<String> {
        match &order.keys[..] {
            [] => vec![format!("{table:?}")],
            keys => keys
                .iter()
                .take_while(|key| !key.descending)
                .map(|key| self.key_spelling(&key.value, written))
                .collect(),
        }
    }

    fn frame(&mut self) -> &mut Frame {
        self.around.loops.last_mut().expect("a loop is being checked")
    }

    /// Defines the iteration variables, and gives the condition of `when`.
    fn loop_header(
        &mut self,
        written: &ast::Iteration,
        vectors: Vec<Expr>,
        body: &[ast::Statement],
    ) -> Checked<Option<Expr>> {
        let assigned = defined_names(body);
        for ((name, source), vector) in
            written.over.pairs().iter().zip(vectors).filter(|((name, _), _)| !name.is_discard())
        {
            let is_line_key = self.is_fixed(&vector) && !assigned.contains(&name.name.key());
            let line = self.frame().line.clone();
            let variable = self.define(&name.name.text, vector.read_at(line, false));
            self.set_vector(TableId::SCALAR, variable);
            let pair = Pair {
                name: name.name.key(),
                variable,
                spelling: self.key_spelling(source, written),
                is_line_key,
            };
            self.frame().pairs.push(pair);
        }
        let Some(when) = &written.when else { return Ok(None) };
        self.frame().in_condition = true;
        let holds = self.free_expr(when).map_err(|mut refusal| {
            let names_local = |error: &&mut Box<crate::diagnostic::Diagnostic>| {
                error.code == Code::UnknownName
                    && assigned.contains(&self.text(error.span).to_ascii_lowercase())
            };
            if let Some(error) = refusal.0.as_mut().filter(names_local) {
                **error = diagnostic!(
                    WhenCondition, error.span,
                    "`when` is tested before the body runs, so it cannot read the body's locals",
                    help: "write the expression out in the condition",
                );
            }
            refusal
        })?;
        self.frame().in_condition = false;
        self.expect_type(&holds, &Type::Boolean, Code::WhenCondition, "the condition of `when`")?;
        if !holds.is_scalar() {
            refuse!(
                WhenCondition, holds.span,
                "this condition is a vector, and `when` needs one answer for the current line",
                help: "use the iteration variables, or aggregate it with `any(..)` or `all(..)`",
            );
        }
        Ok(Some(holds))
    }

    fn keep(&mut self, path: &Path) -> Checked<Keep> {
        let (table, key, name, span) =
            (self.prefix_table(path)?, path.name.key(), self.text(path.span), path.span);
        let entry = self
            .state(table)
            .vectors
            .get(&key)
            .cloned()
            .filter(|_| !self.scope.dimensions.contains_key(&key));
        let (Some(Entry::Variable(before)), false) =
            (entry, self.frame().kept.contains(&(table, key.clone())))
        else {
            let error = diagnostic!(
                BadKeep, span,
                "`{name}` is not a variable from before the loop, or is kept twice",
                note: "the first iteration starts from its value; a constant or a dimension never changes",
                help: "assign `{name}` above the loop, and keep it once",
            );
            return Err(self.unless_poisoned(&path.name, error));
        };
        // Outer loops may show one line of the vector. Then this loop keeps that.
        let own = self.around.loops.pop().expect("a loop is being checked");
        let seen = self.through_diagrams(self.read(before).at(span));
        let (is_each, observed, current) = (own.is_each, own.table, own.line.clone());
        self.around.loops.push(own);
        let seen = seen?;
        let before = if seen.table == self.variable(before).table {
            before
        } else {
            self.define(&path.name.text, seen.clone())
        };
        self.require_small(seen.table, Code::KeptNotSmall, span, "the table of a kept vector")?;
        let line = match (is_each && !seen.is_scalar())
            .then(|| self.classify(observed, seen.table, span))
            .transpose()?
        {
            None | Some(Class::Full) => None,
            Some(Class::OneLine) if seen.table != observed => {
                Some(self.current_line(observed, &current, seen.table)?)
            }
            _ => {
                refuse!(
                    EachKeep, span,
                    "`{name}` has one value for each iteration here, so there is nothing to carry on",
                    note: "an `each` keeps scalars, and vectors of full or upstream tables",
                    help: "`return` the new value, and assign the loop to `{name}`",
                )
            }
        };
        let start = self.new_variable(
            &path.name.text,
            seen.ty.clone(),
            if line.is_some() { TableId::SCALAR } else { seen.table },
        );
        self.note_definition(start, false);
        self.set_vector(table, start);
        self.frame().kept.push((table, key));
        Ok(Keep {
            before,
            start,
            end: start,
            after: self.new_variable(&path.name.text, seen.ty, seen.table),
            line,
        })
    }

    fn results(
        &mut self,
        value: &Value,
        span: Span,
        table: TableId,
        targets: usize,
    ) -> Checked<Vec<Collected>> {
        self.span = span;
        let values = match value {
            Value::Expr(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. })
                if !parts.iter().any(|part| matches!(part.kind, ast::ExprKind::Spread(_))) =>
            {
                self.all(parts, Self::free_expr)?
            }
            Value::Expr(_) => self.values_for(value, &[None])?,
            _ => self.values_for(value, &vec![None; targets.max(1)])?,
        };
        let values: Vec<Expr> =
            values.into_iter().flat_map(|value| self.computed("result", value).components()).collect();
        if values.len() != targets && !(targets == 1 && values.iter().all(Expr::is_scalar)) {
            let (values, targets) = (plural(values.len(), "value"), plural(targets, "target"));
            refuse!(
                LoopReturn, span,
                "this returns {values}, and the loop has {targets}",
                help: "write one target for each value, or `_` to drop one",
            );
        }
        self.all(&values, |this, value| this.collected(value.clone(), table))
    }

    fn collected(&mut self, value: Expr, table: TableId) -> Checked<Collected> {
        if value.is_scalar() {
            return Ok(Collected {
                variable: self.new_variable("result", value.ty.clone(), table),
                value,
                factors: None,
            });
        }
        let sides = [table, value.table];
        let Some((cross, _)) = self.cross_tables().filter(|(_, factors)| *factors == sides).last() else {
            let [left, right] = sides.map(|side| self.table_name(side));
            refuse!(
                ReturnNeedsCross, self.span,
                "each line of `{left}` returns a vector of `{right}`, and no table has a line for each pair",
                label[value.span]: "a vector of `{right}`",
                help: "declare `table P = cross({left}, {right})` before the loop, in that order, \
                       or aggregate the vector",
            );
        };
        let [Some(left), Some(right)] = sides.map(|side| self.held(cross, side)) else {
            return Err(Refusal::REPORTED);
        };
        Ok(Collected {
            variable: self.new_variable("result", value.ty.clone(), cross),
            value,
            factors: Some([left, right]),
        })
    }
}

impl Over {
    fn pairs(&self) -> &[(Path, ast::Expr)] {
        if let Over::Pairs(pairs) = self { pairs } else { &[] }
    }
}
