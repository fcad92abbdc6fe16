//! Checks a definition, in the scope that it had, into statements over the values that it reads.

use super::definition::{Draft, Used};
use super::flow::{Flow, Seed};
use super::{Definition, Read};
use crate::check::refusal::Refusal;
use crate::check::scope::{Labels, Scope};
use crate::check::{Checked, Checker, Expr, VariableId};
use crate::kernel::Op;
use crate::source::Span;
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn in_scope_of<R>(&mut self, draft: &Draft, check: impl FnOnce(&mut Self) -> R) -> R {
        let scope = std::mem::replace(&mut self.scope, Scope::clone(&draft.scope));
        let (around, span) =
            (std::mem::take(&mut self.around), std::mem::replace(&mut self.span, draft.span));
        let nested = std::mem::replace(&mut self.dependencies.nested, true);
        self.dependencies.in_definition = true;
        let result = check(self);
        (self.scope, self.around, self.span) = (scope, around, span);
        (self.dependencies.nested, self.dependencies.in_definition) = (nested, false);
        result
    }

    pub(super) fn check_draft(&mut self, draft: &Draft) -> Checked<Definition> {
        let (table, first, name) =
            (self.watched(draft.variable).table, self.next_variable(), &draft.target.name.text);
        let (statements, checked) = self.capture(|this| {
            let reads = this.all(&draft.uses, |this, used| this.parameter(draft, used))?;
            let (scope, value) = (this.scope.clone(), std::cell::RefCell::new(Err(Refusal::REPORTED)));
            this.inferring_arrays(&|this| {
                this.scope = scope.clone();
                *value.borrow_mut() =
                    this.values_for(&draft.value, &[Some(table)]).map_err(|Refusal(error)| {
                        error.into_iter().for_each(|error| this.report(*error));
                        Refusal::REPORTED
                    });
            });
            Checked::Ok((reads, value.into_inner()?.remove(0)))
        });
        let (mut reads, result) = checked?;
        self.check_markdown(&result)?;
        self.check_small_limit(table, name, &result.ty)?;
        self.give_type(draft.variable, result.ty.clone(), draft.target.span)?;

        let mut flow = Flow::new(&statements, &result, first);
        for (read, used) in reads.iter_mut().zip(&draft.uses).filter(|(_, used)| used.is_source) {
            let related = self.reaches(used.key.0, table) || self.reaches(table, used.key.0);
            read.reach = Some(flow.of_source(read.value, used.key.0, related));
        }
        let growth = self.program.interface.tables.iter().map(|given| given.table);
        let growth: Vec<_> =
            growth.filter_map(|grown| Some((grown, flow.reach(Seed::Table(grown))?))).collect();
        let variables: Vec<usize> = reads.iter().map(|read| read.variable).chain([draft.variable]).collect();
        let tables = variables.iter().map(|&variable| self.watched(variable).table);
        let keys = self.keys_of_tables(tables.chain(growth.iter().map(|(grown, _)| *grown)).collect())?;
        Ok(Definition {
            variable: draft.variable,
            span: draft.span,
            text: self.with_its_block(draft.span),
            filters: self.state(table).filters,
            reads,
            links: flow.links,
            growth,
            keys,
            labels: variables
                .iter()
                .filter_map(|&variable| Some((variable, self.labels_of(variable)?)))
                .collect(),
            statements,
            result,
        })
    }

    /// Puts in scope the value that a definition gets for a variable.
    fn parameter(&mut self, draft: &Draft, used: &Used) -> Checked<Read> {
        let (table, name) = (used.key.0, &used.path.name.text);
        let ty = self.watched(used.variable).ty.clone().ok_or(Refusal::REPORTED)?;
        if matches!(ty, Type::Enum(of) | Type::Ordinal(of) if of.0 as usize >= draft.tables) {
            refuse!(
                MissingSource, used.path.span,
                "the type of `{name}` is a table that is made below this definition",
                help: "move the definition below that table",
            );
        }
        let value = self.new_variable(name, ty, table);
        let ticket = used.guarded.then(|| self.new_variable("ticket", Type::LINE, TableId::SCALAR));
        let seen = ticket.map_or(value, |ticket| self.define(name, self.unless_failed(value, Some(ticket))));
        self.set_vector(table, seen);
        Ok(Read { variable: used.variable, value, ticket, reach: None, filters: self.state(table).filters })
    }

    pub(super) fn unless_failed(&self, value: VariableId, ticket: Option<VariableId>) -> Expr {
        let value = self.read(value);
        ticket.map_or(value.clone(), |ticket| value.unless_fault(self.read(ticket)))
    }

    fn keys_of_tables(&mut self, mut tables: Vec<TableId>) -> Checked<Vec<(TableId, Vec<Expr>)>> {
        tables.sort_unstable();
        tables.dedup();
        self.all(&tables, |this, &table| {
            let owners = this.key_owners(table);
            let keys = this.all(&owners, |this, &owner| this.follow(this.dimension(owner), table))?;
            let mut keys: Vec<Expr> = keys.iter().flat_map(Expr::components).collect();
            if keys.iter().any(|key| matches!(key.ty, Type::Ordinal(_))) {
                keys.clear();
            }
            let label = |this: &mut Self, key: &Expr| match key.ty {
                Type::Enum(_) => this.text_of(key.clone()),
                _ => Ok(key.clone()),
            };
            Ok((table, this.all(&keys, label)?))
        })
    }

    fn labels_of(&self, variable: usize) -> Option<Expr> {
        let Some(Type::Enum(table)) = self.watched(variable).ty else { return None };
        Some(match self.info(table).labels.clone()? {
            Labels::Inline(labels) => {
                Expr::op(Op::Label(labels), [Expr::line(table, self.span)], Type::Text, self.span)
            }
            Labels::Computed(labels) => labels,
        })
    }

    /// The text of a statement of the top level, and of the indented lines below it.
    fn with_its_block(&self, span: Span) -> String {
        let rest = &self.sources.file(span.file).text[span.end as usize..];
        let block =
            rest.lines().skip(1).take_while(|line| line.is_empty() || line.starts_with(char::is_whitespace));
        let lines: Vec<&str> = self.sources.text(span).lines().chain(block).collect();
        lines.join("\n").trim_end().to_owned()
    }
}
