//! Gathers any number of weighted values and distributions in bounded memory.

use super::bucket::{Grain, compress, disjoint};
use super::{Bucket, Ranvar};
use crate::Failure;
use crate::probability::LIMIT;

const MAX_WINDOW: f64 = 16_384.0;
/// More scattered buckets than this are compressed.
const MAX_SCATTERED: usize = 1 << 15;

#[derive(Debug, Clone, Default)]
pub struct Mixer {
    /// The masses of neighbouring values from `low` on, which most data never leaves.
    window: Vec<f64>,
    low: f64,
    /// How many values have missed the window. It grows only as fast, so sparse data stays small.
    misses: f64,
    scattered: Vec<Bucket>,
    /// How many of those the last tidying left.
    tidy: usize,
}

impl Mixer {
    /// The value is an integer.
    #[inline]
    pub fn add_value(&mut self, value: f64, mass: f64) {
        match self.window.get_mut((value - self.low) as i64 as usize) {
            Some(held) => *held += mass,
            None => self.add_outside(value, mass),
        }
    }

    fn add_outside(&mut self, value: f64, mass: f64) {
        self.misses += 1.0;
        if self.window.is_empty() {
            self.low = value;
        }
        let (low, end) = (self.low.min(value), (self.low + self.window.len() as f64).max(value + 1.0));
        if end - low > (32.0 * self.misses).min(MAX_WINDOW) || low < -LIMIT || end > LIMIT {
            return self.scatter(Bucket::point(value, mass));
        }
        self.window.splice(..0, std::iter::repeat_n(0.0, (self.low - low) as usize));
        self.window.resize((end - low) as usize, 0.0);
        self.low = low;
        self.window[(value - low) as usize] += mass;
    }

    fn scatter(&mut self, bucket: Bucket) {
        self.scattered.push(bucket);
        if self.scattered.len() > 2 * self.tidy + 256 {
            self.scattered = disjoint(std::mem::take(&mut self.scattered));
            if self.scattered.len() > MAX_SCATTERED {
                self.scattered = compress(&self.scattered, Grain::FINE);
            }
            self.tidy = self.scattered.len();
        }
    }

    pub fn add(&mut self, bucket: Bucket) {
        if bucket.is_point() { self.add_value(bucket.lo, bucket.mass) } else { self.scatter(bucket) }
    }

    pub fn add_ranvar(&mut self, ranvar: &Ranvar, weight: f64) {
        ranvar.buckets().for_each(|bucket| self.add(bucket.weighted(weight)));
    }

    pub fn merge(&mut self, other: &Mixer) {
        other.buckets().for_each(|bucket| self.add(bucket));
    }

    fn buckets(&self) -> impl Iterator<Item = Bucket> {
        let held = (0..).zip(&self.window).filter(|(_, mass)| **mass > 0.0);
        held.map(|(at, &mass)| Bucket::point(self.low + f64::from(at), mass))
            .chain(self.scattered.iter().copied())
    }

    pub fn finish(&self) -> Result<Ranvar, Failure> {
        Ranvar::settle(self.buckets().collect())
    }
}
