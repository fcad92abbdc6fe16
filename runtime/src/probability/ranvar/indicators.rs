//! Numbers that describe a ranvar.

use super::bucket::light_tail;
use super::{Bucket, NEGLIGIBLE, Ranvar};
use crate::probability::{Call, LIMIT};
use crate::value::{Text, number_text};
use crate::{Failure, fail};

pub fn mean(r: &Ranvar) -> f64 {
    r.buckets().map(|bucket| bucket.mass * bucket.mean).sum()
}

pub fn variance(r: &Ranvar) -> f64 {
    let mean = mean(r);
    r.buckets().map(|bucket| bucket.mass * (bucket.mean - mean) * (bucket.mean - mean)).sum()
}

pub fn dispersion(r: &Ranvar) -> Result<f64, Failure> {
    match mean(r) {
        mean if mean > 0.0 => crate::engine::finite(variance(r) / mean),
        mean => fail!("dispersion: the ranvar's mean is {}, and must be positive.", number_text(mean)),
    }
}

pub fn support_min(r: &Ranvar) -> f64 {
    r.lowest()
}

pub fn support_max(r: &Ranvar) -> f64 {
    r.highest()
}

pub fn quantile(r: &Ranvar, level: f64) -> Result<f64, Failure> {
    Call("quantile", [level]).probability(level)?;
    let mut missing = level - NEGLIGIBLE;
    if let Some(masses) = r.dense().filter(|_| level < 1.0) {
        return Ok(r.lowest() + light_tail(masses.iter().copied(), missing).min(masses.len() - 1) as f64);
    }
    for part in r.leveled().take_while(|_| level < 1.0) {
        if part.mass >= missing {
            return Ok(part.lo + ((missing / part.mass * part.width()).ceil() - 1.0).max(0.0));
        }
        missing -= part.mass;
    }
    Ok(r.highest())
}

pub fn ranvar_int(r: &Ranvar, from: f64, to: f64) -> f64 {
    let (lo, hi) = (from.ceil(), to.floor());
    if lo <= r.lowest() && hi >= r.highest() {
        return 1.0;
    }
    let reached = (r.buckets_below(lo)..r.weights().len()).map(|at| r.bucket(at));
    let inside = |bucket: Bucket| match bucket.is_point() {
        true => bucket.mass,
        false => bucket.leveled().filter_map(|part| part.clipped(lo, hi)).map(|part| part.mass).sum(),
    };
    reached.take_while(|bucket| bucket.lo <= hi).fold(0.0, |sum, bucket| sum + inside(bucket)).min(1.0)
}

pub fn int_left(r: &Ranvar, to: f64) -> f64 {
    ranvar_int(r, f64::MIN, to)
}

pub fn int_right(r: &Ranvar, from: f64) -> f64 {
    ranvar_int(r, from, f64::MAX)
}

pub fn crps(r: &Ranvar, s: &Ranvar) -> f64 {
    let (mut gap, mut total) = (0.0, 0.0);
    for (lo, hi, [a, b]) in r.aligned(s) {
        // The gap moves in a straight line: its squares add up to those of its mean, plus its variance.
        let (width, change) = (hi - lo + 1.0, a - b);
        let middle = gap + change * (width + 1.0) / (2.0 * width);
        total += width * middle * middle + change * change * (width - 1.0 / width) / 12.0;
        gap += change;
    }
    total
}

/// Between two integers the score is linear, and so it is outside the support.
pub fn crps_at(r: &Ranvar, x: f64) -> f64 {
    let at = |value: f64| crps(r, &Ranvar::of(vec![Bucket::point(value, 1.0)]));
    let near = x.clamp(-LIMIT, LIMIT);
    let fraction = near - near.floor();
    let above = if fraction == 0.0 { 0.0 } else { fraction * at(near.floor() + 1.0) };
    (1.0 - fraction) * at(near.floor()) + above + (x - near).abs()
}

pub fn spark(r: &Ranvar) -> Text {
    const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let width = (r.span() / 16.0).ceil();
    let starts = (0..16).map(|run| r.lowest() + f64::from(run) * width).take_while(|&lo| lo <= r.highest());
    let masses: Vec<_> = starts.map(|lo| ranvar_int(r, lo, lo + width - 1.0)).collect();
    let heaviest = masses.iter().copied().fold(0.0, f64::max);
    masses.iter().map(|mass| BARS[(mass / heaviest * 7.0).round() as usize]).collect()
}
