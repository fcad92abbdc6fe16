//! Ranvars and zedfuncs as the few numbers that a drawing needs.

use std::io::{Result, Write};

use crate::probability::{quantile, ranvar_int};
use crate::tile::json::{list, number};
use crate::{Ranvar, Zedfunc};

/// A tail with less than this share of the mass, or of the height, would draw as a flat line.
const INVISIBLE: f64 = 1e-4;

fn rounded(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

/// At most `most` runs of equal width, with their masses.
pub(super) fn ranvar<W: Write>(out: &mut W, ranvar: &Ranvar, most: usize) -> Result<()> {
    let [low, high] = [INVISIBLE, 1.0 - INVISIBLE].map(|level| quantile(ranvar, level).unwrap_or_default());
    let width = ((high - low + 1.0) / most as f64).ceil();
    let starts = (0..most).map(|run| low + run as f64 * width).take_while(|&start| start <= high);
    out.write_all(b"{\"buckets\": ")?;
    list(out, "", starts, |out, start| {
        let end = high.min(start + width - 1.0);
        list(out, "", [start, end, rounded(ranvar_int(ranvar, start, end))], number)
    })?;
    out.write_all(b"}")
}

/// At most `most` evenly spaced points.
pub(super) fn zedfunc<W: Write>(out: &mut W, zedfunc: &Zedfunc, most: usize) -> Result<()> {
    let mut points: Vec<(i64, f64)> = zedfunc.points().collect();
    let last = points[points.len() - 1].1;
    let height = points.iter().map(|(_, value)| (value - last).abs()).fold(0.0, f64::max);
    let settled = points.iter().rposition(|&(k, value)| k < 10 || (value - last).abs() > INVISIBLE * height);
    points.truncate(settled.map_or(points.len(), |position| position + 2));
    let kept = points.iter().step_by(points.len().div_ceil(most));
    out.write_all(b"{\"points\": ")?;
    list(out, "", kept, |out, &(k, value)| list(out, "", [k as f64, rounded(value)], number))?;
    out.write_all(b"}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::probability::{cdf, poisson, ranvar_uniform};

    #[test]
    fn outlines_are_short_and_keep_the_shape() {
        let mut out = Vec::new();
        ranvar(&mut out, &ranvar_uniform(1.0, 5.0).unwrap(), 2).unwrap();
        assert_eq!(String::from_utf8_lossy(&out).replace(' ', ""), r#"{"buckets":[[1,3,0.6],[4,5,0.4]]}"#);
        out.clear();
        zedfunc(&mut out, &cdf(&poisson(1e9).unwrap()), 32).unwrap();
        assert!((200..1000).contains(&out.len()), "{}", out.len());
    }
}
