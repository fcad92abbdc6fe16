//! Polynomials on the integers, as their coefficients from the constant term up.

pub fn value(polynomial: &[f64], x: f64) -> f64 {
    polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Makes `p(x)` into `p(x + by)`.
pub fn shift(polynomial: &mut [f64], by: f64) {
    for done in 1..polynomial.len() {
        for term in (done..polynomial.len()).rev() {
            polynomial[term - 1] += by * polynomial[term];
        }
    }
}

pub fn add(a: &[f64], b: &[f64], sign: f64, sum: &mut Vec<f64>) {
    let term = |side: &[f64], term: usize| side.get(term).copied().unwrap_or(0.0);
    sum.extend((0..a.len().max(b.len())).map(|at| term(a, at) + sign * term(b, at)));
}

pub fn multiply(a: &[f64], b: &[f64], product: &mut Vec<f64>) {
    product.resize(a.len() + b.len() - 1, 0.0);
    for (offset, factor) in a.iter().enumerate() {
        product[offset..].iter_mut().zip(b).for_each(|(sum, other)| *sum += factor * other);
    }
}

/// `p(x + 1) - p(x)`, which has one term less.
fn difference(polynomial: &[f64]) -> Vec<f64> {
    let mut result = vec![0.0; polynomial.len() - 1];
    for (degree, coefficient) in polynomial.iter().enumerate() {
        let mut binomial = 1.0;
        for (term, sum) in result[..degree].iter_mut().enumerate() {
            *sum += coefficient * binomial;
            binomial = binomial * (degree - term) as f64 / (term + 1) as f64;
        }
    }
    result
}

/// The sum over the integers from `lo` to `hi`. It counts away from 0, so that no large terms cancel.
pub fn sum(polynomial: &[f64], lo: f64, hi: f64) -> f64 {
    match polynomial {
        _ if lo > hi => 0.0,
        [constant] => constant * (hi - lo + 1.0),
        _ if lo < 0.0 => {
            let signs = [1.0, -1.0].into_iter().cycle();
            let mirrored: Vec<_> = polynomial.iter().zip(signs).map(|(term, sign)| term * sign).collect();
            sum(&mirrored, (-hi).max(1.0), -lo) + sum(polynomial, 0.0, hi)
        }
        _ => {
            // Newton's series: the differences at `lo`, each times a binomial coefficient.
            let (mut rest, count) = (polynomial.to_vec(), hi - lo + 1.0);
            let (mut total, mut binomial, mut order) = (0.0, 1.0, 0.0);
            while !rest.is_empty() {
                binomial = binomial * (count - order) / (order + 1.0);
                total += value(&rest, lo) * binomial;
                (rest, order) = (difference(&rest), order + 1.0);
            }
            total
        }
    }
}

/// Each integer after `lo` and up to `hi` where being negative starts or stops, in ascending order.
pub fn sign_changes(polynomial: &[f64], lo: f64, hi: f64) -> Vec<f64> {
    if polynomial.len() < 2 || lo >= hi {
        return Vec::new();
    }
    let negative = |x: f64| value(polynomial, x) < 0.0;
    let turns = sign_changes(&difference(polynomial), lo, hi - 1.0);
    let (mut changes, mut start) = (Vec::new(), lo);
    // Between two turns the polynomial is monotonic, so it changes sign once at most.
    for end in turns.into_iter().chain([hi]) {
        let (mut before, mut after) = (std::mem::replace(&mut start, end), end);
        if negative(before) != negative(after) {
            while after - before > 1.0 {
                let middle = before + ((after - before) / 2.0).floor();
                *(if negative(middle) == negative(before) { &mut before } else { &mut after }) = middle;
            }
            changes.push(after);
        }
    }
    changes
}
