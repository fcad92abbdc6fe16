//! The allocator of compiled scripts: the system's, asking for huge pages under large columns.
//!
//! Touching a fresh column costs a fault for each 4 KiB, which takes longer than most kernels do.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;

#[derive(Debug)]
pub struct Allocator;

thread_local! {
    static MAY_BE_REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// Makes room for more values if the system has it. Any other refusal ends the run.
pub(crate) fn reserve_if_possible<T>(values: &mut Vec<T>, more: usize) {
    MAY_BE_REFUSED.set(true);
    _ = values.try_reserve_exact(more);
    MAY_BE_REFUSED.set(false);
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    match block.is_null() {
        false => advised(block, size),
        true if MAY_BE_REFUSED.get() => block,
        true => out_of_memory(size),
    }
}

/// Ends the run as a failure, where Rust would abort. Nothing here allocates.
#[cold]
fn out_of_memory(size: usize) -> ! {
    // Held to the end, so that only the first thread to fail speaks.
    let mut errors = std::io::stderr().lock();
    let _ = writeln!(
        errors,
        "error: out of memory: the system refused another {} MiB\n\
         help: tables are held in memory; read fewer lines, or make the largest table smaller",
        size.div_ceil(1 << 20)
    );
    std::process::exit(super::RUN_FAILED.into())
}

#[cfg(target_os = "linux")]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const PAGE: usize = 4096;
    if size >= 4 << 20 {
        let offset = block.addr() % PAGE;
        // SAFETY: the pages are mapped, and this advice changes no byte of them. A refusal does no harm.
        unsafe { libc::madvise(block.wrapping_sub(offset).cast(), size + offset, libc::MADV_HUGEPAGE) };
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn advised(block: *mut u8, _: usize) -> *mut u8 {
    block
}

// SAFETY: each call goes to the system's allocator, under the same contract, and returns its block.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
