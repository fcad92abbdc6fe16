//! Holds each law, operation and sampler against values from SciPy, closed forms or plain enumeration.

mod draws;
mod ranvars;
mod zedfuncs;

use super::*;

#[track_caller]
fn close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance * expected.abs().max(1.0), "{actual} is not {expected}");
}

/// Up to `count` values under `reach`, with random masses.
fn scattered(random: &mut fastrand::Rng, count: usize, reach: i32) -> Ranvar {
    let point = |_| Bucket::point(random.i32(-reach..reach).into(), random.f64() + 0.1);
    Ranvar::settle((0..count).map(point).collect()).unwrap()
}
