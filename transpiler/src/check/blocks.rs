//! `with .. return` blocks and `if` statements.

use std::collections::BTreeSet;

use super::refusal::Refusal;
use super::scope::{Entry, Scope};
use super::{Checked, Checker, Expr, Place, Statement, StatementKind, Variable, VariableId};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Value};
use crate::types::{TableId, Type};

/// A `with` block that is being checked.
pub(super) struct Returning {
    pub outer: Scope,
    first_variable: VariableId,
    targets: Vec<Option<TableId>>,
    /// Where its `return` must be. A comprehension has none.
    statement: Option<Span>,
    values: Option<Vec<Expr>>,
}

impl Returning {
    pub fn owns(&self, variable: VariableId) -> bool {
        variable >= self.first_variable
    }

    /// How many filters affected a table when the block began.
    pub fn filters(&self, table: TableId) -> usize {
        self.outer.states.get(&table).map_or(0, |state| state.filters)
    }
}

impl Checker<'_> {
    pub(super) fn next_variable(&self) -> VariableId {
        VariableId(self.program.variables.len() as u32)
    }

    /// Checks a block whose effect on names is undone at its end, and gives what it returned.
    pub(super) fn own_scope(
        &mut self,
        place: Place,
        block: &[ast::Statement],
        targets: &[Option<TableId>],
    ) -> Option<Vec<Expr>> {
        let statement = block.last().filter(|_| place == Place::With).map(|last| last.span);
        let (outer, first_variable) = (self.scope.clone(), self.next_variable());
        self.around.returns.push(Returning {
            outer,
            first_variable,
            targets: targets.to_vec(),
            statement,
            values: None,
        });
        self.inside(place, |this| this.statements(block));
        let Returning { outer, values, .. } = self.around.returns.pop()?;
        let inner = std::mem::replace(&mut self.scope, outer);
        self.note_ended(
            &inner,
            Code::UnknownName,
            "it was defined here, and ended with its `with` block",
            "define it outside the block, or return it",
        );
        values
    }

    pub(super) fn return_block(
        &mut self,
        block: &[ast::Statement],
        targets: &[Option<TableId>],
    ) -> Checked<Vec<Expr>> {
        let is_return = |statement: &ast::Statement| matches!(statement.kind, ast::StatementKind::Return(_));
        let known = self.diagnostics.len();
        match self.own_scope(Place::With, block, targets) {
            Some(values) => Ok(values),
            None if block.iter().any(is_return) || self.diagnostics.len() > known => Err(Refusal::REPORTED),
            None => {
                refuse!(
                    BlockReturn, self.span,
                    "this `with` block returns nothing",
                    help: "end it with `return value`",
                )
            }
        }
    }

    pub(super) fn return_from_block(&mut self, value: &Value) -> Checked {
        let targets = match (self.around.returns.last(), self.around.places.last()) {
            (Some(block), _) if block.statement == Some(self.span) => block.targets.clone(),
            (_, Some(Place::Iteration)) => {
                refuse!(
                    LoopReturn, self.span,
                    "`return` must be the last statement of the loop's body",
                    help: "choose the value with `if .. then .. else ..`, and return it at the end",
                )
            }
            (Some(Returning { statement: Some(_), .. }), _) => refuse!(
                BlockReturn, self.span,
                "a `with` block has one `return`, as its last statement",
                help: "assign the value to a variable here, and return that at the end",
            ),
            (Some(_), _) => {
                refuse!(
                    RowPlace, self.span,
                    "`return` cannot stand in a table comprehension",
                    help: "add lines with `[| .. |]`",
                )
            }
            (None, _) if self.host == super::Host::Rust => return self.return_to_rust(value),
            (None, _) => refuse!(
                MisplacedStatement, self.span,
                "there is nothing to return from",
                help: "`return` ends a function, a `with` block or the body of a loop",
            ),
        };
        let mut values = Vec::new();
        let tables: Vec<_> =
            targets.iter().map(|target| target.map(|table| self.current_counterpart(table))).collect();
        for (value, target) in self.values_for(value, &tables)?.into_iter().zip(targets) {
            if let Some(target) = target.filter(|&target| target != value.table) {
                values.push(self.returned_from_span(value, target));
                continue;
            }
            let (table, span) = (value.table, value.span);
            let value = self.computed("result", value);
            // The block's own filters end with it, and the lines that they hid have no value.
            let hides = self
                .around
                .returns
                .last()
                .is_some_and(|block| block.filters(table) < self.state(table).filters);
            values.push(match hides {
                true => self
                    .computed("live", Expr::live(table, span))
                    .choose(value.clone(), Expr::default_of(&value.ty, span)),
                false => value,
            });
        }
        if let Some(block) = self.around.returns.last_mut() {
            block.values = Some(values);
        }
        Ok(())
    }

    pub(super) fn branch(
        &mut self,
        condition: &ast::Expr,
        then: &[ast::Statement],
        otherwise: Option<&[ast::Statement]>,
    ) -> Checked {
        let condition = self.free_expr(condition)?;
        self.expect_type(&condition, &Type::Boolean, Code::BadBranch, "the condition of an `if`")?;
        if !condition.is_scalar() {
            let table = self.table_name(condition.table);
            refuse!(
                BadBranch, condition.span,
                "an `if` statement needs one condition, and this has one for each line of `{table}`",
                help: "filter the lines with `where`, or choose line by line with `if .. then .. else ..`",
            );
        }
        let outer = self.scope.clone();
        let [(mut then, then_scope), (mut otherwise, else_scope)] = [then, otherwise.unwrap_or_default()]
            .map(|block| {
                let (statements, ()) =
                    self.capture(|this| this.inside(Place::Branch, |this| this.statements(block)));
                (statements, std::mem::replace(&mut self.scope, outer.clone()))
            });
        let mut merges = Vec::new();
        for (&table, state) in &outer.states {
            let sides = [&then_scope, &else_scope].map(|scope| scope.states.get(&table).unwrap_or(state));
            for name in sides.iter().flat_map(|side| side.vectors.keys()).collect::<BTreeSet<_>>() {
                let entries = sides.map(|side| side.vectors.get(name).or(state.vectors.get(name)));
                let Some(sources) = self.sources_to_merge(entries, [&mut then, &mut otherwise]) else {
                    continue;
                };
                let Variable { name, ty, .. } = self.variable(sources[0]).clone();
                let merged = self.new_variable(&name, ty, table);
                self.set_vector(table, merged);
                merges.push((merged, sources));
            }
        }
        for scope in [then_scope, else_scope] {
            let help = "assign it above the `if`, or in every branch and an `else`";
            self.note_ended(
                &scope,
                Code::BranchOnly,
                "it is defined in this branch, and not with the same type in every other",
                help,
            );
        }
        self.push(StatementKind::If { condition, branches: [then, otherwise], merges });
        Ok(())
    }

    /// The variables of both branches that a name stands for afterwards, if it changed and has one type.
    fn sources_to_merge(
        &mut self,
        entries: [Option<&Entry>; 2],
        [then, otherwise]: [&mut Vec<Statement>; 2],
    ) -> Option<[VariableId; 2]> {
        let sides = match (entries[0]?, entries[1]?) {
            (Entry::Variable(one), Entry::Variable(other)) if one == other => return None,
            (Entry::Constant { .. }, Entry::Constant { .. }) => return None,
            (one, other) => [(one, then), (other, otherwise)],
        };
        let sources = sides.map(|(entry, block)| match entry {
            Entry::Variable(variable) => *variable,
            Entry::Constant { name, value, .. } => {
                let (statements, variable) = self.capture(|this| this.define(name, value.clone()));
                block.extend(statements);
                variable
            }
        });
        (self.variable(sources[0]).ty == self.variable(sources[1]).ty).then_some(sources)
    }
}
