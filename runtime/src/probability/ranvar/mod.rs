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
    buckets: Box<[Bucket]>,
    /// The mass up to the end of each bucket, for draws.
    cumulative: OnceLock<Box<[f64]>>,
}

impl Ranvar {
    /// The mass on each range `(lo, hi)` of integers that has some, in ascending order.
    pub fn masses(&self) -> impl ExactSizeIterator<Item = (i64, i64, f64)> {
        self.buckets().iter().map(|bucket| (bucket.lo as i64, bucket.hi as i64, bucket.mass))
    }

    /// At least one, disjoint and ascending, with positive masses that add up to 1.
    pub(crate) fn buckets(&self) -> &[Bucket] {
        const ZERO: &[Bucket] = &[Bucket::point(0.0, 1.0)];
        self.0.as_ref().map_or(ZERO, |stored| &stored.buckets)
    }

    /// From buckets that already are as [`Ranvar::buckets`] gives them.
    pub(super) fn of(buckets: Vec<Bucket>) -> Self {
        Ranvar(Some(Arc::new(Stored { buckets: buckets.into(), cumulative: OnceLock::new() })))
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
        self.buckets()[0].lo
    }

    pub(super) fn highest(&self) -> f64 {
        self.buckets()[self.buckets().len() - 1].hi
    }

    pub(super) fn span(&self) -> f64 {
        self.highest() - self.lowest() + 1.0
    }

    fn is_exact(&self) -> bool {
        self.buckets().iter().all(Bucket::is_point)
    }

    /// The distribution as even buckets.
    pub(super) fn leveled(&self) -> impl Iterator<Item = Bucket> {
        self.buckets().iter().flat_map(|bucket| bucket.leveled())
    }

    /// The value that two uniform numbers draw: one picks the bucket, the other a place in it.
    pub(super) fn draw(&self, mut uniform: impl FnMut() -> f64) -> f64 {
        let Some(Stored { buckets, cumulative }) = self.0.as_deref() else { return 0.0 };
        let add = |total: &mut f64, bucket: &Bucket| {
            *total += bucket.mass;
            Some(*total)
        };
        let cumulative = cumulative.get_or_init(|| buckets.iter().scan(0.0, add).collect());
        let level = uniform();
        let bucket = buckets[cumulative.partition_point(|&upto| upto <= level).min(buckets.len() - 1)];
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
