//! The top of a flat file: skipped lines, `sep=`, titles, the header and its separator.

use std::io;
use std::ops::ControlFlow;

use super::blocks::{Blocks, ROW_LIMIT, line_ends};
use super::scan::{Cells, Position, Syntax, scan};
use crate::files::header::{self, Candidate, SEARCHED_ROWS};
use crate::files::part::Job;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

pub struct Preamble {
    pub headers: Vec<String>,
    pub syntax: Syntax,
    /// The physical line after the header, from 0.
    pub data_line: usize,
    /// Everything after the skipped lines and before the data.
    pub text: Vec<u8>,
    /// The first lines of data, which are also still in the stream.
    pub sample: Vec<u8>,
}

/// Takes all that precedes the data off the stream.
pub fn take(blocks: &mut Blocks, job: Job, separator: Option<char>) -> io::Result<Preamble> {
    let (mut head, mut line) = (top(blocks, job.options.skip)?, job.options.skip);
    let first_line = line_ends(&head).next().unwrap_or(0);
    let hint = hint(&head[..first_line]);
    if hint.is_some() {
        head.drain(..first_line);
        line += 1;
    }
    let (separator, quoting) = (separator.or(hint), !job.options.quotes);
    let chosen = match job.options.headers {
        // The text may use commas whatever the file's separator is.
        Some(text) => {
            let text = format!("{text}\n");
            let chosen = choose(text.as_bytes(), separator.filter(|&mark| text.contains(mark)), quoting, job);
            chosen.map(|chosen| Candidate { origin: (chosen.origin.0, Position::default()), ..chosen })
        }
        None => choose(&head, separator, quoting, job),
    };
    let Candidate { cells, origin: (found, end), .. } =
        chosen.unwrap_or(Candidate { cells: Vec::new(), line: 0, origin: (',', Position::default()) });
    let syntax = Syntax { separator: separator.or((cells.len() != 1).then_some(found)), quoting };
    let sample = head.split_off(end.byte);
    blocks.put_back(&sample);
    Ok(Preamble { headers: cells, syntax, data_line: line + end.line, text: head, sample })
}

/// The cells of a `headers:` option.
#[cfg(feature = "xlsx")]
pub fn given_headers(text: &str, job: Job) -> Vec<String> {
    choose(format!("{text}\n").as_bytes(), None, true, job).map(|header| header.cells).unwrap_or_default()
}

/// Enough lines to find the header in, after the skipped ones.
fn top(blocks: &mut Blocks, mut skip: usize) -> io::Result<Vec<u8>> {
    let (mut head, mut block, mut lines) = (Vec::new(), Vec::new(), 0);
    while lines < 4 * SEARCHED_ROWS && head.len() < ROW_LIMIT && blocks.next(&mut block)? {
        let start = line_ends(&block).take(skip).inspect(|_| skip -= 1).last().unwrap_or(0);
        let rest = &block[start..];
        let mut end = 0;
        for next in line_ends(rest) {
            lines += usize::from(rest[end..next].iter().any(u8::is_ascii_alphanumeric));
            end = next;
            if lines == 4 * SEARCHED_ROWS {
                break;
            }
        }
        head.extend_from_slice(&rest[..end]);
        blocks.put_back(&rest[end..]);
    }
    Ok(head)
}

/// The separator that a first line such as `sep=;` announces.
fn hint(line: &[u8]) -> Option<char> {
    let line = str::from_utf8(line).ok()?.trim_end_matches(['\r', '\n']).trim_matches('"');
    let (key, value) = line.split_once('=')?;
    super::separator(value).ok().filter(|_| key.eq_ignore_ascii_case("sep"))
}

/// Tries each separator on each of the first rows.
fn choose(
    text: &[u8],
    separator: Option<char>,
    quoting: bool,
    job: Job,
) -> Option<Candidate<(char, Position)>> {
    let mut candidates = Vec::new();
    for &separator in if separator.is_some() { separator.as_slice() } else { &SEPARATORS } {
        let limit = candidates.len() + SEARCHED_ROWS;
        scan(text, Syntax { separator: Some(separator), quoting }, &mut Cells::default(), |cells, row| {
            let cell = |[start, end]: [u32; 2]| {
                let (start, end) = (start as usize, end as usize);
                let bytes = text
                    .get(start..end)
                    .unwrap_or_else(|| &cells.rewritten[start - text.len()..end - text.len()]);
                String::from_utf8_lossy(bytes).into_owned()
            };
            let cells: Vec<_> = cells.spans[row.first_cell..].iter().copied().map(cell).collect();
            // A row of another separator's empty cells is blank too.
            let is_filler = |mark: char| mark.is_whitespace() || SEPARATORS.contains(&mark);
            if !row.malformed && !cells.iter().all(|cell| cell.chars().all(is_filler)) {
                candidates.push(Candidate { cells, line: row.line, origin: (separator, row.end) });
            }
            if candidates.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
    header::choose(candidates, job.slots)
}
