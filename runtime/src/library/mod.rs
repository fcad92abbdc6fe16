//! The pure scalar functions of the language, which generated code and constant folding both call.
//!
//! Texts come in as `&str` and go out as [`Text`](crate::value::Text). A function that can fail returns
//! a `Result`, and none returns NaN or an infinity for finite arguments. Their manual is the
//! compiler's table of built-ins.

mod calendar;
mod flagset;
mod forex;
mod format;
mod link;
mod number;
mod parse_number;
mod parse_time;
pub(crate) mod pattern;
mod text;

pub use calendar::*;
pub use flagset::*;
pub use forex::*;
pub use format::*;
pub use link::*;
pub use number::*;
pub use parse_number::*;
pub use parse_time::*;
pub use text::*;

use crate::Failure;
pub use crate::probability::*;
use crate::value::number_text;

/// The failure of a call on numbers, such as `sqrt(-1): the argument is negative.`
#[cold]
#[inline(never)]
pub(crate) fn refuse<const N: usize>(function: &str, arguments: [f64; N], cause: &str) -> Failure {
    Failure::new(format!("{function}({}): {cause}.", arguments.map(number_text).join(", ")))
}

/// The number as an integer, if it is one.
#[inline]
fn integer<T: TryFrom<i64>>(number: f64) -> Option<T> {
    let whole = number as i64;
    T::try_from(whole).ok().filter(|_| whole as f64 == number)
}

/// A user's text for a message: in quotes, cut when long, and with no control character.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 80;
    let mut out = String::from("'");
    for (position, character) in text.chars().take(SHOWN + 1).enumerate() {
        match character {
            _ if position == SHOWN => out.push_str("..."),
            _ if character.is_control() => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
    out + "'"
}
