//! `run --watch`: runs the script in a process of its own, again whenever a file that it used changes.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};
use std::{env, fs, thread};

use envision_runtime::host::trace::{self, Access};
use envision_runtime::tile::printable;

/// Polling works on every system and file share, and a script uses few files.
const PERIOD: Duration = Duration::from_millis(150);

/// When a file last changed and its size, unless it is absent.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Ends only if a run cannot be started. `page` is opened after the first run that succeeds.
pub fn watch(script: &Path, arguments: &[OsString], mut page: Option<&Path>) -> io::Result<()> {
    let envision = env::current_exe()?;
    loop {
        if io::stdout().is_terminal() && env::var_os("TERM").is_some_and(|name| name != "dumb") {
            io::stdout().write_all(b"\x1b[H\x1b[2J")?;
            io::stdout().flush()?;
        }
        // The new file's date is from the clock that dates the other files.
        let notes = tempfile::NamedTempFile::new()?;
        let start = notes.as_file().metadata()?.modified()?;
        let mut run = Command::new(&envision);
        run.arg("run").args(arguments).arg("--").arg(script).env(trace::VARIABLE, notes.path());
        if run.status()?.success() {
            page.take().inspect(|page| envision_runtime::host::page::open(page));
        }
        let trace = fs::read_to_string(notes.path())?;
        drop(notes);

        let inputs: BTreeSet<PathBuf> = trace::noted(&trace, Access::Read).collect();
        let outputs: BTreeSet<PathBuf> = trace::noted(&trace, Access::Written).collect();
        let stamps = || inputs.iter().map(|path| stamp(path)).collect::<Vec<_>>();
        let mut seen = stamps();
        let changed_meanwhile = |path: &&PathBuf| {
            path.is_file() && stamp(path).is_some_and(|(time, _)| start < time && time <= SystemTime::now())
        };
        let mut changed = inputs.difference(&outputs).find(changed_meanwhile);
        writeln!(io::stderr(), "\nWatching the script and its files. Ctrl-C stops.")?;
        // A file that is still being written is left to settle.
        loop {
            thread::sleep(PERIOD);
            let now = stamps();
            match (inputs.iter().zip(now.iter().zip(&seen)).find(|(_, (now, seen))| now != seen), changed) {
                (Some((path, _)), _) => changed = Some(path),
                (None, Some(path)) => {
                    break writeln!(io::stderr(), "`{}` changed.\n", printable(&path.to_string_lossy()))?;
                }
                (None, None) => {}
            }
            seen = now;
        }
    }
}
