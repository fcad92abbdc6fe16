//! Scripts agree with plain Rust loops on seeded random tables.

mod arrays;
mod lanes;
mod scans;

use fastrand::Rng;

/// Runs a check once for each seed. The first tables have no line and one line.
fn for_each_table(seeds: u64, longest: usize, check: impl Fn(&mut Rng, usize)) {
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let lines = if seed < 2 { seed as usize } else { random.usize(..=longest) };
        println!("seed {seed}, {lines} lines");
        check(&mut random, lines);
    }
}

fn whole_numbers(random: &mut Rng, lines: usize, range: std::ops::Range<i32>) -> Vec<f64> {
    (0..lines).map(|_| random.i32(range.clone()).into()).collect()
}
