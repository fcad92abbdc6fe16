//! Parquet, through its column readers and writers.

mod decode;
mod entries;
mod read;
mod write;

pub use read::load;
pub use write::write;
