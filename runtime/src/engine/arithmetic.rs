//! The checks that keep NaN and infinity out of every value.

use crate::Failure;

/// Checks a whole chain of `+`, `-` and `*` at once: none of them makes a number finite again.
#[inline]
pub fn finite(number: f64) -> Result<f64, Failure> {
    if number.is_finite() { Ok(number) } else { Err(overflow()) }
}

#[inline]
pub fn divide(dividend: f64, divisor: f64) -> Result<f64, Failure> {
    let quotient = dividend / divisor;
    if quotient.is_finite() { Ok(quotient) } else { Err(bad_quotient(divisor)) }
}

#[cold]
fn overflow() -> Failure {
    Failure::new("overflow: the result is too large for a number")
}

#[cold]
fn bad_quotient(divisor: f64) -> Failure {
    if divisor == 0.0 {
        Failure::new("division by zero (guard it with `if`, or write `/.` to keep the dividend)")
    } else {
        overflow()
    }
}
