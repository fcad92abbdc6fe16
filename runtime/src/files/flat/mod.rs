//! Flat text: CSV and its kin.

mod blocks;
mod encoding;
mod grid;
mod marks;
mod preamble;
mod read;
mod regular;
mod scan;
mod write;

pub use encoding::Encoding;
#[cfg(feature = "xlsx")]
pub use preamble::given_headers;
pub use read::load;
pub use write::write;

use crate::library::quoted;
use crate::{Failure, fail};

/// The value of a `separator:` option.
pub fn separator(option: &str) -> Result<char, Failure> {
    match option.replace("\\t", "\t").parse() {
        Ok('"' | '\n' | '\r') | Err(_) => {
            fail!(
                "The separator {} is not valid: it is one character, and no quote or line break.",
                quoted(option)
            )
        }
        Ok(separator) => Ok(separator),
    }
}
