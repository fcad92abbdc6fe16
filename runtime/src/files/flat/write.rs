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
use crate::value::{Slice, View, write_number};

const BATCH_CELLS: usize = if cfg!(test) { 64 } else { 1 << 16 };

/// Deflate, with no name and no time stamp.
const GZIP_HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
const LAST_DEFLATE_BLOCK: [u8; 2] = [3, 0];

struct Speller<'a> {
    view: View<'a>,
    marks: Option<Marks>,
    pattern: Option<&'a str>,
    always_quoted: bool,
    /// False if no value can hold a character that calls for quotes.
    may_need_quotes: bool,
}

#[derive(Default)]
struct Batch {
    lines: Range<usize>,
    text: String,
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
    let (mut spellers, mut header) = (Vec::new(), String::new());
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
        let start = header.len();
        header.push_str(name);
        if always_quoted || needs_quotes(name, separator) {
            quote(&mut header, start);
        }
        header.push(if column + 1 < columns.len() { separator } else { '\n' });
    }
    let header = if options.omit_headers { "" } else { &header };
    let format = |batch: &mut Batch| {
        batch.text.clear();
        batch.text.push_str(if batch.lines.start == 0 { header } else { "" });
        batch.lines.clone().for_each(|line| push_line(&mut batch.text, &spellers, separator, line));
        batch.deflated = gzip.then(|| deflate(batch.text.as_bytes()));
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
                None => file.write_all(batch.text.as_bytes()),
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

fn push_line(out: &mut String, spellers: &[Speller], separator: char, line: usize) {
    let (start, mut first_end) = (out.len(), out.len());
    for (column, speller) in spellers.iter().enumerate() {
        if column > 0 {
            out.push(separator);
        }
        let cell = out.len();
        speller.push(out, line);
        if speller.always_quoted || (speller.may_need_quotes && needs_quotes(&out[cell..], separator)) {
            quote(out, cell);
        }
        first_end = if column == 0 { out.len() } else { first_end };
    }
    let row = &out.as_bytes()[start..];
    if !row.first().is_some_and(|&first| first.is_ascii_graphic() && char::from(first) != separator)
        && is_blank(row, Some(separator))
    {
        out.insert(first_end, '"');
        out.insert(start, '"');
    }
    out.push('\n');
}

fn needs_quotes(cell: &str, separator: char) -> bool {
    cell.contains([separator, '"', '\r', '\n'])
}

/// Quotes the end of `out`, from `start` on.
fn quote(out: &mut String, start: usize) {
    if out[start..].contains('"') {
        let doubled = out[start..].replace('"', "\"\"");
        out.replace_range(start.., &doubled);
    }
    out.insert(start, '"');
    out.push('"');
}

impl Speller<'_> {
    #[inline]
    fn push(&self, out: &mut String, line: usize) {
        let at = self.view.position(line);
        match (self.view.values, self.marks, self.pattern) {
            (Slice::Text(texts), ..) => out.push_str(&texts[at]),
            (Slice::Number(numbers), None, _) => write_number(out, numbers[at]),
            (Slice::Number(numbers), Some(marks), _) => {
                marks.write(out, &crate::value::number_text(numbers[at]))
            }
            (Slice::Date(dates), _, None) => {
                out.push_str(str::from_utf8(&dates[at].ascii()).unwrap_or_default())
            }
            // No date pattern is faulty.
            (Slice::Date(dates), _, Some(pattern)) => _ = push_date(out, dates[at], pattern),
            (Slice::Boolean(booleans), ..) => out.push_str(if booleans[at] { "true" } else { "false" }),
            (Slice::Week(weeks), ..) => _ = write!(out, "{}", weeks[at]),
            (Slice::Month(months), ..) => _ = write!(out, "{}", months[at]),
            _ => unreachable!("the types of the columns were checked"),
        }
    }
}
