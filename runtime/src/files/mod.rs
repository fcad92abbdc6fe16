//! Reading and writing the files of the data folder.
//!
//! Generated code describes a read or a write as plain data. A read goes through these steps:
//!
//! ```text
//! listing -> flat, workbook or parquet -> header -> piece -> part -> settle -> assemble
//! the files  batches of cells             columns   a batch  a file  readings  the table
//! ```
//!
//! The formats differ only in how they find cells. What a cell means is decided in one place.

mod assemble;
mod cell;
mod dictionary;
mod flat;
mod form;
mod format;
mod header;
mod keys;
mod listing;
mod loaded;
mod notes;
mod origins;
mod outputs;
#[cfg(feature = "parquet")]
mod parquet;
mod part;
mod paths;
mod piece;
mod pipeline;
mod read;
mod request;
mod runs;
mod settle;
mod slot;
mod sniff;
pub mod spelling;
#[cfg(test)]
mod tests;
#[cfg(feature = "xlsx")]
mod workbook;

pub use form::Form;
pub use format::{features_for, is_parquet};
pub(crate) use keys::KeyColumn;
pub use loaded::{Counts, FileInfo, Loaded, Values};
pub use outputs::Outputs;
pub(crate) use paths::DataFolder;
pub use read::{list, outside, read, read_upload};
pub use request::{Field, Header, Kind, Options, Pick, Read, Selector, Style, WriteOptions};
pub use sniff::{Sniffed, SniffedColumn, sniff};
