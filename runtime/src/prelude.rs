//! The names that generated code uses.

pub use crate::aggregate::{self, State};
pub use crate::engine::lanes::{self, Crowd, LANES, Pace};
pub use crate::engine::{
    AtSite, Chunk, Fault, Key, Labels, Layout, Map, Outcome, Outputs, Run, Script, Site, Sorter, Step,
    Values, Work, divide, fail, finite, prefetch,
};
pub use crate::value::{Array, Cell, Flagset, NONE, Text};
pub use crate::{Date, Month, Ranvar, Week, Zedfunc, files, library, ops};
