//! One column of one row group, as cells.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use crate::Date;
use crate::files::cell::{Cell, Raw};
use crate::library::UNIX_EPOCH;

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
    /// Byte strings end to end, and the bounds between them.
    Bytes(Vec<u8>, Vec<usize>),
}

pub struct Decoded {
    stored: Stored,
    meaning: Meaning,
    /// For each row, the position of its value, or `NULL`. Empty if no row is null.
    positions: Vec<usize>,
}

const NULL: usize = usize::MAX;

/// Rows that are decoded at a time, so that a damaged count of rows allocates nothing.
const STEP: usize = 8192;

impl Decoded {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor, rows: usize) -> Result<Decoded> {
        let (mut meaning, mut levels) = (meaning(column)?, Vec::new());
        let is_unsigned = matches!(meaning, Meaning::Unsigned);
        let widen =
            |integer: &i32| if is_unsigned { i64::from(*integer as u32) } else { i64::from(*integer) };
        let (mut bytes, mut bounds) = (Vec::new(), vec![0]);
        let mut append = |value: &ByteArray| {
            bytes.extend_from_slice(value.data());
            bytes.len()
        };
        let stored = match reader {
            ColumnReader::BoolColumnReader(reader) => {
                Stored::Booleans(values(reader, rows, &mut levels, |&value| value)?)
            }
            ColumnReader::Int32ColumnReader(reader) => {
                Stored::Integers(values(reader, rows, &mut levels, widen)?)
            }
            ColumnReader::Int64ColumnReader(reader) => {
                Stored::Integers(values(reader, rows, &mut levels, |&value| value)?)
            }
            ColumnReader::Int96ColumnReader(reader) => {
                meaning = Meaning::Ticks(1);
                Stored::Integers(values(reader, rows, &mut levels, |time| time.to_seconds())?)
            }
            ColumnReader::FloatColumnReader(reader) => {
                Stored::Floats(values(reader, rows, &mut levels, |&value| value.into())?)
            }
            ColumnReader::DoubleColumnReader(reader) => {
                Stored::Floats(values(reader, rows, &mut levels, |&value| value)?)
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                bounds.extend(values(reader, rows, &mut levels, append)?);
                Stored::Bytes(bytes, bounds)
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                bounds.extend(values(reader, rows, &mut levels, |value| append(value))?);
                Stored::Bytes(bytes, bounds)
            }
        };
        let (present, mut next) = (column.max_def_level(), 0..);
        let position = |&level: &i16| if level == present { next.next().unwrap_or(NULL) } else { NULL };
        let has_null = levels.iter().any(|&level| level != present);
        Ok(Decoded {
            stored,
            meaning,
            positions: if has_null { levels.iter().map(position).collect() } else { Vec::new() },
        })
    }

    #[inline(always)]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        let at = self.positions.get(row).copied().unwrap_or(row);
        match (&self.stored, self.meaning) {
            _ if at == NULL => Cell::Text(Raw::new(b"")),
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
            (Stored::Bytes(bytes, bounds), Meaning::Decimal(scale)) => {
                decimal(&bytes[bounds[at]..bounds[at + 1]], scale)
            }
            (Stored::Bytes(bytes, bounds), _) => Cell::Text(Raw::within(bytes, bounds[at], bounds[at + 1])),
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

/// The values that are not null. `levels` tells which rows have one.
fn values<T: DataType, V>(
    mut reader: ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
    mut convert: impl FnMut(&T::T) -> V,
) -> Result<Vec<V>> {
    let (mut all, mut buffer, mut done) = (Vec::new(), Vec::new(), 0);
    while done < rows {
        buffer.clear();
        match reader.read_records(STEP.min(rows - done), Some(levels), None, &mut buffer)?.0 {
            0 => return Err(ParquetError::General("it has fewer values than the file has rows".into())),
            count => done += count,
        }
        all.extend(buffer.iter().map(&mut convert));
    }
    Ok(all)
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
