//! The `write` statement.

use super::columns::{Column, check_distinct, names_of, rebound};
use super::formats::Shapes;
use super::options::WRITE;
use super::paths::Selection;
use crate::check::refusal::Refusal;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::syntax::ast::{self, Binding, Field, Name};
use crate::types::{TableId, Type};

/// A column of the file.
struct Written {
    name: Name,
    header: Expr,
    values: Expr,
    /// The line that is at fault if it is wrong.
    span: Span,
}

/// Gives a failure to broadcast the code of the rule that asked for it.
fn recoded(code: Code) -> impl Fn(Refusal) -> Refusal {
    move |mut refusal| {
        refusal
            .0
            .iter_mut()
            .filter(|error| error.code == Code::NoBroadcast)
            .for_each(|error| error.code = code);
        refusal
    }
}

impl Checker<'_> {
    pub(in crate::check) fn write_file(&mut self, write: &ast::Write) -> Checked {
        let (table, selection) = (self.table(&write.table)?, self.selection(&write.destination)?);
        let mut options = self.options(&write.settings, WRITE, "a `write`")?;
        let home = if write.partitioned { table } else { TableId::SCALAR };
        let (path, columns) = match &selection {
            Some(selection) => {
                options = options.or(&selection.schema.options);
                let owner = "the schema of this path";
                let columns = self.through_schema(
                    write,
                    &selection.schema.fields,
                    &write.fields,
                    owner,
                    write.destination.span,
                )?;
                (self.selected_path(write, selection, &columns)?, columns)
            }
            None => {
                let path = self.expr_in(&write.destination, home).map_err(recoded(Code::Destination))?;
                self.expect_type(&path, &Type::Text, Code::Destination, "the destination")?;
                (path, self.written_fields(write, table)?)
            }
        };
        let shapes: Shapes = self.use_path(&path);
        let rows = self.live_lines(table, &[]);
        let arguments = self.all(&columns, |this, Written { name, header, values, span }| {
            this.stored_kind(&values.ty, &shapes, &name.text, *span)?;
            let values = this.shown(values.clone())?.spread(table).on(rows.clone());
            Ok(Argument::Tuple(vec![Argument::scalar(header.clone()), Argument::vector(values)]))
        })?;
        if let Some(limits) = selection.as_ref().and_then(|selection| selection.schema.limit?.arguments()) {
            let lines = vec![Argument::lines(table), Argument::text(&self.table_name(table))];
            self.operate("check_size", [lines, limits].concat(), None, []);
        }
        let (options, columns) = (options.for_writing(None), Argument::List(arguments));
        if !write.partitioned {
            self.operate(
                "write",
                vec![Argument::scalar(path), options, Argument::count(rows.table), columns],
                None,
                [],
            );
            return Ok(());
        }
        let captured = selection.filter(Selection::has_parameters).map(|selection| {
            Argument::Tuple(vec![Argument::text(&selection.schema.pattern.text), selection.argument(|_| 0)])
        });
        let paths = Argument::vector(path.spread(table).on(rows));
        self.operate(
            "write_partitioned",
            vec![paths, options, Argument::optional(captured), columns],
            None,
            [],
        );
        Ok(())
    }

    /// The path of each line, from the values of the schema's parameters.
    fn selected_path(
        &mut self,
        write: &ast::Write,
        selection: &Selection,
        columns: &[Written],
    ) -> Checked<Expr> {
        let (schema, span) = (&selection.schema, write.destination.span);
        if selection.has_parameters() && !write.partitioned {
            refuse!(
                PathParameter, span,
                "this path has parameters, so it names several files",
                help: "add `partitioned` after the table's name, to send each line to its own",
            );
        }
        let (mut parameters, mut parts) = (schema.parameters(), Vec::new());
        for fixed in schema.pattern.text.split('*') {
            parts.push(Expr::text(fixed, span));
            parts.extend(
                parameters.next().map(|(at, _)| self.text_of(columns[at].values.clone())).transpose()?,
            );
        }
        self.apply(Op::Concat, parts, Type::Text, span).and_then(|path| self.settle(path))
    }

    fn written_fields(&mut self, write: &ast::Write, table: TableId) -> Checked<Vec<Written>> {
        let mut columns = Vec::new();
        for field in &write.fields {
            match field {
                Field::Column(column) => {
                    let (name, values) = (column.name.clone(), self.written_value(column, table)?);
                    columns.push(Written {
                        header: Expr::text(&name.text, name.span),
                        name,
                        values,
                        span: column.span,
                    });
                }
                Field::Schema { name, bindings, span } => {
                    let (fields, owner) =
                        (self.named_schema(name)?, format!("the schema `{}`", name.name.text));
                    columns.extend(self.through_schema(write, &fields, bindings, &owner, *span)?);
                }
            }
        }
        if columns.is_empty() {
            refuse!(
                WrittenField, self.span,
                "this `write` has no field",
                help: "add `with`, then `Name = value` for each column",
            );
        }
        check_distinct(columns.iter().map(|column| (&column.name, column.span)))?;
        Ok(columns)
    }

    fn written_value(&mut self, column: &ast::Column, table: TableId) -> Checked<Expr> {
        self.options(&column.settings, &[], "a written field")?;
        let (None, Some(Binding::Value(value))) = (&column.ty, &column.binding) else {
            let name = &column.name.text;
            refuse!(
                WrittenField, column.span,
                "a written field has a name and a value",
                help: "write `{name} = ..`, with no type",
            );
        };
        self.expr_in(value, table).map_err(recoded(Code::WrittenField))
    }

    /// `owner` names the schema, and `span` is where it is used.
    fn through_schema(
        &mut self,
        write: &ast::Write,
        fields: &[Column],
        bindings: &[Field],
        owner: &str,
        span: Span,
    ) -> Checked<Vec<Written>> {
        let (table, mut bound) = (self.table(&write.table)?, vec![None; fields.len()]);
        check_distinct(names_of(bindings))?;
        for line in bindings {
            let (position, column) = rebound(fields, line, owner)?;
            bound[position] = Some((self.written_value(column, table)?, column.span));
        }
        let written = |(field, bound): (&Column, Option<(Expr, Span)>)| {
            let (values, span) =
                bound.map_or_else(|| self.own_vector(write, field, span).map(|values| (values, span)), Ok)?;
            if !matches!((&field.ty, &values.ty), (Type::Text, Type::Enum(_) | Type::Path)) {
                let what = format!("the field `{}` of {owner}", field.name.text);
                self.expect_type(&values, &field.ty, Code::SchemaField, &what)?;
            }
            Ok(Written { name: field.name.clone(), header: field.header(), values, span })
        };
        fields.iter().zip(bound).map(written).collect()
    }

    /// The vector or the dimension of the written table that has a field's name.
    fn own_vector(&mut self, write: &ast::Write, field: &Column, span: Span) -> Checked<Expr> {
        let (table, name) = (self.table(&write.table)?, Name { text: field.name.text.clone(), span });
        let is_dimension = self.scope.dimensions.get(&name.key()).map(|&owner| self.feeds(owner, table));
        if !is_dimension.unwrap_or_else(|| self.state(table).vectors.contains_key(&name.key())) {
            let (table, text) = (self.table_name(table), &name.text);
            let error = diagnostic!(
                SchemaField, span,
                "`{table}` has no vector `{text}`, which is a field of the schema",
                help: "give its value under `with`, as in `{text} = ..`",
            );
            return Err(self.unless_poisoned(&name, error));
        }
        let prefix = write.table.prefix.iter().chain([&write.table.name]).cloned().collect();
        let variable = ast::Expr { kind: ast::ExprKind::Variable(ast::Path { prefix, name, span }), span };
        Ok(self.expr_in(&variable, table)?.at(span))
    }
}
