//! The values of a script, and columns of them.

mod array;
mod calendar;
mod column;

pub use array::Array;
pub use calendar::{Date, Month, Week};
pub use column::{Cell, Column, Slice, SliceMut, View};

/// A text: 16 bytes, inline when short and shared when long, so a copy never allocates.
pub type Text = ecow::EcoString;

/// A subset of 0 to 63, one bit for each member.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flagset(pub u64);

/// The line number that designates no line.
pub const NONE: u32 = u32::MAX;
