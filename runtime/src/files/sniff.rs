//! Works out the columns of a file and their types, from all of its cells.

use std::path::Path;

use super::format::split_sheet;
use super::header::simplified;
use super::notes::Notes;
use super::part::Job;
use super::read::{load, outside};
use super::request::{Field, Header, Kind, Options};
use super::slot::Slot;
use super::{settle, spelling};
use crate::Failure;
use crate::value::Text;

#[derive(Debug, Clone, PartialEq)]
pub struct Sniffed {
    pub lines: usize,
    /// Of flat text with several columns.
    pub separator: Option<char>,
    pub columns: Vec<SniffedColumn>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SniffedColumn {
    pub header: String,
    /// From 1, if the header is empty or repeated, and so cannot name the column.
    pub position: Option<usize>,
    pub kind: Kind,
    /// Some cells are empty, and the type is not text.
    pub optional: bool,
    /// If the cells can be read in two ways, the option for each.
    pub options: Option<[String; 2]>,
}

/// The path of a workbook may end with `{Sheet}`.
pub fn sniff(path: &Path) -> Result<Sniffed, Failure> {
    let (path, sheet) =
        path.to_str().map(split_sheet).map_or((path, None), |(path, sheet)| (Path::new(path), sheet));
    let file = outside(path)?;
    let job = Job { file: &file, sheet, options: &Options::default(), slots: None, readings: None };
    let headers = load(job)?.headers;
    let simple: Vec<_> = headers.iter().map(|header| simplified(header)).collect();
    let slots = headers.iter().zip(&simple).enumerate().map(|(index, (header, own))| {
        let is_unique = !own.is_empty() && simple.iter().filter(|other| *other == own).count() == 1;
        let header = if is_unique { Header::Name(header) } else { Header::Position(index + 1) };
        Slot {
            index,
            field: Field::new("", Kind::Text),
            header,
            may_be_absent: true,
            marks: None,
            pattern: None,
        }
    });
    let slots: Vec<_> = slots.collect();
    let part = load(Job { slots: Some(&slots), ..job })?;
    let evidence: Vec<_> =
        part.slots.iter().map(|slot| slot.as_ref().map(|slot| examine(&slot.dictionary.texts))).collect();
    let has_decimal_comma =
        |(kind, notes, _): &(Kind, Notes, bool)| *kind == Kind::Number && notes.votes[1] > 0;
    let suspect = part.separator == Some(';') || evidence.iter().flatten().any(has_decimal_comma);
    let columns = slots.iter().zip(evidence).filter_map(|(slot, evidence)| {
        let (kind, notes, optional) = evidence?;
        let undecided =
            notes.differences.first.as_ref().filter(|_| settle::decide(kind, &notes, suspect).is_none());
        Some(SniffedColumn {
            header: headers[slot.index].clone(),
            position: matches!(slot.header, Header::Position(_)).then_some(slot.index + 1),
            kind,
            optional,
            options: undecided.map(|sample| settle::options(kind, &sample.text)),
        })
    });
    Ok(Sniffed { lines: part.rows, separator: part.separator, columns: columns.collect() })
}

/// The first kind that fits every cell, the evidence on its readings, and whether a cell is empty.
fn examine(distinct: &[Text]) -> (Kind, Notes, bool) {
    let cells: Vec<_> = distinct.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty()).collect();
    let found = (fits(&cells, |cell| if is_code(cell) { [None; 2] } else { spelling::numbers(cell) })
        .map(|notes| (Kind::Number, notes)))
    .or_else(|| Some((Kind::Boolean, fits(&cells, |cell| [spelling::boolean(cell.as_bytes()); 2])?)))
    .or_else(|| Some((Kind::Date, fits(&cells, spelling::dates)?)))
    .or_else(|| Some((Kind::Week, fits(&cells, |cell| [spelling::week(cell); 2])?)))
    .or_else(|| Some((Kind::Month, fits(&cells, |cell| [spelling::month(cell); 2])?)));
    match found.filter(|_| !cells.is_empty()) {
        Some((kind, notes)) => (kind, notes, cells.len() < distinct.len()),
        None => (Kind::Text, Notes::default(), false),
    }
}

/// The evidence on the two readings, if one of them parses every cell.
fn fits<T: PartialEq>(cells: &[&str], parse: impl Fn(&str) -> [Option<T>; 2]) -> Option<Notes> {
    let mut notes = Notes::default();
    for cell in cells {
        let readings = Some(parse(cell)).filter(|readings| *readings != [None, None])?;
        notes.weigh(0, cell, &readings);
    }
    notes.votes.contains(&0).then_some(notes)
}

/// Digits that a number would not keep: a leading zero, or more than 15 of them.
fn is_code(cell: &str) -> bool {
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    digits > 15 || (digits > 1 && cell.starts_with('0'))
}
