//! A `read` statement: a discard, the first read of a table, or a later one.

use super::columns::{Block, Column, Origin, check_multipliers};
use super::paths::{Limit, PathSchema};
use super::source::{Obtained, Source};
use crate::check::names::Ended;
use crate::check::refusal::Refusal;
use crate::check::{Checked, Checker};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Name, ReadDimension};
use crate::types::Type;

/// What the first line of a `read` says of its table.
pub(super) struct Target {
    pub name: Name,
    pub dimension: Option<ReadDimension>,
    pub expected: Vec<ReadDimension>,
    pub limits: Vec<Limit>,
    pub min_lines: Option<u64>,
}

impl Target {
    pub fn dimensions(&self) -> impl Iterator<Item = &ReadDimension> {
        self.dimension.iter().chain(&self.expected)
    }

    /// Whether a dimension that is marked `unsafe` has this column.
    pub fn excuses(&self, block: &Block, column: usize) -> bool {
        self.dimensions()
            .any(|dimension| dimension.is_unsafe && block.position(&dimension.name.text) == Some(column))
    }
}

impl Checker<'_> {
    pub(in crate::check) fn read_file(&mut self, read: &ast::Read) -> Checked {
        self.check_read_comes_first()?;
        let mut source = self.source(read)?;
        if read.table.text.starts_with('_') {
            return self.discard(read, &source);
        }
        let target = Target {
            name: read.table.clone(),
            dimension: read.dimension.clone(),
            expected: read.expected.clone(),
            limits: self.all(&read.sizes, |this, size| Ok(Limit::new(size, this.size_limits(size)?)))?,
            min_lines: read.min_lines.as_ref().map(|least| self.size_limit(least)).transpose()?,
        };
        source.may_be_absent = target.min_lines == Some(0);
        let mut block = self.block(&read.fields, Some(&read.table))?;
        if let Some(selection) = &source.selection {
            block.columns = self.with_schema(&selection.schema, block.columns, read.source.span)?;
        }
        let earlier = self.files.tables.iter().position(|table| table.target.name.is(&read.table.text));
        let shapes = self.use_source(&source);
        let inherited = earlier.iter().flat_map(|&earlier| &self.files.tables[earlier].block.columns);
        let inherited = inherited.filter(|column| block.position(&column.name.text).is_none());
        for (column, span) in
            block.columns.iter().map(|own| (own, own.span)).chain(inherited.map(|column| (column, self.span)))
        {
            let shapes = if let Origin::Constant(_) = column.origin { &Default::default() } else { &shapes };
            self.stored_kind(&column.ty, shapes, &column.name.text, span)?;
        }
        match earlier {
            Some(earlier) => self.read_more(earlier, &target, &block, source),
            None if self.poisoned.contains(&read.table.key()) => Err(Refusal::REPORTED),
            None => {
                check_multipliers(&block.columns)?;
                let table = self.first_read(target, block, source)?;
                read.sizes.iter().try_for_each(|size| self.limit_size(table, size))
            }
        }
    }

    fn discard(&mut self, read: &ast::Read, source: &Source) -> Checked {
        if let Some(dimension) = read.dimension.iter().chain(&read.expected).next() {
            refuse!(
                Discard, dimension.name.span,
                "a target that starts with `_` makes no table, so it has no dimension",
                help: "remove the dimension, or the `_`",
            );
        }
        let (why, help) =
            ("a name that starts with `_` only lists its files in `Files`", "remove the `_` to load them");
        self.ended.insert(
            (None, read.table.key()),
            Ended { code: Code::Discard, defined: read.table.span, why, help },
        );
        self.operate("discard", vec![source.argument(&Block::default(), Vec::new())], None, []);
        Ok(())
    }

    /// The fields of a path schema, and what the block of its `read` adds.
    fn with_schema(&self, schema: &PathSchema, own: Vec<Column>, span: Span) -> Checked<Vec<Column>> {
        let mut columns: Vec<Column> =
            schema.fields.iter().map(|field| Column { span, ..field.clone() }).collect();
        for column in own {
            let text = &column.name.text;
            match (columns.iter_mut().find(|field| field.name.is(text)), &column.origin) {
                (None, Origin::Constant(_)) => columns.push(column),
                (None, _) => {
                    refuse!(
                        NoPathSchema, column.span,
                        "the schema of this path has no field `{text}`",
                        help: "add it to the schema; here you may only add aliases and constant columns",
                    )
                }
                (Some(field), Origin::Headers(headers))
                    if headers.is_empty()
                        && !column.multiplies()
                        && (field.ty == column.ty
                            || matches!((&field.ty, &column.ty), (Type::Text, Type::Enum(_)))) =>
                {
                    let (optional, options) =
                        (field.optional || column.optional, column.options.clone().or(&field.options));
                    *field = Column { origin: field.origin.clone(), optional, options, ..column };
                }
                _ => {
                    refuse!(
                        NoPathSchema, column.span,
                        "`{text}` is a field of the schema, which says how it is read",
                        help: "remove this line; a field can only be turned from a text into an enum",
                    )
                }
            }
        }
        Ok(columns)
    }

    fn read_more(&mut self, position: usize, target: &Target, block: &Block, mut source: Source) -> Checked {
        let table = &self.files.tables[position];
        let (first, name) = (&table.target, &target.name.text);
        let changes = |what: &str, span| {
            let error = diagnostic!(
                LaterRead, span,
                "a later `read` of `{name}` cannot {what}",
                label[first.name.span]: "the first `read` declares the table",
                help: "declare it there",
            );
            Err(Refusal::from(error))
        };
        let declares = |known: &[ReadDimension], own: &ReadDimension| {
            known.iter().any(|other| other.name.is(&own.name.text))
        };
        let new_primary = target.dimension.iter().find(|own| !declares(first.dimension.as_slice(), own));
        if let Some(new) = new_primary.or(target.expected.iter().find(|own| !declares(&first.expected, own)))
        {
            return changes("add a dimension", new.name.span);
        }
        let new_minimum = target.min_lines.is_some_and(|least| least > 0 && Some(least) != first.min_lines);
        if new_minimum || target.limits.iter().any(|limit| !first.limits.contains(limit)) {
            return changes("change its size", self.span);
        }
        for alias in &block.aliases {
            let known = table.block.position(&alias.name.text);
            if known.is_none() || known != table.block.position(&alias.target.text) {
                return changes("add an alias", alias.span);
            }
        }
        let inherit = |(at, column): (usize, &Column)| Obtained {
            column: column.clone(),
            is_fallback: true,
            is_unsafe: first.excuses(&table.block, at) || target.excuses(&table.block, at),
        };
        let mut columns: Vec<Obtained> = table.block.columns.iter().enumerate().map(inherit).collect();
        for own in &block.columns {
            let Some(at) = table.block.columns.iter().position(|known| known.name.is(&own.name.text)) else {
                return changes("add a column", own.span);
            };
            let known = &table.block.columns[at];
            let names_of =
                |column: &Column| column.new_enum.as_ref().map(|new| new.name.as_ref().map(Name::key));
            // The fields of a path schema are texts, whatever the first read has made of them.
            let is_field = source.selection.is_some() && own.ty == Type::Text && own.new_enum.is_none();
            let same = (own.ty == known.ty && names_of(own) == names_of(known))
                || own.ty == table.types[at] && own.new_enum.is_none()
                || is_field && matches!(table.types[at], Type::Enum(_));
            if !same {
                return changes("change the type of a column", own.span);
            }
            columns[at] =
                Obtained { column: own.clone(), is_fallback: false, is_unsafe: columns[at].is_unsafe };
        }
        let mut in_order: Vec<Column> = columns.iter().map(|obtained| obtained.column.clone()).collect();
        in_order.sort_by_key(|column| column.span);
        check_multipliers(&in_order)?;
        source.may_be_absent |= first.min_lines == Some(0);
        self.add_source(position, source, columns);
        Ok(())
    }
}
