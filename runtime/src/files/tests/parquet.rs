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
