//! The checks on a function's numbers, whose failures show the call.

use super::LIMIT;
use crate::Failure;
use crate::library::refuse;

/// The name of a function, and those of its arguments that are numbers.
#[derive(Debug, Clone, Copy)]
pub struct Call<const N: usize>(pub &'static str, pub [f64; N]);

impl<const N: usize> Call<N> {
    #[inline]
    pub fn require(self, holds: bool, cause: &str) -> Result<(), Failure> {
        if holds { Ok(()) } else { Err(refuse(self.0, self.1, cause)) }
    }

    #[inline]
    pub fn integers(self) -> Result<(), Failure> {
        self.require(self.1.iter().all(|n| n.abs() <= LIMIT), "it takes values from -1e15 to 1e15")?;
        self.require(self.1.iter().all(|&n| n as i64 as f64 == n), "it takes integers (`round` gives one)")
    }

    #[inline]
    pub fn probability(self, probability: f64) -> Result<(), Failure> {
        self.require((0.0..=1.0).contains(&probability), "a probability must be from 0 to 1")
    }

    /// The parameters of a law of counts.
    #[inline]
    pub fn counts(self, mean: f64, dispersion: f64) -> Result<(), Failure> {
        self.require(mean >= 0.0, "the mean must not be negative")?;
        self.require(dispersion >= 1.0, "the dispersion must be at least 1")?;
        self.require(dispersion <= LIMIT, "the dispersion must be at most 1e15")
    }
}

impl Call<2> {
    #[inline]
    pub fn range(self) -> Result<(), Failure> {
        self.integers()?;
        self.require(self.1[0] <= self.1[1], "the first bound must not be above the second")
    }
}
