//! Inverts the small laws of counts, with a table for those that a thread draws from again and again.
//!
//! A table holds the very sums that a search adds up, so a draw is the same with it or without.

use std::cell::RefCell;

/// Enough for a law per week of a year, with few collisions.
const SLOTS: usize = 1 << 10;
/// A table costs about as much as this many searches.
const SEARCHES_BEFORE_TABLE: u32 = 8;
const GUIDES: usize = 256;

/// A negative binomial law, which is Poisson's at a dispersion of 1.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Law {
    pub mean: f64,
    pub dispersion: f64,
}

#[derive(Default)]
struct Slot {
    law: Law,
    searches: u32,
    /// Empty until the law has been searched often enough. The last sum is above every level.
    sums: Vec<f64>,
    /// For each equal range of levels, the least count that it can give.
    guides: Vec<u16>,
}

thread_local! {
    static RECENT: RefCell<Vec<Slot>> = const { RefCell::new(Vec::new()) };
}

impl Law {
    /// The count at which the cumulative mass passes a level, which is from 0 and under 1.
    #[inline]
    pub fn invert(self, level: f64) -> f64 {
        let bits = self.mean.to_bits() ^ self.dispersion.to_bits().rotate_left(32);
        let place = ((bits ^ (bits >> 32)).wrapping_mul(super::random::GOLDEN_RATIO) >> 54) as usize % SLOTS;
        RECENT.with_borrow_mut(|slots| match slots.get(place) {
            Some(slot) if slot.law == self && !slot.sums.is_empty() => {
                let mut count = u32::from(slot.guides[(level * GUIDES as f64) as u32 as usize]);
                while level >= slot.sums[count as usize] {
                    count += 1;
                }
                f64::from(count)
            }
            _ => self.search(level, slots, place),
        })
    }

    /// The mass up to each count, for as long as one adds to it. The sums may stop a hair short of 1.
    fn sums(self) -> impl Iterator<Item = f64> {
        let excess = self.dispersion - 1.0;
        let exponent = if excess == 0.0 { self.mean } else { self.mean / excess * libm::log1p(excess) };
        let (base, slope) = (self.mean / self.dispersion, excess / self.dispersion);
        let (mut mass, mut sum, mut count) = (libm::exp(-exponent), 0.0, 0.0);
        std::iter::from_fn(move || {
            let is_spent = mass < 1e-17 && count > self.mean;
            sum += mass;
            mass *= (base + count * slope) / (count + 1.0);
            count += 1.0;
            (!is_spent).then_some(sum)
        })
    }

    #[inline(never)]
    fn search(self, level: f64, slots: &mut Vec<Slot>, place: usize) -> f64 {
        if slots.is_empty() {
            slots.resize_with(SLOTS, Slot::default);
        }
        let slot = &mut slots[place];
        if slot.law != self {
            (slot.law, slot.searches) = (self, 0);
            slot.sums.clear();
        }
        slot.searches += 1;
        if slot.searches == SEARCHES_BEFORE_TABLE {
            slot.tabulate();
        }
        f64::from(self.sums().take_while(|&sum| level >= sum).count() as u32)
    }
}

impl Slot {
    fn tabulate(&mut self) {
        self.sums.extend(self.law.sums().chain([f64::INFINITY]));
        self.guides.clear();
        for (count, sum) in (0..).zip(&self.sums) {
            let reached = ((sum * GUIDES as f64).ceil() as usize).min(GUIDES);
            self.guides.resize(reached, count);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_gives_what_a_search_gives() {
        for (mean, dispersion) in [(0.0, 1.0), (0.3, 1.0), (39.9, 1.0), (39.9, 39.9), (1e-9, 2.0)] {
            let law = Law { mean, dispersion };
            let edges = law.sums().flat_map(|sum| [sum.next_down(), sum]).filter(|&level| level < 1.0);
            for level in (0..512).map(|step| f64::from(step) / 512.0).chain(edges).chain([1f64.next_down()]) {
                let searched = law.sums().filter(|&sum| level >= sum).count();
                assert_eq!(law.invert(level), searched as f64, "{law:?} at {level}");
            }
        }
    }
}
