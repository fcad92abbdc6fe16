//! `mkuid`.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use crate::Failure;
use crate::engine::{Lines, Outcome, Run, Values};
use crate::value::{Text, number_text};

/// Whole numbers up to this are exact.
const MAX_OFFSET: f64 = 1e15;

/// The time in hundredths of a second, or the page after the last one if that is greater.
fn next_page() -> u64 {
    static LAST: Mutex<u64> = Mutex::new(0);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64 / 10);
    *last = now.max(*last + 1);
    // The page is over before the run goes on, so that no later run can start on it.
    std::thread::sleep(Duration::from_millis(10));
    *last
}

/// Gives each live line an identifier. `_call` keeps two calls with the same arguments apart in the plan.
pub fn identifiers(_: &Run, lines: Lines, offset: f64, _call: usize) -> Outcome<Values> {
    if !(0.0..=MAX_OFFSET).contains(&offset) || offset.fract() != 0.0 {
        let offset = number_text(offset);
        Err(Failure::new(format!("`mkuid` needs a whole offset from 0 to 1e15, not {offset}")))?;
    }
    let (page, first) = (next_page(), offset as u64);
    let width = (first + lines.live_count() as u64).saturating_sub(1).to_string().len().max(3);
    let mut identifiers = vec![Text::new(); lines.count];
    for (counter, line) in (first..).zip(lines.iter()) {
        identifiers[line] = ecow::eco_format!("{page:012}{counter:0width$}");
    }
    Ok(vec![identifiers.into()])
}
