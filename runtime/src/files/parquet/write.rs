//! Writes a Parquet file, compressed with Snappy.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{Compression, ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use crate::library::UNIX_EPOCH;
use crate::probability::stored::Stored;
use crate::value::{Slice, View};

const GROUP_LINES: usize = if cfg!(test) { 64 } else { 1 << 18 };

pub fn write(file: &mut File, lines: usize, columns: &[(&str, View)]) -> Result<()> {
    let fields = columns.iter().map(|(name, view)| {
        let (physical, meaning) = match view.values {
            Slice::Number(_) => (Physical::DOUBLE, ConvertedType::NONE),
            Slice::Boolean(_) => (Physical::BOOLEAN, ConvertedType::NONE),
            Slice::Date(_) => (Physical::INT32, ConvertedType::DATE),
            Slice::Flagset(_) => (Physical::INT64, ConvertedType::UINT_64),
            Slice::Ranvar(_) | Slice::Zedfunc(_) => (Physical::BYTE_ARRAY, ConvertedType::NONE),
            _ => (Physical::BYTE_ARRAY, ConvertedType::UTF8),
        };
        let field = Type::primitive_type_builder(name, physical).with_repetition(Repetition::REQUIRED);
        field.with_converted_type(meaning).build().map(Arc::new)
    });
    let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties))?;
    for start in (0..lines).step_by(GROUP_LINES) {
        let mut group = writer.next_row_group()?;
        for (_, view) in columns {
            let Some(mut column) = group.next_column()? else { break };
            write_column(&mut column, *view, start..lines.min(start + GROUP_LINES))?;
            column.close()?;
        }
        group.close()?;
    }
    writer.close().map(drop)
}

fn write_column(column: &mut SerializedColumnWriter, view: View, lines: Range<usize>) -> Result<()> {
    fn put<T: DataType>(
        column: &mut SerializedColumnWriter,
        values: impl Iterator<Item = T::T>,
    ) -> Result<()> {
        column.typed::<T>().write_batch(&values.collect::<Vec<_>>(), None, None).map(drop)
    }
    let positions = lines.map(|line| view.position(line));
    let string = |text: &str| ByteArray::from(text);
    match view.values {
        Slice::Number(numbers) => put::<DoubleType>(column, positions.map(|at| numbers[at])),
        Slice::Boolean(booleans) => put::<BoolType>(column, positions.map(|at| booleans[at])),
        Slice::Date(dates) => put::<Int32Type>(column, positions.map(|at| dates[at].0 - UNIX_EPOCH.0)),
        Slice::Flagset(sets) => put::<Int64Type>(column, positions.map(|at| sets[at].0 as i64)),
        Slice::Text(texts) => put::<ByteArrayType>(column, positions.map(|at| string(&texts[at]))),
        Slice::Week(weeks) => {
            put::<ByteArrayType>(column, positions.map(|at| string(&weeks[at].to_string())))
        }
        Slice::Month(months) => {
            put::<ByteArrayType>(column, positions.map(|at| string(&months[at].to_string())))
        }
        Slice::Ranvar(ranvars) => {
            put::<ByteArrayType>(column, positions.map(|at| ranvars[at].to_bytes().into()))
        }
        Slice::Zedfunc(zedfuncs) => {
            put::<ByteArrayType>(column, positions.map(|at| zedfuncs[at].to_bytes().into()))
        }
        _ => unreachable!("the types of the columns were checked"),
    }
}
