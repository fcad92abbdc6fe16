//! A Parquet file from another writer: nulls, a dictionary, decimals, timestamps, row groups and zstd.

use super::*;

const SAMPLE: &[u8] = include_bytes!("samples/pyarrow.parquet");
const COLUMNS: [Field; 4] = [SKU, Field::new("Id", Kind::Text), QTY, Field { optional: true, ..DAY }];

fn request(columns: &[Field]) -> Read<'_> {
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

#[test]
fn damage_never_panics() {
    let refused = (0..SAMPLE.len()).filter(|&position| {
        let mut damaged = SAMPLE.to_vec();
        damaged[position] ^= 0x41;
        load(damaged, request(&COLUMNS)).is_err()
    });
    assert!(refused.count() > 100);
}
