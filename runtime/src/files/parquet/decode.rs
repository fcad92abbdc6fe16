//! One column of one row group, as cells.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::entries::{Pages, Strings};
use crate::Date;
use crate::files::cell::{Cell, Entries, Raw};
use crate::library::UNIX_EPOCH;
use crate::value::NONE;

const NULL: Cell = Cell::Text(Raw { bytes: b"", head: 0 });

/// What the stored integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal(u8),
    Days,
    /// A time since 1970, with this many ticks in a second.
    Ticks(i64),
}

enum Stored {
    Booleans(Vec<bool>),
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Bytes(Strings),
}

pub struct Decoded {
    stored: Stored,
    meaning: Meaning,
    /// For each row, the position of its value, or `NONE` for a null. Empty if that is the row itself.
    positions: Vec<u32>,
    /// The values are the entries of a dictionary, which rows share.
    is_shared: bool,
}

/// Rows that are decoded at a time, so that a damaged count of rows allocates nothing.
const STEP: usize = 8192;

impl Decoded {
    pub fn new(pages: Box<dyn PageReader>, column: ColumnDescPtr, rows: usize) -> Result<Decoded> {
        let (meaning, pages) = (meaning(&column)?, Pages::read(pages)?);
        let mut rows = Rows { count: rows, level: column.max_def_level(), nulls: Vec::new() };
        let dictionary =
            (column.physical_type() == Physical::BYTE_ARRAY).then(|| pages.dictionary()).flatten();
        if let Some(entries) = dictionary {
            let positions = rows.values(pages.positions(&column, entries.count())?, |&entry| entry as u32)?;
            let positions = rows.with_nulls(positions);
            return Ok(Decoded { stored: Stored::Bytes(entries), meaning, positions, is_shared: true });
        }
        let stored = rows.stored(get_column_reader(column, Box::new(pages)), meaning)?;
        let values = if rows.nulls.is_empty() { 0 } else { rows.count - rows.nulls.len() };
        Ok(Decoded {
            stored,
            meaning,
            positions: rows.with_nulls((0..values as u32).collect()),
            is_shared: false,
        })
    }

    pub fn entries(&self) -> Option<Entries<'_>> {
        let Stored::Bytes(strings) = &self.stored else { return None };
        let cells = (0..strings.count()).map(|entry| self.value(entry));
        let null = self.positions.contains(&NONE).then_some(NULL);
        self.is_shared.then(|| Entries { cells: cells.chain(null).collect(), of_row: &self.positions })
    }

    #[inline(always)]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        match self.positions.get(row) {
            None => self.value(row),
            Some(&NONE) => NULL,
            Some(&position) => self.value(position as usize),
        }
    }

    #[inline(always)]
    fn value(&self, at: usize) -> Cell<'_> {
        match (&self.stored, self.meaning) {
            (Stored::Booleans(values), _) => Cell::Boolean(values[at]),
            (Stored::Floats(values), _) => Cell::Number(values[at]),
            (Stored::Integers(values), Meaning::Plain) => Cell::Decimal(values[at].into(), 0),
            (Stored::Integers(values), Meaning::Unsigned) => Cell::Decimal((values[at] as u64).into(), 0),
            (Stored::Integers(values), Meaning::Decimal(scale)) => Cell::Decimal(values[at].into(), scale),
            (Stored::Integers(values), Meaning::Days) => moment(values[at], 0),
            (Stored::Integers(values), Meaning::Ticks(ticks)) => {
                let seconds = values[at].div_euclid(ticks);
                moment(seconds.div_euclid(86_400), seconds.rem_euclid(86_400) as u32)
            }
            (Stored::Bytes(Strings { bytes, bounds }), Meaning::Decimal(scale)) => {
                decimal(&bytes[bounds[at]..bounds[at + 1]], scale)
            }
            (Stored::Bytes(Strings { bytes, bounds }), _) => {
                Cell::Text(Raw::within(bytes, bounds[at], bounds[at + 1]))
            }
        }
    }
}

fn meaning(column: &ColumnDescriptor) -> Result<Meaning> {
    let unsupported =
        |what: &str| Err(ParquetError::General(format!("it holds {what}, which a script cannot read")));
    if column.max_rep_level() > 0 {
        return unsupported("lists");
    }
    Ok(match (column.logical_type_ref(), column.converted_type()) {
        _ if column.physical_type() == Physical::INT96 => Meaning::Ticks(1),
        (Some(LogicalType::Timestamp(timestamp)), _) => Meaning::Ticks(match timestamp.unit {
            TimeUnit::MILLIS => 1000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        }),
        (Some(LogicalType::Float16), _) => return unsupported("16-bit floats"),
        (Some(LogicalType::Time(_)), _) | (_, ConvertedType::TIME_MILLIS | ConvertedType::TIME_MICROS) => {
            return unsupported("times of day");
        }
        (_, ConvertedType::TIMESTAMP_MILLIS) => Meaning::Ticks(1000),
        (_, ConvertedType::TIMESTAMP_MICROS) => Meaning::Ticks(1_000_000),
        (_, ConvertedType::DATE) => Meaning::Days,
        (_, ConvertedType::DECIMAL) => Meaning::Decimal(column.type_scale().try_into()?),
        (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Meaning::Unsigned,
        _ => Meaning::Plain,
    })
}

/// The rows of a column that is being decoded.
struct Rows {
    count: usize,
    /// The definition level of a row that has a value.
    level: i16,
    nulls: Vec<usize>,
}

impl Rows {
    fn stored(&mut self, reader: ColumnReader, meaning: Meaning) -> Result<Stored> {
        let is_unsigned = matches!(meaning, Meaning::Unsigned);
        let widen =
            |integer: &i32| if is_unsigned { i64::from(*integer as u32) } else { i64::from(*integer) };
        let mut strings = Strings::new();
        Ok(match reader {
            ColumnReader::BoolColumnReader(reader) => Stored::Booleans(self.values(reader, |&value| value)?),
            ColumnReader::Int32ColumnReader(reader) => Stored::Integers(self.values(reader, widen)?),
            ColumnReader::Int64ColumnReader(reader) => Stored::Integers(self.values(reader, |&value| value)?),
            ColumnReader::Int96ColumnReader(reader) => {
                Stored::Integers(self.values(reader, |time| time.to_seconds())?)
            }
            ColumnReader::FloatColumnReader(reader) => {
                Stored::Floats(self.values(reader, |&value| value.into())?)
            }
            ColumnReader::DoubleColumnReader(reader) => Stored::Floats(self.values(reader, |&value| value)?),
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.values(reader, |value| strings.push(value.data()))?;
                Stored::Bytes(strings)
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.values(reader, |value| strings.push(value.data()))?;
                Stored::Bytes(strings)
            }
        })
    }

    /// The values that are not null. Takes note of the rows that are.
    fn values<T: DataType, V>(
        &mut self,
        mut reader: ColumnReaderImpl<T>,
        mut convert: impl FnMut(&T::T) -> V,
    ) -> Result<Vec<V>> {
        let (mut all, mut buffer, mut levels, mut done) = (Vec::new(), Vec::new(), Vec::new(), 0);
        all.reserve(self.count.min(128 * STEP));
        while done < self.count {
            buffer.clear();
            levels.clear();
            let rows =
                reader.read_records(STEP.min(self.count - done), Some(&mut levels), None, &mut buffer)?.0;
            if rows == 0 {
                return Err(ParquetError::General("it has fewer values than the file has rows".into()));
            } else if buffer.len() < rows {
                let nulls = (done..).zip(&levels).filter(|&(_, &level)| level != self.level);
                self.nulls.extend(nulls.map(|(row, _)| row));
            }
            all.extend(buffer.iter().map(&mut convert));
            done += rows;
        }
        Ok(all)
    }

    /// Spreads the positions of the values over the rows.
    fn with_nulls(&self, positions: Vec<u32>) -> Vec<u32> {
        if self.nulls.is_empty() {
            return positions;
        }
        let (mut nulls, mut positions) = (self.nulls.iter().peekable(), positions.into_iter());
        let position = |row| if nulls.next_if_eq(&&row).is_some() { None } else { positions.next() };
        (0..self.count).map(position).map(|position| position.unwrap_or(NONE)).collect()
    }
}

#[inline]
fn moment(days_since_1970: i64, seconds: u32) -> Cell<'static> {
    let index = days_since_1970.saturating_add(UNIX_EPOCH.0.into());
    match i32::try_from(index).map(Date) {
        Ok(date) if (Date::MIN..=Date::MAX).contains(&date) => Cell::Moment(date, seconds),
        _ => Cell::Error("a day outside the years 1 to 9999"),
    }
}

/// Big-endian two's complement.
fn decimal(bytes: &[u8], scale: u8) -> Cell<'static> {
    let sign = bytes.first().map_or(0, |&first| i128::from(first as i8 >> 7));
    let digits =
        bytes.iter().try_fold(sign, |digits, &byte| Some(digits.checked_mul(256)? | i128::from(byte)));
    digits.map_or(Cell::Error("a decimal of over 38 digits"), |digits| Cell::Decimal(digits, scale))
}
