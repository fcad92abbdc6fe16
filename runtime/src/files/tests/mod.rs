//! Reads and writes through the public functions. Blocks are tiny under test, so files cross many edges.

mod faults;
mod folder;
#[cfg(feature = "parquet")]
mod parquet;
mod round_trip;
mod variants;
#[cfg(feature = "xlsx")]
mod workbook;

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::Failure;
use crate::value::{Slice, View, number_text};

const SKU: Field = Field::new("Sku", Kind::Text);
const QTY: Field = Field::new("Qty", Kind::Number);
const DAY: Field = Field::new("Day", Kind::Date);

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (path, content) in files {
        let place = folder.path().join(path);
        fs::create_dir_all(place.parent().unwrap()).unwrap();
        fs::write(place, content).unwrap();
    }
    folder
}

fn fields<'a>(fields: &'a [Field]) -> Read<'a> {
    Read { path: "/in.csv", fields, ..Read::default() }
}

fn load(content: impl AsRef<[u8]>, request: Read) -> Result<Loaded, Failure> {
    let data = folder(&[]);
    fs::write(data.path().join(&request.path[1..]), content).unwrap();
    read(data.path(), &request)
}

/// The table as `a|1 / b|2`, or the failure's message.
fn shown(loaded: Result<Loaded, Failure>) -> String {
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(failure) => return failure.to_string(),
    };
    let cell = |view: View, line| match (view.values, view.position(line)) {
        (Slice::Number(values), at) => number_text(values[at]),
        (Slice::Text(values), at) => values[at].to_string(),
        (Slice::Boolean(values), at) => values[at].to_string(),
        (Slice::Date(values), at) => values[at].to_string(),
        (other, _) => format!("{other:?}"),
    };
    let views: Vec<_> = loaded.columns.iter().flatten().map(Values::view).collect();
    assert!(views.iter().all(|view| view.len() == loaded.lines));
    let line = |line| views.iter().map(|&view| cell(view, line)).collect::<Vec<_>>().join("|");
    (0..loaded.lines).map(line).collect::<Vec<_>>().join(" / ")
}

#[track_caller]
fn assert_holds(text: String, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

fn plain(values: Slice) -> View {
    View { values, via: None }
}
