//! Asks for memory ahead of a loop that visits lines out of order, so that its cache misses overlap.

/// About as many lines as a loop does in the time of one miss.
const AHEAD: usize = 24;

/// Fetches the value of the line that comes a little after `position` in `lines`.
#[inline(always)]
pub fn prefetch<T>(column: &[T], lines: &[u32], position: u32) {
    if let Some(&line) = lines.get(position as usize + AHEAD) {
        fetch(column.as_ptr().wrapping_add(line as usize).cast());
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch is a hint that no address can make fault.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch(_: *const i8) {}
