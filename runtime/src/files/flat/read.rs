//! Loads flat text, block by block and in parallel.
//!
//! A block is cut at a line break, on the bet that it is not inside quotes. If the block before it
//! turns out to end in an open quote, the two are joined and parsed again.

use std::io::Read;

use super::blocks::{BLOCK, Blocks, ROW_LIMIT};
use super::encoding::Encoding;
use super::grid::{Grid, invalid_line};
use super::preamble;
use crate::files::cell::Batch;
use crate::files::part::{Job, Layout, Part, Pieces};
use crate::files::paths::unreadable;
use crate::files::pipeline::in_order;
use crate::{Failure, fail};

/// Takes a file's content, and its size if that is known.
type Consumer<'a> = &'a mut dyn FnMut(&mut (dyn Read + Send), Option<u64>) -> Result<(), Failure>;

enum Stop {
    /// This physical line is not UTF-8.
    NotUtf8(usize),
    Failed(Failure),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Failed(failure)
    }
}

/// `open` lends the content from its start, once for each encoding that is tried.
pub fn load(job: Job, open: &dyn Fn(Consumer) -> Result<(), Failure>) -> Result<Part, Failure> {
    let path = &job.file.path;
    let (mut given, mut loaded) = (job.options.encoding.map(Encoding::named).transpose()?, None);
    let mut not_utf8 = None;
    loop {
        open(&mut |source, size| {
            let mut start = Vec::new();
            source.take(1024).read_to_end(&mut start).map_err(|error| unreadable(path, error))?;
            let (encoding, mark) = match (given, Encoding::detect(&start)) {
                // A byte order mark is surer than an option, which does not tell the order of UTF-16.
                (None | Some(Encoding::Utf16 { .. }), Some(found)) | (_, Some(found @ (_, 1..))) => {
                    (Some(found.0), found.1)
                }
                _ => (given, 0),
            };
            let decoder = encoding.unwrap_or(Encoding::Utf8).decoder(start[mark..].chain(source));
            match parse(job, Blocks::new(decoder), size) {
                Ok(part) => loaded = Some(part),
                Err(Stop::NotUtf8(line)) if encoding.is_none() => {
                    (given, not_utf8) = (Some(Encoding::FALLBACK), Some(line))
                }
                Err(Stop::NotUtf8(line)) => {
                    fail!(
                        "{path}, line {}: the text is not valid UTF-8.\n\
                         Correct the line, or give the right `encoding:`.",
                        line + 1
                    )
                }
                Err(Stop::Failed(failure)) => return Err(failure),
            }
            Ok(())
        })?;
        if let Some(part) = loaded.take() {
            return Ok(Part { not_utf8, ..part });
        }
    }
}

fn parse(job: Job, mut blocks: Blocks, size: Option<u64>) -> Result<Part, Stop> {
    let path = &job.file.path;
    let separator = job.options.separator.map(super::separator).transpose()?;
    let top = preamble::take(&mut blocks, job, separator).map_err(|error| unreadable(path, error))?;
    if let Some(line) = invalid_line(&top.text) {
        return Err(Stop::NotUtf8(job.options.skip + line));
    }
    let (syntax, width) = (top.syntax, top.headers.len());
    let mut layout = Layout::new(job, &top.headers)?;
    let mut sample = Grid::default();
    sample.bytes = top.sample;
    sample.cut(syntax, width);
    if job.readings.is_none() {
        layout.guess_readings(&sample);
    }
    let mut part = Part { separator: syntax.separator, ..layout.part(top.headers) };
    if job.slots.is_none() {
        return Ok(part);
    }
    // Spare room costs nothing until it is touched.
    part.reserve(size.unwrap_or(0) as usize / (sample.length / sample.rows().max(1)).max(1) / 4 * 5);

    let work = |(grid, pieces): &mut (Grid, Pieces)| {
        grid.cut(syntax, width);
        layout.parse(grid, pieces);
    };
    let open_quote = |line: usize| {
        let remedy = "Close it, or add `quotes:true` if quotes are ordinary characters in this file";
        Stop::Failed(Failure::new(format!("{path}, line {}: a quote is left open.\n{remedy}.", line + 1)))
    };
    let (mut line, mut unfinished) = (top.data_line, Vec::new());
    in_order(
        size.unwrap_or(8 * job.file.bytes) as usize / BLOCK,
        || (Grid::default(), layout.pieces()),
        |(grid, _)| Ok(blocks.next(&mut grid.bytes).map_err(|error| unreadable(path, error))?),
        work,
        |state| {
            if !unfinished.is_empty() {
                let block = &state.0.bytes[..state.0.length];
                unfinished.extend_from_slice(block);
                if block.contains(&b'"') {
                    state.0.bytes = std::mem::take(&mut unfinished);
                    work(state);
                } else {
                    return if unfinished.len() > ROW_LIMIT { Err(open_quote(line)) } else { Ok(()) };
                }
            }
            let (grid, pieces) = state;
            if let Some(invalid) = grid.invalid_line {
                return Err(Stop::NotUtf8(line + invalid));
            }
            part.absorb(pieces, grid.rows(), line)?;
            part.bad_lines.absorb(std::mem::take(&mut grid.bad_lines), line);
            line += grid.end.line;
            unfinished.extend_from_slice(&grid.bytes[grid.end.byte..grid.length]);
            if unfinished.len() > ROW_LIMIT { Err(open_quote(line)) } else { Ok(()) }
        },
    )?;
    if unfinished.is_empty() { Ok(part) } else { Err(open_quote(line)) }
}
