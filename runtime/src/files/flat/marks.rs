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

/// A bit for each byte that is one of those wanted.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn find<const N: usize>(chunk: &[u8; 64], wanted: [u8; N]) -> u64 {
    use std::arch::x86_64::*;
    let mut found = 0;
    for (sixteen, shift) in chunk.as_chunks::<16>().0.iter().zip([0, 16, 32, 48]) {
        // SAFETY: every x86-64 processor has SSE2, and the load reads the 16 bytes of the array.
        let bits = unsafe {
            let (bytes, mut hits) = (_mm_loadu_si128(sixteen.as_ptr().cast()), _mm_setzero_si128());
            for byte in wanted {
                hits = _mm_or_si128(hits, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8)));
            }
            _mm_movemask_epi8(hits)
        };
        found |= u64::from(bits as u16) << shift;
    }
    found
}

/// The compiler turns the comparisons into vector instructions, and a multiplication gathers 8 of
/// their results into 8 bits.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn find<const N: usize>(chunk: &[u8; 64], wanted: [u8; N]) -> u64 {
    let hits = chunk.map(|byte| u8::from(wanted.iter().fold(false, |hit, &wanted| hit | (byte == wanted))));
    let bits = |&eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    hits.as_chunks().0.iter().rev().fold(0, |found, eight| found << 8 | bits(eight))
}
