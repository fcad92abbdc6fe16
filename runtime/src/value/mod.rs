//! The values of a script, and columns of them.

mod array;
mod calendar;
mod column;
mod number;

pub use array::Array;
pub use calendar::{Date, Month, Week};
pub use column::{Cell, Column, Slice, SliceMut, View};
pub(crate) use number::{Decimal, POWERS_OF_TEN, nearest_whole, short_number};
pub use number::{number_text, write_number};

/// A text: 16 bytes, inline when short and shared when long, so a copy never allocates.
pub type Text = ecow::EcoString;

/// A subset of 0 to 63, one bit for each member.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flagset(pub u64);

impl std::fmt::Display for Flagset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let members: Vec<_> = (0..64).filter(|n| self.0 >> n & 1 == 1).map(|n| n.to_string()).collect();
        write!(f, "{{{}}}", members.join(","))
    }
}

/// The line number that designates no line.
pub const NONE: u32 = u32::MAX;
