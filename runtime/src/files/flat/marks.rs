//! Finds the bytes that give flat text its structure, 64 at a time.

/// The positions in a text of any of four bytes.
pub struct Marks<'a> {
    text: &'a [u8],
    wanted: [u8; 4],
    /// The end of the 64 bytes that `found` describes.
    end: usize,
    found: u64,
}

impl<'a> Marks<'a> {
    pub fn new(text: &'a [u8], wanted: [u8; 4]) -> Marks<'a> {
        Marks { text, wanted, end: 0, found: 0 }
    }
}

impl Iterator for Marks<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.found == 0 {
            let rest = self.text.get(self.end..)?;
            self.found = match rest.first_chunk() {
                Some(chunk) => find(chunk, self.wanted),
                None => find_in_tail(rest, self.wanted),
            };
            self.end += 64;
        }
        let position = self.end - 64 + self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(position)
    }
}

#[cold]
fn find_in_tail(tail: &[u8], wanted: [u8; 4]) -> u64 {
    tail.iter().rev().fold(0, |found, byte| found << 1 | u64::from(wanted.contains(byte)))
}

/// The compiler turns the comparisons into vector instructions on any processor, and a
/// multiplication gathers 8 of their results into 8 bits.
#[inline(always)]
pub fn find(chunk: &[u8; 64], [a, b, c, d]: [u8; 4]) -> u64 {
    let mut hits = [0u8; 64];
    for (hit, &byte) in hits.iter_mut().zip(chunk) {
        *hit = u8::from((byte == a) | (byte == b) | (byte == c) | (byte == d));
    }
    let bits = |&eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    hits.as_chunks().0.iter().rev().fold(0, |found, eight| found << 8 | bits(eight))
}
