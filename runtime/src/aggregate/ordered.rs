//! Aggregators whose value depends on the order of the lines.

use hashbrown::HashMap;

use super::Aggregator;
use crate::engine::finite;
use crate::value::{Array, Text};
use crate::{Failure, library};

#[derive(Debug, Default)]
pub struct Join {
    separator: Text,
    joined: String,
}

pub type Concat = Join;

impl Join {
    pub fn start(&mut self, separator: Text) {
        self.separator = separator;
    }
}

impl Aggregator for Join {
    type Input = Text;
    type Output = Text;

    fn update(&mut self, _: bool, text: Text) {
        if !self.joined.is_empty() {
            self.joined.push_str(&self.separator);
        }
        self.joined.push_str(&text);
    }

    fn emit(&mut self) -> Result<Text, Failure> {
        library::concat(&[&self.joined])
    }
}

#[derive(Debug, Default)]
pub struct Changed<T> {
    previous: T,
    changed: bool,
}

impl<T: Default + PartialEq> Aggregator for Changed<T> {
    type Input = T;
    type Output = bool;

    fn update(&mut self, first: bool, value: T) {
        self.changed = first || value != self.previous;
        self.previous = value;
    }

    fn emit(&mut self) -> Result<bool, Failure> {
        Ok(self.changed)
    }
}

/// Counts the runs of equal values.
#[derive(Debug, Default)]
pub struct DenseRank<T>(Changed<T>, f64);

impl<T: Default + PartialEq> Aggregator for DenseRank<T> {
    type Input = T;
    type Output = f64;

    fn update(&mut self, first: bool, value: T) {
        self.0.update(first, value);
        self.1 += f64::from(self.0.changed);
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        Ok(self.1)
    }
}

/// True on the first line whose input is true.
#[derive(Debug, Default)]
pub struct ArgFirst {
    seen: bool,
    now: bool,
}

impl Aggregator for ArgFirst {
    type Input = bool;
    type Output = bool;

    #[inline]
    fn update(&mut self, _: bool, holds: bool) {
        self.now = holds && !self.seen;
        self.seen |= holds;
    }

    #[inline]
    fn emit(&mut self) -> Result<bool, Failure> {
        Ok(self.now)
    }
}

/// The latest value that came with `true`.
#[derive(Debug, Default)]
pub struct Smudge<T>(T);

impl<T: Default + Clone> Aggregator for Smudge<T> {
    type Input = (T, bool);
    type Output = T;

    fn update(&mut self, _: bool, (value, known): (T, bool)) {
        if known {
            self.0 = value;
        }
    }

    fn emit(&mut self) -> Result<T, Failure> {
        Ok(self.0.clone())
    }
}

#[derive(Debug, Default)]
pub struct ExpSmooth(f64);

impl ExpSmooth {
    pub fn start(&mut self, level: f64) {
        self.0 = level;
    }
}

impl Aggregator for ExpSmooth {
    type Input = (f64, f64);
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, (value, weight): (f64, f64)) {
        self.0 = weight * value + (1.0 - weight) * self.0;
    }

    #[inline]
    fn emit(&mut self) -> Result<f64, Failure> {
        finite(self.0)
    }
}

#[derive(Debug, Default)]
pub struct Consume {
    rest: f64,
    taken: f64,
}

impl Consume {
    pub fn start(&mut self, stock: f64) {
        self.rest = stock;
    }
}

impl Aggregator for Consume {
    type Input = f64;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, wanted: f64) {
        self.taken = wanted.min(self.rest.max(0.0));
        self.rest -= self.taken;
    }

    #[inline]
    fn emit(&mut self) -> Result<f64, Failure> {
        Ok(self.taken)
    }
}

#[derive(Debug, Default)]
pub struct Partition(f64);

impl Aggregator for Partition {
    type Input = f64;
    type Output = f64;

    #[inline]
    fn update(&mut self, _: bool, parts: f64) {
        self.0 = if self.0 >= parts { 1.0 } else { self.0 + 1.0 };
    }

    #[inline]
    fn emit(&mut self) -> Result<f64, Failure> {
        Ok(self.0)
    }
}

/// Each quantity comes due a number of lines after its own.
#[derive(Debug, Default)]
pub struct SumLagged {
    line: u64,
    due: HashMap<u64, f64>,
    arrived: f64,
}

impl Aggregator for SumLagged {
    type Input = (f64, f64);
    type Output = f64;

    fn update(&mut self, _: bool, (quantity, lag): (f64, f64)) {
        if lag >= 0.0 && lag.fract() == 0.0 {
            *self.due.entry(self.line.saturating_add(lag as u64)).or_default() += quantity;
        }
        self.arrived = self.due.remove(&self.line).unwrap_or_default();
        self.line += 1;
    }

    fn emit(&mut self) -> Result<f64, Failure> {
        finite(self.arrived)
    }
}

#[derive(Debug, Default)]
pub struct ArrayOf<T> {
    array: Array<T>,
    failure: Option<Failure>,
}

impl<T: Default + Clone> Aggregator for ArrayOf<T> {
    type Input = T;
    type Output = Array<T>;

    fn update(&mut self, _: bool, value: T) {
        match Array::add_high(value, std::mem::take(&mut self.array)) {
            Ok(array) => self.array = array,
            Err(failure) => self.failure = Some(failure),
        }
    }

    fn emit(&mut self) -> Result<Array<T>, Failure> {
        self.failure.clone().map_or_else(|| Ok(self.array.clone()), Err)
    }
}
