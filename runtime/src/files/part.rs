//! The columns of one file, gathered batch by batch.

use super::cell::Batch;
use super::dictionary::Dictionary;
use super::header;
use super::loaded::{FileInfo, check_lines, storage};
use super::notes::{Incidents, Notes, Reading};
use super::origins::Origins;
use super::piece::Piece;
use super::request::Options;
use super::slot::Slot;
use crate::Failure;
use crate::host::progress::Progress;
use crate::host::reserve_if_possible;
use crate::value::{Column, NONE};

/// More distinct texts than a core's cache holds.
const MANY_TEXTS: usize = if cfg!(test) { 16 } else { 1 << 16 };

/// What a format needs to load a file.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub file: &'a FileInfo,
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    pub sheet: Option<&'a str>,
    pub options: &'a Options<'a>,
    /// `None` asks for the headers alone.
    pub slots: Option<&'a [Slot<'a>]>,
    /// One for each slot, once they are settled.
    pub readings: Option<&'a [Reading]>,
}

/// Which column of the file goes to which slot, and how it is read.
pub struct Layout<'a> {
    slots: &'a [Slot<'a>],
    /// For each slot that is parsed, its column.
    pub columns: Vec<Option<usize>>,
    pub readings: Vec<Reading>,
}

/// A thread's buffers, one for each slot, and the lines of their rows.
pub struct Pieces(Vec<Piece>, Origins);

impl<'a> Layout<'a> {
    pub fn new(job: Job<'a>, headers: &[String]) -> Result<Layout<'a>, Failure> {
        let slots = job.slots.unwrap_or_default();
        let found = header::locate(&job.file.path, headers, slots)?;
        let columns =
            found.iter().zip(slots).map(|(column, slot)| column.filter(|_| slot.field.wanted)).collect();
        let readings = job.readings.map_or_else(|| vec![Reading::First; slots.len()], <[_]>::to_vec);
        Ok(Layout { slots, columns, readings })
    }

    pub fn pieces(&self) -> Pieces {
        Pieces(self.slots.iter().map(Piece::new).collect(), Origins::default())
    }

    pub fn parse(&self, batch: &impl Batch, pieces: &mut Pieces) {
        pieces.1 = Origins::of_batch(batch.rows(), |row| batch.line(row));
        for (slot, piece) in pieces.0.iter_mut().enumerate() {
            let Some(column) = self.columns[slot] else { continue };
            let (slot, reading) = (&self.slots[slot], self.readings[slot]);
            if !batch.entries(column).is_some_and(|entries| piece.parse_entries(slot, reading, &entries)) {
                let cells = (batch.column(column), batch.heads(column));
                piece.parse(slot, reading, batch.rows(), cells, &|row| batch.line(row));
            }
        }
    }

    /// Starts with the readings that win on a sample. A wrong guess costs a second pass, and no more.
    pub fn guess_readings(&mut self, sample: &impl Batch) {
        let mut pieces = self.pieces();
        self.parse(sample, &mut pieces);
        self.readings = pieces.0.iter().map(|piece| piece.notes.winner().unwrap_or_default()).collect();
    }

    pub fn part(&self, headers: Vec<String>) -> Part {
        let gathered = |(slot, (column, &reading)): (&Slot, (&Option<usize>, _))| {
            let (dictionary, counts, notes) = Default::default();
            Some(Gathered {
                column: (*column)?,
                reading,
                values: storage(slot.field.kind),
                dictionary,
                counts,
                notes,
            })
        };
        let slots = self.slots.iter().zip(self.columns.iter().zip(&self.readings)).map(gathered).collect();
        Part { headers, slots, ..Part::default() }
    }
}

/// What a file holds for one slot.
pub struct Gathered {
    pub column: usize,
    pub reading: Reading,
    pub values: Column,
    pub dictionary: Dictionary,
    /// Under `split:`, the count of values on each row.
    pub counts: Vec<u32>,
    pub notes: Notes,
}

#[derive(Default)]
pub struct Part {
    pub headers: Vec<String>,
    /// `None` for a slot that is absent or not wanted.
    pub slots: Vec<Option<Gathered>>,
    pub rows: usize,
    pub origins: Origins,
    /// Rows that were left out, with the cause.
    pub bad_lines: Incidents,
    pub separator: Option<char>,
    /// The first physical line that is not UTF-8, if the encoding was guessed for that reason.
    pub not_utf8: Option<usize>,
}

impl Part {
    /// Appends a batch of `rows` rows that starts on the physical line `line`.
    pub fn absorb(&mut self, pieces: &mut Pieces, rows: usize, line: usize) -> Result<(), Failure> {
        self.origins.absorb(&std::mem::take(&mut pieces.1), self.rows, line);
        self.rows += rows;
        Progress::advance(rows);
        for (gathered, piece) in self.slots.iter_mut().zip(&mut pieces.0) {
            let Some(gathered) = gathered else { continue };
            let position = gathered.values.as_slice().len();
            check_lines(position + piece.values.as_slice().len())?;
            gathered.notes.absorb(std::mem::take(&mut piece.notes), line, position);
            gathered.counts.extend(&piece.counts);
            let (Column::Line(all), Column::Line(codes)) = (&mut gathered.values, &piece.values) else {
                gathered.values.extend(piece.values.as_slice());
                continue;
            };
            // Codes are given here, in the order of the lines, so they do not depend on the threads.
            piece.file_codes.resize(piece.dictionary.texts.len(), NONE);
            let (file_codes, known) = (&mut piece.file_codes[..], gathered.dictionary.texts.len());
            all.extend(codes.iter().map(|&code| {
                let file_code = &mut file_codes[code as usize];
                if *file_code == NONE {
                    *file_code = gathered.dictionary.code_of_text(&piece.dictionary.texts[code as usize]);
                }
                *file_code
            }));
            // In a column of identifiers, a thread's dictionary only grows and never serves.
            if known > MANY_TEXTS && (gathered.dictionary.texts.len() - known) * 10 > codes.len() * 9 {
                (piece.dictionary, piece.file_codes) = Default::default();
            }
        }
        check_lines(self.rows)
    }

    pub fn reserve(&mut self, rows: usize) {
        self.slots.iter_mut().flatten().for_each(|gathered| reserve(&mut gathered.values, rows));
    }
}

/// Makes room for an estimated count of values, if the system has it.
pub fn reserve(column: &mut Column, values: usize) {
    match column {
        Column::Number(column) => reserve_if_possible(column, values),
        Column::Line(column) => reserve_if_possible(column, values),
        Column::Date(column) => reserve_if_possible(column, values),
        Column::Boolean(column) => reserve_if_possible(column, values),
        _ => {}
    }
}
