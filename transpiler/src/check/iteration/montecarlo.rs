//! `montecarlo`: a loop over draws, of which only what it samples comes out.

use envision_runtime::engine::MAX_LINES;

use super::Frame;
use crate::check::aggregate::Context;
use crate::check::calls::full_name;
use crate::check::refusal::Refusal;
use crate::check::scope::{Entry, Scope};
use crate::check::{Checked, Checker, Expr, Place, Sample, Simulation, StatementKind, VariableId};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Path, StatementKind as Syntax};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(in crate::check) fn montecarlo(&mut self, count: &ast::Expr, body: &[ast::Statement]) -> Checked {
        let (header, count) = (self.span.to(count.span), self.draw_count(count)?);
        let (outer, span, first) = (self.scope.clone(), self.span, self.next_variable());
        let (draw, line) = self.new_local("draw", Type::LINE);
        // Each draw starts afresh, so it may assign any variable from before the block.
        let frame = Frame::new(TableId::SCALAR, line, VariableId(0), self.around.returns.len());
        self.around.loops.push(Frame { samples: Some(Vec::new()), ..frame });
        let errors = self.diagnostics.len();
        let (statements, ()) =
            self.inside(Place::Iteration, |this| this.capture(|this| this.statements(body)));
        let required = self.around.loops[0].required;
        let sampled = self.around.loops.pop().and_then(|frame| frame.samples).unwrap_or_default();
        let inner = std::mem::replace(&mut self.scope, outer);
        self.note_ended(
            &inner,
            Code::LoopLocal,
            "it belongs to this `montecarlo` block, and lasts for one draw",
            "take it out with `sample name = avg(..)` or `sample name = ranvar(..)`",
        );
        self.check_assigned_small(&inner, first)?;
        if sampled.len()
            < body.iter().filter(|statement| matches!(statement.kind, Syntax::Sample { .. })).count()
            || (sampled.is_empty() && self.diagnostics.len() > errors)
        {
            return Err(Refusal::REPORTED);
        }
        if sampled.is_empty() {
            refuse!(
                SamplePlace, header,
                "this `montecarlo` block has no `sample`",
                note: "nothing else outlives it",
                help: "end it with `sample name = avg(..)`",
            );
        }
        let samples = sampled.iter().map(|(_, sample)| sample.clone()).collect();
        self.span = span;
        self.push(StatementKind::Simulate(Box::new(Simulation {
            count,
            draw,
            body: statements,
            samples,
            required,
        })));
        sampled.iter().try_for_each(|(target, sample)| self.assign_sample(target, sample.variable))
    }

    /// As a line number.
    fn draw_count(&mut self, written: &ast::Expr) -> Checked<Expr> {
        let count = self.free_expr(written)?;
        self.expect_type(&count, &Type::Number, Code::DrawCount, "the number of draws")?;
        let is_count = |count: f64| count.fract() == 0.0 && (1.0..=MAX_LINES as f64).contains(&count);
        if !count.is_scalar()
            || matches!(count.as_constant(), Some(&Constant::Number(count)) if !is_count(count))
        {
            refuse!(
                DrawCount, count.span,
                "the number of draws is one whole number, from 1 to 1b",
                help: "write `montecarlo 1000 with`; in an `each`, every line may have its own number",
            );
        }
        Ok(self.call_library("montecarlo", vec![count], written.span)?.expect("a declared form"))
    }

    fn check_assigned_small(&self, inner: &Scope, first: VariableId) -> Checked {
        let entries = inner.states.values().flat_map(|state| state.vectors.values());
        let mut assigned: Vec<VariableId> = entries
            .filter_map(|entry| if let Entry::Variable(variable) = entry { Some(*variable) } else { None })
            .filter(|variable| *variable >= first)
            .collect();
        assigned.sort_unstable();
        assigned.into_iter().map(|variable| self.variable(variable)).try_for_each(|vector| {
            self.require_small(
                vector.table,
                Code::SampledNotSmall,
                vector.span,
                "a table that `montecarlo` assigns to",
            )
        })
    }

    pub(in crate::check) fn sample(&mut self, targets: &[Path], written: &ast::Expr) -> Checked {
        let is_direct = self.around.places.last() == Some(&Place::Iteration);
        let Some(earlier) =
            self.around.loops.last().and_then(|frame| frame.samples.as_ref()).filter(|_| is_direct)
        else {
            refuse!(
                SamplePlace, self.span,
                "`sample` stands directly in the body of a `montecarlo` block",
                help: "compute the value here, and sample it at the level of that block",
            );
        };
        const HELP: &str =
            "write `sample name = avg(x)`, or `ranvar(x)` to read other statistics from afterwards";
        let (target, name, argument) = match (targets, &written.kind) {
            ([target], ast::ExprKind::Call(call))
                if let (name, [argument]) = (full_name(&call.function), &call.arguments[..])
                    && matches!(&*name, "avg" | "ranvar")
                    && call.options.len() + call.group_arguments.len() + call.labelled.len() == 0 =>
            {
                (target, name, argument)
            }
            _ => {
                refuse!(
                    SampleCall, written.span,
                    "`sample` gives one variable the `avg` or the `ranvar` of one number, with no option",
                    help: "{HELP}",
                )
            }
        };
        if let Some((first, _)) =
            earlier.iter().find(|(other, _)| !other.is_discard() && full_name(other) == full_name(target))
        {
            let name = self.text(target.span);
            refuse!(
                SamplePlace, target.span,
                "`{name}` is sampled twice in this block",
                label[first.span]: "first sampled here",
                help: "give this one another name",
            );
        }
        let table =
            self.prefix_table(target).and_then(|table| self.table_through_diagrams(table, target.span))?;
        self.require_small(table, Code::SampledNotSmall, target.span, "the table of a sampled vector")?;
        let value = self.in_context(Context::Table(table), |this| this.floating(argument))?;
        self.expect_type(&value, &Type::Number, Code::SampleCall, "what is sampled")?;
        if !self.fits(&value, table) {
            let (from, target) = (self.table_name(self.settle(value.clone())?.table), self.text(target.span));
            refuse!(
                SampleTable, value.span,
                "this is a vector of `{from}`, which does not broadcast into `{target}`",
                note: "`sample` works across draws, never across lines",
                help: "sample into a vector of `{from}`, or aggregate within each draw, \
                       as in `{name}(sum(..))`",
            );
        }
        let value = self.broadcast(value, table)?;
        let value = self.computed("sampled", value);
        let variable = self.new_variable(
            &target.name.text,
            if name == "avg" { Type::Number } else { Type::Ranvar },
            table,
        );
        self.frame().samples.get_or_insert_default().push((target.clone(), Sample { variable, value }));
        Ok(())
    }

    /// The result replaces a variable of any type, unless a filter, a branch or a `keep` needs that one.
    fn assign_sample(&mut self, target: &Path, variable: VariableId) -> Checked {
        self.note_definition(variable, false);
        let (table, key) = (self.prefix_table(target)?, target.name.key());
        let is_kept =
            self.around.loops.last().is_some_and(|frame| frame.kept.contains(&(table, key.clone())));
        let is_merged = self.state(table).filters > 0 || self.is_inside(Place::Branch);
        let is_variable = matches!(self.state(table).vectors.get(&key), Some(Entry::Variable(_)));
        let is_free = !is_kept && (!is_merged || !self.around.loops.is_empty());
        if is_variable
            && is_free
            && self.info(table).labels.is_none()
            && !self.scope.dimensions.contains_key(&key)
        {
            self.state_mut(table).vectors.remove(&key);
        }
        self.assign(target, self.read(variable).at(target.span), false)
    }

    /// Refuses what only the other loops hold, if the statement is directly in a `montecarlo` block.
    pub(super) fn check_simulated(&self, statement: &Syntax) -> Checked {
        let is_direct = self.around.places.last() == Some(&Place::Iteration);
        let simulates = self.around.loops.last().is_some_and(|frame| frame.samples.is_some());
        if is_direct
            && simulates
            && matches!(statement, Syntax::Keep(_) | Syntax::State { .. } | Syntax::Return(_))
        {
            refuse!(
                BodyStatement, self.span,
                "a `montecarlo` block has no `keep` and no `return`",
                note: "its draws share nothing",
                help: "take a result out with `sample`",
            );
        }
        Ok(())
    }

    /// The current line or draw of each enclosing loop.
    pub(in crate::check) fn iteration_numbers(&self) -> Vec<Expr> {
        self.around.loops.iter().map(|frame| frame.line.clone()).collect()
    }
}
