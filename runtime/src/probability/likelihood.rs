//! The logarithm of the chance of an observation under each law.

use libm::{exp, lgamma, log, log1p};

use super::Call;
use crate::Failure;

impl<const N: usize> Call<N> {
    fn likelihood(self, logarithm: f64) -> Result<f64, Failure> {
        self.require(logarithm.is_finite(), "the likelihood is 0, which has no logarithm").map(|()| logarithm)
    }

    /// It is minus infinity for an impossible count.
    fn count_logarithm(self, mean: f64, dispersion: f64, k: f64) -> Result<f64, Failure> {
        self.counts(mean, dispersion)?;
        self.require(k >= 0.0, "the observation must not be negative")?;
        let excess = dispersion - 1.0;
        let n = mean / excess;
        Ok(match (mean == 0.0 || excess == 0.0, k == 0.0) {
            (true, true) => -mean,
            (true, false) => k * log(mean) - mean - lgamma(k + 1.0),
            (false, _) => rising(n, k) - lgamma(k + 1.0) - n * log1p(excess) + k * log(excess / dispersion),
        })
    }
}

/// `lgamma(n + k) - lgamma(n)`, by Stirling's series where the two would cancel.
fn rising(n: f64, k: f64) -> f64 {
    if n < 1e5 {
        lgamma(n + k) - lgamma(n)
    } else {
        (n + k - 0.5) * log1p(k / n) + k * (log(n) - 1.0) - k / (12.0 * n * (n + k))
    }
}

/// `log(1 + exp(x))`, without overflow.
fn softplus(x: f64) -> f64 {
    x.max(0.0) + log1p(exp(-x.abs()))
}

pub fn poisson_likelihood(mean: f64, k: f64) -> Result<f64, Failure> {
    let call = Call("loglikelihood.poisson", [mean, k]);
    call.likelihood(call.count_logarithm(mean, 1.0, k)?)
}

pub fn negative_binomial_likelihood(mean: f64, dispersion: f64, k: f64) -> Result<f64, Failure> {
    let call = Call("loglikelihood.negativeBinomial", [mean, dispersion, k]);
    call.likelihood(call.count_logarithm(mean, dispersion, k)?)
}

pub fn inflated_likelihood(mean: f64, dispersion: f64, zeros: f64, k: f64) -> Result<f64, Failure> {
    let call = Call("loglikelihood.negativeBinomial", [mean, dispersion, zeros, k]);
    call.probability(zeros)?;
    let drawn = log1p(-zeros) + call.count_logarithm(mean, dispersion, k)?;
    call.likelihood(if k == 0.0 && zeros > 0.0 { log(zeros + exp(drawn)) } else { drawn })
}

pub fn normal_likelihood(mean: f64, sigma: f64, x: f64) -> Result<f64, Failure> {
    let call = Call("loglikelihood.normal", [mean, sigma, x]);
    call.require(sigma > 0.0, "the deviation must be positive")?;
    let z = (x - mean) / sigma;
    call.likelihood(-log(sigma) - (log(std::f64::consts::TAU) + z * z) / 2.0)
}

pub fn log_logistic_likelihood(median: f64, shape: f64, x: f64) -> Result<f64, Failure> {
    censored_likelihood(median, shape, x, false)
}

pub fn censored_likelihood(median: f64, shape: f64, x: f64, is_lower_bound: bool) -> Result<f64, Failure> {
    let call = Call("loglikelihood.logLogistic", [median, shape, x]);
    call.require(median > 0.0 && shape > 0.0 && x > 0.0, "all three must be positive")?;
    let scaled = log(x) - log(median);
    let survival = -softplus(shape * scaled);
    let density = log(shape) - log(median) + (shape - 1.0) * scaled + 2.0 * survival;
    call.likelihood(if is_lower_bound { survival } else { density })
}
