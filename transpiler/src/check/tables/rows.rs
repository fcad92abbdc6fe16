//! Table comprehensions: `table T = with` and its rows.

use crate::check::refusal::{Refusal, plural};
use crate::check::{Argument, Checked, Checker, Expr, Output, Place, StatementKind};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Name};
use crate::types::{TableId, Type};

/// A comprehension that is being checked.
pub(in crate::check) struct Rows {
    /// From its first row.
    names: Option<Vec<Name>>,
    /// The cells of its first row that has values.
    first: Vec<Expr>,
    /// The parts of each stored column. A tuple takes several columns.
    parts: Vec<Vec<Argument>>,
    bound: Option<u64>,
}

impl Checker<'_> {
    pub(super) fn comprehension(
        &mut self,
        name: &Name,
        dimension: Option<&Name>,
        block: &[ast::Statement],
    ) -> Checked<TableId> {
        let known = self.diagnostics.len();
        self.around.rows.push(Rows { names: None, first: Vec::new(), parts: Vec::new(), bound: Some(0) });
        self.own_scope(Place::Rows, block, &[]);
        let Rows { names, first, parts, bound } = self.around.rows.pop().expect("it was pushed above");
        if self.diagnostics[known..]
            .iter()
            .any(|error| error.severity() == crate::diagnostic::Severity::Error)
        {
            return Err(Refusal::REPORTED);
        }
        let Some(names) = names.filter(|_| !first.is_empty()) else {
            refuse!(
                FirstRow, self.span,
                "this table has no row of values",
                help: "add one, as in `[| 1 as X |]`",
            );
        };
        let table = self.new_table(&name.text, bound);
        let mut outputs = vec![Output::Table(table)];
        let mut columns = Vec::new();
        for (name, cell) in names.iter().zip(&first) {
            let variables: Vec<_> = cell
                .ty
                .components()
                .iter()
                .map(|ty| self.new_variable(&name.text, ty.clone(), table))
                .collect();
            outputs.extend(variables.iter().copied().map(Output::Variable));
            columns.push(Expr::pack(
                variables.into_iter().map(|variable| self.read(variable)).collect(),
                cell.span,
            ));
        }
        let arguments = vec![Argument::list(parts.into_iter().map(Argument::List))];
        self.push(StatementKind::Operation { name: "concatenate", arguments, outputs });
        for (name, values) in names.iter().zip(columns) {
            self.check_markdown(&values)?;
            match self
                .scope
                .dimensions
                .get(&name.key())
                .copied()
                .filter(|_| dimension.is_none_or(|own| own.key() != name.key()))
            {
                Some(owner) => {
                    let line = self.find_key(owner, values.components(), Code::LinkValue)?;
                    self.attach_checked(owner, &name.text, line, &values.components())?;
                }
                None => self.add_vector(&name.text, values),
            }
        }
        Ok(table)
    }

    pub(in crate::check) fn row(&mut self, cells: &[ast::Cell]) -> Checked {
        let innermost =
            self.around.places.iter().rev().find(|place| matches!(place, Place::Rows | Place::With));
        if innermost != Some(&Place::Rows) {
            refuse!(
                RowPlace, self.span,
                "a row belongs in a table comprehension",
                help: "write `table T = with` above it, and indent the row",
            );
        }
        let mut rows = self.around.rows.pop().expect("a comprehension is open");
        let outcome = self.add_row(&mut rows, cells);
        self.around.rows.push(rows);
        outcome
    }

    fn column_names(&self, cells: &[ast::Cell]) -> Checked<Vec<Name>> {
        let mut names: Vec<Name> = Vec::new();
        for cell in cells {
            let name = match (&cell.name, cell.value.as_ref().map(|value| &value.kind)) {
                (Some(name), _) => name,
                (None, Some(ast::ExprKind::Variable(path))) if !path.prefix.is_empty() => &path.name,
                _ => {
                    refuse!(
                        FirstRow, cell.span,
                        "the first row names every column",
                        help: "add `as Name`, or start with a header row",
                    )
                }
            };
            if names.iter().any(|other| other.is(&name.text)) {
                let text = &name.text;
                refuse!(FirstRow, cell.span, "two columns are named `{text}`", help: "rename one");
            }
            names.push(name.clone());
        }
        Ok(names)
    }

    fn add_row(&mut self, rows: &mut Rows, cells: &[ast::Cell]) -> Checked {
        let values: Vec<&ast::Expr> = cells.iter().filter_map(|cell| cell.value.as_ref()).collect();
        let is_first = rows.names.is_none();
        let names = match rows.names.take() {
            Some(names) => rows.names.insert(names),
            None => rows.names.insert(self.column_names(cells)?),
        };
        if values.len() != cells.len() && !(is_first && values.is_empty()) {
            refuse!(
                FirstRow, self.span,
                "a cell of this row has no value",
                help: "only the first row may be a header, and then all its cells are `as Name`",
            );
        }
        if cells.len() != names.len() {
            let (found, wanted) = (plural(cells.len(), "cell"), plural(names.len(), "column"));
            refuse!(
                RowShape, self.span,
                "this row has {found}, and the table has {wanted}",
                help: "give every row one cell for each column",
            );
        }
        if let Some((name, Name { text, .. })) = cells
            .iter()
            .zip(&*names)
            .find_map(|(cell, name)| Some((cell.name.as_ref().filter(|own| !own.is(&name.text))?, name)))
        {
            refuse!(
                RowShape, name.span,
                "this column is named `{text}`",
                note: "cells are matched to columns by position",
            );
        }
        let mut values = self
            .in_context(Default::default(), |this| this.all(&values, |this, value| this.floating(value)))?;
        for ((value, first), name) in values.iter().zip(&rows.first).zip(&*names) {
            self.expect_type(
                value,
                &first.ty,
                Code::RowShape,
                &format!("each cell of the column `{}`", name.text),
            )?;
        }
        if values.is_empty() {
            return Ok(());
        }
        let table = self.unify(&mut values, self.span)?;
        let stored: Vec<Expr> = values.iter().flat_map(Expr::components).collect();
        if rows.first.is_empty() {
            rows.first = values;
            rows.parts =
                stored.iter().map(|cell| vec![Argument::Data(cell.ty.stored(), Vec::new())]).collect();
        }
        rows.bound =
            rows.bound.zip(self.state(table).bound).map(|(before, more)| before.saturating_add(more));
        self.add_parts(rows, table, stored);
        Ok(())
    }

    fn add_parts(&mut self, rows: &mut Rows, table: TableId, cells: Vec<Expr>) {
        // A row in a branch that is not taken must have no line, so it gets a table of its own.
        let guarded = self
            .around
            .places
            .iter()
            .rev()
            .take_while(|place| **place != Place::Rows)
            .any(|place| *place == Place::Branch);
        let lines = (guarded || self.state(table).filters > 0).then(|| {
            let selected = self.hidden_subset(table);
            self.select(selected, table, &[])
        });
        for (parts, cell) in rows.parts.iter_mut().zip(cells) {
            match (cell.as_constant().filter(|_| lines.is_none()), parts.last_mut()) {
                (Some(constant), Some(Argument::Data(_, values))) => values.push(constant.clone()),
                (Some(constant), _) => {
                    parts.push(Argument::Data(Type::stored(&cell.ty), vec![constant.clone()]))
                }
                (None, _) => {
                    let cell = self.computed("cell", cell);
                    parts.push(Argument::vector(
                        lines.iter().cloned().fold(cell, |cell, lines| cell.read_at(lines, false)),
                    ));
                }
            }
        }
    }
}
