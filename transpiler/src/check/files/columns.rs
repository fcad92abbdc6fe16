//! The lines of a `read` block or of a schema, with inserted schemas written out.

use super::options::{Options, READ_COLUMN};
use crate::check::{Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Binding, ColumnType, Field, Name};
use crate::types::Type;

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub name: Name,
    /// The line that declares it here: its own, or the one that inserts its schema.
    pub span: Span,
    pub ty: Type,
    /// `table enum E[d]`. Such a column is of type text until the enum is made.
    pub new_enum: Option<NewEnum>,
    pub optional: bool,
    pub origin: Origin,
    pub options: Options,
}

#[derive(Debug, Clone)]
pub(super) struct NewEnum {
    pub name: Option<Name>,
    pub dimension: Option<Name>,
}

#[derive(Debug, Clone)]
pub(super) enum Origin {
    /// Texts and positions. With none, the header is the column's name.
    Headers(Vec<Expr>),
    /// An enum's value is given as its label.
    Constant(Expr),
}

/// A second name for a column.
#[derive(Debug, Clone)]
pub(super) struct Alias {
    pub name: Name,
    pub target: Name,
    pub span: Span,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Block {
    pub columns: Vec<Column>,
    pub aliases: Vec<Alias>,
}

impl Column {
    pub fn headers(&self) -> &[Expr] {
        if let Origin::Headers(headers) = &self.origin { headers } else { &[] }
    }

    /// Whether a line of the file gives several lines of the table because of it.
    pub fn multiplies(&self) -> bool {
        self.headers().len() > 1 || self.options.get("split").is_some()
    }

    /// The header that a schema gives its field.
    pub fn header(&self) -> Expr {
        self.headers().first().cloned().unwrap_or_else(|| Expr::text(&self.name.text, self.span))
    }
}

impl Block {
    /// The column that has a name, or an alias.
    pub fn position(&self, name: &str) -> Option<usize> {
        let mut name = name;
        for _ in 0..=self.aliases.len() {
            match self.aliases.iter().find(|alias| alias.name.is(name)) {
                Some(alias) => name = &alias.target.text,
                None => return self.columns.iter().position(|column| column.name.is(name)),
            }
        }
        None
    }

    fn check_names(&self) -> Checked {
        let columns = self.columns.iter().map(|column| (&column.name, column.span));
        let mut names: Vec<_> =
            columns.chain(self.aliases.iter().map(|alias| (&alias.name, alias.span))).collect();
        names.sort_by_key(|(_, span)| *span);
        check_distinct(names)
    }
}

pub(super) fn check_distinct<'n>(names: impl IntoIterator<Item = (&'n Name, Span)>) -> Checked {
    let mut seen = std::collections::HashMap::new();
    for (name, span) in names {
        if let Some(first) = seen.insert(name.key(), span) {
            let text = &name.text;
            refuse!(
                ColumnTwice, span,
                "two columns are named `{text}`",
                label[first]: "the first",
                help: "remove one, or rename it; names ignore letter case",
            );
        }
    }
    Ok(())
}

/// A line of the block of `schema S with`, and the position of the field that it binds.
pub(super) fn rebound<'f>(
    fields: &[Column],
    line: &'f Field,
    owner: &str,
) -> Checked<(usize, &'f ast::Column)> {
    let column = match line {
        Field::Column(column) => column,
        Field::Schema { span, .. } => {
            refuse!(
                SchemaField, *span,
                "only the fields of {owner} can be bound here",
                help: "write `Name = ..`",
            )
        }
    };
    let text = &column.name.text;
    let Some(position) = fields.iter().position(|field| field.name.is(text)) else {
        let error = diagnostic!(
            SchemaField, column.span,
            "{owner} has no field `{text}`",
            help: "add it to the schema",
        );
        return Err(crate::check::refusal::suggesting(
            error,
            text,
            fields.iter().map(|field| &*field.name.text),
        )
        .into());
    };
    Ok((position, column))
}

/// `const(x) as A` has its value before its name.
fn is_const(column: &ast::Column) -> bool {
    matches!(&column.binding, Some(Binding::Value(value)) if value.span.start < column.name.span.start)
}

pub(super) fn names_of(lines: &[Field]) -> impl Iterator<Item = (&Name, Span)> {
    lines.iter().filter_map(|line| {
        if let Field::Column(column) = line { Some((&column.name, column.span)) } else { None }
    })
}

impl Checker<'_> {
    /// `table` is the table that is read, and a schema has none.
    pub(super) fn block(&mut self, lines: &[Field], table: Option<&Name>) -> Checked<Block> {
        let mut block = Block::default();
        for line in lines {
            match line {
                Field::Schema { name, bindings, span } => {
                    block.columns.extend(self.inserted(name, bindings, *span)?)
                }
                Field::Column(column) => {
                    match table.map(|table| self.alias(column, table)).transpose()?.flatten() {
                        Some(alias) => block.aliases.push(alias),
                        None => block.columns.push(self.declared(column)?),
                    }
                }
            }
        }
        block.check_names()?;
        Ok(block)
    }

    fn inserted(&mut self, schema: &ast::Path, bindings: &[Field], span: Span) -> Checked<Vec<Column>> {
        let mut fields: Vec<Column> =
            self.named_schema(schema)?.iter().map(|field| Column { span, ..field.clone() }).collect();
        check_distinct(names_of(bindings))?;
        for line in bindings {
            let (position, written) = rebound(&fields, line, &format!("the schema `{}`", schema.name.text))?;
            let field = &mut fields[position];
            if written.ty.is_some() && self.declared(written)?.ty != field.ty {
                let ty = self.type_name(&field.ty);
                refuse!(
                    SchemaField, written.span,
                    "the schema makes this field a `{ty}`",
                    help: "leave the type out",
                );
            }
            (field.span, field.optional) = (written.span, field.optional || written.optional);
            field.origin = self.origin(written, Some(&field.ty))?.0;
            field.options = self.constant_options(&written.settings, READ_COLUMN, "a column")?;
        }
        Ok(fields)
    }

    fn alias(&mut self, column: &ast::Column, table: &Name) -> Checked<Option<Alias>> {
        let Some(Binding::Value(ast::Expr { kind: ast::ExprKind::Variable(path), .. })) = &column.binding
        else {
            return Ok(None);
        };
        if column.ty.is_some() || is_const(column) || path.prefix.is_empty() {
            return Ok(None);
        }
        if !matches!(&path.prefix[..], [own] if own.is(&table.text)) {
            let table = &table.text;
            refuse!(
                BadAlias, column.span,
                "an alias names a column of `{table}`, the table that is read",
                help: "write `{table}.Name`, or give a type to make this a constant column",
            );
        }
        self.options(&column.settings, &[], "an alias")?;
        Ok(Some(Alias { name: column.name.clone(), target: path.name.clone(), span: column.span }))
    }

    fn declared(&mut self, column: &ast::Column) -> Checked<Column> {
        let (ty, new_enum) = match &column.ty {
            Some(ColumnType::Plain(ty)) => (Some(self.resolve_type(ty)?), None),
            Some(ColumnType::NewEnum { name, dimension }) => {
                (Some(Type::Text), Some(NewEnum { name: name.clone(), dimension: dimension.clone() }))
            }
            None if is_const(column) => (None, None),
            None => {
                let text = &column.name.text;
                refuse!(
                    ColumnType, column.span,
                    "the column `{text}` has no type",
                    help: "write it as in `{text} : number`",
                );
            }
        };
        let (origin, inferred) = self.origin(column, ty.as_ref())?;
        let known = if let Origin::Headers(_) = origin { READ_COLUMN } else { &[] };
        let options = self.constant_options(&column.settings, known, "this column")?;
        let ty = ty.or(inferred).expect("a constant has a type");
        Ok(Column {
            name: column.name.clone(),
            span: column.span,
            ty,
            new_enum,
            optional: column.optional,
            origin,
            options,
        })
    }

    /// Also gives the type of a constant.
    fn origin(&mut self, column: &ast::Column, ty: Option<&Type>) -> Checked<(Origin, Option<Type>)> {
        let value = match &column.binding {
            None => return Ok((Origin::Headers(Vec::new()), None)),
            Some(Binding::Headers(headers)) => {
                return Ok((Origin::Headers(self.all(headers, Self::column_header)?), None));
            }
            Some(Binding::Value(value)) => self.early_value(value, "the value of a constant column")?,
        };
        let value = if value.ty == Type::Path { value.typed(Type::Text) } else { value };
        let is_label = matches!(ty, Some(Type::Enum(_))) && value.ty == Type::Text;
        if let Some(ty) = ty.filter(|_| !is_label) {
            self.expect_type(&value, ty, Code::ColumnType, "the value of this column")?;
        }
        let ty = value.ty.clone();
        let stored = if let Type::Enum(_) = ty { self.text_of(value)? } else { value };
        Ok((Origin::Constant(stored), Some(ty)))
    }

    fn column_header(&mut self, written: &ast::Expr) -> Checked<Expr> {
        let header = self.early_value(written, "a header")?;
        match header.as_constant() {
            _ if header.ty == Type::Text => Ok(header),
            Some(Constant::Number(position)) if *position >= 1.0 && position.fract() == 0.0 => Ok(header),
            _ => refuse!(
                ColumnType, header.span,
                "a column is found by its header or by its position",
                help: "write a text, or a whole number from 1",
            ),
        }
    }
}

/// The lines of a file can be multiplied in one way only.
pub(super) fn check_multipliers(columns: &[Column]) -> Checked {
    let mut first: Option<&Column> = None;
    for column in columns.iter().filter(|column| column.multiplies()) {
        let (count, splits) =
            (column.headers().len(), |column: &Column| column.options.get("split").is_some());
        if splits(column) && count > 1 {
            refuse!(
                LineMultiplier, column.span,
                "a column cannot have both `split:` and several headers",
                help: "read the file twice, once for each header",
            );
        }
        match *first.get_or_insert(column) {
            first if std::ptr::eq(first, column) => {}
            first if splits(first) || splits(column) => refuse!(
                LineMultiplier, column.span,
                "this column makes several lines of one, and so does another",
                label[first.span]: "the other",
                help: "read the file twice, into two tables",
            ),
            first if first.headers().len() != count => {
                let other = first.headers().len();
                refuse!(
                    LineMultiplier, column.span,
                    "this column has {count} headers, and another has {other}",
                    label[first.span]: "the other",
                    help: "they advance together, so give each the same number",
                );
            }
            _ => {}
        }
    }
    Ok(())
}
