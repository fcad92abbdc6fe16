//! Cuts a stream into blocks of whole physical lines.

use std::io::{self, Read};

/// Small enough that a block and its cells stay in a core's cache. Tests cross many more edges.
pub const BLOCK: usize = if cfg!(any(test, fuzzing)) { 256 } else { 128 << 10 };

/// The size of the longest row, in bytes.
pub const ROW_LIMIT: usize = 16 << 20;

pub struct Blocks<'a> {
    source: Box<dyn Read + Send + 'a>,
    /// Read, and not handed out yet.
    pending: Vec<u8>,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Box<dyn Read + Send + 'a>) -> Blocks<'a> {
        Blocks { source, pending: Vec::new() }
    }

    /// Replaces `block` with the next one, which ends with a line break. Gives false at the end.
    pub fn next(&mut self, block: &mut Vec<u8>) -> io::Result<bool> {
        let mut filled = self.pending.len();
        // Growing the old block, and not an empty one, spares clearing it.
        block.resize(filled + BLOCK, 0);
        block[..filled].copy_from_slice(&self.pending);
        self.pending.clear();
        loop {
            let count = match self.source.read(&mut block[filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            filled += count;
            if count == 0 {
                block.truncate(filled);
                block.extend(block.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
                return Ok(filled > 0);
            } else if filled < block.len() {
                continue;
            }
            // A final CR may be half of a CR LF.
            let whole = block.strip_suffix(b"\r").unwrap_or(block);
            if let Some(last) = whole.iter().rposition(|&byte| byte == b'\n' || byte == b'\r') {
                self.pending.extend(block.drain(last + 1..));
                return Ok(true);
            } else if filled > ROW_LIMIT {
                return Err(io::Error::other("a line is over the limit of 16 MiB"));
            }
            block.resize((2 * filled).min(ROW_LIMIT + BLOCK), 0);
        }
    }

    /// Puts whole lines back in front.
    pub fn put_back(&mut self, lines: &[u8]) {
        self.pending.splice(..0, lines.iter().copied());
    }
}

/// Where each physical line ends, after its line break.
pub fn line_ends(text: &[u8]) -> impl Iterator<Item = usize> {
    (1..=text.len())
        .filter(|&end| text[end - 1] == b'\n' || (text[end - 1] == b'\r' && text.get(end) != Some(&b'\n')))
}
