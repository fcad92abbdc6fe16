//! The distributions that have a name.

use std::f64::consts::SQRT_2;

use super::bucket::total_mass;
use super::{Bucket, Ranvar, mixture2};
use crate::Failure;
use crate::probability::{Call, LIMIT};

/// A law is first laid out value by value over at least this many, twice what a ranvar keeps exactly.
const EXACT_VALUES: f64 = 8192.0;

/// A law of counts of this scale ends well within those values.
const NARROW: f64 = 150.0;
/// A walk from the mode stops at a tail of about this share of the mode's mass.
const FAINT: f64 = 1e-17;

pub fn dirac(n: f64) -> Result<Ranvar, Failure> {
    Call("dirac", [n]).integers()?;
    Ok(Ranvar::of(vec![Bucket::point(n + 0.0, 1.0)]))
}

pub fn ranvar_uniform_to(n: f64) -> Result<Ranvar, Failure> {
    Call("ranvar.uniform", [n]).integers()?;
    ranvar_uniform(n.min(0.0), n.max(0.0))
}

pub fn ranvar_uniform(a: f64, b: f64) -> Result<Ranvar, Failure> {
    Call("ranvar.uniform", [a, b]).range()?;
    Ranvar::settle(vec![Bucket::even(a, b, 1.0)])
}

pub fn poisson(mean: f64) -> Result<Ranvar, Failure> {
    Call("poisson", [mean]).counts(mean, 1.0)?;
    count_law(mean, 1.0)
}

pub fn negative_binomial(mean: f64, dispersion: f64) -> Result<Ranvar, Failure> {
    Call("negativeBinomial", [mean, dispersion]).counts(mean, dispersion)?;
    count_law(mean, dispersion)
}

pub fn inflated_negative_binomial(mean: f64, dispersion: f64, zeros: f64) -> Result<Ranvar, Failure> {
    let call = Call("negativeBinomial", [mean, dispersion, zeros]);
    call.counts(mean, dispersion)?;
    call.probability(zeros)?;
    mixture2(&Ranvar::default(), zeros, &count_law(mean, dispersion)?)
}

pub fn normal(mean: f64, sigma: f64) -> Result<Ranvar, Failure> {
    Call("normal", [mean, sigma]).require(sigma >= 0.0, "the deviation must not be negative")?;
    if sigma == 0.0 {
        return dirac(mean.floor().clamp(-LIMIT, LIMIT));
    }
    let above = |z: f64| libm::erfc(z / SQRT_2) / 2.0;
    let tails = |x: f64| (above((mean - x) / sigma), above((x - mean) / sigma));
    floor_of(mean - 7.2 * sigma, mean + 7.2 * sigma, &tails)
}

pub fn exponential(rate: f64) -> Result<Ranvar, Failure> {
    Call("exponential", [rate]).require(rate > 0.0, "the rate must be positive")?;
    // The ceiling of a continuous variable is the floor of one more.
    let exponent = |x: f64| -rate * (x - 1.0).max(0.0);
    floor_of(1.0, 1.0 + 28.5 / rate, &|x| (-libm::expm1(exponent(x)), libm::exp(exponent(x))))
}

pub fn log_logistic(median: f64, shape: f64) -> Result<Ranvar, Failure> {
    Call("logLogistic", [median, shape]).require(median > 0.0 && shape > 0.0, "both must be positive")?;
    let tails = |x: f64| {
        let odds = libm::pow(x.max(0.0) / median, shape);
        (1.0 / (1.0 + 1.0 / odds), 1.0 / (1.0 + odds))
    };
    let reach = libm::pow(2e12, 1.0 / shape);
    floor_of(median / reach, median * reach, &tails)
}

/// The masses below and above a point. Each is precise where it is small.
type Tails<'a> = &'a dyn Fn(f64) -> (f64, f64);

/// The floor of a continuous variable whose mass outside `from .. to` is negligible.
fn floor_of(from: f64, to: f64, tails: Tails) -> Result<Ranvar, Failure> {
    let lo = (from.floor() - 1.0).clamp(-LIMIT, LIMIT - 1.0);
    let hi = (to.floor() + 1.0).clamp(lo + 1.0, LIMIT);
    let mut buckets = vec![Bucket::point(lo, tails(lo + 1.0).0)];
    if hi - lo <= EXACT_VALUES {
        let mut left = tails(lo + 1.0);
        for value in (1..(hi - lo) as u32).map(|offset| lo + f64::from(offset)) {
            let right = tails(value + 1.0);
            buckets.push(Bucket::point(value, between(std::mem::replace(&mut left, right), right)));
        }
    } else {
        bisect(lo + 1.0, hi, tails, &mut buckets);
    }
    buckets.push(Bucket::point(hi, tails(hi).1));
    Ranvar::settle(buckets)
}

fn between(left: (f64, f64), right: (f64, f64)) -> f64 {
    if right.0 < 0.5 { right.0 - left.0 } else { left.1 - right.1 }
}

/// Halves the values from `lo` up to `end` until the density is nearly straight over each part.
fn bisect(lo: f64, end: f64, tails: Tails, buckets: &mut Vec<Bucket>) {
    let (left, right, width) = (tails(lo), tails(end), end - lo);
    let mass = between(left, right);
    let fine = (0.01 * right.0.min(left.1)).clamp(1e-16, 1.0 / 4096.0);
    if width == 1.0 || mass <= 0.0 {
        buckets.push(Bucket::point(lo, mass));
    } else if mass <= fine {
        let lean = 1.0 - 2.0 * between(left, tails(lo + width / 2.0)) / mass;
        let mean = lo + (width - 1.0) / 2.0 + lean * (width - 1.0 / width) / 3.0;
        buckets.push(Bucket::new(lo, end - 1.0, mass, mean));
    } else {
        let middle = lo + (width / 2.0).floor();
        bisect(lo, middle, tails, buckets);
        bisect(middle, end, tails, buckets);
    }
}

/// The negative binomial law, which is Poisson's at a dispersion of 1. It walks out from the mode by
/// the ratios of neighbouring masses, which stay precise where the Gamma function would not.
pub(super) fn count_law(mean: f64, dispersion: f64) -> Result<Ranvar, Failure> {
    let scale = (mean * dispersion).sqrt().max(dispersion);
    if mean - 40.0 * scale > LIMIT {
        return dirac(LIMIT);
    }
    let mode = (mean - dispersion + 1.0).floor().max(0.0);
    // The mass at k + 1, over that at k.
    let ratio = |k: f64| (mean + k * (dispersion - 1.0)) / (dispersion * (k + 1.0));
    if scale <= NARROW {
        return narrow_law(mode, scale, ratio);
    }
    let mut buckets = Vec::with_capacity((16.0 * scale).min(EXACT_VALUES) as usize + 16);
    let walk = |direction: f64, buckets: &mut Vec<Bucket>| {
        let (mut at, mut height, mut steps) = (mode, 1.0, 0.0);
        while height * scale > FAINT && at + direction >= 0.0 {
            steps += 1.0;
            let stride = if steps > EXACT_VALUES { (at.min(scale) / 256.0).floor().max(1.0) } else { 1.0 };
            let (next, to) = (at + direction, at + direction * stride);
            let ratio = ratio((at + to - 1.0) / 2.0);
            let factor = if direction > 0.0 { ratio } else { 1.0 / ratio };
            let (mass, fall) = match stride {
                1.0 => (height * factor, factor),
                _ => (height * stride * libm::pow(factor, (stride + 1.0) / 2.0), libm::pow(factor, stride)),
            };
            buckets.push(Bucket::even(next.min(to), next.max(to), mass));
            (at, height) = (to, height * fall);
        }
    };
    walk(-1.0, &mut buckets);
    buckets.reverse();
    buckets.push(Bucket::point(mode, 1.0));
    walk(1.0, &mut buckets);
    if !buckets.iter().all(Bucket::is_point) {
        tilt(&mut buckets, mean);
        for bucket in buckets.iter_mut().filter(|bucket| bucket.hi > LIMIT) {
            *bucket = Bucket::even(bucket.lo.min(LIMIT), LIMIT, bucket.mass);
        }
    }
    Ranvar::settle(buckets)
}

/// The same walk, for a law that needs no stride.
fn narrow_law(mode: f64, scale: f64, ratio: impl Fn(f64) -> f64) -> Result<Ranvar, Failure> {
    let mut masses = Vec::with_capacity(20 * scale as usize + 32);
    let (mut low, mut height) = (mode, 1.0);
    while height * scale > FAINT && low > 0.0 {
        low -= 1.0;
        height *= 1.0 / ratio(low);
        masses.push(height);
    }
    masses.reverse();
    let (mut at, mut height) = (mode, 1.0);
    while height * scale > FAINT {
        masses.push(height);
        height *= ratio(at);
        at += 1.0;
    }
    Ranvar::settle_dense(low, &masses)
}

/// Leans the masses very slightly, to make up for the error that long strides leave in the mean.
fn tilt(buckets: &mut [Bucket], mean: f64) {
    let moment =
        |power| buckets.iter().map(|bucket| bucket.mass * (bucket.mean - mean).powi(power)).sum::<f64>();
    let slope = -moment(1) / moment(2).max(total_mass(buckets));
    buckets.iter_mut().for_each(|bucket| bucket.mass *= 1.0 + slope * (bucket.mean - mean));
}
