//! What the expansion of `envision!` calls: Rust values in, a run, and Rust values out.

mod inputs;
mod model;
mod results;

pub use crate::model::{Change, Place};
pub use inputs::{Input, Lent, column, scalar, text, texts};
pub use model::{Embedded, change, key};
pub use results::{Results, Returned};

use crate::Error;
use crate::engine::Script;
use crate::host::Options;

/// Runs a script on the caller's thread and rayon's current pool, with paths under the working folder.
pub fn run(script: &Script, inputs: &[Input]) -> Result<Results, Error> {
    script.run_with(&Options::default(), inputs).map(|(tiles, columns)| Results::new(tiles, columns))
}
