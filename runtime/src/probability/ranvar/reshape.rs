//! Functions from ranvars to a ranvar.

use super::laws::count_law;
use super::{Bucket, Mixer, Ranvar, dirac, ranvar_negate};
use crate::Failure;
use crate::probability::Call;

/// The last ranvar takes the weight that the others leave.
fn mixture<const N: usize>(weights: [f64; N], ranvars: &[&Ranvar]) -> Result<Ranvar, Failure> {
    let rest = 1.0 - weights.iter().sum::<f64>();
    let valid = rest >= -1e-9 && weights.iter().all(|&weight| weight >= 0.0);
    Call("mixture", weights)
        .require(valid, "these weights must not be negative, nor add up to more than 1")?;
    let weighted = ranvars.iter().zip(weights.into_iter().chain([rest]));
    let parts = weighted.flat_map(|(r, weight)| r.buckets().map(move |bucket| bucket.weighted(weight)));
    Ranvar::settle(parts.collect())
}

pub fn mixture2(r1: &Ranvar, p1: f64, r2: &Ranvar) -> Result<Ranvar, Failure> {
    mixture([p1], &[r1, r2])
}

pub fn mixture3(r1: &Ranvar, p1: f64, r2: &Ranvar, p2: f64, r3: &Ranvar) -> Result<Ranvar, Failure> {
    mixture([p1, p2], &[r1, r2, r3])
}

pub fn mixture4(
    r1: &Ranvar,
    p1: f64,
    r2: &Ranvar,
    p2: f64,
    r3: &Ranvar,
    p3: f64,
    r4: &Ranvar,
) -> Result<Ranvar, Failure> {
    mixture([p1, p2, p3], &[r1, r2, r3, r4])
}

pub fn transform(r: &Ranvar, factor: f64) -> Result<Ranvar, Failure> {
    let reach = r.lowest().abs().max(r.highest().abs()) * factor.abs();
    Call("transform", [factor]).require(reach <= super::LIMIT, "this factor takes the ranvar past 1e15")?;
    let scale = |bucket: Bucket| {
        let [a, b] = [bucket.lo, bucket.hi].map(|end| (end * factor).round_ties_even() + 0.0);
        Bucket::new(a.min(b), a.max(b), bucket.mass, bucket.mean * factor)
    };
    Ranvar::settle(r.buckets().map(scale).collect())
}

pub fn truncate(r: &Ranvar, a: f64, b: f64) -> Result<Ranvar, Failure> {
    Call("truncate", [a, b]).range()?;
    let inside: Vec<_> = r.leveled().filter_map(|part| part.clipped(a, b)).collect();
    if inside.is_empty() {
        let below = super::int_left(r, a);
        return mixture2(&dirac(a)?, below.min(1.0), &dirac(b)?);
    }
    Ranvar::settle(inside)
}

pub fn smooth(r: &Ranvar) -> Result<Ranvar, Failure> {
    // Past this, a Poisson law covers thousands of values, and its outline is enough.
    let is_wide = r.buckets().len() > 64 && r.lowest().abs().max(r.highest()) > 50_000.0;
    let mut mixer = Mixer::default();
    for source in if is_wide { r.coarse() } else { r.buckets().collect() }.iter() {
        let law = count_law(source.mean.abs(), 1.0)?;
        let law = if source.mean < 0.0 { ranvar_negate(&law) } else { law };
        let floor = if source.lo >= 0.0 { 0.0 } else { f64::MIN };
        let ceiling = if source.hi <= 0.0 { 0.0 } else { f64::MAX };
        for part in if is_wide { law.coarse() } else { law.buckets().collect() }.iter() {
            let lo = (part.lo + source.lo - source.mean).floor().max(floor);
            let hi = (part.hi + source.hi - source.mean).ceil().min(ceiling);
            mixer.add(Bucket::new(lo, hi, part.mass * source.mass, part.mean));
        }
    }
    mixer.finish()
}

pub fn fillrate(r: &Ranvar) -> Result<Ranvar, Failure> {
    let positive: Vec<_> = r.leveled().filter_map(|part| part.clipped(1.0, f64::MAX)).collect();
    let (mut buckets, mut above) = (Vec::new(), 0.0);
    for (position, part) in positive.iter().enumerate().rev() {
        let mass = part.width() * above + part.mass * (part.width() + 1.0) / 2.0;
        buckets.push(Bucket::even(part.lo, part.hi, mass));
        above += part.mass;
        let gap_start = position.checked_sub(1).map_or(1.0, |before| positive[before].hi + 1.0);
        buckets.push(Bucket::even(gap_start, part.lo - 1.0, (part.lo - gap_start) * above));
    }
    buckets.reverse();
    Ranvar::settle(buckets)
}
