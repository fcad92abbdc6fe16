//! Workbooks from another writer, sheets, and zip archives.

use std::io::{Cursor, Write};

use super::*;

const SAMPLES: [&[u8]; 2] =
    [include_bytes!("samples/openpyxl-1900.xlsx"), include_bytes!("samples/openpyxl-1904.xlsx")];

#[test]
fn both_date_systems_and_cells_with_no_value() {
    for sample in SAMPLES {
        let table = |columns: &[Field]| shown(load(sample, Read { path: "/in.xlsx", ..fields(columns) }));
        assert_eq!(table(&[SKU, QTY, DAY]), "007|1.234|2024-02-29 / 12|2.5|1999-12-31");
        assert_holds(table(&[Field::new("Formula", Kind::Number)]), &["line 4", "no saved result"]);
        assert_holds(table(&[Field::new("Error", Kind::Text)]), &["line 4", "#DIV/0!"]);
    }
}

#[test]
fn sheets_share_a_file_and_texts_stay_texts() {
    let (data, mut outputs) = (folder(&[]), Outputs::default());
    let mut write = |path, text: &str| {
        outputs.write(
            data.path(),
            path,
            &WriteOptions::default(),
            1,
            &[("Sku", plain(Slice::Text(&[text.into()])))],
        )
    };
    assert_eq!([write("a.xlsx{One}", "=1+1"), write("a.xlsx{Two}", "b")], [Ok(()), Ok(())]);
    assert_holds(write("a.xlsx{two}", "").unwrap_err().to_string(), &["written twice"]);
    assert_holds(write("a.xlsx{a:b}", "").unwrap_err().to_string(), &["forbids the sheet name 'a:b'"]);
    outputs.commit().unwrap();
    let sheet = |path| shown(read(data.path(), &Read { path, ..fields(&[SKU]) }));
    assert_eq!([sheet("a.xlsx"), sheet("a.xlsx{Two}")], ["=1+1", "b"]);
    assert_holds(sheet("a.xlsx{Three}"), &["no sheet 'Three'", "'One', 'Two'"]);
}

#[test]
fn an_archive_holds_one_file() {
    let archive = |names: &[&str]| {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for name in names {
            writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            writer.write_all(b"Sku\n\xE9").unwrap();
        }
        shown(load(writer.finish().unwrap().into_inner(), Read { path: "/in.zip", ..fields(&[SKU]) }))
    };
    assert_eq!(archive(&["__MACOSX/._a.csv", "a.csv"]), "é");
    assert_holds(archive(&["a.csv", "b.csv"]), &["holds 2 files"]);
}
