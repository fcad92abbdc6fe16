//! Functions and operators on numbers.

use super::{integer, refuse};
use crate::Failure;
use crate::value::{Decimal, POWERS_OF_TEN, number_text};

/// Without a rounding instruction, the standard functions are calls that stop vectorisation.
const CPU_ROUNDS: bool = cfg!(any(target_feature = "sse4.1", not(target_arch = "x86_64")));

/// 2^52: from here on, every float is an integer.
const ALL_INTEGERS: f64 = 4_503_599_627_370_496.0;

const OVERFLOW: &str = "overflow, the result is too large for a number";

#[inline]
pub fn abs(x: f64) -> f64 {
    x.abs()
}

#[inline]
pub fn round(x: f64) -> f64 {
    if CPU_ROUNDS {
        x.round_ties_even()
    } else if x.abs() < ALL_INTEGERS {
        (x.abs() + ALL_INTEGERS - ALL_INTEGERS).copysign(x)
    } else {
        x
    }
}

#[inline]
pub fn floor(x: f64) -> f64 {
    if CPU_ROUNDS { x.floor() } else { round(x) - if round(x) > x { 1.0 } else { 0.0 } }
}

#[inline]
pub fn ceiling(x: f64) -> f64 {
    -floor(-x)
}

#[inline]
pub fn round_next(x: f64) -> f64 {
    let whole = floor(x.abs());
    (whole + if x.abs() - whole >= 0.5 { 1.0 } else { 0.0 }).copysign(x)
}

#[inline]
pub fn round_to(x: f64, decimals: f64) -> Result<f64, Failure> {
    let Some(places @ 0..=15) = integer::<usize>(decimals.abs()) else {
        return Err(refuse("round", [x, decimals], "the decimals must be an integer from -15 to 15"));
    };
    let scale = POWERS_OF_TEN[places];
    let rounded = if decimals < 0.0 { round(x / scale) * scale } else { round(x * scale) / scale };
    // A number so large that scaling it overflows has no digit to lose.
    Ok(if rounded.is_finite() { rounded } else { x })
}

pub fn arground(x: f64) -> f64 {
    let Decimal { digits, exponent } = Decimal::of(x);
    let (digits, decimals) = (digits.to_string(), (-exponent).max(0) as usize);
    let significant = &digits[digits.len().saturating_sub(decimals)..];
    let run = ["000", "999"].into_iter().filter_map(|run| significant.find(run)).min();
    run.map_or(decimals, |run| decimals - significant.len() + run) as f64
}

#[inline]
pub fn sqrt(x: f64) -> Result<f64, Failure> {
    if x < 0.0 { Err(refuse("sqrt", [x], "a negative number has no square root")) } else { Ok(x.sqrt()) }
}

#[inline]
pub fn exp(x: f64) -> Result<f64, Failure> {
    finite(x.exp()).ok_or_else(|| refuse("exp", [x], OVERFLOW))
}

#[inline]
pub fn log(x: f64) -> Result<f64, Failure> {
    if x > 0.0 { Ok(x.ln()) } else { Err(refuse("log", [x], "the argument must be positive")) }
}

pub fn log_gamma(x: f64) -> Result<f64, Failure> {
    if x <= 0.0 {
        return Err(refuse("logGamma", [x], "the argument must be positive"));
    }
    finite(libm::lgamma(x)).ok_or_else(|| refuse("logGamma", [x], OVERFLOW))
}

#[inline]
pub fn sin(x: f64) -> f64 {
    x.sin()
}

#[inline]
pub fn cos(x: f64) -> f64 {
    x.cos()
}

#[inline]
pub fn tanh(x: f64) -> f64 {
    x.tanh()
}

/// The lesser of two values. Unlike `f64::min` it is one instruction, as there is no NaN to mind.
#[inline]
pub fn min<T: PartialOrd>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

#[inline]
pub fn max<T: PartialOrd>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

#[inline]
pub fn no_grad(x: f64) -> f64 {
    x
}

#[inline]
pub fn divide_or_keep(a: f64, b: f64) -> Result<f64, Failure> {
    finite(unchecked::divide_or_keep(a, b)).ok_or_else(|| refuse_operator(a, "/.", b, OVERFLOW))
}

#[inline]
pub fn modulo(a: f64, b: f64) -> Result<f64, Failure> {
    if b <= 0.0 {
        return Err(refuse_operator(a, "mod", b, "the divisor must be positive"));
    }
    finite(a - b * floor(a / b)).ok_or_else(|| refuse_operator(a, "mod", b, OVERFLOW))
}

#[inline]
pub fn power(a: f64, b: f64) -> Result<f64, Failure> {
    let result = unchecked::power(a, b);
    finite(result).ok_or_else(|| {
        let cause = match () {
            _ if result.is_nan() => "a negative number has no fractional power",
            _ if a == 0.0 => "a negative power of zero is a division by zero",
            _ => OVERFLOW,
        };
        refuse_operator(a, "^", b, cause)
    })
}

/// The forms that run in lanes. Where the others fail, these give a number that is not finite.
pub mod unchecked {
    #[inline(always)]
    pub fn sqrt(x: f64) -> f64 {
        x.sqrt()
    }

    #[inline(always)]
    pub fn divide_or_keep(a: f64, b: f64) -> f64 {
        a / if b == 0.0 { 1.0 } else { b }
    }

    #[inline(always)]
    pub fn modulo(a: f64, b: f64) -> f64 {
        // Lanes are compiled for a processor that has a rounding instruction.
        if b > 0.0 { a - b * (a / b).floor() } else { f64::NAN }
    }

    #[inline(always)]
    pub fn power(a: f64, b: f64) -> f64 {
        if b == 2.0 { a * a } else { a.powf(b) }
    }
}

#[inline]
fn finite(x: f64) -> Option<f64> {
    x.is_finite().then_some(x)
}

#[cold]
#[inline(never)]
fn refuse_operator(a: f64, operator: &str, b: f64, cause: &str) -> Failure {
    Failure::new(format!("{} {operator} {}: {cause}.", number_text(a), number_text(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        let edges = [0.49999999999999994, ALL_INTEGERS - 0.5, ALL_INTEGERS + 1.0, 1e300, 5e-324];
        for x in (0..40).map(|n| f64::from(n) / 4.0).chain(edges).flat_map(|x| [x, -x]) {
            let expected = [x.floor(), x.ceil(), x.round_ties_even(), x.round()];
            assert_eq!([floor(x), ceiling(x), round(x), round_next(x)], expected, "{x}");
        }
        assert_eq!([round_to(0.375, 2.0), round_to(450.0, -2.0)], [Ok(0.38), Ok(400.0)]);
        assert_eq!(round_to(1e308, 5.0), Ok(1e308));
    }

    #[test]
    fn arground_stops_at_noise() {
        assert_eq!(
            [3.50001, 1.129998, 4.1005, 0.9995, 300.0, 0.000071].map(arground),
            [1., 2., 4., 0., 0., 6.]
        );
    }

    #[test]
    fn results_are_finite_or_failures() {
        assert_eq!(
            [modulo(-8.0, 3.0), power(0.0, 0.0), divide_or_keep(5.0, 0.0)],
            [Ok(1.0), Ok(1.0), Ok(5.0)]
        );
        assert!((log_gamma(6.0).unwrap() - 120f64.ln()).abs() < 1e-14);
        assert_eq!(log(0.0).unwrap_err().to_string(), "log(0): the argument must be positive.");
        let refused = [sqrt(-1.0), exp(710.0), log_gamma(1e308), power(-8.0, 0.5), power(0.0, -1.0)];
        let more =
            [modulo(1.0, 0.0), modulo(1e300, 1e-300), divide_or_keep(1e300, 1e-300), round_to(1.0, 0.5)];
        assert!(refused.iter().chain(&more).all(Result::is_err));
    }
}
