//! Four workloads written by hand, as a floor for the compiler. They trust their input and check nothing.

mod sales;

use std::ops::Range;
use std::thread;

const LANES: usize = 32;

/// Gives each core an equal share of `0..count`, and gathers their results in order.
fn on_all_cores<R: Send>(count: usize, work: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
    let (cores, work) = (thread::available_parallelism().map_or(1, usize::from), &work);
    thread::scope(|scope| {
        let share = |core| scope.spawn(move || work(count * core / cores..count * (core + 1) / cores));
        let threads: Vec<_> = (0..cores).map(share).collect();
        threads.into_iter().map(|thread| thread.join().expect("no thread panics")).collect()
    })
}

/// Adds up a function of `(n * 7919) mod modulus` for each line `n`, many lines at a time.
fn total(lines: usize, modulus: f64, work: impl Fn([f64; LANES]) -> [f64; LANES] + Sync) -> f64 {
    let shares = on_all_cores(lines / LANES, |blocks| {
        let mut sums = [0.0; LANES];
        for block in blocks {
            let products: [f64; LANES] =
                std::array::from_fn(|lane| f64::from((block * LANES + lane + 1) as i32) * 7919.0);
            let results = work(products.map(|x| x - modulus * (x / modulus).floor()));
            sums.iter_mut().zip(results).for_each(|(sum, result)| *sum += result);
        }
        sums.iter().sum::<f64>()
    });
    shares.iter().sum()
}

fn breaks() -> f64 {
    let step = |n: i32| (f64::from(n * n * 15), 10.0 - f64::from(n + 1) / 2.0);
    let breaks: Vec<(f64, f64)> = std::hint::black_box((0..8).map(step).collect());
    total(20_000_000, 1000.0, |qty| {
        let mut prices = [0.0; LANES];
        for &(least, price) in &breaks {
            prices = std::array::from_fn(|lane| if least <= qty[lane] { price } else { prices[lane] });
        }
        std::array::from_fn(|lane| prices[lane] * qty[lane])
    })
}

fn newton() -> f64 {
    total(5_000_000, 10_000.0, |rests| {
        let squares = rests.map(|rest| rest + 1.0);
        let (mut roots, mut going) = (squares, true);
        while std::mem::take(&mut going) {
            for (x, square) in roots.iter_mut().zip(squares) {
                let (far, next) = ((*x * *x - square).abs() > 1e-6, (*x + square / *x) / 2.0);
                *x = std::hint::select_unpredictable(far, next, *x);
                going |= far;
            }
        }
        roots
    })
}

fn main() {
    let answer = match std::env::args().nth(1).as_deref() {
        Some("join") => sales::join(),
        Some("reorder") => sales::reorder(),
        Some("breaks") => vec![breaks()],
        Some("newton") => vec![newton()],
        _ => panic!("name a workload: join, reorder, breaks or newton"),
    };
    println!("{answer:?}");
}
