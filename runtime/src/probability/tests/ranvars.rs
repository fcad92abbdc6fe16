//! The laws, and the algebra of ranvars both exact and compressed.

use super::stored::Stored;
use super::*;
use crate::Failure;
use crate::aggregate::{Aggregator, Merge};

/// A mass of 1, and no more buckets than are allowed: what a stored ranvar must have to be read back.
fn sound(made: Result<Ranvar, Failure>) -> Ranvar {
    let r = made.unwrap();
    assert!(Ranvar::from_bytes(&r.to_bytes()).unwrap().buckets().eq(r.buckets()));
    assert!(r.buckets().all(|bucket| bucket.is_point() || bucket.mass <= 1.000_001 / 1024.0));
    r
}

#[test]
fn laws_agree_with_scipy() {
    let laws: [(_, f64, &[(f64, f64)]); 10] = [
        (poisson(4.2), 1e-10, &[(0.0, 0.01499557682), (3.0, 0.395403369602), (9.0, 0.988873011801)]),
        (poisson(1e9), 1e-5, &[(1e9 - 4e4, 0.102953872836), (1e9 + 1e4, 0.624092983182)]),
        (negative_binomial(6.0, 2.5), 1e-10, &[(0.0, 0.0256), (5.0, 0.517390336)]),
        (negative_binomial(0.3, 200.0), 1e-10, &[(0.0, 0.992044401507), (1000.0, 0.999998293201)]),
        (
            negative_binomial(2e3, 5e4),
            1e-5,
            &[(0.0, 0.648690354805), (1e3, 0.873339569936), (1e5, 0.997920491208)],
        ),
        (normal(20.0, 3.0), 1e-10, &[(14.0, 0.047790352273), (20.0, 0.630558659818)]),
        (normal(5e6, 1e5), 1e-5, &[(4.9e6, 0.1586576736508)]),
        (exponential(0.4), 1e-10, &[(0.0, 0.0), (1.0, 0.329679953964), (7.0, 0.939189937375)]),
        (log_logistic(12.0, 8.0), 1e-10, &[(9.0, 0.188685761706), (20.0, 0.988759483371)]),
        (log_logistic(30.0, 2.0), 1e-6, &[(9.0, 0.1), (99.0, 0.917431192661), (99_999.0, 0.99999991)]),
    ];
    for (law, tolerance, points) in laws {
        let law = sound(law);
        points.iter().for_each(|&(k, below)| close(int_left(&law, k), below, tolerance));
    }
    assert_eq!(quantile(&poisson(3.0).unwrap(), 1.0), Ok(22.0));
    close(mean(&negative_binomial(2e3, 5e4).unwrap()), 2e3, 1e-9);
    close(mean(&normal(5e6, 1e5).unwrap()), 5e6 - 0.5, 1e-9);
    close(mean(&exponential(1e-6).unwrap()), 1e6 + 0.5, 1e-9);
}

#[test]
fn likelihoods_agree_with_scipy() {
    let pairs = [
        (poisson_likelihood(3.2, 5.0), -2.1717376937536),
        (negative_binomial_likelihood(4.0, 2.5, 7.0), -2.8957381841142),
        (negative_binomial_likelihood(4.0, 1.000001, 7.0), -2.8211005841405),
        (inflated_likelihood(4.0, 2.5, 0.3, 7.0), -2.8957381841142 + 0.7f64.ln()),
        (normal_likelihood(10.0, 2.0, 13.0), -2.7370857137646),
        (log_logistic_likelihood(30.0, 3.0, 45.0), -4.4434679163969),
        (censored_likelihood(30.0, 3.0, 45.0, true), -1.4759065198096),
    ];
    pairs.into_iter().for_each(|(actual, expected)| close(actual.unwrap(), expected, 1e-8));
    assert!(poisson_likelihood(0.0, 1.0).is_err());
}

#[test]
fn extreme_parameters_give_a_ranvar_or_a_failure() {
    let extremes = [0.0, 5e-324, 1e-9, 1.0, 1.0 + 1e-15, 1e15, f64::MAX];
    for (a, b) in extremes.into_iter().flat_map(|a| extremes.map(|b| (a, b))) {
        let laws = [negative_binomial(a, b), normal(-a, b), log_logistic(a, b), exponential(a)];
        for law in laws.into_iter().flatten() {
            assert!(variance(&sound(Ok(law))).is_finite(), "{a} {b}");
        }
    }
    assert!(ranvar_add(&dirac(1e15).unwrap(), &dirac(1.0).unwrap()).is_err());
}

#[test]
fn exact_operators_agree_with_enumeration() {
    type Operator = (fn(&Ranvar, &Ranvar) -> Result<Ranvar, Failure>, fn(f64, f64) -> f64);
    let operators: [Operator; 5] = [
        (ranvar_add, |a, b| a + b),
        (ranvar_subtract, |a, b| a - b),
        (ranvar_multiply, |a, b| a * b),
        (ranvar_max, f64::max),
        (ranvar_min, f64::min),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for reach in [1, 3, 20, 1000, 10_000_000] {
        let [r, s] = [6, 9].map(|count| scattered(&mut random, count, reach));
        for (operator, on_values) in operators {
            let result = sound(operator(&r, &s));
            let pairs = || r.buckets().flat_map(|a| s.buckets().map(move |b| (a, b)));
            for bucket in result.buckets() {
                let reaching = pairs().filter(|(a, b)| on_values(a.lo, b.lo) == bucket.lo);
                close(bucket.mass, reaching.map(|(a, b)| a.mass * b.mass).sum(), 1e-12);
            }
        }
    }
}

#[test]
fn compressed_operators_keep_the_mean_and_the_shape() {
    let (wide, large) = (ranvar_uniform(0.0, 999_999.0).unwrap(), poisson(1e8).unwrap());
    let triangle = sound(ranvar_add(&wide, &wide));
    close(mean(&triangle), 999_999.0, 1e-9);
    close(int_left(&triangle, 5e5), 0.125, 1e-4);
    let product = sound(ranvar_multiply(&wide, &wide));
    close(mean(&product), 499_999.5 * 499_999.5, 1e-9);
    close(int_left(&product, 1e11), 0.1 * (1.0 + 10f64.ln()), 1e-3);
    close(int_left(&sound(ranvar_max(&wide, &wide)), 3e5), 0.09, 1e-4);
    let copies = sound(ranvar_compound(&dirac(1.0).unwrap(), &large));
    close(mean(&copies), 1e8, 1e-9);
    close(int_left(&copies, 1e8 + 1e4), 0.841357, 1e-3);
    let smoothed = sound(smooth(&large));
    close(mean(&smoothed), 1e8, 1e-9);
    close(variance(&smoothed), 2e8, 1e-2);
}

#[test]
fn powers_are_sums_of_copies() {
    let (daily, days) = (negative_binomial(1.5, 2.0).unwrap(), poisson(6.0).unwrap());
    close(crps(&sound(ranvar_power(&daily, 13.0)), &negative_binomial(19.5, 2.0).unwrap()), 0.0, 1e-15);
    let total = sound(ranvar_compound(&daily, &days));
    close(variance(&total), 6.0 * 3.0 + 6.0 * 1.5 * 1.5, 1e-8);
    assert!(ranvar_compound(&daily, &ranvar_negate(&days)).is_err());
}

#[test]
fn aggregators_merge_and_stay_bounded() {
    let (mut sum, mut later) = (RanvarSum::default(), RanvarSum::default());
    (0..100).for_each(|line| {
        (if line < 37 { &mut sum } else { &mut later }).update(false, poisson(0.5).unwrap())
    });
    sum.merge(later);
    close(crps(&sound(sum.emit()), &poisson(50.0).unwrap()), 0.0, 1e-15);

    let mut squares = Empirical::default();
    (0..100_000).for_each(|n| squares.update(false, f64::from(n) * f64::from(n)));
    let squares = sound(squares.emit());
    close(mean(&squares), 99_999.0 * 199_999.0 / 6.0, 1e-9);
    close(int_left(&squares, 1e8), 0.1, 1e-3);
}

#[test]
fn a_stored_cell_is_checked() {
    let bytes = poisson(2.0).unwrap().to_bytes();
    assert!((0..bytes.len() - 200).all(|length| Ranvar::from_bytes(&bytes[..length]).is_err()));
    assert!(Zedfunc::from_bytes(&bytes).is_err());
    assert!(Ranvar::from_bytes(b"R\x02").unwrap_err().0.contains("version 2"));
}
