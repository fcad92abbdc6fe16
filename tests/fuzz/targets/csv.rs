//! Any bytes as a flat file. The last byte picks the options, and the columns are those of the file.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use envision_runtime::files::{self, Field, Kind, Options, Read};

static FILE: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::temp_dir().join(format!("envision-fuzz-{}.csv", std::process::id())));

const KINDS: [Kind; 6] = [Kind::Text, Kind::Number, Kind::Date, Kind::Boolean, Kind::Week, Kind::Month];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, content)) = bytes.split_last() else { return };
    let has = |bit: u8| choice >> bit & 1 == 1;
    std::fs::write(&*FILE, content).expect("the temporary folder is writable");
    let sniffed = files::sniff(&FILE).map(|sniffed| sniffed.columns).unwrap_or_default();
    let mut fields: Vec<Field> =
        sniffed.iter().map(|column| Field::new(&column.header, column.kind)).collect();
    fields.push(Field { optional: true, split: has(0).then_some("|"), ..Field::new("Tags", Kind::Text) });
    if has(1) {
        for (at, field) in fields.iter_mut().enumerate() {
            field.kind = KINDS[(at + bytes.len()) % KINDS.len()];
        }
    }
    let options = Options {
        quotes: has(2),
        skip: usize::from(has(4)),
        separator: has(5).then_some(";"),
        number: has(6).then_some("1 000,0"),
        date: has(7).then_some("dd/MM/yyyy"),
        ..Options::default()
    };
    let request = Read { path: "/fuzz.csv", fields: &fields, options, is_unsafe: has(3), ..Read::default() };
    if let Ok(loaded) = files::read_upload(Some(&FILE), &request) {
        assert!(loaded.columns.iter().flatten().all(|column| column.view().len() == loaded.lines));
    }
});
