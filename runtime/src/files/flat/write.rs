//! Writes flat text. Batches of lines are formatted, and compressed, in parallel.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

use super::scan::is_blank;
use crate::Failure;
use crate::files::paths::unwritable;
use crate::files::pipeline::in_order;
use crate::files::request::WriteOptions;
use crate::files::spelling::{DatePattern, Marks};
use crate::library::push_date;
use crate::value::{Slice, View, number_text, short_number, write_number};

const BATCH_CELLS: usize = if cfg!(test) { 64 } else { 1 << 16 };

/// Deflate, with no name and no time stamp.
const GZIP_HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
const LAST_DEFLATE_BLOCK: [u8; 2] = [3, 0];

struct Speller<'a> {
    view: View<'a>,
    marks: Option<Marks>,
    pattern: Option<&'a str>,
    always_quoted: bool,
    /// False only if no value can hold a character that calls for quotes, and no style applies.
    may_need_quotes: bool,
}

#[derive(Default)]
struct Batch {
    lines: Range<usize>,
    text: Vec<u8>,
    /// The cell being spelled.
    cell: String,
    deflated: Option<io::Result<(Vec<u8>, Crc)>>,
}

/// `columns` hold only numbers, booleans, texts and calendar values.
pub fn write(
    file: &mut (impl Write + Send),
    path: &str,
    (separator, gzip): (char, bool),
    options: &WriteOptions,
    lines: usize,
    columns: &[(&str, View)],
) -> Result<(), Failure> {
    let separator = options.separator.map_or(Ok(separator), super::separator)?;
    let (mut spellers, mut header) = (Vec::new(), Vec::new());
    for (column, &(name, view)) in columns.iter().enumerate() {
        let style = options.style_of(column);
        style.date.map(DatePattern::new).transpose()?;
        let marks = style.number.map(Marks::new).transpose()?;
        let is_styled = marks.is_some()
            || style.date.is_some()
            || separator.is_alphanumeric()
            || "-.".contains(separator);
        let may_need_quotes = match view.values {
            // A dictionary is looked at once, and not on each line.
            Slice::Text(texts) if texts.len() < lines => {
                texts.iter().any(|text| needs_quotes(text, separator))
            }
            Slice::Text(_) => true,
            _ => is_styled,
        };
        let always_quoted = style.quotes == Some(true);
        spellers.push(Speller { view, marks, pattern: style.date, always_quoted, may_need_quotes });
        push_cell(&mut header, name, always_quoted || needs_quotes(name, separator));
        push_character(&mut header, if column + 1 < columns.len() { separator } else { '\n' });
    }
    let format = |batch: &mut Batch| {
        batch.text.clear();
        if batch.lines.start == 0 && !options.omit_headers {
            batch.text.extend(&header);
        }
        batch.lines.clone().for_each(|line| push_line(batch, &spellers, separator, line));
        batch.deflated = gzip.then(|| deflate(&batch.text));
    };
    let step = BATCH_CELLS.div_ceil(columns.len().max(1));
    let (mut starts, mut crc) = ((0..lines.max(1)).step_by(step), Crc::new());
    let mut write_all = || {
        file.write_all(if gzip { &GZIP_HEADER } else { &[] })?;
        let take = |batch: &mut Batch| {
            Ok(starts.next().map(|start| batch.lines = start..lines.min(start + step)).is_some())
        };
        in_order(lines / step, Batch::default, take, format, |batch| {
            match batch.deflated.take().transpose()? {
                Some((bytes, own)) => {
                    crc.combine(&own);
                    file.write_all(&bytes)
                }
                None => file.write_all(&batch.text),
            }
        })?;
        let trailer =
            [&LAST_DEFLATE_BLOCK[..], &crc.sum().to_le_bytes(), &crc.amount().to_le_bytes()].concat();
        file.write_all(if gzip { &trailer } else { &[] })
    };
    write_all().map_err(|error| unwritable(path, error))
}

/// Deflate blocks that end on a byte and do not end the stream, so that batches can follow each other.
fn deflate(bytes: &[u8]) -> io::Result<(Vec<u8>, Crc)> {
    let (mut encoder, mut crc) = (DeflateEncoder::new(Vec::new(), Compression::new(3)), Crc::new());
    crc.update(bytes);
    encoder.write_all(bytes)?;
    Ok((encoder.flush_finish()?, crc))
}

fn push_line(Batch { text: out, cell, .. }: &mut Batch, spellers: &[Speller], separator: char, line: usize) {
    let (start, mut first_end) = (out.len(), out.len());
    for (column, speller) in spellers.iter().enumerate() {
        if column > 0 {
            push_character(out, separator);
        }
        let at = speller.view.position(line);
        if speller.always_quoted || speller.may_need_quotes || speller.push_plain(out, at).is_none() {
            let cell = speller.spell(cell, at);
            push_cell(out, cell, speller.always_quoted || needs_quotes(cell, separator));
        }
        first_end = if column == 0 { out.len() } else { first_end };
    }
    let row = &out[start..];
    let is_filled =
        row.first().is_some_and(|&first| first.is_ascii_graphic() && char::from(first) != separator);
    if !is_filled && is_blank(row, Some(separator)) {
        out.insert(first_end, b'"');
        out.insert(start, b'"');
    }
    out.push(b'\n');
}

#[inline]
fn push_character(out: &mut Vec<u8>, character: char) {
    if character.is_ascii() {
        out.push(character as u8);
    } else {
        out.extend(character.encode_utf8(&mut [0; 4]).bytes());
    }
}

fn needs_quotes(cell: &str, separator: char) -> bool {
    cell.contains([separator, '"', '\r', '\n'])
}

fn push_cell(out: &mut Vec<u8>, cell: &str, is_quoted: bool) {
    if !is_quoted {
        return out.extend_from_slice(cell.as_bytes());
    }
    for piece in cell.split('"') {
        out.push(b'"');
        out.extend_from_slice(piece.as_bytes());
        out.push(b'"');
    }
}

impl Speller<'_> {
    /// Appends the commonest cells of a column that has no style and no quotes.
    #[inline]
    fn push_plain(&self, out: &mut Vec<u8>, at: usize) -> Option<()> {
        match self.view.values {
            Slice::Text(texts) => out.extend_from_slice(texts[at].as_bytes()),
            Slice::Date(dates) => out.extend_from_slice(&dates[at].ascii()),
            Slice::Number(numbers) => {
                let (text, length) = short_number(numbers[at])?;
                out.extend_from_slice(&text);
                out.truncate(out.len() - text.len() + length);
            }
            _ => return None,
        }
        Some(())
    }

    fn spell<'a>(&'a self, cell: &'a mut String, at: usize) -> &'a str {
        cell.clear();
        match (self.view.values, self.marks, self.pattern) {
            (Slice::Text(texts), ..) => return &texts[at],
            (Slice::Boolean(booleans), ..) => return if booleans[at] { "true" } else { "false" },
            (Slice::Number(numbers), None, _) => write_number(cell, numbers[at]),
            (Slice::Number(numbers), Some(marks), _) => marks.write(cell, &number_text(numbers[at])),
            // No date pattern is faulty.
            (Slice::Date(dates), _, Some(pattern)) => _ = push_date(cell, dates[at], pattern),
            (Slice::Date(dates), _, None) => _ = write!(cell, "{}", dates[at]),
            (Slice::Week(weeks), ..) => _ = write!(cell, "{}", weeks[at]),
            (Slice::Month(months), ..) => _ = write!(cell, "{}", months[at]),
            _ => unreachable!("the types of the columns were checked"),
        }
        cell
    }
}
