//! Zedfuncs against the same arithmetic done value by value.

use super::stored::Stored;
use super::*;

const REACH: i32 = 40;

/// A random expression, with its value at each integer within reach.
fn expression(random: &mut fastrand::Rng, depth: u32) -> (Zedfunc, Vec<f64>) {
    let table = |value: &dyn Fn(f64) -> f64| (-REACH..=REACH).map(|k| value(k.into())).collect::<Vec<_>>();
    let n = f64::from(random.i32(-20..20));
    if depth == 0 {
        return match random.u8(..4) {
            0 => (constant(n), table(&|_| n)),
            1 => (uniform_right(n).unwrap(), table(&|k| f64::from(k >= n))),
            2 => (diracz(n).unwrap(), table(&|k| f64::from(k == n))),
            _ => (linear(n / 4.0).unwrap(), table(&|k| k * n / 4.0)),
        };
    }
    let [(z, left), (w, right)] = [(); 2].map(|()| expression(random, depth - 1));
    let (made, on_values): (_, fn(f64, f64) -> f64) = match random.u8(..5) {
        0 => (zedfunc_add(&z, &w), |a, b| a + b),
        1 => (zedfunc_subtract(&z, &w), |a, b| a - b),
        2 => (zedfunc_multiply(&z, &w), |a, b| a * b),
        3 => (zedfunc_max(&z, &w), f64::max),
        _ => (zedfunc_min(&z, &w), f64::min),
    };
    (made.unwrap(), left.into_iter().zip(right).map(|(a, b)| on_values(a, b)).collect())
}

#[test]
fn the_algebra_is_pointwise() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let (z, values) = expression(&mut random, 4);
        (-REACH..).zip(&values).for_each(|(k, &value)| close(z.at(k.into()), value, 1e-9));
        close(zedfunc_int(&z, (-REACH).into(), REACH.into()).unwrap(), values.iter().sum(), 1e-9);
        assert!(Zedfunc::from_bytes(&z.to_bytes()).unwrap() == z);
        assert!(z != zedfunc_add(&z, &diracz(0.0).unwrap()).unwrap());
    }
}

#[test]
fn long_sums_are_in_closed_form() {
    let k = linear(1.0).unwrap();
    assert_eq!(zedfunc_int(&k, -1e9, 1e9), Ok(0.0));
    close(
        zedfunc_int(&zedfunc_multiply(&k, &k).unwrap(), 1.0, 1e9).unwrap(),
        1e9 * (1e9 + 1.0) * (2e9 + 1.0) / 6.0,
        1e-14,
    );
}

#[test]
fn stock_rewards_follow_their_recurrences() {
    let mut random = fastrand::Rng::with_seed(3);
    for (shift, discount) in [(0.0, 0.0), (0.0, 0.6), (9.0, 0.9)] {
        let r = ranvar_add(&scattered(&mut random, 6, 8), &dirac(shift).unwrap()).unwrap();
        let (sold, held) = (stock_margin(&r, discount).unwrap(), stock_carrying(&r, discount).unwrap());
        for k in 1..60 {
            let at_least = int_right(&r, k as f64);
            let later = |z: &Zedfunc| {
                let sales = (1..k).map(|y| ranvar_int(&r, y as f64, y as f64) * z.at(k - y));
                discount * (sales.sum::<f64>() + int_left(&r, 0.0) * z.at(k))
            };
            close(sold.at(k), at_least + later(&sold), 1e-10);
            close(held.at(k), 1.0 - at_least + later(&held), 1e-10);
            close(stock_shortage(&r).unwrap().at(k), -at_least, 1e-10);
        }
    }
}
