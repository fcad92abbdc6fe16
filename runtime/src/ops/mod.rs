//! Operations on whole tables. They are compiled once, here; generated code only calls them.
//!
//! Each takes the run and its arguments, and gives its results in the order that its documentation
//! lists them. A table is given as its number of lines.

mod calendar;
mod catalog;
mod checks;
mod codes;
mod columns;
mod dependency;
mod embedded;
mod extend;
mod graphs;
mod groupwise;
mod identifiers;
mod order;
mod radix;
mod read;
mod show;
mod tables;
mod windows;
mod write;

pub use calendar::*;
pub use catalog::*;
pub use checks::*;
pub use columns::*;
pub use dependency::*;
pub use embedded::*;
pub use extend::*;
pub use graphs::*;
pub use groupwise::*;
pub use identifiers::*;
pub(crate) use order::Members;
pub use order::*;
pub use read::*;
pub use show::*;
pub use tables::*;
pub use windows::*;
pub use write::*;

pub use crate::probability::inventory::*;
use crate::value::View;

/// A sort key, and whether it descends.
pub type SortKey<'a> = (View<'a>, bool);
