//! Ranvars and zedfuncs as the bytes of a Parquet cell.
//!
//! A cell is a letter for its type, a version, then little-endian 64-bit floats. In version 1, a ranvar
//! has `lo, hi, mass, mean` for each bucket; a zedfunc has, for each piece, its last integer, its number
//! of coefficients and those coefficients.

use super::{Bucket, HORIZON, LIMIT, MAX_BUCKETS, Pieces, Ranvar, Zedfunc};
use crate::{Failure, fail};

const VERSION: u8 = 1;

pub trait Stored: Sized {
    const LETTER: u8;
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    fn numbers(&self) -> Vec<f64>;
    /// Nothing, unless the numbers keep every invariant of the type.
    fn from_numbers(numbers: &[f64]) -> Option<Self>;

    #[cfg(any(feature = "parquet", test))]
    fn to_bytes(&self) -> Vec<u8> {
        [Self::LETTER, VERSION]
            .into_iter()
            .chain(self.numbers().into_iter().flat_map(f64::to_le_bytes))
            .collect()
    }

    /// A failure says what the cell holds instead.
    fn from_bytes(bytes: &[u8]) -> Result<Self, Failure> {
        let (words, rest) = match bytes {
            [letter, VERSION, words @ ..] if *letter == Self::LETTER => words.as_chunks(),
            [letter, version, ..] if *letter == Self::LETTER => {
                fail!("(stored in version {version}; this release reads version {VERSION})")
            }
            _ => fail!("(a value of another type)"),
        };
        let numbers: Vec<_> = words.iter().map(|&word| f64::from_le_bytes(word)).collect();
        match Self::from_numbers(&numbers).filter(|_| rest.is_empty()) {
            Some(value) => Ok(value),
            None => fail!("(damaged bytes)"),
        }
    }
}

impl Stored for Ranvar {
    const LETTER: u8 = b'R';

    fn numbers(&self) -> Vec<f64> {
        self.buckets().flat_map(|bucket| [bucket.lo, bucket.hi, bucket.mass, bucket.mean]).collect()
    }

    fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let (fields, []) = numbers.as_chunks() else { return None };
        let buckets: Vec<_> =
            fields.iter().map(|&[lo, hi, mass, mean]| Bucket { lo, hi, mass, mean }).collect();
        let is_value = |end: f64| end.abs() <= LIMIT && end.fract() == 0.0;
        let is_sound =
            |b: &Bucket| is_value(b.lo) && is_value(b.hi) && b.mass > 0.0 && (b.lo..=b.hi).contains(&b.mean);
        let total: f64 = buckets.iter().map(|bucket| bucket.mass).sum();
        let in_order = buckets.len() <= MAX_BUCKETS && buckets.is_sorted_by(|a, b| a.hi < b.lo);
        (in_order && buckets.iter().all(is_sound) && (total - 1.0).abs() < 1e-9).then(|| Ranvar::of(buckets))
    }
}

impl Stored for Zedfunc {
    const LETTER: u8 = b'Z';

    fn numbers(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for piece in self.pieces() {
            numbers.extend([piece.hi, piece.polynomial.len() as f64].iter().chain(piece.polynomial));
        }
        numbers
    }

    fn from_numbers(mut numbers: &[f64]) -> Option<Self> {
        let mut pieces = Pieces::default();
        while let &[hi, terms, ref rest @ ..] = numbers {
            let polynomial;
            (polynomial, numbers) = rest.split_at_checked(terms as usize)?;
            if terms.fract() != 0.0 || polynomial.is_empty() || hi < pieces.next() {
                return None;
            }
            pieces.push(hi, polynomial);
            if hi == f64::INFINITY && numbers.is_empty() {
                return pieces.finish().ok();
            } else if hi.fract() != 0.0 || hi.abs() > HORIZON {
                return None;
            }
        }
        None
    }
}
