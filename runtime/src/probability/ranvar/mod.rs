//! Probability distributions on the integers.

mod arithmetic;
mod bucket;
mod indicators;
mod laws;
mod mixer;
mod reshape;

use std::sync::{Arc, OnceLock};

pub use arithmetic::*;
pub use bucket::Bucket;
pub(super) use bucket::{MAX_BUCKETS, NEGLIGIBLE};
pub use indicators::*;
pub use laws::*;
pub(super) use mixer::Mixer;
pub use reshape::*;

use super::LIMIT;
use crate::{Failure, fail};

/// A probability distribution on the integers. A clone shares its storage.
///
/// It displays as a line of bars.
#[derive(Debug, Clone, Default)]
pub struct Ranvar(Option<Arc<Stored>>);

#[derive(Debug)]
struct Stored {
    masses: Box<[f64]>,
    /// The ends and the mean of each bucket. There are none if the buckets are the integers from `low`
    /// on, as most are: that takes a quarter of the memory.
    ranges: Box<[[f64; 3]]>,
    low: f64,
    /// The mass up to the end of each bucket, for draws.
    cumulative: OnceLock<Box<[f64]>>,
}

impl Ranvar {
    /// The mass on each range `(lo, hi)` of integers that has some, in ascending order.
    pub fn masses(&self) -> impl ExactSizeIterator<Item = (i64, i64, f64)> {
        self.buckets().map(|bucket| (bucket.lo as i64, bucket.hi as i64, bucket.mass))
    }

    /// At least one, disjoint and ascending, with positive masses that add up to 1.
    pub(crate) fn buckets(&self) -> impl DoubleEndedIterator<Item = Bucket> + ExactSizeIterator {
        (0..self.weights().len()).map(|at| self.bucket(at))
    }

    fn weights(&self) -> &[f64] {
        self.0.as_ref().map_or(&[1.0], |stored| &stored.masses)
    }

    #[inline]
    fn bucket(&self, at: usize) -> Bucket {
        let Some(Stored { masses, ranges, low, .. }) = self.0.as_deref() else {
            return Bucket::point(0.0, 1.0);
        };
        match ranges.get(at) {
            Some(&[lo, hi, mean]) => Bucket { lo, hi, mass: masses[at], mean },
            None => Bucket::point(low + f64::from(at as u32), masses[at]),
        }
    }

    /// How many buckets end under an integer.
    fn buckets_below(&self, value: f64) -> usize {
        match self.0.as_deref().filter(|stored| !stored.ranges.is_empty()) {
            Some(stored) => stored.ranges.partition_point(|[_, hi, _]| *hi < value),
            None => (value - self.lowest()) as usize,
        }
    }

    /// The mass at each integer of the support, if each has some.
    fn dense(&self) -> Option<&[f64]> {
        self.0.as_ref().is_none_or(|stored| stored.ranges.is_empty()).then(|| self.weights())
    }

    fn stored(low: f64, masses: Box<[f64]>, ranges: Box<[[f64; 3]]>) -> Self {
        Ranvar(Some(Arc::new(Stored { masses, ranges, low, cumulative: OnceLock::new() })))
    }

    /// From buckets that already are as [`Ranvar::buckets`] gives them.
    pub(super) fn of(buckets: Vec<Bucket>) -> Self {
        let low = buckets[0].lo + 0.0;
        let is_dense = buckets[buckets.len() - 1].hi - low + 1.0 == buckets.len() as f64;
        let ranges = buckets.iter().filter(|_| !is_dense).map(|bucket| [bucket.lo, bucket.hi, bucket.mean]);
        Ranvar::stored(low, buckets.iter().map(|bucket| bucket.mass).collect(), ranges.collect())
    }

    /// As [`Ranvar::settle`], from the masses at the integers from `low` on.
    fn settle_dense(low: f64, masses: &[f64]) -> Result<Self, Failure> {
        let threshold = NEGLIGIBLE * masses.iter().sum::<f64>();
        let start = bucket::light_tail(masses.iter().copied(), threshold);
        let end = masses.len() - bucket::light_tail(masses.iter().copied().rev(), threshold);
        let kept = masses.get(start..end).unwrap_or_default();
        let is_plain = (1..=MAX_BUCKETS).contains(&kept.len()) && kept.iter().all(|&mass| mass > 0.0);
        if !is_plain || low.abs() + masses.len() as f64 > LIMIT {
            let bucket = |(at, &mass): (u32, &f64)| Bucket::point(low + f64::from(at), mass);
            return Ranvar::settle((0..).zip(masses).map(bucket).collect());
        }
        let total: f64 = kept.iter().sum();
        Ok(Ranvar::stored(low + start as f64, kept.iter().map(|mass| mass / total).collect(), Box::default()))
    }

    /// From any buckets, in any order and of any total mass. With no mass, it is the default.
    pub(super) fn settle(buckets: Vec<Bucket>) -> Result<Self, Failure> {
        let mut buckets = bucket::disjoint(buckets);
        bucket::trim(&mut buckets);
        match (buckets.first(), buckets.last()) {
            (Some(first), Some(last)) if first.lo < -LIMIT || last.hi > LIMIT => {
                fail!("a ranvar's values must lie between -1e15 and 1e15")
            }
            (None, _) => Ok(Ranvar::default()),
            _ => Ok(Ranvar::of(bucket::bounded(buckets))),
        }
    }

    pub(super) fn lowest(&self) -> f64 {
        self.bucket(0).lo
    }

    pub(super) fn highest(&self) -> f64 {
        self.bucket(self.weights().len() - 1).hi
    }

    pub(super) fn span(&self) -> f64 {
        self.highest() - self.lowest() + 1.0
    }

    fn is_exact(&self) -> bool {
        self.dense().is_some() || self.buckets().all(|bucket| bucket.is_point())
    }

    /// The distribution as even buckets.
    pub(super) fn leveled(&self) -> impl Iterator<Item = Bucket> {
        self.buckets().flat_map(|bucket| bucket.leveled())
    }

    /// The value that two uniform numbers draw: one picks the bucket, the other a place in it.
    pub(super) fn draw(&self, mut uniform: impl FnMut() -> f64) -> f64 {
        let Some(Stored { masses, cumulative, .. }) = self.0.as_deref() else { return 0.0 };
        let add = |total: &mut f64, mass: &f64| {
            *total += mass;
            Some(*total)
        };
        let cumulative = cumulative.get_or_init(|| masses.iter().scan(0.0, add).collect());
        let level = uniform();
        let bucket = self.bucket(cumulative.partition_point(|&upto| upto <= level).min(masses.len() - 1));
        if bucket.is_point() {
            return bucket.lo;
        }
        let mut rest = uniform() * bucket.mass;
        let part = bucket.leveled().find(|part| {
            rest -= part.mass;
            rest < 0.0
        });
        let part = part.unwrap_or(bucket);
        part.lo + (uniform() * part.width()).floor()
    }

    /// Cuts the line wherever either density changes. Gives each stretch from the lowest value to the
    /// highest, as `(lo, hi, masses)`.
    fn aligned<'a>(&'a self, other: &'a Ranvar) -> impl Iterator<Item = (f64, f64, [f64; 2])> {
        let mut sides = [self, other].map(|ranvar| ranvar.leveled().peekable());
        let mut lo = self.lowest().min(other.lowest());
        std::iter::from_fn(move || {
            let heads = sides.each_mut().map(|side| side.peek().copied());
            let ends = heads.iter().flatten().map(|head| if head.lo > lo { head.lo - 1.0 } else { head.hi });
            let hi = ends.reduce(f64::min)?;
            let masses =
                heads.map(|head| head.and_then(|head| head.clipped(lo, hi)).map_or(0.0, |part| part.mass));
            for side in &mut sides {
                side.next_if(|head| head.hi == hi);
            }
            Some((std::mem::replace(&mut lo, hi + 1.0), hi, masses))
        })
    }
}

/// Equal when the masses agree within 1e-12 at every integer.
impl PartialEq for Ranvar {
    fn eq(&self, other: &Self) -> bool {
        self.aligned(other).all(|(lo, hi, [a, b])| (a - b).abs() <= NEGLIGIBLE * (hi - lo + 1.0))
    }
}

impl std::fmt::Display for Ranvar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&spark(self))
    }
}
