//! The spellings of values in cells. The functions on `&str` take a cell that is already trimmed.

mod date;
mod number;
mod short;

pub use date::{DatePattern, dates, month, quick_date, week};
pub use number::{Marks, SPACINGS, numbers, quick_number};
pub use short::{NO_DATE, short_date, short_number};

#[inline]
pub fn boolean(cell: &[u8]) -> Option<bool> {
    let is_among = |words: [&str; 5]| words.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell));
    let (yes, no) = (is_among(["true", "yes", "y", "t", "1"]), is_among(["false", "no", "n", "f", "0"]));
    (yes || no).then_some(yes)
}
