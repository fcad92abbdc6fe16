//! The line on a terminal that tells how far a long read has come.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::tile::printable;

/// A read that is quicker than this shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
/// A line that wraps could not be erased.
const PATH_WIDTH: usize = 40;
const ERASE: &str = "\r\x1b[K";

/// A script inside another program leaves the terminal to that program.
static ENABLED: AtomicBool = AtomicBool::new(false);
static CURRENT: Mutex<Option<State>> = Mutex::new(None);

struct State {
    path: String,
    lines: usize,
    due: Instant,
    is_shown: bool,
}

fn current() -> MutexGuard<'static, Option<State>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn enable() {
    let can_erase = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    ENABLED.store(can_erase && stderr().is_terminal(), Ordering::Relaxed);
}

/// Stands for a read that is under way. Dropping it erases the line.
pub(crate) struct Progress;

impl Progress {
    pub fn start(path: &str) -> Progress {
        if ENABLED.load(Ordering::Relaxed) {
            let path = printable(path).chars().take(PATH_WIDTH).collect();
            *current() = Some(State { path, lines: 0, due: Instant::now() + PATIENCE, is_shown: false });
        }
        Progress
    }

    pub fn advance(lines: usize) {
        let Some(state) = &mut *current() else { return };
        state.lines += lines;
        if Instant::now() >= state.due {
            (state.due, state.is_shown) = (Instant::now() + REFRESH, true);
            let _ = write!(stderr(), "{ERASE}Reading {}: {}k lines", state.path, state.lines / 1000);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if current().take().is_some_and(|state| state.is_shown) {
            let _ = write!(stderr(), "{ERASE}");
        }
    }
}
