//! Makes, combines and reads zedfuncs.

use super::{HORIZON, Piece, Pieces, Zedfunc, origin, polynomial};
use crate::Failure;
use crate::engine::{divide, finite};
use crate::probability::{Call, Ranvar};

pub fn constant(value: f64) -> Zedfunc {
    Pieces::default().ending_with(value)
}

pub fn linear(slope: f64) -> Result<Zedfunc, Failure> {
    let mut pieces = Pieces::default();
    pieces.push(f64::INFINITY, &[0.0, slope]);
    pieces.finish()
}

/// One value from `lo` to `hi`, and another elsewhere.
fn plateau(lo: f64, hi: f64, inside: f64, outside: f64) -> Zedfunc {
    let mut pieces = Pieces::default();
    pieces.push(lo - 1.0, &[outside]);
    pieces.push(hi, &[inside]);
    pieces.ending_with(outside)
}

fn step(first: f64, before: f64, after: f64) -> Zedfunc {
    let mut pieces = Pieces::default();
    pieces.push(first - 1.0, &[before]);
    pieces.ending_with(after)
}

pub fn diracz(n: f64) -> Result<Zedfunc, Failure> {
    Call("diracz", [n]).integers().map(|()| plateau(n, n, 1.0, 0.0))
}

pub fn uniform(a: f64, b: f64) -> Result<Zedfunc, Failure> {
    Call("uniform", [a, b]).range().map(|()| plateau(a, b, 1.0, 0.0))
}

pub fn uniform_to(n: f64) -> Result<Zedfunc, Failure> {
    Call("uniform", [n]).integers().map(|()| plateau(n.min(0.0), n.max(0.0), 1.0, 0.0))
}

pub fn uniform_left(n: f64) -> Result<Zedfunc, Failure> {
    Call("uniform.left", [n]).integers().map(|()| step(n + 1.0, 1.0, 0.0))
}

pub fn uniform_right(n: f64) -> Result<Zedfunc, Failure> {
    Call("uniform.right", [n]).integers().map(|()| step(n, 0.0, 1.0))
}

pub fn cdf(r: &Ranvar) -> Zedfunc {
    let (mut pieces, mut below) = (Pieces::default(), 0.0);
    for part in r.leveled() {
        pieces.push(part.lo - 1.0, &[below]);
        below = if part.hi == r.highest() { 1.0 } else { (below + part.mass).min(1.0) };
        pieces.push_line(part.hi, below, part.mass / part.width());
    }
    pieces.ending_with(1.0)
}

fn pointwise(
    z: &Zedfunc,
    w: &Zedfunc,
    combine: fn(&[f64], &[f64], &mut Vec<f64>),
) -> Result<Zedfunc, Failure> {
    let (mut pieces, mut combined) = (Pieces::default(), Vec::new());
    z.align(w, &mut |_, hi, a, b| {
        combined.clear();
        combine(a, b, &mut combined);
        pieces.push(hi, &combined);
    });
    pieces.finish()
}

pub fn zedfunc_add(z: &Zedfunc, w: &Zedfunc) -> Result<Zedfunc, Failure> {
    pointwise(z, w, |a, b, sum| polynomial::add(a, b, 1.0, sum))
}

pub fn zedfunc_subtract(z: &Zedfunc, w: &Zedfunc) -> Result<Zedfunc, Failure> {
    pointwise(z, w, |a, b, gap| polynomial::add(a, b, -1.0, gap))
}

pub fn zedfunc_multiply(z: &Zedfunc, w: &Zedfunc) -> Result<Zedfunc, Failure> {
    pointwise(z, w, polynomial::multiply)
}

pub fn zedfunc_divide(z: &Zedfunc, divisor: f64) -> Result<Zedfunc, Failure> {
    divide(0.0, divisor)?;
    pointwise(z, &constant(divisor), |a, divisor, quotient| {
        quotient.extend(a.iter().map(|term| term / divisor[0]))
    })
}

pub fn zedfunc_negate(z: &Zedfunc) -> Result<Zedfunc, Failure> {
    zedfunc_subtract(&Zedfunc::default(), z)
}

pub fn zoz(z: &Zedfunc) -> Result<Zedfunc, Failure> {
    zedfunc_multiply(z, &plateau(0.0, 0.0, 0.0, 1.0))
}

fn extreme(z: &Zedfunc, w: &Zedfunc, greatest: bool) -> Result<Zedfunc, Failure> {
    let (mut pieces, mut gap, mut chosen) = (Pieces::default(), Vec::new(), Vec::new());
    z.align(w, &mut |lo, hi, a, b| {
        gap.clear();
        polynomial::add(a, b, -1.0, &mut gap);
        let origin = origin(lo, hi);
        let changes = polynomial::sign_changes(&gap, lo.max(-HORIZON) - origin, hi.min(HORIZON) - origin);
        for end in changes.iter().map(|change| change + origin - 1.0).chain([hi]) {
            let first_is_less = polynomial::value(&gap, end.min(HORIZON) - origin) < 0.0;
            let polynomial = if first_is_less == greatest { b } else { a };
            Piece { lo, hi, polynomial }.narrow(pieces.next(), end, &mut chosen);
            pieces.push(end, &chosen);
        }
    });
    pieces.finish()
}

pub fn zedfunc_max(z: &Zedfunc, w: &Zedfunc) -> Result<Zedfunc, Failure> {
    extreme(z, w, true)
}

pub fn zedfunc_min(z: &Zedfunc, w: &Zedfunc) -> Result<Zedfunc, Failure> {
    extreme(z, w, false)
}

pub fn value_at(z: &Zedfunc, x: f64) -> Result<f64, Failure> {
    let (below, fraction) = (z.value(x.floor()), x - x.floor());
    finite(if fraction == 0.0 { below } else { below + fraction * (z.value(x.floor() + 1.0) - below) })
}

pub fn zedfunc_int(z: &Zedfunc, from: f64, to: f64) -> Result<f64, Failure> {
    let (lo, hi) = (from.ceil(), to.floor());
    let add = |total: f64, piece: Piece| {
        let origin = origin(piece.lo, piece.hi);
        total + polynomial::sum(piece.polynomial, lo.max(piece.lo) - origin, hi.min(piece.hi) - origin)
    };
    finite(z.pieces_from(lo).take_while(|piece| piece.lo <= hi).fold(0.0, add))
}
