//! The quick way to cut a block: no quote, no blank row, and every row of the same width and ending.

use super::marks::find;
use super::scan::{Span, is_blank};

/// Fills `spans` and gives how many there are to a row, if the block is regular. A CR LF makes one
/// more than the width. `ends` is a buffer.
#[inline(always)]
pub fn cut(
    text: &[u8],
    separator: u8,
    width: usize,
    ends: &mut Vec<u32>,
    spans: &mut Vec<Span>,
) -> Option<usize> {
    let (count, separators) = index(text, separator, ends);
    let (ends, has_return) = (&ends[..count], text.ends_with(b"\r\n"));
    let stride = width + usize::from(has_return);
    // With the line breaks in their places, this count leaves only separators for the other marks.
    if width == 0 || count % stride != 0 || separators != count / stride * (width - 1) {
        return None;
    }
    let mut start = 0;
    for row in ends.chunks_exact(stride) {
        let (first, end) = (text[start], row[stride - 1] as usize);
        if text[end] != b'\n'
            || (has_return && !text[..end].ends_with(b"\r"))
            || ((!first.is_ascii_graphic() || first == separator)
                && is_blank(&text[start..end], Some(separator.into())))
        {
            return None;
        }
        start = end + 1;
    }
    spans.push([0, *ends.first()?]);
    spans.extend(ends.iter().zip(&ends[1..]).map(|(&before, &end)| [before + 1, end]));
    Some(stride)
}

/// Puts the positions of all the marks at the start of `ends`. Gives their count, and that of the separators.
#[inline(always)]
fn index(text: &[u8], separator: u8, ends: &mut Vec<u32>) -> (usize, usize) {
    let ((chunks, tail), mut last) = (text.as_chunks::<64>(), [b'0'; 64]);
    last[..tail.len()].copy_from_slice(tail);
    ends.resize(ends.len().max(text.len() + 64), 0);
    let (mut count, mut separators) = (0, 0);
    for (chunk, base) in chunks.iter().chain([&last]).zip((0..).step_by(64)) {
        let mut found = find(chunk, [separator, b'\n', b'\r', b'"']);
        let marks = found.count_ones() as usize;
        separators += find(chunk, [separator]).count_ones() as usize;
        // Writing a few too many costs less than a loop whose length the processor cannot foresee.
        for group in ends[count..count + 64].as_chunks_mut::<4>().0.iter_mut().take(marks.div_ceil(4).max(3))
        {
            for end in group {
                *end = base + found.trailing_zeros();
                found &= found.wrapping_sub(1);
            }
        }
        count += marks;
    }
    (count, separators)
}
