//! The sum of a whole table, in strands, so that an addition need not wait for the one before.

use super::{Aggregator, Merge, State, Sum};
use crate::Failure;
use crate::engine::lanes::{LANES, select};

const STRANDS: usize = 8;

/// The lines before this one are added in order, so a small table's sum is the last of its running sums.
const IN_ORDER: usize = 1 << 16;

/// A line's strand depends on its number alone, so every way of feeding the lines gives the same bits.
#[derive(Debug, Default)]
pub struct Total([f64; STRANDS]);

impl Aggregator for Total {
    /// A value and its line.
    type Input = (f64, u32);
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, (value, line): (f64, u32)) {
        self.0[if (line as usize) < IN_ORDER { 0 } else { line as usize % STRANDS }] += value;
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        let mut sum = Sum::default();
        self.0.iter().for_each(|&strand| sum.update(false, strand));
        sum.emit()
    }
}

impl Merge for Total {
    fn merge(&mut self, later: Self) {
        self.0.iter_mut().zip(later.0).for_each(|(strand, later)| *strand += later);
    }
}

impl State<Total> {
    /// Feeds the block of lines from `first` on. `of_lane` gives a value, and whether it counts.
    #[inline(always)]
    pub fn feed_block(&mut self, first: usize, of_lane: impl Fn(usize) -> (f64, bool)) {
        if first < IN_ORDER || !first.is_multiple_of(STRANDS) {
            let counted = (0..LANES).filter(|&lane| of_lane(lane).1);
            return counted.for_each(|lane| self.feed((of_lane(lane).0, (first + lane) as u32)));
        }
        let mut strands = self.inner.0;
        for row in (0..LANES).step_by(STRANDS) {
            for (lane, strand) in (row..).zip(&mut strands) {
                let (value, counts) = of_lane(lane);
                *strand += select(counts, value, 0.0);
            }
        }
        self.inner.0 = strands;
        self.fed = self.fed || (0..LANES).any(|lane| of_lane(lane).1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_and_single_lines_give_the_same_bits() {
        let mut random = fastrand::Rng::with_seed(5);
        for (first, share) in [(0, 1.0), (IN_ORDER - LANES, 0.5), (IN_ORDER + 3, 0.5), (IN_ORDER, 0.0)] {
            let lines: Vec<_> = (0..4 * LANES).map(|_| (random.f64(), random.f64() < share)).collect();
            let (mut by_block, mut by_line) = (State::<Total>::default(), State::<Total>::default());
            for done in (0..lines.len()).step_by(LANES) {
                by_block.feed_block(first + done, |lane| lines[done + lane]);
            }
            for (line, &(value, _)) in (first..).zip(&lines).filter(|(_, (_, counts))| *counts) {
                by_line.feed((value, line as u32));
            }
            assert_eq!((by_block.fed, by_block.inner.0), (by_line.fed, by_line.inner.0));
            let in_order: f64 = lines.iter().filter(|line| line.1).map(|line| line.0).sum();
            assert!((by_block.emit().unwrap() - in_order).abs() <= if first == 0 { 0.0 } else { 1e-12 });
        }
    }
}
