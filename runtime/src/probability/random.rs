//! Random draws. Each is a pure function of a key, so threads share nothing and order does not matter.

use std::convert::Infallible;

use rand_distr::{Binomial, Distribution, Gamma, Poisson, StandardNormal};

use super::counts::Law;
use super::{Call, Ranvar};
use crate::Failure;
use crate::engine::{MAX_LINES, finite};
use crate::value::Flagset;

/// Tells one draw from all others. Kernels hold it as they hold any 64 bits.
pub type DrawKey = Flagset;

pub(super) const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
/// The step of a stream. It differs from that between branches, so that the two never coincide.
const STEP: u64 = 0xd1b5_4a32_d192_ed03;

/// The finaliser of SplitMix64: a bijection in which each bit of the input flips half of the output.
#[inline]
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The key above all those of one seed, under another key.
pub(super) fn seeded(key: DrawKey, seed: u64) -> DrawKey {
    Flagset(mix(key.0 ^ mix(seed.wrapping_add(GOLDEN_RATIO))))
}

/// The key of one branch under a key: a call site, an iteration, a line. The branches of a key are the
/// outputs of SplitMix64 from that state.
#[inline]
pub fn branch(key: DrawKey, part: u32) -> DrawKey {
    Flagset(mix(key.0.wrapping_add((u64::from(part) + 1).wrapping_mul(GOLDEN_RATIO))))
}

/// How many times a `montecarlo` block runs.
#[inline]
pub fn draw_count(count: f64) -> Result<u32, Failure> {
    let fits = (1.0..=MAX_LINES as f64).contains(&count) && f64::from(count as u32) == count;
    Call("montecarlo", [count])
        .require(fits, "the number of draws must be an integer from 1 to 1000000000")?;
    Ok(count as u32)
}

/// The numbers that one draw counts off under its key.
#[derive(Debug)]
pub(super) struct Stream(u64);

impl Stream {
    #[inline]
    pub fn new(key: DrawKey) -> Self {
        Stream(key.0)
    }

    #[inline]
    fn bits(&mut self) -> u64 {
        // A key is well mixed already, and most draws need nothing more.
        let next = mix(self.0.wrapping_add(STEP));
        std::mem::replace(&mut self.0, next)
    }

    /// From 0, and under 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// From 0, and under `count`. Lemire's method, with no bias.
    #[inline]
    pub fn below(&mut self, count: u64) -> u64 {
        loop {
            let wide = u128::from(self.bits()) * u128::from(count);
            if wide as u64 >= count || wide as u64 >= count.wrapping_neg() % count {
                return (wide >> 64) as u64;
            }
        }
    }

    #[inline]
    pub fn negative_binomial(&mut self, mean: f64, dispersion: f64) -> f64 {
        if mean < SEARCHED_MEAN && dispersion < SEARCHED_MEAN {
            Law { mean, dispersion }.invert(self.uniform())
        } else {
            self.wide_count(mean, dispersion)
        }
    }

    fn wide_count(&mut self, mean: f64, dispersion: f64) -> f64 {
        let excess = dispersion - 1.0;
        if excess == 0.0 {
            // Past the sampler's range, the spread is lost in the rounding of a sum anyway.
            return Poisson::new(mean).map_or(mean.round(), |law| law.sample(self));
        }
        let rate = Gamma::new(mean / excess, excess).map_or(mean, |law| law.sample(self));
        self.negative_binomial(rate, 1.0)
    }

    pub fn successes(&mut self, trials: f64, chance: f64) -> f64 {
        Binomial::new(trials as u64, chance.clamp(0.0, 1.0)).map_or(0.0, |law| law.sample(self) as f64)
    }

    pub fn ranvar(&mut self, r: &Ranvar) -> f64 {
        r.draw(|| self.uniform())
    }
}

/// Under this mean, a search from 0 costs less than setting up a rejection sampler.
const SEARCHED_MEAN: f64 = 40.0;

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.bits() >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.bits())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill_with(|| self.bits() as u8);
        Ok(())
    }
}

#[inline]
pub fn random_unit(key: DrawKey) -> f64 {
    Stream::new(key).uniform()
}

#[inline]
pub fn random_uniform(a: f64, b: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.uniform", [a, b]).require(a <= b, "the first bound must not be above the second")?;
    finite(a + (b - a) * random_unit(key))
}

pub fn random_standard(key: DrawKey) -> f64 {
    StandardNormal.sample(&mut Stream::new(key))
}

#[inline]
pub fn random_normal(mean: f64, sigma: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.normal", [mean, sigma]).require(sigma >= 0.0, "the deviation must not be negative")?;
    finite(mean + sigma * random_standard(key))
}

#[inline]
pub fn random_integer_to(b: f64, key: DrawKey) -> Result<f64, Failure> {
    let call = Call("random.integer", [b]);
    call.integers()?;
    call.require(b >= 1.0, "the bound must be at least 1")?;
    random_integer(1.0, b, key)
}

#[inline]
pub fn random_integer(a: f64, b: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.integer", [a, b]).range()?;
    Ok(a + Stream::new(key).below((b - a) as u64 + 1) as f64)
}

#[inline]
pub fn random_binomial(chance: f64, key: DrawKey) -> Result<bool, Failure> {
    Call("random.binomial", [chance]).probability(chance).map(|()| random_unit(key) < chance)
}

#[inline]
pub fn random_poisson(mean: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.poisson", [mean]).counts(mean, 1.0).map(|()| Stream::new(key).negative_binomial(mean, 1.0))
}

#[inline]
pub fn random_negative_binomial(mean: f64, dispersion: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.negativeBinomial", [mean, dispersion]).counts(mean, dispersion)?;
    finite(Stream::new(key).negative_binomial(mean, dispersion))
}

pub fn random_inflated(mean: f64, dispersion: f64, zeros: f64, key: DrawKey) -> Result<f64, Failure> {
    let (call, mut stream) = (Call("random.negativeBinomial", [mean, dispersion, zeros]), Stream::new(key));
    call.counts(mean, dispersion)?;
    call.probability(zeros)?;
    finite(if stream.uniform() < zeros { 0.0 } else { stream.negative_binomial(mean, dispersion) })
}

pub fn random_log_logistic(median: f64, shape: f64, key: DrawKey) -> Result<f64, Failure> {
    Call("random.logLogistic", [median, shape])
        .require(median > 0.0 && shape > 0.0, "both must be positive")?;
    let level = random_unit(key).max(f64::EPSILON / 4.0);
    finite(median * libm::pow(level / (1.0 - level), 1.0 / shape))
}

pub fn random_ranvar(r: &Ranvar, key: DrawKey) -> f64 {
    Stream::new(key).ranvar(r)
}
