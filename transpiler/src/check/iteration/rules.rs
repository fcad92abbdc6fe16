//! The statements and call options that the body of an `each` or a `for` may hold.

use crate::check::aggregate::is_line_function;
use crate::check::calls::full_name;
use crate::check::placement::construct;
use crate::check::{Checked, Checker, Expr, VariableId};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, OptionKind, StatementKind as Syntax};

impl Checker<'_> {
    fn body_name(&self) -> &'static str {
        match self.around.loops.last().is_some_and(|frame| frame.samples.is_some()) {
            true => "a `montecarlo` block",
            false => "the body of an `each` or a `for`",
        }
    }

    pub(in crate::check) fn is_iteration_variable(&self, key: &str) -> bool {
        self.around.loops.iter().any(|frame| frame.pairs.iter().any(|pair| pair.name == key))
    }

    /// Notes what a body computes, which is never fixed.
    pub(in crate::check) fn note_definition(&mut self, variable: VariableId, required: bool) {
        if let Some(outermost) = self.around.loops.first_mut() {
            outermost.varying.insert(variable);
            outermost.required |= required;
        }
    }

    pub(super) fn is_fixed(&self, expr: &Expr) -> bool {
        self.around
            .loops
            .first()
            .is_none_or(|outermost| !expr.depends_on(&|variable| outermost.varying.contains(&variable)))
    }

    pub(in crate::check) fn check_body_statement(&self, statement: &Syntax, span: Span) -> Checked {
        self.check_simulated(statement)?;
        let (what, help) = (
            construct(statement),
            match statement {
                Syntax::Assign { .. }
                | Syntax::Iterate(_)
                | Syntax::Loop { .. }
                | Syntax::Montecarlo { .. }
                | Syntax::Sample { .. }
                | Syntax::Keep(_)
                | Syntax::State { .. }
                | Syntax::Return(_)
                | Syntax::Delete(_)
                | Syntax::ExpectSize { .. }
                | Syntax::Expect { .. } => return Ok(()),
                Syntax::Where { .. } | Syntax::KeepWhere(_) => {
                    "give the aggregator a `when (..)`, or write `if .. then .. else ..`"
                }
                Syntax::If { .. } => {
                    "write `x = if .. then .. else ..`, or skip lines with `when` in the header"
                }
                _ => "move it out of the loop",
            },
        );
        let body = self.body_name();
        let code = if matches!(statement, Syntax::Show(_)) { Code::TilePlace } else { Code::BodyStatement };
        refuse!(
            { code }, span,
            "{what} cannot stand in {body}",
            note: "a body only computes values: its tables and their lines stay as they are",
            help: "{help}",
        )
    }

    pub(in crate::check) fn refuse_in_loop(&self, span: Span, what: &str, help: &str) -> Checked {
        if !self.around.loops.is_empty() {
            let body = self.body_name();
            refuse!(
                BodyOperation, span,
                "{what} cannot be used in {body}",
                note: "it would sort or index a table again on every iteration",
                help: "{help}",
            );
        }
        Ok(())
    }

    pub(in crate::check) fn check_options_in_loop(
        &self,
        call: &ast::Call,
        is_builtin: bool,
        span: Span,
    ) -> Checked {
        let name = full_name(&call.function);
        if is_builtin && is_line_function(&name) {
            self.refuse_in_loop(span, &format!("`{name}`"), "compute it before the loop")?;
        }
        call.options.iter().try_for_each(|option| match option.kind {
            OptionKind::Scan(_) => self.refuse_in_loop(
                option.span,
                "the option `scan`",
                "write an inner `for .. scan`, or compute it before the loop",
            ),
            OptionKind::Cross { .. } | OptionKind::Over { .. } => {
                self.refuse_in_loop(option.span, "this option", "select the lines with `when (..)`")
            }
            _ => Ok(()),
        })
    }
}
