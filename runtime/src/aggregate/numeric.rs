//! Aggregators that add, count and combine.

use super::{Aggregator, Merge};
use crate::Failure;
use crate::engine::finite;
use crate::value::Flagset;

/// Declares an aggregator that combines values by one associative operation.
macro_rules! combining {
    ($name:ident($ty:ty) = $identity:expr, $combine:expr, $check:expr) => {
        #[derive(Debug)]
        pub struct $name($ty);

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                $name($identity)
            }
        }

        impl Aggregator for $name {
            type Input = $ty;
            type Output = $ty;

            #[inline]
            fn update(&mut self, _: bool, value: $ty) {
                const COMBINE: fn($ty, $ty) -> $ty = $combine;
                self.0 = COMBINE(self.0, value);
            }

            #[inline]
            fn emit(&mut self) -> Result<$ty, Failure> {
                let check: fn($ty) -> Result<$ty, Failure> = $check;
                check(self.0)
            }
        }

        impl Merge for $name {
            fn merge(&mut self, later: Self) {
                self.update(false, later.0);
            }
        }
    };
}

combining!(Sum(f64) = 0.0, |a, b| a + b, finite);
combining!(Product(f64) = 1.0, |a, b| a * b, finite);
combining!(Any(bool) = false, |a, b| a | b, Ok);
combining!(All(bool) = true, |a, b| a & b, Ok);
combining!(Union(Flagset) = Flagset(0), |a, b| Flagset(a.0 | b.0), Ok);
combining!(Intersection(Flagset) = Flagset(u64::MAX), |a, b| Flagset(a.0 & b.0), Ok);

#[derive(Debug, Default)]
pub struct Count(u64);

impl Aggregator for Count {
    type Input = bool;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, counts: bool) {
        self.0 += u64::from(counts);
    }

    #[inline]
    fn emit(&mut self) -> Result<f64, Failure> {
        Ok(self.0 as f64)
    }
}

impl Merge for Count {
    fn merge(&mut self, later: Self) {
        self.0 += later.0;
    }
}

#[derive(Debug, Default)]
pub struct Avg {
    sum: f64,
    count: f64,
}

impl Aggregator for Avg {
    type Input = f64;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    #[inline]
    fn emit(&mut self) -> Result<f64, Failure> {
        finite(self.sum / self.count)
    }
}

impl Merge for Avg {
    fn merge(&mut self, later: Self) {
        self.sum += later.sum;
        self.count += later.count;
    }
}

/// The share of values that are not the default of their type.
#[derive(Debug, Default)]
pub struct Ratio<T> {
    share: Avg,
    blank: T,
}

impl<T: Default + PartialEq> Aggregator for Ratio<T> {
    type Input = T;
    type Output = f64;

    #[inline]
    fn update(&mut self, first: bool, value: T) {
        self.share.update(first, f64::from(value != self.blank));
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        self.share.emit()
    }
}

impl<T: Default + PartialEq + Send> Merge for Ratio<T> {
    fn merge(&mut self, later: Self) {
        self.share.merge(later.share);
    }
}

/// Welford's update, which loses no precision to a large mean. `LOST` degrees of freedom.
#[derive(Debug, Default)]
pub struct Deviation<const LOST: u8> {
    count: f64,
    mean: f64,
    squares: f64,
}

pub type Stdev = Deviation<1>;
pub type Stdevp = Deviation<0>;

impl<const LOST: u8> Aggregator for Deviation<LOST> {
    type Input = f64;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, value: f64) {
        self.count += 1.0;
        let gap = value - self.mean;
        self.mean += gap / self.count;
        self.squares += gap * (value - self.mean);
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        finite((self.squares / (self.count - f64::from(LOST)).max(1.0)).sqrt())
    }
}

impl<const LOST: u8> Merge for Deviation<LOST> {
    fn merge(&mut self, later: Self) {
        let (count, gap) = (self.count + later.count, later.mean - self.mean);
        self.squares += later.squares + gap * gap * self.count * later.count / count;
        self.mean += gap * later.count / count;
        self.count = count;
    }
}
