//! Parses one column of one batch. Plain cells take a quick path, and the others a careful one.

use super::cell::{Cell, Entries, Head, Raw};
use super::dictionary::Dictionary;
use super::loaded::storage;
use super::notes::{Notes, Reading};
use super::runs::{self, Marked};
use super::slot::Slot;
use super::spelling::{self, Marks};
use crate::Date;
use crate::probability::stored::Stored;
use crate::value::{Column, Flagset};

/// A thread's buffers for one slot. The dictionary lasts from batch to batch.
pub struct Piece {
    pub values: Column,
    pub notes: Notes,
    /// Under `split:`, the count of values on each row.
    pub counts: Vec<u32>,
    pub dictionary: Dictionary,
    /// The file's code for each code of `dictionary`, once it has one.
    pub file_codes: Vec<u32>,
}

/// The physical line of a row.
type Lines<'a> = &'a dyn Fn(usize) -> usize;

impl Piece {
    pub fn new(slot: &Slot) -> Piece {
        let (notes, counts, dictionary, file_codes) = Default::default();
        Piece { values: storage(slot.field.kind), notes, counts, dictionary, file_codes }
    }

    pub fn parse<'a>(
        &mut self,
        slot: &Slot,
        reading: Reading,
        rows: usize,
        (cell, head): (impl Fn(usize) -> Cell<'a>, impl Fn(usize) -> Head),
        line: Lines,
    ) {
        match slot.field.split {
            None => self.parse_cells(slot, reading, rows, (cell, head), line),
            Some(separator) => {
                self.parse_split(slot, reading, (0..rows).map(cell).collect(), separator, line)
            }
        }
    }

    /// Parses each entry once. Gives false if one calls for a note, which must name its rows.
    pub fn parse_entries(
        &mut self,
        slot: &Slot,
        reading: Reading,
        Entries { cells, of_row }: &Entries,
    ) -> bool {
        if slot.field.split.is_some() || cells.is_empty() {
            return false;
        }
        self.parse_listed(slot, reading, cells, &|entry| entry);
        let last = cells.len() as u32 - 1;
        let entries: Vec<u32> = of_row.iter().map(|&entry| entry.min(last)).collect();
        self.values = self.values.as_slice().gather(&entries);
        self.notes.is_empty()
    }

    fn parse_listed(&mut self, slot: &Slot, reading: Reading, cells: &[Cell], line: Lines) {
        self.parse_cells(slot, reading, cells.len(), (|at| cells[at], |at| Head::of(cells[at])), line);
    }

    fn parse_split(&mut self, slot: &Slot, reading: Reading, cells: Vec<Cell>, separator: &str, line: Lines) {
        let mut pieces = Vec::new();
        self.counts.clear();
        for (row, cell) in cells.into_iter().enumerate() {
            let before = pieces.len();
            match cell.raw().and_then(|raw| str::from_utf8(raw.bytes).ok()) {
                Some(text) => pieces
                    .extend(text.split(separator).map(|piece| (row, Cell::Text(Raw::new(piece.as_bytes()))))),
                None => pieces.push((row, cell)),
            }
            self.counts.push((pieces.len() - before) as u32);
        }
        let (rows, pieces): (Vec<usize>, Vec<Cell>) = pieces.into_iter().unzip();
        self.parse_listed(slot, reading, &pieces, &|piece| line(rows[piece]));
    }

    fn parse_cells<'a>(
        &mut self,
        slot: &Slot,
        reading: Reading,
        rows: usize,
        (cell, head): (impl Fn(usize) -> Cell<'a>, impl Fn(usize) -> Head),
        line: Lines,
    ) {
        self.notes = Notes::default();
        let mut careful = Careful { slot, reading, line, cell: &cell, notes: &mut self.notes };
        match &mut self.values {
            Column::Number(values) => numbers(values, rows, (&cell, &head), careful),
            Column::Line(codes) => {
                runs::texts(codes, rows, &head, &mut self.dictionary, &mut |row, known| {
                    careful.text(row, known)
                })
            }
            Column::Date(values) => {
                if slot.pattern.as_ref().is_some_and(|pattern| !pattern.is_iso) {
                    return fill(values, rows, |row| careful.date(row));
                }
                let quick = |row| cell(row).raw().and_then(spelling::quick_date);
                runs::dates(values, rows, (&cell, &head), &mut |row| {
                    quick(row).unwrap_or_else(|| careful.date(row))
                });
            }
            Column::Boolean(values) => fill(values, rows, |row| match cell(row) {
                Cell::Boolean(boolean) => boolean,
                other => other
                    .raw()
                    .and_then(|raw| spelling::boolean(raw.bytes))
                    .unwrap_or_else(|| careful.value(row, &|text| [spelling::boolean(text.as_bytes()); 2])),
            }),
            Column::Week(values) => {
                fill(values, rows, |row| careful.value(row, &|text| [spelling::week(text); 2]))
            }
            Column::Month(values) => {
                fill(values, rows, |row| careful.value(row, &|text| [spelling::month(text); 2]))
            }
            Column::Flagset(values) => {
                fill(values, rows, |row| careful.value(row, &|text| [text.parse().ok().map(Flagset); 2]))
            }
            Column::Ranvar(values) => fill(values, rows, |row| careful.stored(row)),
            Column::Zedfunc(values) => fill(values, rows, |row| careful.stored(row)),
            _ => unreachable!("no kind of field is stored in another column"),
        }
    }
}

#[inline(always)]
fn fill<T>(values: &mut Vec<T>, rows: usize, value: impl FnMut(usize) -> T) {
    values.clear();
    values.extend((0..rows).map(value));
}

fn numbers<'a>(
    values: &mut Vec<f64>,
    rows: usize,
    (cell, head): (&impl Fn(usize) -> Cell<'a>, &impl Fn(usize) -> Head),
    mut careful: Careful,
) {
    let decimal = careful.slot.marks.unwrap_or(Marks::READINGS[careful.reading as usize]).decimal;
    // No valid text holds 0xFF, so a decimal mark outside ASCII always takes the careful path.
    let mark = if decimal.is_ascii() { decimal as u8 } else { 0xFF };
    let Marked { votes, first_row } = runs::numbers(values, rows, (cell, head), mark, &mut |row, marked| {
        let raw = match cell(row) {
            Cell::Text(raw) => raw,
            stored => return stored.stored_number().unwrap_or_else(|| careful.number(row)),
        };
        let Some(plain) = spelling::quick_number(raw, mark) else { return careful.number(row) };
        if plain.has_mark {
            marked.votes += usize::from(!plain.could_be_thousands);
            marked.first_row = Some(marked.first_row.map_or(row, |first| first.min(row)));
        }
        plain.value
    });
    if let (Some(first_marked), None) = (first_row, careful.slot.marks) {
        careful.notes.votes[careful.reading as usize] += votes;
        careful.notes.has_comma |= mark == b',';
        careful.notes.differences.add((careful.line)(first_marked), || cell(first_marked).spelled().into());
    }
}

/// The path for any cell at all.
struct Careful<'a, 'b> {
    slot: &'a Slot<'a>,
    reading: Reading,
    line: Lines<'a>,
    cell: &'a dyn Fn(usize) -> Cell<'b>,
    notes: &'a mut Notes,
}

impl Careful<'_, '_> {
    #[inline(never)]
    fn number(&mut self, row: usize) -> f64 {
        match self.slot.marks {
            Some(marks) => self.value(row, &|text| [marks.read(text); 2]),
            None => self.value(row, &spelling::numbers),
        }
    }

    #[inline(never)]
    fn date(&mut self, row: usize) -> Date {
        if let Cell::Moment(date, _) = (self.cell)(row) {
            return date;
        }
        match &self.slot.pattern {
            Some(pattern) => self.value(row, &|text| [pattern.read(text); 2]),
            None => self.value(row, &spelling::dates),
        }
    }

    #[inline(never)]
    fn text(&mut self, row: usize, dictionary: &mut Dictionary) -> u32 {
        let cell = (self.cell)(row);
        if let Some(code) = cell.raw().and_then(|raw| dictionary.code(raw)) {
            return code;
        } else if matches!(cell, Cell::Text(_) | Cell::Error(_)) {
            self.reject(row, &cell.spelled());
            return dictionary.code_of_text(&"".into());
        }
        dictionary.code_of_text(&cell.spelled().into())
    }

    #[inline(never)]
    fn value<T: Copy + Default + PartialEq>(
        &mut self,
        row: usize,
        parse: &dyn Fn(&str) -> [Option<T>; 2],
    ) -> T {
        let (text, field) = ((self.cell)(row).spelled(), &self.slot.field);
        let text = text.trim();
        if text.is_empty() {
            if !field.optional {
                self.notes.missing.add((self.line)(row), String::new);
                self.notes.dropped.extend((field.is_key && field.kind.is_calendar()).then_some(row as u32));
            }
            return T::default();
        }
        let readings = parse(text);
        self.notes.weigh((self.line)(row), text, &readings);
        readings[self.reading as usize].unwrap_or_else(|| {
            self.reject(row, text);
            T::default()
        })
    }

    fn stored<T: Stored + Default>(&mut self, row: usize) -> T {
        match (self.cell)(row).raw().map(|raw| raw.bytes) {
            Some([]) => self.value(row, &|_| [Some(()); 2]),
            bytes => match T::from_bytes(bytes.unwrap_or_default()) {
                Ok(value) => return value,
                Err(cause) => self.reject(row, &cause.0),
            },
        }
        T::default()
    }

    fn reject(&mut self, row: usize, text: &str) {
        self.notes.bad.add((self.line)(row), || text.to_owned());
        self.notes.dropped.extend(self.slot.field.is_key.then_some(row as u32));
    }
}
