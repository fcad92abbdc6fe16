//! `read`: all the statements that name one table, as one operation.

use std::io::Write;

use super::catalog::Listed;
use super::checks::check_size;
use super::tables::check_lines;
use crate::engine::{Index, Lines, Outcome, Run, Value, Values};
use crate::files::{self, Field, Header, KeyColumn, Kind, Loaded, Options, Pick, Selector};
use crate::value::{Column, View};
use crate::{Failure, fail};

#[derive(Debug, Default)]
pub struct ReadTable<'a> {
    pub name: &'a str,
    /// Each has a kind, and is parsed if the script mentions it or if a later step reads it.
    pub columns: &'a [(Kind, bool, bool)],
    pub sources: &'a [ReadSource<'a>],
    /// The column that is the table's dimension, and the dimension's name.
    pub primary: Option<(usize, &'a str)>,
    /// Columns whose values must be among some others, and the name of those.
    pub keys: &'a [(usize, View<'a>, &'a str)],
    pub min_lines: usize,
}

/// One `read` statement.
#[derive(Debug, Default)]
pub struct ReadSource<'a> {
    /// Its position among the script's reads.
    pub number: usize,
    /// With `upload`, the name of that.
    pub path: &'a str,
    pub upload: bool,
    pub pick: Pick,
    pub is_unsafe: bool,
    pub may_be_absent: bool,
    pub skip: f64,
    pub options: Options<'a>,
    pub selectors: &'a [Bounds<'a>],
    /// A schema's size: the count of lines that warns, and the most.
    pub size: Option<(Option<usize>, usize)>,
    /// Beside the table's columns.
    pub columns: &'a [ReadColumn<'a>],
}

/// A parameter of a schema's path: its kind, its column, and its least and greatest values.
pub type Bounds<'a> = (Kind, usize, Option<View<'a>>, Option<View<'a>>);

/// How one statement obtains a column.
#[derive(Debug, Default)]
pub struct ReadColumn<'a> {
    pub header: &'a str,
    /// If not empty, these replace `header`.
    pub sources: &'a [Header<'a>],
    pub optional: bool,
    pub split: Option<&'a str>,
    pub date: Option<&'a str>,
    pub number: Option<&'a str>,
    pub is_key: bool,
    pub is_unsafe: bool,
    /// The value on every line, whatever the file holds.
    pub constant: Option<View<'a>>,
    /// The value in a file that lacks the column.
    pub fallback: Option<View<'a>>,
}

/// Gives the table; then each column, a text being its codes, its dictionary's table and its texts;
/// then for each key the line that has each stored value.
pub fn read(run: &Run, table: ReadTable) -> Outcome<Values> {
    let kinds: Vec<_> =
        table.columns.iter().map(|&(kind, named, used)| (named || used).then_some(kind)).collect();
    let (mut parts, mut source_of_file) = (Vec::new(), Vec::new());
    for source in table.sources {
        let part = source.load(run, table.columns, &kinds)?;
        if let Some((warning, limit)) = source.size {
            check_size(run, Lines::all(part.lines), table.name, warning, limit)?;
        }
        source_of_file.extend(part.files.iter().map(|_| source));
        parts.push(part);
    }
    let mut loaded = Loaded::concat(&kinds, parts)?;
    let links = check_keys(&table, &source_of_file, &mut loaded);
    for warning in &loaded.warnings {
        let _ = writeln!(std::io::stderr(), "warning: {}", crate::tile::printable(warning));
    }
    let (links, name, min_lines) = (links?, table.name, table.min_lines);
    if loaded.lines < min_lines {
        Err(Failure::new(format!(
            "table `{name}` has {} lines, under its minimum of {min_lines}",
            loaded.lines
        )))?;
    }
    let listed = |(file, source): (_, &ReadSource)| Listed { read: source.number, file };
    run.listed().extend(loaded.files.into_iter().zip(source_of_file).map(listed));

    let mut values = vec![check_lines(loaded.lines, &format!("table `{name}`"))?];
    for (&(kind, ..), column) in table.columns.iter().zip(loaded.columns) {
        match column {
            Some(files::Values::Plain(column)) => values.push(column.into()),
            Some(files::Values::Coded { distinct, codes }) => {
                values.extend([codes.into(), Value::count(distinct.len()), distinct.into()])
            }
            None => values.extend(vec![Value::Absent; if kind == Kind::Text { 3 } else { 1 }]),
        }
    }
    values.extend(links.into_iter().map(Value::from));
    Ok(values)
}

/// Gives nothing. It has a table read even if the script never uses it, so that its faults are met.
pub fn require(_: &Run, _lines: usize) -> Outcome<Values> {
    Ok(Vec::new())
}

/// Notes the files of a read that makes no table.
pub fn discard(run: &Run, source: ReadSource) -> Outcome<Values> {
    let files = source.request(&[], &[], &|request| match source.upload {
        true => source.uploaded(run).map(files::outside).into_iter().collect(),
        false => files::list(&run.options.data, request),
    })?;
    run.listed().extend(files.into_iter().map(|file| Listed { read: source.number, file }));
    Ok(Vec::new())
}

fn check_keys(
    table: &ReadTable,
    sources: &[&ReadSource],
    loaded: &mut Loaded,
) -> Result<Vec<Vec<u32>>, Failure> {
    let key = |column: usize| {
        let lenient = sources.iter().map(|source| source.is_unsafe || source.columns[column].is_unsafe);
        KeyColumn { column, name: table.sources[0].columns[column].header, lenient: lenient.collect() }
    };
    let (all_lines, mut found) = (loaded.lines, Vec::new());
    for &(column, known, set) in table.keys {
        let index = Index::new(Lines::all(known.len()), &[known]);
        let lines = loaded.lines_in(column, &index);
        loaded.reject_unknown(&key(column), &lines, set)?;
        found.push((column, index, lines));
    }
    if let Some((column, dimension)) = table.primary {
        loaded.reject_repeats(&key(column), dimension)?;
    }
    // Dropping lines moves the values.
    let current = |(column, index, lines)| {
        if loaded.lines == all_lines { lines } else { loaded.lines_in(column, &index) }
    };
    Ok(found.into_iter().map(current).collect())
}

/// `field` gives a column's position among the fields of a request.
pub(super) fn with_selectors<R>(
    bounds: &[Bounds],
    field: &dyn Fn(usize) -> Option<usize>,
    work: &mut dyn FnMut(&[Selector]) -> R,
) -> R {
    let ends: Vec<_> =
        bounds.iter().map(|&(.., low, high)| [low, high].map(|end| end.map(View::to_column))).collect();
    let selectors = bounds.iter().zip(&ends).map(|(&(kind, column, ..), [low, high])| Selector {
        kind,
        field: field(column),
        low: low.as_ref().map(Column::as_slice),
        high: high.as_ref().map(Column::as_slice),
    });
    work(&selectors.collect::<Vec<_>>())
}

impl ReadSource<'_> {
    fn uploaded<'r>(&self, run: &Run<'r>) -> Option<&'r std::path::Path> {
        let given = run.options.uploads.iter().find(|(name, _)| name.eq_ignore_ascii_case(self.path));
        given.map(|(_, file)| file.as_path())
    }

    /// `parsed` has the table's column for each of the fields.
    fn request<R>(
        &self,
        fields: &[Field],
        parsed: &[usize],
        work: &dyn Fn(&files::Read) -> Result<R, Failure>,
    ) -> Result<R, Failure> {
        if self.skip < 0.0 || self.skip.fract() != 0.0 {
            fail!("`skip:` takes a whole number that is not negative, not {}.", self.skip);
        }
        let fallback =
            |(field, &column): (usize, &usize)| Some((field, self.columns[column].fallback?.to_column()));
        let values: Vec<_> = parsed.iter().enumerate().filter_map(fallback).collect();
        let fallbacks: Vec<_> = values.iter().map(|(field, value)| (*field, value.as_slice())).collect();
        let field = |column| parsed.iter().position(|&other| other == column);
        with_selectors(self.selectors, &field, &mut |selectors| {
            let ReadSource { path, is_unsafe, pick, may_be_absent, .. } = *self;
            let (options, fallbacks) = (Options { skip: self.skip as usize, ..self.options }, &fallbacks[..]);
            work(&files::Read { path, fields, options, is_unsafe, pick, may_be_absent, selectors, fallbacks })
        })
    }

    fn load(
        &self,
        run: &Run,
        columns: &[(Kind, bool, bool)],
        kinds: &[Option<Kind>],
    ) -> Result<Loaded, Failure> {
        let parsed: Vec<usize> =
            (0..columns.len()).filter(|&at| self.columns[at].constant.is_none()).collect();
        let field = |&at: &usize| {
            let ReadColumn { header, sources, optional, split, date, number, is_key, is_unsafe, .. } =
                self.columns[at];
            let (kind, wanted) = (columns[at].0, kinds[at].is_some());
            let optional = optional || !wanted;
            Field { header, kind, wanted, optional, sources, split, date, number, is_key, is_unsafe }
        };
        let fields: Vec<Field> = parsed.iter().map(field).collect();
        let mut loaded = self.request(&fields, &parsed, &|request| match self.upload {
            true => files::read_upload(self.uploaded(run), request),
            false => files::read(&run.options.data, request),
        })?;
        let mut from_files = std::mem::take(&mut loaded.columns).into_iter();
        for (column, kind) in self.columns.iter().zip(kinds) {
            loaded.columns.push(match column.constant {
                Some(value) => {
                    kind.map(|_| files::Values::repeated(value.to_column().as_slice(), loaded.lines))
                }
                None => from_files.next().flatten(),
            });
        }
        Ok(loaded)
    }
}
