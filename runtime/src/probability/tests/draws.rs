//! Each sampler against its law, by the greatest gap between the two cumulative distributions.

use super::*;
use crate::value::Flagset;

const DRAWS: u32 = 20_000;
/// Kolmogorov's bound, which a true sampler passes 999 times in 1000.
const GAP: f64 = 0.0138;

fn keys() -> impl Iterator<Item = DrawKey> {
    (0..DRAWS).map(|line| branch(Flagset(0), line))
}

#[track_caller]
fn follows(draw: impl Fn(DrawKey) -> f64, below: impl Fn(f64) -> f64) {
    let mut draws: Vec<_> = keys().map(draw).collect();
    draws.sort_by(f64::total_cmp);
    for &value in draws.iter().step_by(97) {
        close(draws.partition_point(|&draw| draw <= value) as f64 / f64::from(DRAWS), below(value), GAP);
    }
}

#[test]
fn continuous_samplers_follow_their_laws() {
    follows(|key| random_uniform(2.0, 6.0, key).unwrap(), |x| (x - 2.0) / 4.0);
    follows(|key| random_normal(1.0, 3.0, key).unwrap(), |x| libm::erfc((1.0 - x) / 18f64.sqrt()) / 2.0);
    follows(|key| random_log_logistic(5.0, 2.0, key).unwrap(), |x| x * x / (25.0 + x * x));
}

#[test]
fn samplers_of_counts_follow_their_laws() {
    follows(|key| random_integer(-2.0, 3.0, key).unwrap(), |k| (k + 3.0) / 6.0);
    follows(|key| random_binomial(0.2, key).unwrap().into(), |k| 0.8 + 0.2 * k);
    for (mean, dispersion) in
        [(0.1, 1.0), (39.0, 1.0), (41.0, 1.0), (1e9, 1.0), (5.0, 3.0), (300.0, 2.0), (2.0, 90.0)]
    {
        let law = inflated_negative_binomial(mean, dispersion, 0.25).unwrap();
        follows(|key| random_inflated(mean, dispersion, 0.25, key).unwrap(), |k| int_left(&law, k));
        follows(|key| random_ranvar(&law, key), |k| int_left(&law, k));
    }
}

#[test]
fn neighbouring_keys_are_independent() {
    // The greater of two independent uniform numbers is under x with a chance of x squared.
    follows(|key| random_unit(branch(key, 0u32)).max(random_unit(branch(key, 1u32))), |x| x * x);
    follows(|key| random_unit(key).max(random_unit(branch(key, 0u32))), |x| x * x);
}
