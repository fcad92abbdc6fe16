//! A block of flat text as rows of the header's width.

use std::ops::ControlFlow;

use super::blocks::line_ends;
use super::regular;
use super::scan::{Cells, Position, Row, Syntax, scan};
use crate::engine::lanes::vectorized;
use crate::files::cell::{Batch, Cell, Head, Raw};
use crate::files::notes::Incidents;

#[derive(Default)]
pub struct Grid {
    /// The block, and after `cut`, its rewritten cells and room to read the head of any.
    pub bytes: Vec<u8>,
    /// The length of the block alone.
    pub length: usize,
    /// The end of its last whole row.
    pub end: Position,
    pub bad_lines: Incidents,
    /// The first line that is not UTF-8.
    pub invalid_line: Option<usize>,
    cells: Cells,
    /// The spans to a row.
    stride: usize,
    lines: Vec<u32>,
    ends: Vec<u32>,
    /// How many blocks to cut in the general way before the quick way is tried again.
    pause: u8,
}

impl Grid {
    /// Cuts `bytes`, taking them to start outside quotes.
    pub fn cut(&mut self, syntax: Syntax, width: usize) {
        self.find_cells(syntax, width);
        self.bytes.extend([0; 16]);
    }

    fn find_cells(&mut self, syntax: Syntax, width: usize) {
        let Grid { bytes, cells, lines, bad_lines, .. } = self;
        let text = &bytes[..];
        cells.spans.clear();
        cells.rewritten.clear();
        lines.clear();
        *bad_lines = Incidents::default();
        self.invalid_line = invalid_line(text);
        self.length = text.len();
        let separator =
            syntax.separator.filter(|separator| separator.is_ascii() && !separator.is_ascii_digit());
        self.pause = self.pause.saturating_sub(1);
        if let (Some(separator), 0) = (separator, self.pause) {
            if let Some(stride) = vectorized(
                #[inline(always)]
                || regular::cut(text, separator as u8, width, &mut self.ends, &mut cells.spans),
            ) {
                lines.extend(0..(cells.spans.len() / stride) as u32);
                (self.stride, self.end) = (stride, Position { byte: text.len(), line: lines.len() });
                return;
            }
            self.pause = 8;
        }
        self.end = scan(text, syntax, cells, |cells, row| {
            let is_regular = cells.spans.len() == row.first_cell + width && !row.malformed;
            if is_regular || mend(text, cells, &row, width, bad_lines) {
                lines.push(row.line as u32);
            }
            ControlFlow::Continue(())
        });
        self.stride = width;
        bytes.extend_from_slice(&cells.rewritten);
    }
}

pub fn invalid_line(text: &[u8]) -> Option<usize> {
    let error = if text.is_ascii() { None } else { str::from_utf8(text).err() }?;
    Some(line_ends(&text[..error.valid_up_to()]).count())
}

/// Pads a short row and trims empty cells off a long one. Removes and notes any other.
#[inline(never)]
fn mend(text: &[u8], cells: &mut Cells, row: &Row, width: usize, bad_lines: &mut Incidents) -> bool {
    let count = cells.spans.len() - row.first_cell;
    let is_empty = |&[start, end]: &[u32; 2]| {
        text.get(start as usize..end as usize).is_some_and(|cell| cell.trim_ascii().is_empty())
    };
    let fits = !row.malformed && cells.spans.iter().skip(row.first_cell + width).all(is_empty);
    if !fits {
        bad_lines.add(row.line, || match row.malformed {
            true => "text follows the quote that closes a cell".into(),
            false => format!("the line has {count} cells, and the header has {width}"),
        });
    }
    cells.spans.resize(row.first_cell + if fits { width } else { 0 }, [0, 0]);
    fits
}

impl Batch for Grid {
    fn rows(&self) -> usize {
        self.lines.len()
    }

    fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    fn column<'a>(&'a self, column: usize) -> impl Fn(usize) -> Cell<'a> {
        let (bytes, spans, stride) = (&self.bytes[..], &self.cells.spans[..], self.stride);
        #[inline(always)]
        move |row| {
            let [start, end] = spans[row * stride + column];
            Cell::Text(Raw::within(bytes, start as usize, end as usize))
        }
    }

    fn heads(&self, column: usize) -> impl Fn(usize) -> Head {
        let (bytes, stride) = (&self.bytes[..], self.stride);
        let spans = self.cells.spans.get(column..).unwrap_or_default();
        #[inline(always)]
        move |row| {
            let [start, end] = spans[row * stride];
            let head = bytes[start as usize..start as usize + 16].first_chunk().copied().unwrap_or_default();
            Head { bytes: u128::from_le_bytes(head), length: end - start }
        }
    }
}
