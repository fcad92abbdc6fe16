//! Cuts flat text into rows and cells.

use std::ops::ControlFlow;

use super::marks::Marks;

#[derive(Debug, Clone, Copy)]
pub struct Syntax {
    /// `None` in a file of one column.
    pub separator: Option<char>,
    /// Whether `"` opens a quoted cell.
    pub quoting: bool,
}

/// The start and the end of a cell.
pub type Span = [u32; 2];

#[derive(Default)]
pub struct Cells {
    pub spans: Vec<Span>,
    /// The content of quoted cells that differs from their bytes.
    /// Spans address it as if it followed the text.
    pub rewritten: Vec<u8>,
}

/// A row that is not blank. Its cells are the last of the spans.
pub struct Row {
    pub first_cell: usize,
    /// Its first physical line, from 0.
    pub line: usize,
    /// Text follows a closing quote.
    pub malformed: bool,
    pub end: Position,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Position {
    pub byte: usize,
    pub line: usize,
}

/// Hands each row to `visit`. The text ends with a line break. Gives the end of the last whole row,
/// which falls short of the text's if a quote is still open.
#[inline(always)]
pub fn scan(
    text: &[u8],
    syntax: Syntax,
    cells: &mut Cells,
    mut visit: impl FnMut(&mut Cells, Row) -> ControlFlow<()>,
) -> Position {
    let mut buffer = [0; 4];
    // No valid text holds 0xFF.
    let separator =
        syntax.separator.map_or(&[0xFF][..], |separator| separator.encode_utf8(&mut buffer).as_bytes());
    let (lead, width) = (separator[0], separator.len());
    let is_separator = |at: usize| text[at] == lead && (width == 1 || text[at..].starts_with(separator));
    let mut marks = Marks::new(text, [lead, b'\n', b'\r', if syntax.quoting { b'"' } else { b'\n' }]);
    let mut done = Position::default();
    loop {
        let (first_cell, mut start, mut breaks, mut malformed) = (cells.spans.len(), done.byte, 0, false);
        let end = loop {
            let Some(mut at) = marks.next() else {
                cells.spans.truncate(first_cell);
                return done;
            };
            let mut span = [start as u32, at as u32];
            if text[at] == b'"' && at == start {
                let Some((close, plain)) = closing_quote(text, &mut marks) else { continue };
                span = if plain {
                    [at as u32 + 1, close as u32]
                } else {
                    rewrite(text, at + 1, close, cells, &mut breaks)
                };
                let Some(next) = marks.find(|&at| is_separator(at) || matches!(text[at], b'\n' | b'\r'))
                else {
                    continue;
                };
                malformed |= next > close + 1 && !text[close + 1..next].trim_ascii().is_empty();
                at = next;
            }
            if is_separator(at) {
                cells.spans.push(span);
                start = at + width;
            } else if matches!(text[at], b'\n' | b'\r') {
                cells.spans.push(span);
                break if text[at..].starts_with(b"\r\n") { marks.next().unwrap_or(at) } else { at };
            }
        };
        let (first, line) = (text[done.byte], done.line);
        let blank =
            (!first.is_ascii_graphic() || first == lead) && is_blank(&text[done.byte..end], syntax.separator);
        done = Position { byte: end + 1, line: line + breaks + 1 };
        if blank {
            cells.spans.truncate(first_cell);
        } else if visit(cells, Row { first_cell, line, malformed, end: done }).is_break() {
            return done;
        }
    }
}

/// The quote that closes a cell, and whether the cell is free of doubled quotes and line breaks.
#[inline(always)]
fn closing_quote(text: &[u8], marks: &mut Marks) -> Option<(usize, bool)> {
    let mut plain = true;
    loop {
        let at = marks.next()?;
        match text[at] {
            b'"' if text.get(at + 1) != Some(&b'"') => return Some((at, plain)),
            b'"' => {
                marks.next();
                plain = false;
            }
            b'\n' | b'\r' => plain = false,
            _ => {}
        }
    }
}

#[inline(never)]
fn rewrite(text: &[u8], start: usize, end: usize, cells: &mut Cells, breaks: &mut usize) -> Span {
    let (before, mut bytes) = (cells.rewritten.len(), text[start..end].iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        bytes.next_if(|&next| matches!([byte, next], [b'"', b'"'] | [b'\r', b'\n']));
        *breaks += usize::from(matches!(byte, b'\r' | b'\n'));
        cells.rewritten.push(if byte == b'\r' { b'\n' } else { byte });
    }
    [before, cells.rewritten.len()].map(|position| (text.len() + position) as u32)
}

/// Whether a row holds only white space and separators. Old programs end a file with U+001A.
#[inline(never)]
pub fn is_blank(row: &[u8], separator: Option<char>) -> bool {
    if row.iter().any(|&byte| byte.is_ascii_graphic() && Some(char::from(byte)) != separator) {
        return false;
    }
    let is_filler =
        |character: char| character.is_whitespace() || Some(character) == separator || character == '\x1A';
    str::from_utf8(row).is_ok_and(|row| row.chars().all(is_filler))
}
