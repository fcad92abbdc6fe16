//! Reads and writes, as generated code describes them.

use super::flat::{Encoding, separator};
use super::format::Format;
use super::spelling::{DatePattern, Marks};
use crate::Failure;
use crate::value::Slice;

/// The type of a column. An enum is read as text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Number,
    Boolean,
    Text,
    Date,
    Week,
    Month,
    Flagset,
    Ranvar,
    Zedfunc,
}

impl Kind {
    /// The type's name in a script.
    pub fn name(self) -> &'static str {
        ["number", "boolean", "text", "date", "week", "month", "flagset", "ranvar", "zedfunc"][self as usize]
    }

    pub fn needs_parquet(self) -> bool {
        matches!(self, Kind::Flagset | Kind::Ranvar | Kind::Zedfunc)
    }

    pub(super) fn is_calendar(self) -> bool {
        matches!(self, Kind::Date | Kind::Week | Kind::Month)
    }
}

/// An argument of `= read(...)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Header<'a> {
    Name(&'a str),
    /// From 1.
    Position(usize),
}

/// A column of a `read`. Write `Field { optional: true, ..Field::new("Qty", Kind::Number) }`.
#[derive(Debug, Clone, Copy)]
pub struct Field<'a> {
    pub header: &'a str,
    pub kind: Kind,
    /// If false the column is not parsed. It still helps to find the header line, and must exist unless
    /// it is optional.
    pub wanted: bool,
    /// `?`: an absent column and an empty cell give the type's default.
    pub optional: bool,
    /// If not empty, these replace `header`. Each gives a line of the table for each line of the file.
    pub sources: &'a [Header<'a>],
    pub split: Option<&'a str>,
    pub date: Option<&'a str>,
    pub number: Option<&'a str>,
    /// A dimension or an enum: a bad cell that is excused drops its line.
    pub is_key: bool,
    /// `unsafe` on this column alone.
    pub is_unsafe: bool,
}

impl<'a> Field<'a> {
    pub const fn new(header: &'a str, kind: Kind) -> Field<'a> {
        Field {
            header,
            kind,
            wanted: true,
            optional: false,
            sources: &[],
            split: None,
            date: None,
            number: None,
            is_key: false,
            is_unsafe: false,
        }
    }
}

/// The options of a `read`. One that is `None` is detected.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options<'a> {
    pub fileformat: Option<&'a str>,
    pub skip: usize,
    pub headers: Option<&'a str>,
    pub separator: Option<&'a str>,
    pub encoding: Option<&'a str>,
    /// True makes `"` an ordinary character.
    pub quotes: bool,
    pub date: Option<&'a str>,
    pub number: Option<&'a str>,
}

impl Options<'_> {
    /// Refuses a faulty value. The compiler calls it on those that are constant.
    pub fn check(&self) -> Result<(), Failure> {
        self.fileformat.map(Format::named).transpose()?;
        self.separator.map(separator).transpose()?;
        self.encoding.map(Encoding::named).transpose()?;
        self.date.map(DatePattern::new).transpose()?;
        self.number.map(Marks::new).transpose().map(drop)
    }
}

/// Which of the matching files are kept.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pick {
    #[default]
    All,
    Min(usize),
    Max(usize),
    Latest(usize),
}

/// A parameter of a schema's path. Each bound is a slice of one value, and is included.
#[derive(Debug, Clone, Copy)]
pub struct Selector<'a> {
    pub kind: Kind,
    /// The field that takes the value in the file's name, when the file lacks its column.
    pub field: Option<usize>,
    pub low: Option<Slice<'a>>,
    pub high: Option<Slice<'a>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Read<'a> {
    /// As in the script, with wildcards. A parameter is written `*`.
    pub path: &'a str,
    pub fields: &'a [Field<'a>],
    pub options: Options<'a>,
    pub is_unsafe: bool,
    pub pick: Pick,
    /// `min 0`: the path may match no file. With selectors it always may.
    pub may_be_absent: bool,
    /// One for each `*` of a schema's path.
    pub selectors: &'a [Selector<'a>],
    /// Fields, each with the one value that it takes in a file that lacks its column.
    pub fallbacks: &'a [(usize, Slice<'a>)],
}

/// How the cells of a column are written.
#[derive(Debug, Clone, Copy, Default)]
pub struct Style<'a> {
    pub date: Option<&'a str>,
    pub number: Option<&'a str>,
    pub quotes: Option<bool>,
    pub excel_format: Option<&'a str>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct WriteOptions<'a> {
    pub separator: Option<&'a str>,
    pub omit_headers: bool,
    pub freeze_first_column: bool,
    /// For all the columns.
    pub style: Style<'a>,
    /// For each column, or empty. These win.
    pub columns: &'a [Style<'a>],
}

impl<'a> WriteOptions<'a> {
    pub(super) fn style_of(&self, column: usize) -> Style<'a> {
        let own = self.columns.get(column).copied().unwrap_or_default();
        Style {
            date: own.date.or(self.style.date),
            number: own.number.or(self.style.number),
            quotes: own.quotes.or(self.style.quotes),
            excel_format: own.excel_format.or(self.style.excel_format),
        }
    }
}
