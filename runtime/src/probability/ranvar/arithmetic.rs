//! Operators on independent ranvars.

use super::bucket::{Grain, compress};
use super::laws::count_law;
use super::{Bucket, MAX_BUCKETS, Mixer, Ranvar, mean, transform, variance};
use crate::value::number_text;
use crate::{Failure, fail};

/// The most products in a convolution. Done directly they vectorise, and unlike a Fourier transform
/// they put no noise in the tails.
const MAX_PRODUCTS: f64 = (1 << 26) as f64;
const MAX_LATTICE: f64 = (1 << 16) as f64;
/// The most pairs of single values, and of wider buckets, that are combined one by one.
const MAX_PAIRS: [usize; 2] = [1 << 20, 1 << 17];

impl Ranvar {
    pub(super) fn coarse(&self) -> Vec<Bucket> {
        let all: Vec<_> = self.buckets().collect();
        if all.len() <= 400 { all } else { compress(&all, Grain::COARSE) }
    }

    /// The greatest step that reaches every value from the lowest; 0 for a single value.
    fn stride(&self) -> u64 {
        let mut stride = 0;
        for bucket in self.buckets() {
            stride = gcd(if bucket.is_point() { (bucket.lo - self.lowest()) as u64 } else { 1 }, stride);
            if stride == 1 {
                break;
            }
        }
        stride
    }

    /// The masses at the lowest value and at each stride from it.
    fn lattice(&self, stride: f64) -> Vec<f64> {
        let place = |value: f64| ((value - self.lowest()) / stride) as usize;
        let mut masses = vec![0.0; place(self.highest()) + 1];
        self.leveled()
            .for_each(|part| masses[place(part.lo)..=place(part.hi)].fill(part.mass / part.width()));
        masses
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut sums = vec![0.0; a.len() + b.len() - 1];
    for (offset, &weight) in short.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        sums[offset..].iter_mut().zip(long).for_each(|(sum, mass)| *sum += weight * mass);
    }
    sums
}

/// Combines each bucket of one operand with each of the other.
fn pairwise(r: &Ranvar, s: &Ranvar, combine: fn(Bucket, Bucket) -> Bucket) -> Result<Ranvar, Failure> {
    let budget = MAX_PAIRS[usize::from(!(r.is_exact() && s.is_exact()))];
    let [left, right] = match r.buckets().len() * s.buckets().len() <= budget {
        true => [r, s].map(|operand| operand.buckets().collect()),
        false => [r, s].map(Ranvar::coarse),
    };
    Ranvar::settle(left.iter().flat_map(|&a| right.iter().map(move |&b| combine(a, b))).collect())
}

pub fn ranvar_add(r: &Ranvar, s: &Ranvar) -> Result<Ranvar, Failure> {
    if let (Some(left), Some(right)) = (r.dense(), s.dense()) {
        return Ranvar::settle_dense(r.lowest() + s.lowest(), &convolve(left, right));
    }
    let stride = gcd(r.stride(), s.stride()).max(1) as f64;
    let (left, right) = (r.span() / stride, s.span() / stride);
    let is_shift = r.span() == 1.0 || s.span() == 1.0;
    if is_shift || left * right > MAX_PRODUCTS || left.max(right) > MAX_LATTICE {
        return pairwise(r, s, |a, b| {
            Bucket::new(a.lo + b.lo, a.hi + b.hi, a.mass * b.mass, a.mean + b.mean)
        });
    }
    let (low, sums) = (r.lowest() + s.lowest(), convolve(&r.lattice(stride), &s.lattice(stride)));
    let bucket = |(at, &mass): (usize, &f64)| Bucket::point(low + at as f64 * stride, mass);
    Ranvar::settle(sums.iter().enumerate().map(bucket).collect())
}

pub fn ranvar_negate(r: &Ranvar) -> Ranvar {
    Ranvar::of(r.buckets().rev().map(|bucket| bucket.negated()).collect())
}

pub fn ranvar_subtract(r: &Ranvar, s: &Ranvar) -> Result<Ranvar, Failure> {
    ranvar_add(r, &ranvar_negate(s))
}

/// The bucket that reaches from the least corner to the greatest.
fn spanning(corners: [f64; 4], mass: f64, mean: f64) -> Bucket {
    let end = |pick: fn(f64, f64) -> f64| corners.into_iter().fold(mean, pick);
    Bucket::new(end(f64::min).floor() + 0.0, end(f64::max).ceil() + 0.0, mass, mean + 0.0)
}

pub fn ranvar_multiply(r: &Ranvar, s: &Ranvar) -> Result<Ranvar, Failure> {
    pairwise(r, s, |a, b| {
        spanning([a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi], a.mass * b.mass, a.mean * b.mean)
    })
}

pub fn ranvar_max(r: &Ranvar, s: &Ranvar) -> Result<Ranvar, Failure> {
    let (mut r_below, mut s_below) = (0.0, 0.0);
    let stretch = |(lo, hi, [r_mass, s_mass]): (f64, f64, [f64; 2])| {
        let mass = r_mass * (s_below + s_mass) + r_below * s_mass;
        (r_below, s_below) = (r_below + r_mass, s_below + s_mass);
        Bucket::even(lo, hi, mass)
    };
    Ranvar::settle(r.aligned(s).map(stretch).collect())
}

pub fn ranvar_min(r: &Ranvar, s: &Ranvar) -> Result<Ranvar, Failure> {
    Ok(ranvar_negate(&ranvar_max(&ranvar_negate(r), &ranvar_negate(s))?))
}

/// The sum of a whole number of copies, by doubling.
fn copies(r: &Ranvar, count: f64) -> Result<Ranvar, Failure> {
    if count < 2.0 {
        return Ok(if count == 0.0 { Ranvar::default() } else { r.clone() });
    }
    let half = copies(r, (count / 2.0).floor())?;
    let doubled = ranvar_add(&half, &half)?;
    if count % 2.0 == 0.0 { Ok(doubled) } else { ranvar_add(&doubled, r) }
}

pub fn ranvar_power(r: &Ranvar, exponent: f64) -> Result<Ranvar, Failure> {
    if !(0.0..=super::LIMIT).contains(&exponent) {
        fail!("ranvar ^ {}: the exponent must be from 0 to 1e15.", number_text(exponent));
    }
    let (whole, fraction) = (copies(r, exponent.floor())?, exponent.fract());
    if fraction == 0.0 {
        return Ok(whole);
    }
    if r.lowest() < 0.0 {
        fail!(
            "ranvar ^ {}: a fractional exponent needs a ranvar with no negative value.",
            number_text(exponent)
        );
    }
    let dispersion = if mean(r) > 0.0 { (variance(r) / mean(r)).max(1.0) } else { 1.0 };
    let scaled = ranvar_add(&whole, &transform(r, fraction * (1.0 - fraction))?)?;
    ranvar_add(&scaled, &count_law(mean(r) * fraction * fraction, dispersion)?)
}

/// The sum of a random number of copies.
pub fn ranvar_compound(r: &Ranvar, counts: &Ranvar) -> Result<Ranvar, Failure> {
    if counts.lowest() < 0.0 {
        fail!(
            "ranvar ^ ranvar: the exponent can be {}, and must never be negative.",
            number_text(counts.lowest())
        );
    }
    let (mut mixer, mut sum, mut summed) = (Mixer::default(), Ranvar::default(), 0.0);
    let counts = if counts.is_exact() { counts.buckets().collect() } else { counts.coarse() };
    let (each, mut outline) = (mean(r), Vec::new());
    for count in counts.iter() {
        // Once sums are wide, stretching one stands in for those of nearly as many copies.
        let wanted = count.mean.ceil();
        let is_cheap = count.is_point() && sum.span() <= MAX_BUCKETS as f64;
        if is_cheap || wanted > summed * 1.1 {
            sum = ranvar_add(&sum, &copies(r, wanted - summed)?)?;
            summed = wanted;
            outline.clear();
        }
        if count.is_point() && summed == wanted {
            mixer.add_ranvar(&sum, count.mass);
            continue;
        }
        if outline.is_empty() {
            outline = sum.coarse();
        }
        let centre = mean(&sum);
        let stretch = |value: f64, count: f64| (value - centre) * (count / summed).sqrt() + count * each;
        for part in &outline {
            let corners =
                [(part.lo, count.lo), (part.lo, count.hi), (part.hi, count.lo), (part.hi, count.hi)];
            let corners = corners.map(|(value, count)| stretch(value, count).max(count * r.lowest()));
            mixer.add(spanning(corners, part.mass * count.mass, stretch(part.mean, count.mean)));
        }
    }
    mixer.finish()
}
