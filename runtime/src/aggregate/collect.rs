//! Aggregators that must keep the group's values.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::Aggregator;
use crate::value::{Flagset, Text, number_text};
use crate::{Date, Failure, Month, Week, fail};

/// Keeps float error from losing a step when rounding down.
const SLACK: f64 = 1e-9;

/// A value with a total order, and perhaps with values between it and the next.
pub trait Ranked: Default + Clone + PartialEq {
    fn compare(&self, other: &Self) -> Ordering;

    /// What equal values share, to be hashed.
    fn identity(&self) -> impl Hash;

    fn toward(&self, _next: &Self, _fraction: f64) -> Self {
        self.clone()
    }
}

impl Ranked for f64 {
    #[inline]
    fn compare(&self, other: &f64) -> Ordering {
        // No number is NaN, and a sort that asks only "less?" keeps one comparison of the two.
        if self < other {
            Ordering::Less
        } else if self > other {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }

    #[inline]
    fn identity(&self) -> impl Hash {
        (self + 0.0).to_bits()
    }

    fn toward(&self, next: &f64, fraction: f64) -> f64 {
        // Halving first keeps the gap between two huge numbers finite.
        self + 2.0 * (fraction * (next / 2.0 - self / 2.0))
    }
}

/// Ranks types by their own order. The block holds any further method.
macro_rules! ranked {
    ($($ty:ident),* => $more:tt) => { $(ranked!($ty $more);)* };
    ($ty:ident { $($more:item)* }) => {
        impl Ranked for $ty {
            #[inline]
            fn compare(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }

            #[inline]
            fn identity(&self) -> impl Hash {
                self
            }

            $($more)*
        }
    };
}

ranked!(Text, bool, u32 => {});
ranked!(Date, Week, Month => {
    fn toward(&self, next: &Self, fraction: f64) -> Self {
        Self(self.0 + (fraction * f64::from(next.0 - self.0) + SLACK) as i32)
    }
});

impl Ranked for Flagset {
    fn compare(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }

    fn identity(&self) -> impl Hash {
        self.0
    }
}

#[derive(Debug)]
struct InHeap<T>(T);

impl<T: Ranked> Ord for InHeap<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0)
    }
}

impl<T: Ranked> PartialOrd for InHeap<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ranked> PartialEq for InHeap<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ranked> Eq for InHeap<T> {}

/// One answer takes a selection. A scan asks again on each line, and then two heaps take over.
#[derive(Debug)]
pub struct Percentile<T> {
    share: f64,
    pending: Vec<T>,
    asked: bool,
    lower: BinaryHeap<InHeap<T>>,
    upper: BinaryHeap<Reverse<InHeap<T>>>,
}

pub type Median<T> = Percentile<T>;

impl<T: Ranked> Default for Percentile<T> {
    fn default() -> Self {
        let (lower, upper) = Default::default();
        Percentile { share: 0.5, pending: Vec::new(), asked: false, lower, upper }
    }
}

impl<T: Ranked> Percentile<T> {
    pub fn start(&mut self, share: f64) {
        self.share = share;
    }

    /// Leaves the `count` least values in the lower heap.
    fn balance(&mut self, count: usize) {
        for value in self.pending.drain(..) {
            self.lower.push(InHeap(value));
            self.upper.extend(self.lower.pop().map(Reverse));
        }
        while self.lower.len() < count {
            self.lower.extend(self.upper.pop().map(|least| least.0));
        }
    }
}

impl<T: Ranked> Aggregator for Percentile<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn update(&mut self, _: bool, value: T) {
        if self.pending.capacity() == 0 {
            self.pending.reserve(32);
        }
        self.pending.push(value);
    }

    fn emit(&mut self) -> Result<T, Failure> {
        if !(0.0..=1.0).contains(&self.share) {
            fail!("`percentile`: {} is out of range, as it must be from 0 to 1", number_text(self.share));
        }
        let last = self.pending.len() + self.lower.len() + self.upper.len() - 1;
        let position = self.share * last as f64;
        let below = ((position + SLACK) as usize).min(last);
        let (low, next) = if std::mem::replace(&mut self.asked, true) {
            self.balance(below + 1);
            (self.lower.peek().map(|low| &low.0), self.upper.peek().map(|next| &next.0.0))
        } else {
            let (_, low, above) = self.pending.select_nth_unstable_by(below, T::compare);
            (Some(&*low), above.iter().min_by(|a, b| a.compare(b)))
        };
        let fraction = (position - below as f64).max(0.0);
        Ok(low.map(|low| low.toward(next.unwrap_or(low), fraction)).unwrap_or_default())
    }
}

#[derive(Debug, Default)]
pub struct NthMax {
    rank: f64,
    greatest: BinaryHeap<Reverse<InHeap<f64>>>,
}

impl NthMax {
    pub fn start(&mut self, rank: f64) {
        self.rank = rank;
    }
}

impl Aggregator for NthMax {
    type Input = f64;
    type Output = f64;

    fn update(&mut self, _: bool, value: f64) {
        self.greatest.push(Reverse(InHeap(value)));
        if self.greatest.len() as f64 > self.rank {
            self.greatest.pop();
        }
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        match self.greatest.peek() {
            Some(least) if self.rank.fract() == 0.0 && self.rank <= 1e5 => Ok(least.0.0),
            _ => fail!(
                "`nthmax`: {} is out of range, as it must be a whole number from 1 to 100000",
                number_text(self.rank)
            ),
        }
    }
}

/// Declares an aggregator that looks at the runs of equal values, in ascending order.
macro_rules! of_frequencies {
    ($name:ident -> $output:ty = |$runs:ident, $count:pat_param| $value:expr) => {
        #[derive(Debug, Default)]
        pub struct $name<T>(Vec<T>);

        impl<T: Ranked> Aggregator for $name<T> {
            type Input = T;
            type Output = $output;

            #[inline]
            fn update(&mut self, _: bool, value: T) {
                self.0.push(value);
            }

            fn emit(&mut self) -> Result<$output, Failure> {
                self.0.sort_unstable_by(T::compare);
                let ($runs, $count) = (self.0.chunk_by(|a, b| a.compare(b).is_eq()), self.0.len() as f64);
                Ok($value)
            }
        }
    };
}

of_frequencies!(Mode -> T = |runs, _| {
    runs.rev().max_by_key(|run| run.len()).map(|run| run[0].clone()).unwrap_or_default()
});
of_frequencies!(Entropy -> f64 = |runs, count| {
    runs.map(|run| run.len() as f64 / count).fold(0.0, |bits, share| bits - share * share.log2())
});

/// A few values are looked through, and more are hashed.
#[derive(Debug, Default)]
pub struct Distinct<T> {
    few: [T; 16],
    count: usize,
    many: HashTable<T>,
}

impl<T: Ranked> Distinct<T> {
    fn insert(&mut self, value: T) {
        static HASHER: LazyLock<DefaultHashBuilder> = LazyLock::new(Default::default);
        let hash = |value: &T| HASHER.hash_one(value.identity());
        self.many.entry(hash(&value), |known| *known == value, hash).or_insert(value);
    }
}

impl<T: Ranked> Aggregator for Distinct<T> {
    type Input = T;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, value: T) {
        if !self.many.is_empty() {
            self.insert(value);
        } else if self.few[..self.count].contains(&value) {
        } else if let Some(free) = self.few.get_mut(self.count) {
            *free = value;
            self.count += 1;
        } else {
            std::mem::take(&mut self.few).into_iter().chain([value]).for_each(|value| self.insert(value));
        }
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        Ok(self.many.len().max(self.count) as f64)
    }
}
