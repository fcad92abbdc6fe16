//! Finds the header among the first rows, and the declared columns in it.

use super::request::Header;
use super::slot::Slot;
use crate::library::quoted;
use crate::{Failure, fail};

/// How many rows may hold the header.
pub const SEARCHED_ROWS: usize = 50;

/// What is left of a header once letter case, white space and `_` are ignored.
pub fn simplified(header: &str) -> String {
    let kept = header.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '_' | '\u{FEFF}'));
    kept.flat_map(char::to_lowercase).collect()
}

/// A row that may be the header, cut in one way.
pub struct Candidate<T> {
    pub cells: Vec<String>,
    /// From 0.
    pub line: usize,
    /// What the format needs to go on from there.
    pub origin: T,
}

/// The candidate that matches the most declared headers, then has the most cells, then comes first.
/// If none matches, it is on the first line. With no slots, the file is only being looked at.
pub fn choose<T>(candidates: Vec<Candidate<T>>, slots: Option<&[Slot]>) -> Option<Candidate<T>> {
    let names = slots.unwrap_or_default().iter().filter_map(|slot| match slot.header {
        Header::Name(name) => Some(simplified(name)),
        Header::Position(_) => None,
    });
    let names: std::collections::HashSet<_> = names.collect();
    let first_line = candidates.iter().map(|candidate| candidate.line).min()?;
    let scored = candidates.into_iter().map(|candidate| {
        let cells: Vec<_> = candidate.cells.iter().map(|cell| simplified(cell)).collect();
        let (matches, filled) = match slots {
            Some(_) => (
                names.iter().filter(|name| cells.contains(name)).count(),
                cells.iter().filter(|cell| !cell.is_empty()).count(),
            ),
            // With nothing declared, the header is the row with the most cells that start with a letter.
            None => (cells.iter().filter(|cell| cell.starts_with(char::is_alphabetic)).count(), 0),
        };
        (matches, filled, candidate)
    });
    let eligible = scored.filter(|(matches, _, candidate)| *matches > 0 || candidate.line == first_line);
    let best = eligible
        .min_by_key(|(matches, filled, candidate)| (std::cmp::Reverse((*matches, *filled)), candidate.line));
    best.map(|(_, _, candidate)| candidate)
}

/// The column of the file that each slot reads, or `None` if it is absent and may be.
pub fn locate(path: &str, headers: &[String], slots: &[Slot]) -> Result<Vec<Option<usize>>, Failure> {
    let simple: Vec<_> = headers.iter().map(|header| simplified(header)).collect();
    let locate = |slot: &Slot| {
        let (found, shown) = match slot.header {
            Header::Position(position) => {
                (position.checked_sub(1).filter(|&column| column < headers.len()), position.to_string())
            }
            Header::Name(name) => {
                let wanted = simplified(name);
                let close: Vec<_> = (0..headers.len()).filter(|&column| simple[column] == wanted).collect();
                let exact: Vec<_> = close.iter().copied().filter(|&column| headers[column] == name).collect();
                match (&close[..], &exact[..]) {
                    (&[column], _) | (_, &[column]) => (Some(column), quoted(name)),
                    (&[first, second, ..], _) if slot.field.wanted => fail!(
                        "{path}: columns {} and {} both match {}.\n\
                         Rename one, or choose by position with `= read({0})`.",
                        first + 1,
                        second + 1,
                        quoted(name)
                    ),
                    _ => (close.first().copied(), quoted(name)),
                }
            }
        };
        if found.is_none() && !slot.may_be_absent {
            fail!("{path} has no column {shown}. {}", found_instead(headers));
        }
        Ok(found)
    };
    slots.iter().map(locate).collect()
}

fn found_instead(headers: &[String]) -> String {
    const SHOWN: usize = 40;
    if headers.is_empty() {
        return "The file is empty.".into();
    }
    let shown: Vec<_> = headers.iter().take(SHOWN).map(|header| quoted(header)).collect();
    format!(
        "Its headers are {}{}.\n\
         Name the header with `= read(\"...\")`, or end the type with `?` if the column may be absent. \
         If these are not the headers, give `separator:`, `skip:` or `headers:`.",
        shown.join(", "),
        if headers.len() > SHOWN { " and more" } else { "" }
    )
}
