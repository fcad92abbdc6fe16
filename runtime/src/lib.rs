//! All that a compiled Envision script links against.
//!
//! The documented items are those that a Rust program meets when it embeds a script. The hidden
//! modules serve generated code, and change with the compiler.

#[doc(hidden)]
pub mod aggregate;
#[doc(hidden)]
pub mod embed;
#[doc(hidden)]
pub mod engine;
mod error;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod library;
mod model;
#[doc(hidden)]
pub mod ops;
#[doc(hidden)]
pub mod prelude;
#[doc(hidden)]
pub mod probability;
#[doc(hidden)]
pub mod tile;
#[doc(hidden)]
pub mod value;

pub use error::Error;
#[doc(hidden)]
pub use error::Failure;
pub use probability::{Ranvar, Zedfunc};
pub use tile::{Tile, Tiles, Value};
pub use value::{Date, Month, Week};
