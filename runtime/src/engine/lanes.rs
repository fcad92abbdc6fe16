//! What kernels need to run a block of lines side by side in vector registers.

pub use std::hint::select_unpredictable as select;

use std::ops::{Deref, DerefMut, Range};

use crate::Failure;

/// The lines of a block: enough to keep the vector units busy, few enough to end their loops together.
pub const LANES: usize = 64;

/// One vector instruction does about this many lines, so a thinner crowd is quicker line by line.
const WIDTH: usize = 4;

/// Runs a kernel, compiled for the widest vector instructions that this processor is likely to have.
///
/// Rust never fuses a multiplication with an addition, so every form gives the same bits.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        if has_avx2() {
            // SAFETY: the processor has every feature that the function enables.
            return unsafe { with_avx2(kernel) };
        }
    }
    kernel()
}

#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
fn has_avx2() -> bool {
    use std::arch::is_x86_feature_detected as has;
    has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
}

/// A value for each lane. Aligned, because a vector that straddles two cache lines is twice as slow to move.
#[derive(Debug)]
#[repr(align(64))]
pub struct Register<T>([T; LANES]);

impl<T: Copy + Default> Default for Register<T> {
    #[inline(always)]
    fn default() -> Self {
        Register([T::default(); LANES])
    }
}

impl<T> Deref for Register<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T> DerefMut for Register<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LANES] {
        &mut self.0
    }
}

#[inline(always)]
pub fn block<T>(values: &[T], first: usize) -> &[T; LANES] {
    values[first..].first_chunk().expect("a block is whole")
}

#[inline(always)]
pub fn block_mut<T>(values: &mut [T], first: usize) -> &mut [T; LANES] {
    values[first..].first_chunk_mut().expect("a block is whole")
}

/// Runs the rounds of a loop on every lane, four to a pass, so that the lanes' state stays in registers
/// between them. `prepare` gives what all the lanes share in a round.
#[inline(always)]
pub fn jammed<S: Copy>(mut rounds: Range<u32>, prepare: impl Fn(u32) -> S, mut run: impl FnMut(usize, S)) {
    while rounds.len() >= 4 {
        let first = rounds.start;
        let (a, b, c, d) = (prepare(first), prepare(first + 1), prepare(first + 2), prepare(first + 3));
        for lane in 0..LANES {
            run(lane, a);
            run(lane, b);
            run(lane, c);
            run(lane, d);
        }
        rounds.start += 4;
    }
    for round in rounds {
        let shared = prepare(round);
        for lane in 0..LANES {
            run(lane, shared);
        }
    }
}

/// A lane that is off may ask for any line.
#[inline(always)]
pub fn peek<T: Copy + Default>(values: &[T], line: u32) -> T {
    values.get(line as usize).copied().unwrap_or_default()
}

/// A boolean as a comparison leaves it in a vector register: all ones or all zeros.
#[inline(always)]
pub fn flag(on: bool) -> u64 {
    u64::from(on).wrapping_neg()
}

#[inline(always)]
pub fn is_set(flag: u64) -> bool {
    (flag as i64) < 0
}

/// A zero that the optimiser cannot see through.
///
/// LLVM turns the update of a register that keeps some lanes as they are into a masked store, which AMD's
/// processors run several times more slowly than a selection. Passing the value through this hides the pattern.
#[derive(Debug, Clone, Copy)]
pub struct Veil(u64);

impl Default for Veil {
    #[inline(always)]
    fn default() -> Self {
        Veil(std::hint::black_box(0))
    }
}

impl Veil {
    /// Costs nothing, and hides nothing.
    pub const NONE: Veil = Veil(0);

    #[inline(always)]
    pub fn flag(self, flag: u64) -> u64 {
        flag | self.0
    }

    #[inline(always)]
    pub fn number(self, number: f64) -> f64 {
        f64::from_bits(number.to_bits() | self.0)
    }
}

/// Zero for a finite number, in one instruction.
#[inline(always)]
#[allow(clippy::eq_op, reason = "an infinity less itself is NaN")]
pub fn not_finite(number: f64) -> u64 {
    (number - number).to_bits()
}

#[inline(always)]
pub fn both(one: bool, other: bool) -> bool {
    one & other
}

#[inline(always)]
pub fn either(one: bool, other: bool) -> bool {
    one | other
}

#[inline(always)]
pub fn or_fault<T: Default>(outcome: Result<T, Failure>, faults: &mut u64) -> T {
    *faults |= flag(outcome.is_err());
    outcome.unwrap_or_default()
}

/// How many lanes are at work.
#[derive(Debug, Clone, Copy)]
pub enum Crowd {
    Empty,
    Thin,
    Dense,
}

#[inline(always)]
fn count(flags: &[u64; LANES]) -> usize {
    flags.iter().fold(0, |count: u64, &flag| count.wrapping_sub(flag)) as usize
}

impl Crowd {
    #[inline(always)]
    pub fn of(flags: &[u64; LANES]) -> Crowd {
        match count(flags) {
            0 => Crowd::Empty,
            lanes if lanes * WIDTH < LANES => Crowd::Thin,
            _ => Crowd::Dense,
        }
    }
}

/// Watches a loop that each lane leaves in its own time.
#[derive(Debug, Default)]
pub struct Pace {
    rounds: usize,
    /// The sum over the rounds of the lanes at work.
    work: usize,
}

impl Pace {
    /// A short loop is never given up. One that never ends is, so that its first line fails quickly.
    pub const ROUNDS: Range<usize> = 64..100_000;

    #[inline(always)]
    pub fn next_round(&mut self, active: &[u64; LANES]) -> Crowd {
        let lanes = count(active);
        (self.rounds, self.work) = (self.rounds + 1, self.work + lanes);
        let wasteful = self.rounds > Self::ROUNDS.start && self.work * 2 * WIDTH < self.rounds * LANES;
        match lanes {
            0 => Crowd::Empty,
            _ if wasteful || self.rounds > Self::ROUNDS.end => Crowd::Thin,
            _ => Crowd::Dense,
        }
    }
}
