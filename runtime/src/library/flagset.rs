//! Functions on subsets of 0 to 63.

use super::{integer, refuse};
use crate::Failure;
use crate::value::Flagset;

#[inline]
pub fn empty_set() -> Flagset {
    Flagset(0)
}

#[inline]
pub fn flag(member: f64) -> Result<Flagset, Failure> {
    bit("flag", member).map(Flagset)
}

#[inline]
pub fn has_flag(set: Flagset, member: f64) -> Result<bool, Failure> {
    Ok(set.0 & bit("contains", member)? != 0)
}

#[inline]
fn bit(function: &str, member: f64) -> Result<u64, Failure> {
    let bit = integer(member).and_then(|member| 1u64.checked_shl(member));
    bit.ok_or_else(|| refuse(function, [member], "a member of a flagset is an integer from 0 to 63"))
}

#[inline]
pub fn union(a: Flagset, b: Flagset) -> Flagset {
    Flagset(a.0 | b.0)
}

#[inline]
pub fn intersection(a: Flagset, b: Flagset) -> Flagset {
    Flagset(a.0 & b.0)
}

#[inline]
pub fn complement(set: Flagset) -> Flagset {
    Flagset(!set.0)
}

#[inline]
pub fn is_subset_of(a: Flagset, b: Flagset) -> bool {
    a.0 & !b.0 == 0
}

#[inline]
pub fn pop_count(set: Flagset) -> f64 {
    f64::from(set.0.count_ones())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_run_from_0_to_63() {
        let set = union(flag(63.0).unwrap(), flag(2.0).unwrap());
        assert_eq!((set.to_string().as_str(), pop_count(complement(set))), ("{2,63}", 62.0));
        assert!(is_subset_of(Flagset(4), set) && !is_subset_of(set, Flagset(4)));
        assert!([64.0, -1.0, 0.5].into_iter().all(|member| has_flag(set, member).is_err()));
    }
}
