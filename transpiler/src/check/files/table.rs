//! The table that some reads make: its vectors, its enums and its dimensions.

use super::columns::{Block, Column, NewEnum};
use super::formats::{kind_argument, kind_of};
use super::read::Target;
use super::source::{Obtained, Source};
use super::{record, some};
use crate::check::calendar::is_calendar_dimension;
use crate::check::refusal::suggesting;
use crate::check::scope::Labels;
use crate::check::{Argument, Checked, Checker, Expr, Output, StatementKind, VariableId};
use crate::syntax::ast::Name;
use crate::types::{TableId, Type};

pub(super) struct ReadTable {
    id: TableId,
    pub target: Target,
    pub block: Block,
    /// Those of the columns' vectors.
    pub types: Vec<Type>,
    sources: Vec<(Source, Vec<Obtained>)>,
    stored: Vec<Stored>,
    keys: Vec<Argument>,
    outputs: Vec<Output>,
    /// Where its operation is among the script's statements.
    position: usize,
}

/// A column as the operation gives it.
struct Stored {
    /// The result of the operation that is read if the column is.
    output: usize,
    /// The values themselves, or the distinct texts.
    values: Expr,
    /// For texts, which of those each line has.
    codes: Option<Expr>,
    /// A dimension, or the source of an enum.
    is_key: bool,
    /// The vectors that it is known as.
    vectors: Vec<VariableId>,
}

impl Stored {
    /// From a vector beside `values` to one of the table.
    fn per_line(&self, values: Expr) -> Expr {
        self.codes.iter().fold(values, |values, codes| values.on(codes.clone()))
    }
}

impl Checker<'_> {
    pub(super) fn first_read(&mut self, target: Target, block: Block, source: Source) -> Checked<TableId> {
        self.check_target(&target, &block)?;
        let (id, position) = (self.new_table(&target.name.text, None), self.output.len());
        self.push(StatementKind::Block(Vec::new()));
        self.operate("require", vec![Argument::count(id)], None, []);
        let obtained = |(at, column): (usize, &Column)| Obtained {
            column: column.clone(),
            is_fallback: false,
            is_unsafe: target.excuses(&block, at),
        };
        let columns = block.columns.iter().enumerate().map(obtained).collect();
        let (types, sources, stored, keys) = Default::default();
        let mut table = ReadTable {
            id,
            target,
            block,
            types,
            sources,
            stored,
            keys,
            outputs: vec![Output::Table(id)],
            position,
        };
        for column in &table.block.columns {
            let stored = self.store(id, column, &mut table.outputs);
            table.stored.push(stored);
        }
        let values = (0..table.stored.len())
            .map(|at| self.typed_column(&mut table, at))
            .collect::<Checked<Vec<_>>>()?;
        table.types = crate::check::types_of(&values);
        let aliases = table.block.aliases.iter().map(|alias| &alias.name);
        for name in table.block.columns.iter().map(|column| &column.name).chain(aliases) {
            let at = table.block.position(&name.text).expect("each alias has its column");
            let vector = self.define(&name.text, values[at].clone());
            self.set_vector(id, vector);
            table.stored[at].vectors.push(vector);
        }
        self.name_read_table(&mut table, &values)?;
        for dimension in table.target.expected.clone() {
            self.expect_dimension(&mut table, &dimension.name, &values)?;
        }
        self.link_to_catalog(id, &table.target.name);
        self.files.tables.push(table);
        self.add_source(self.files.tables.len() - 1, source, columns);
        Ok(id)
    }

    fn check_target(&self, target: &Target, block: &Block) -> Checked {
        let name = &target.name.text;
        self.check_table_name(&target.name)?;
        if let Some(&other) = self.scope.tables.get(&target.name.key()) {
            refuse!(
                LaterRead, target.name.span,
                "there is a table `{name}` already, which no `read` has made",
                label[self.info(other).span]: "defined here",
                help: "choose another name",
            );
        }
        if let Some(alias) = block.aliases.iter().find(|alias| block.position(&alias.name.text).is_none()) {
            let column = &alias.target.text;
            let error = diagnostic!(
                BadAlias, alias.span,
                "this `read` has no column `{column}`",
                help: "declare it in this block",
            );
            return Err(
                suggesting(error, column, block.columns.iter().map(|column| &*column.name.text)).into()
            );
        }
        let primary = target.dimension.as_ref().map(|dimension| &dimension.name);
        primary.iter().try_for_each(|name| self.check_dimension_name(name))?;
        if let Some((Name { text, span }, &owner)) =
            primary.and_then(|name| Some((name, self.scope.dimensions.get(&name.key())?)))
        {
            refuse!(
                PrimaryDimension, *span,
                "`{text}` is the dimension of another table",
                label[self.info(owner).span]: "that table",
                help: "link to it with `expect [{text}]`, or use an alias, as in `Ref = {name}.{text}`",
            );
        }
        Ok(())
    }

    fn store(&mut self, table: TableId, column: &Column, outputs: &mut Vec<Output>) -> Stored {
        let (name, output) = (&column.name.text, outputs.len());
        let is_text = matches!(column.ty, Type::Text | Type::Enum(_));
        let own = self.new_variable(name, if is_text { Type::LINE } else { column.ty.clone() }, table);
        outputs.push(Output::Variable(own));
        let (mut values, mut codes) = (self.read(own), None);
        if is_text {
            let dictionary = self.hidden_table("", None);
            self.program.tables[dictionary.0 as usize].dictionary = true;
            let distinct = self.new_variable(&format!("{name} texts"), Type::Text, dictionary);
            outputs.extend([Output::Table(dictionary), Output::Variable(distinct)]);
            codes = Some(std::mem::replace(&mut values, self.read(distinct)));
        }
        Stored { output, values, codes, is_key: false, vectors: Vec::new() }
    }

    /// Has the operation hold a column to some values. Gives the line of those that each line has.
    fn keyed(&mut self, table: &mut ReadTable, at: usize, known: Expr, set: &str) -> Expr {
        let stored = &mut table.stored[at];
        let lines = self.new_variable(set, Type::Ordinal(known.table), stored.values.table);
        table.keys.push(Argument::Tuple(vec![
            Argument::Size(at),
            Argument::vector(known),
            Argument::text(set),
        ]));
        table.outputs.push(Output::Variable(lines));
        stored.per_line(self.read(lines))
    }

    fn typed_column(&mut self, table: &mut ReadTable, at: usize) -> Checked<Expr> {
        let (column, stored) = (table.block.columns[at].clone(), &mut table.stored[at]);
        let values = stored.per_line(stored.values.clone());
        if let Type::Enum(labels) = column.ty {
            stored.output = table.outputs.len();
            let known = self.label(labels, Expr::line(labels, self.span)).spread(labels);
            let set = format!("enum '{}'", self.table_name(labels));
            return Ok(self.keyed(table, at, known, &set).typed(column.ty));
        }
        let Some(NewEnum { name, dimension }) = &column.new_enum else { return Ok(values) };
        stored.is_key = true;
        let primary =
            table.target.dimension.as_ref().and_then(|dimension| table.block.position(&dimension.name.text));
        match name.as_ref().filter(|name| !name.is(&table.target.name.text)) {
            None if primary == Some(at) => Ok(Expr::line(table.id, self.span).typed(Type::Enum(table.id))),
            None => {
                refuse!(
                    PrimaryDimension, column.span,
                    "only the column of its dimension can make a table an enum",
                    help: "name a new enum, as in `table enum Colors`",
                )
            }
            Some(name) => {
                self.check_table_name(name)?;
                self.enum_of_column(name, dimension.as_ref(), values)
            }
        }
    }

    fn name_read_table(&mut self, table: &mut ReadTable, values: &[Expr]) -> Checked {
        let (id, name) = (table.id, &table.target.name);
        let dimension = table.target.dimension.as_ref().map(|dimension| &dimension.name);
        let Some((at, dimension)) =
            dimension.and_then(|name| Some((table.block.position(&name.text)?, name)))
        else {
            self.give_dimension(id, dimension)?;
            return self.name_table(id, name, dimension);
        };
        let stored = &mut table.stored[at];
        stored.is_key = true;
        if values[at].ty != Type::Enum(id) {
            self.check_key_types(&[values[at].clone().at(dimension.span)])?;
            self.info_mut(id).key = Some(self.define(&dimension.text, values[at].clone()));
            return self.name_table(id, name, Some(dimension));
        }
        // Its texts are distinct, so their dictionary has the table's lines, and no filter reaches it.
        let own = self.state(id).vectors.clone();
        self.finish_enum(id, name, Some(dimension), Labels::Computed(stored.values.clone()))?;
        self.state_mut(id).vectors.extend(own);
        Ok(())
    }

    fn expect_dimension(&mut self, table: &mut ReadTable, name: &Name, values: &[Expr]) -> Checked {
        let (text, named) = (&name.text, table.block.position(&name.text));
        if is_calendar_dimension(name) {
            named.iter().for_each(|&at| table.stored[at].is_key = true);
            return self.expect_periods(name, named.map(|at| values[at].clone()));
        }
        let Some(owner) = self.scope.dimensions.get(&name.key()).copied().filter(|&owner| owner != table.id)
        else {
            let error = diagnostic!(
                ExpectedDimension, name.span,
                "`{text}` is not the dimension of an earlier table",
                help: "read its table above, as `T[{text}]`",
            );
            return Err(self.unless_poisoned(
                name,
                suggesting(error, text, self.scope.dimensions.keys().map(String::as_str)),
            ));
        };
        let defining = (0..values.len())
            .find(|&at| table.block.columns[at].new_enum.is_some() && values[at].ty == Type::Enum(owner));
        let Some(at) = defining.or(named) else {
            refuse!(
                ExpectedDimension, name.span,
                "this `read` has no column `{text}`",
                help: "add the one that holds the keys, or rename it, as in `\"Ref\" as {text} : text`",
            );
        };
        table.stored[at].is_key = true;
        let (own, known) = (&values[at], self.dimension(owner));
        let line = match &known.ty {
            _ if own.ty == Type::Enum(owner) => own.clone(),
            ty if *ty == own.ty && kind_of(ty).is_some()
                || matches!((ty, &own.ty), (Type::Enum(_), Type::Text)) =>
            {
                let known = self.shown(known.clone())?.spread(owner);
                self.keyed(table, at, known, &format!("dimension '{text}'"))
            }
            ty => {
                let (wanted, found, column) =
                    (self.type_name(ty), self.type_name(&own.ty), table.block.columns[at].span);
                refuse!(
                    ExpectedDimension, column,
                    "the column `{text}` is not of its dimension's type",
                    label[name.span]: "this is of type `{wanted}`",
                    label[column]: "this is of type `{found}`",
                    help: "give both the same type; a dimension with no column cannot be expected",
                );
            }
        };
        self.attach(owner, line);
        Ok(())
    }

    pub(super) fn add_source(&mut self, position: usize, source: Source, columns: Vec<Obtained>) {
        let table = &mut self.files.tables[position];
        table.sources.push((source, columns));
        let limits: Vec<_> =
            table.sources.iter().map(|(source, _)| source.selection.as_ref()?.schema.limit).collect();
        let of_schemas =
            limits.iter().try_fold(0, |sum: u64, limit| Some(sum.saturating_add((*limit)?.most?)));
        let bound = table.target.limits.iter().filter_map(|limit| limit.most).chain(of_schemas).min();
        let (id, small) = (table.id, limits.iter().all(|limit| limit.is_some_and(|limit| limit.small)));
        let state = self.state_mut(id);
        (state.bound, state.declared_small) = (bound, state.declared_small || small);
        self.note_size(id);
    }

    /// Puts the operation of each table in its place.
    pub(in crate::check) fn finish_reads(&mut self) {
        for table in std::mem::take(&mut self.files.tables) {
            let ReadTable { target, block, sources, stored, .. } = &table;
            let column = |(at, stored): (usize, &Stored)| {
                let is_needed = stored.is_key
                    || stored.vectors.iter().any(|vector| self.files.mentioned.contains(vector))
                    || sources.iter().any(|(_, columns)| columns[at].column.multiplies());
                let kind = kind_argument(kind_of(&block.columns[at].ty).expect("a file can hold it"));
                Argument::Tuple(vec![kind, Argument::flag(is_needed), Argument::Wanted(stored.output)])
            };
            let source = |(source, columns): &(Source, Vec<Obtained>)| {
                source.argument(
                    block,
                    columns.iter().zip(stored).map(|(own, stored)| own.argument(stored.is_key)).collect(),
                )
            };
            let primary = target.dimension.as_ref().and_then(|dimension| {
                let at = block.position(&dimension.name.text)?;
                Some(some(Argument::Tuple(vec![Argument::Size(at), Argument::text(&dimension.name.text)])))
            });
            let fields = [
                ("name", Some(Argument::text(&target.name.text))),
                ("columns", Some(Argument::list(stored.iter().enumerate().map(column)))),
                ("sources", Some(Argument::list(sources.iter().map(source)))),
                ("primary", primary),
                ("keys", Some(Argument::List(table.keys.clone()))),
                ("min_lines", target.min_lines.map(|least| Argument::Size(least as usize))),
            ];
            let arguments = vec![record("ops::ReadTable", fields)];
            self.output[table.position].kind =
                StatementKind::Operation { name: "read", arguments, outputs: table.outputs };
        }
    }
}
