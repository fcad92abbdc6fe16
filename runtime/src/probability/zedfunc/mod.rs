//! Functions from the integers to numbers, as polynomial pieces.

mod algebra;
mod polynomial;

use std::sync::Arc;

pub use algebra::*;

use crate::{Failure, fail};

/// Past this, floats skip integers, so no piece starts there.
pub(super) const HORIZON: f64 = 4e15;
pub(super) const MAX_DEGREE: usize = 32;
const MAX_POINTS: usize = 4096;

/// A function from all the integers to numbers. A clone shares its storage.
#[derive(Debug, Clone, Default)]
pub struct Zedfunc(Option<Arc<Pieces>>);

/// Pieces in ascending order, which cover all the integers once the last is in.
#[derive(Debug, Default)]
pub(super) struct Pieces {
    /// The last integer of each piece, and where its coefficients end.
    ends: Vec<(f64, usize)>,
    coefficients: Vec<f64>,
}

/// A polynomial in the distance from the piece's `origin`. The outer ends are infinite.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece<'a> {
    pub lo: f64,
    pub hi: f64,
    pub polynomial: &'a [f64],
}

/// Takes the ends of a range, and two polynomials over it.
type Visit<'a> = &'a mut dyn FnMut(f64, f64, &[f64], &[f64]);

/// The integer of a range that is nearest to 0, about which a polynomial loses the least precision.
pub(super) fn origin(lo: f64, hi: f64) -> f64 {
    lo.max(0.0).min(hi)
}

impl Piece<'_> {
    pub fn at(self, k: f64) -> f64 {
        polynomial::value(self.polynomial, k - origin(self.lo, self.hi))
    }

    /// The polynomial of a part of the piece, about that part's origin.
    fn narrow(self, lo: f64, hi: f64, narrowed: &mut Vec<f64>) {
        narrowed.clear();
        narrowed.extend_from_slice(self.polynomial);
        polynomial::shift(narrowed, origin(lo, hi) - origin(self.lo, self.hi));
    }
}

impl Pieces {
    /// The first integer that no piece covers yet.
    pub fn next(&self) -> f64 {
        self.ends.last().map_or(f64::NEG_INFINITY, |(hi, _)| hi + 1.0)
    }

    /// Covers the integers up to `hi`, if any is left, with a polynomial about their origin.
    pub fn push(&mut self, hi: f64, polynomial: &[f64]) {
        let terms = match self.next() {
            lo if hi < lo => return,
            lo if hi == lo => 1,
            _ => polynomial.iter().rposition(|&term| term != 0.0).map_or(1, |degree| degree + 1),
        };
        let last_start = self.ends.len().checked_sub(2).map_or(0, |before| self.ends[before].1);
        if terms == 1 && self.coefficients[last_start..] == polynomial[..1] {
            self.ends.pop();
        } else {
            self.coefficients.extend_from_slice(&polynomial[..terms]);
        }
        self.ends.push((hi, self.coefficients.len()));
    }

    /// Covers the integers up to `hi` with a straight line, given by its value at `hi` and its slope.
    pub fn push_line(&mut self, hi: f64, last: f64, slope: f64) {
        self.push(hi, &[last - slope * (hi - origin(self.next(), hi)), slope]);
    }

    /// The function that has this value on all the integers left.
    pub fn ending_with(mut self, value: f64) -> Zedfunc {
        self.push(f64::INFINITY, &[value]);
        Zedfunc(Some(Arc::new(self)))
    }

    /// The function, once the last piece is in.
    pub fn finish(self) -> Result<Zedfunc, Failure> {
        if !self.coefficients.iter().all(|term| term.is_finite()) {
            fail!("overflow: a value of this zedfunc is too large for a number");
        }
        let function = Zedfunc(Some(Arc::new(self)));
        if function.pieces().any(|piece| piece.polynomial.len() > MAX_DEGREE + 1) {
            fail!("a zedfunc can be a product of {MAX_DEGREE} `linear` factors at most");
        }
        Ok(function)
    }
}

impl Zedfunc {
    /// The value at an integer.
    pub fn at(&self, k: i64) -> f64 {
        self.value(k as f64)
    }

    /// Up to 4096 evenly spaced points `(k, value)`, over 0 to 10 and every change of formula.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (i64, f64)> {
        let (ends, _) = self.parts();
        let inner = &ends[..ends.len() - 1];
        let lo = inner.first().map_or(0.0, |(hi, _)| hi.min(0.0));
        let width = inner.last().map_or(10.0, |(hi, _)| (hi + 1.0).max(10.0)) - lo;
        let count = (width + 1.0).min(MAX_POINTS as f64);
        let places =
            (0..count as usize).map(move |point| lo + (point as f64 / (count - 1.0) * width).round());
        places.map(|k| (k as i64, self.value(k).clamp(f64::MIN, f64::MAX)))
    }

    fn parts(&self) -> (&[(f64, usize)], &[f64]) {
        const ZERO: (&[(f64, usize)], &[f64]) = (&[(f64::INFINITY, 1)], &[0.0]);
        self.0.as_ref().map_or(ZERO, |pieces| (&pieces.ends, &pieces.coefficients))
    }

    /// The pieces from the one that holds `k` on.
    pub(super) fn pieces_from(&self, k: f64) -> impl Iterator<Item = Piece<'_>> {
        let (ends, coefficients) = self.parts();
        (ends.partition_point(|&(hi, _)| hi < k)..ends.len()).map(|piece| {
            let (below, start) = piece.checked_sub(1).map_or((f64::NEG_INFINITY, 0), |before| ends[before]);
            Piece { lo: below + 1.0, hi: ends[piece].0, polynomial: &coefficients[start..ends[piece].1] }
        })
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.pieces_from(f64::NEG_INFINITY)
    }

    pub(super) fn value(&self, k: f64) -> f64 {
        self.pieces_from(k).next().map_or(0.0, |piece| piece.at(k))
    }

    /// Visits each range on which both functions are one polynomial, with the two about its origin.
    fn align(&self, other: &Zedfunc, visit: Visit) {
        let (mut left, mut right) = (self.pieces().peekable(), other.pieces().peekable());
        let (mut first, mut second) = (Vec::new(), Vec::new());
        while let (Some(&a), Some(&b)) = (left.peek(), right.peek()) {
            let (lo, hi) = (a.lo.max(b.lo), a.hi.min(b.hi));
            a.narrow(lo, hi, &mut first);
            b.narrow(lo, hi, &mut second);
            visit(lo, hi, &first, &second);
            left.next_if(|piece| piece.hi == hi);
            right.next_if(|piece| piece.hi == hi);
        }
    }
}

/// Equal when the values agree within 1e-12 at every integer.
impl PartialEq for Zedfunc {
    fn eq(&self, other: &Self) -> bool {
        let (mut equal, mut gap) = (true, Vec::new());
        self.align(other, &mut |lo, hi, a, b| {
            gap.clear();
            polynomial::add(a, b, -1.0, &mut gap);
            // A polynomial that is small at its ends and at as many points as it has terms is small.
            let [lo, hi] = [lo.max(-HORIZON), hi.min(HORIZON)].map(|end| end - origin(lo, hi));
            let probes =
                (0..=gap.len()).map(|probe| (lo + (hi - lo) * probe as f64 / gap.len() as f64).round());
            equal &= probes.map(|x| polynomial::value(&gap, x)).all(|gap| gap.abs() <= 1e-12);
        });
        equal
    }
}
