//! A script inside a Rust program: its interface, and its `input` statements.

use super::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, ColumnType, Name};
use crate::types::{TableId, Type};

/// What runs a script.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Host {
    CommandLine,
    Rust,
    /// A Rust program that keeps it alive.
    Model,
}

/// What a script takes from a Rust program, and what it gives back.
#[derive(Debug, Default)]
pub struct Interface {
    pub inputs: Vec<Given>,
    /// The input tables of a model.
    pub tables: Vec<GivenTable>,
    /// With no `return`, the script gives its tiles.
    pub results: Option<Vec<Returned>>,
}

#[derive(Debug)]
pub struct Given {
    /// What follows the `#`.
    pub host: Name,
    pub ty: Type,
    pub scalar: bool,
}

#[derive(Debug)]
pub struct GivenTable {
    pub table: TableId,
    /// The positions of its columns among the inputs, and their names.
    pub inputs: std::ops::Range<usize>,
    pub columns: Vec<String>,
}

#[derive(Debug)]
pub struct Returned {
    pub ty: Type,
    pub scalar: bool,
}

impl Checker<'_> {
    pub(super) fn input(&mut self, input: &ast::Input) -> Checked {
        if self.host == Host::CommandLine {
            let keyword = Span { end: self.span.start + "input".len() as u32, ..self.span };
            refuse!(
                InputOutsideRust, keyword,
                "`input` takes values from a Rust program, and none runs this script",
                help: "load the data with `read`, or run the script from Rust with `envision!`",
            );
        }
        match input {
            ast::Input::Scalar { name, ty, host } => self.input_scalar(name, ty, host),
            ast::Input::Table { name, dimension, sizes, min_lines, expected, columns } => {
                if let Some(lenient) = dimension.iter().chain(expected).find(|dimension| dimension.is_unsafe)
                {
                    refuse!(
                        BadInput, lenient.name.span,
                        "the dimension of an input cannot be `unsafe`",
                        help: "to hide the lines with an unknown key, write `where T.d = ..` below",
                    );
                }
                let dimension = dimension.as_ref().map(|dimension| &dimension.name);
                let table = self.input_table(name, dimension, min_lines.as_ref(), expected, columns)?;
                sizes.iter().try_for_each(|size| self.limit_size(table, size))
            }
        }
    }

    fn input_scalar(&mut self, name: &Name, ty: &ast::Type, host: &Name) -> Checked {
        let (text, key) = (&name.text, name.key());
        if self.state(TableId::SCALAR).vectors.contains_key(&key) || self.scope.dimensions.contains_key(&key)
        {
            refuse!(
                BadInput, name.span,
                "`{text}` is defined already",
                help: "give the input a name of its own",
            );
        }
        let ty = self.input_type(ty)?;
        let values = self.take(host, ty, TableId::SCALAR, text);
        self.add_vector(text, values);
        Ok(())
    }

    fn input_table(
        &mut self,
        name: &Name,
        dimension: Option<&Name>,
        min_lines: Option<&ast::Expr>,
        expected: &[ast::ReadDimension],
        columns: &[ast::InputColumn],
    ) -> Checked<TableId> {
        self.check_table_name(name)?;
        self.check_input_names(dimension, expected, columns)?;
        let min_lines = min_lines.map(|least| self.size_limit(least)).transpose()?.unwrap_or(0);
        let table = self.new_table(&name.text, None);
        if self.host == Host::Model {
            let (first, names) =
                (self.program.interface.inputs.len(), columns.iter().map(|column| column.name.text.clone()));
            self.program.interface.tables.push(GivenTable {
                table,
                inputs: first..first + columns.len(),
                columns: names.collect(),
            });
        }
        let described = |(input, column): (_, &ast::InputColumn)| {
            Argument::Tuple(vec![Argument::Size(input), Argument::text(&column.name.text)])
        };
        let inputs = Argument::list((self.program.interface.inputs.len()..).zip(columns).map(described));
        self.operate(
            "input_table",
            vec![Argument::text(&name.text), inputs, Argument::Size(min_lines as usize)],
            Some(table),
            [],
        );
        for column in columns {
            let values = self.input_column(table, column)?;
            match expected.iter().find(|wanted| wanted.name.is(&column.name.text)) {
                Some(wanted) => {
                    let (owner, keys) =
                        (self.scope.dimensions[&wanted.name.key()], vec![values.at(column.span)]);
                    let line = self.find_key(owner, keys.clone(), Code::ExpectedDimension)?;
                    self.attach_checked(owner, &wanted.name.text, line, &keys)?;
                }
                None => self.add_vector(&column.name.text, values),
            }
        }
        self.give_dimension(table, dimension)?;
        self.name_table(table, name, dimension)?;
        Ok(table)
    }

    fn check_input_names(
        &self,
        dimension: Option<&Name>,
        expected: &[ast::ReadDimension],
        columns: &[ast::InputColumn],
    ) -> Checked {
        for (position, ast::InputColumn { name: Name { text, span }, .. }) in columns.iter().enumerate() {
            if let Some(first) = columns[..position].iter().find(|other| other.name.is(text)) {
                refuse!(
                    ColumnTwice, *span,
                    "two columns are named `{text}`",
                    label[first.name.span]: "the first",
                    help: "rename one",
                );
            }
        }
        if let Some(Name { text, span }) =
            dimension.filter(|name| self.scope.dimensions.contains_key(&name.key()))
        {
            refuse!(
                PrimaryDimension, *span,
                "`{text}` is the dimension of another table",
                help: "link to that table with `expect [{text}]`",
            );
        }
        for ast::ReadDimension { name, .. } in expected {
            let text = &name.text;
            if !self.scope.dimensions.contains_key(&name.key()) {
                let error = diagnostic!(
                    ExpectedDimension, name.span,
                    "`{text}` is not a dimension",
                    help: "define its table above, as `T[{text}]`",
                );
                return Err(self.unless_poisoned(name, error));
            }
            if !columns.iter().any(|column| column.name.is(text)) {
                refuse!(
                    ExpectedDimension, name.span,
                    "no column is named `{text}`",
                    help: "add the one that holds its keys",
                );
            }
        }
        Ok(())
    }

    fn input_column(&mut self, table: TableId, column: &ast::InputColumn) -> Checked<Expr> {
        let shown = format!("{}.{}", self.table_name(table), column.name.text);
        match &column.ty {
            ColumnType::Plain(ty) => self.input_type(ty).map(|ty| self.take(&column.host, ty, table, &shown)),
            ColumnType::NewEnum { name, dimension } => {
                let labels = self.take(&column.host, Type::Text, table, &shown);
                let name = name.as_ref().unwrap_or(&column.name);
                self.enum_of_column(name, dimension.as_ref(), labels)
            }
        }
    }

    fn input_type(&mut self, written: &ast::Type) -> Checked<Type> {
        let ty = self.resolve_type(written)?;
        if !ty.is_element() {
            let ty = self.type_name(&ty);
            refuse!(
                BadInput, written.span,
                "an input cannot be of type `{ty}`",
                help: "pass a number, a text, a boolean, a date, a week, a month or the label of an enum",
            );
        }
        Ok(ty)
    }

    /// The next input, as a vector of a table.
    fn take(&mut self, host: &Name, ty: Type, table: TableId, name: &str) -> Expr {
        let passed = if let Type::Enum(_) = ty { Type::Text } else { ty.clone() };
        let inputs = &mut self.program.interface.inputs;
        let arguments = vec![Argument::Size(inputs.len()), Argument::text(name)];
        inputs.push(Given { host: host.clone(), ty: passed.clone(), scalar: table == TableId::SCALAR });
        if passed != Type::Text {
            let [values] = self.operate("input_column", arguments, None, [(name, ty, table)]);
            return values;
        }
        let distinct = self.hidden_subset(table);
        self.program.tables[distinct.0 as usize].dictionary = true;
        let vectors = [(name, Type::Text, distinct), ("code", Type::Ordinal(distinct), table)];
        let [texts, codes] = self.operate("input_texts", arguments, Some(distinct), vectors);
        let mut texts = texts.read_at(codes, false);
        // Lines that are appended to a model bring a dictionary of their own, so it keeps none.
        if self.host == Host::Model {
            [texts] =
                self.operate("gather", vec![Argument::vector(texts)], None, [(name, Type::Text, table)]);
        }
        match ty {
            Type::Enum(labels) => self.enum_value(labels, texts),
            _ => texts,
        }
    }
}
