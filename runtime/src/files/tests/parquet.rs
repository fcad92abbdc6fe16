//! A Parquet file from another writer: nulls, a dictionary, decimals, timestamps, row groups and zstd.

use super::*;

const SAMPLE: &[u8] = include_bytes!("samples/pyarrow.parquet");
const COLUMNS: [Field; 4] = [SKU, Field::new("Id", Kind::Text), QTY, Field { optional: true, ..DAY }];

fn request<'a>(columns: &'a [Field]) -> Read<'a> {
    Read { path: "/in.parquet", ..fields(columns) }
}

#[test]
fn stored_types_convert() {
    let table = "é|4611686018427387905|-1.234|1969-12-31 / ||0|2024-01-02 / b|-1|100|2001-01-01";
    assert_eq!(shown(load(SAMPLE, request(&COLUMNS))), table);
    assert_holds(shown(load(SAMPLE, request(&[DAY]))), &["line 3, column 'Day'", "empty"]);
    assert_holds(
        shown(load(SAMPLE, request(&[Field::new("List", Kind::Number)]))),
        &["column 'List'", "lists"],
    );
}

/// A file whose one column, `Qty`, does without a dictionary once that has this many bytes.
fn strings(cells: &[Option<&str>], dictionary_bytes: usize) -> Vec<u8> {
    use ::parquet::data_type::{ByteArray, ByteArrayType};
    use ::parquet::file::{properties::WriterProperties, writer::SerializedFileWriter};
    let schema = ::parquet::schema::parser::parse_message_type("message m { optional binary Qty (UTF8); }");
    let properties = WriterProperties::builder()
        .set_dictionary_enabled(dictionary_bytes > 0)
        .set_dictionary_page_size_limit(dictionary_bytes)
        .set_write_batch_size(2);
    let mut file =
        SerializedFileWriter::new(Vec::new(), schema.unwrap().into(), properties.build().into()).unwrap();
    let mut group = file.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    let values: Vec<ByteArray> = cells.iter().flatten().map(|&cell| cell.into()).collect();
    let levels: Vec<i16> = cells.iter().map(|cell| cell.is_some().into()).collect();
    column.typed::<ByteArrayType>().write_batch(&values, Some(&levels), None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[test]
fn strings_read_alike_with_all_part_or_none_of_a_dictionary() {
    for dictionary_bytes in [1000, 10, 0] {
        let read = |cells: &[Option<&str>], field: Field| {
            shown(load(strings(cells, dictionary_bytes), request(&[field])))
        };
        let cells = [Some("1,5"), Some("7"), None, Some("1,5"), Some("2"), Some("7")];
        assert_eq!(read(&cells, Field::new("Qty", Kind::Text)), "1,5 / 7 /  / 1,5 / 2 / 7");
        assert_eq!(read(&cells, Field { optional: true, ..QTY }), "1.5 / 7 / 0 / 1.5 / 2 / 7");
        assert_eq!(read(&[None, None], Field { optional: true, ..QTY }), "0 / 0");
        assert_holds(read(&["7", "7", "7", "8", "n/a"].map(Some), QTY), &["line 5", "'n/a'"]);
    }
}

#[test]
fn damage_never_panics() {
    let refused = (0..SAMPLE.len()).filter(|&position| {
        let mut damaged = SAMPLE.to_vec();
        damaged[position] ^= 0x41;
        load(damaged, request(&COLUMNS)).is_err()
    });
    assert!(refused.count() > 100);
}

#[test]
fn ranvars_and_zedfuncs_read_back_unchanged() {
    use crate::probability::{cdf, poisson};
    let ranvars = [0.0, 2.5, 1e9].map(|mean| poisson(mean).unwrap());
    let zedfuncs = ranvars.each_ref().map(cdf);
    let columns = [("R", plain(Slice::Ranvar(&ranvars))), ("Z", plain(Slice::Zedfunc(&zedfuncs)))];
    let (data, mut outputs) = (folder(&[]), Outputs::default());
    outputs.write(data.path(), "/in.parquet", &WriteOptions::default(), 3, &columns).unwrap();
    outputs.commit().unwrap();

    let declared = [Field::new("R", Kind::Ranvar), Field::new("Z", Kind::Zedfunc)];
    let loaded = read(data.path(), &request(&declared)).unwrap();
    let values: Vec<_> = loaded.columns.iter().flatten().map(|values| values.view().values).collect();
    assert_eq!(values, columns.map(|(_, view)| view.values));
    let swapped = read(data.path(), &request(&[Field::new("R", Kind::Zedfunc)]));
    assert_holds(shown(swapped), &["column 'R'", "another type"]);
}
