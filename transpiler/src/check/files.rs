//! `read` and `write`.

use super::refusal::unsupported;
use super::{Argument, Checked, Checker, Expr, Output, StatementKind};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Binding, ColumnType, Field};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn read_file(&mut self, read: &ast::Read) -> Checked {
        if read.is_unsafe
            || read.upload
            || read.pick.is_some()
            || !read.settings.is_empty()
            || read.min_lines.is_some()
        {
            return unsupported(self.span, "this form of `read`");
        }
        self.check_table_name(&read.table)?;
        let path = self.expr(&read.source)?;
        let path = self.constant(path, Code::ReadConstant, "the path of a `read`")?;
        self.expect_type(&path, &Type::Text, Code::ReadConstant, "the path of a `read`")?;
        let table = self.new_table(&read.table.text, None);
        let (mut outputs, mut fields, mut columns) = (vec![Output::Table(table)], Vec::new(), Vec::new());
        for field in &read.fields {
            let Field::Column(column) = field else { return unsupported(self.span, "`schema`") };
            let (header, ty) = match (&column.binding, &column.ty) {
                (None, Some(ColumnType::Plain(ty))) => {
                    (Expr::text(&column.name.text, column.span), self.resolve_type(ty)?)
                }
                (Some(Binding::Headers(headers)), Some(ColumnType::Plain(ty))) if headers.len() == 1 => {
                    (self.expr(&headers[0])?, self.resolve_type(ty)?)
                }
                _ => return unsupported(column.span, "this form of column"),
            };
            let kind = match ty {
                _ if column.optional || !column.settings.is_empty() || header.ty != Type::Text => {
                    return unsupported(column.span, "this form of column");
                }
                Type::Number => "files::Kind::Number",
                Type::Boolean => "files::Kind::Boolean",
                Type::Text => "files::Kind::Text",
                Type::Date => "files::Kind::Date",
                Type::Week => "files::Kind::Week",
                Type::Month => "files::Kind::Month",
                _ => return unsupported(column.span, "this type of column"),
            };
            let stored = self.new_variable(
                &column.name.text,
                if ty == Type::Text { Type::LINE } else { ty.clone() },
                table,
            );
            fields.push(Argument::Tuple(vec![
                Argument::scalar(header),
                Argument::Variant(kind),
                Argument::Wanted(outputs.len()),
            ]));
            outputs.push(Output::Variable(stored));
            let mut values = self.read(stored);
            if ty == Type::Text {
                let dictionary = self.hidden_table("", None);
                self.program.tables[dictionary.0 as usize].dictionary = true;
                let distinct = self.new_variable(&format!("{} texts", column.name.text), ty, dictionary);
                outputs.extend([Output::Table(dictionary), Output::Variable(distinct)]);
                values = self.read(distinct).on(values);
            }
            columns.push((&column.name, values));
        }
        self.push(StatementKind::Operation {
            name: "read",
            arguments: vec![Argument::scalar(path), Argument::List(fields)],
            outputs,
        });
        columns.iter().for_each(|(name, values)| self.add_vector(&name.text, values.clone()));
        for ast::ReadDimension { name, .. } in &read.expected {
            let column = columns.iter().find(|(other, _)| other.is(&name.text));
            if super::calendar::is_calendar_dimension(name) {
                self.expect_periods(name, column.map(|(_, values)| values.clone()))?;
                continue;
            }
            let (Some(&owner), Some((_, values))) = (self.scope.dimensions.get(&name.key()), column) else {
                let text = &name.text;
                refuse!(
                    ExpectedDimension,
                    name.span,
                    "`{text}` must be both a dimension of an earlier table and a column here"
                );
            };
            let line = self.find_key(owner, vec![values.clone()], Code::ExpectedDimension)?;
            self.attach_checked(owner, &name.text, line, std::slice::from_ref(values))?;
        }
        let dimension = read.dimension.as_ref().map(|dimension| &dimension.name);
        self.give_dimension(table, dimension)?;
        self.name_table(table, &read.table, dimension)?;
        read.sizes.iter().try_for_each(|size| self.limit_size(table, size))
    }

    pub(super) fn write_file(&mut self, write: &ast::Write) -> Checked {
        if write.partitioned || !write.settings.is_empty() || write.fields.is_empty() {
            return unsupported(self.span, "this form of `write`");
        }
        let (table, path) = (self.table(&write.table)?, self.expr_in(&write.destination, TableId::SCALAR)?);
        self.expect_type(&path, &Type::Text, Code::Destination, "the destination")?;
        let rows = self.live_lines(table, &[]);
        let columns = self.all(&write.fields, |this, field| match field {
            Field::Column(column) if let Some(Binding::Value(value)) = &column.binding => {
                let value = this.expr_in(value, table)?;
                Ok(Argument::Tuple(vec![
                    Argument::text(&column.name.text),
                    Argument::vector(this.shown(value)?.on(rows.clone())),
                ]))
            }
            _ => unsupported(this.span, "this form of field"),
        })?;
        self.operate(
            "write",
            vec![Argument::scalar(path), Argument::count(rows.table), Argument::List(columns)],
            None,
            [],
        );
        Ok(())
    }
}
