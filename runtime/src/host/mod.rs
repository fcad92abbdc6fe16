//! The `main` of every compiled script: flags in, tiles and an exit status out.

mod flags;
mod memory;
pub mod page;
pub(crate) mod progress;
pub mod trace;

pub use flags::{Flags, Format};
pub use memory::Allocator;
pub(crate) use memory::reserve_if_possible;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use crate::engine::Script;
use crate::model::{Model, shell};
use crate::tile::{printable, write_json};
use crate::{Date, Error, Tile};

/// The exit status of a command that was given bad flags.
pub const BAD_USAGE: u8 = 2;
/// The exit status of a run that failed.
pub const RUN_FAILED: u8 = 3;

/// Unoptimised code of a long script has large frames. Pages that are not touched cost nothing.
const STACK_BYTES: usize = 64 << 20;

/// What a run depends on, beside its files.
#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    /// The folder under which the script's paths lie.
    pub data: PathBuf,
    /// The seed of random draws.
    pub seed: u64,
    /// The date that `today` gives, in place of the clock's.
    pub today: Option<Date>,
    /// Whether to report on standard error where the time went.
    pub timings: bool,
    /// Whether to report on standard error each evaluation of a dependency.
    pub trace_dependencies: bool,
    /// Form fields and their values.
    pub set: Vec<(String, String)>,
    /// Uploads and their files.
    pub uploads: Vec<(String, PathBuf)>,
}

impl Default for Options {
    fn default() -> Self {
        let data = PathBuf::from(".");
        Options {
            data,
            seed: 0,
            today: None,
            timings: false,
            trace_dependencies: false,
            set: Vec::new(),
            uploads: Vec::new(),
        }
    }
}

/// Runs a script as a program.
pub fn main(script: fn(&Options) -> Result<Vec<Tile>, Error>) -> ExitCode {
    start(false, &|options| script(options).map(|tiles| (tiles, None)))
}

/// The same for a script with dependencies, which `--interactive` keeps alive.
pub fn main_of_model(script: &'static Script) -> ExitCode {
    start(true, &|options| Model::start(script, options, &[]))
}

type Started = Result<(Vec<Tile>, Option<Model>), Error>;

fn start(has_dependencies: bool, script: &(dyn Fn(&Options) -> Started + Sync)) -> ExitCode {
    announce_panics_as_bugs();
    progress::enable();
    let flags = match Flags::parse(std::env::args_os().skip(1)) {
        Ok(flags) => flags,
        Err(cause) => return fail(BAD_USAGE, &format!("{cause}\n\n`--help` lists the flags.")),
    };
    if flags.help {
        return print(&|out| out.write_all(flags::HELP.as_bytes()));
    }
    if flags.interactive && !has_dependencies {
        return fail(BAD_USAGE, "`--interactive` needs a script with a `def dependency`");
    }
    flags.options.uploads.iter().for_each(|(_, file)| trace::note(trace::Access::Read, file));
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(flags.threads.unwrap_or(0)).stack_size(STACK_BYTES);
    if let Err(cause) = pool.build_global() {
        return fail(RUN_FAILED, &format!("cannot start the threads: {cause}"));
    }

    let start = Instant::now();
    // From inside the pool, a parallel step starts without waking and parking the main thread.
    let (tiles, model) = match rayon::scope(|_| script(&flags.options)) {
        Ok(started) => started,
        Err(error) if error.is_bad_usage => return fail(BAD_USAGE, &error.message),
        Err(error) => return fail(RUN_FAILED, &error.to_string()),
    };
    let computed = start.elapsed();
    if let Some(file) = &flags.html {
        if let Err(cause) = page::save(file, &flags.options.data, &tiles) {
            return fail(RUN_FAILED, &cause);
        }
        if flags.open {
            page::open(file);
        }
    }
    let mut status = print(&|out| match flags.format {
        Format::Json => write_json(out, &tiles),
        Format::Text => write_text(out, &tiles),
    });
    if flags.options.timings {
        report_time("run", computed);
        report_time("print", start.elapsed() - computed);
    }
    if let Some(mut model) = model.filter(|_| flags.interactive && status == ExitCode::SUCCESS) {
        status = rayon::scope(|_| shell::serve(&mut model));
    }
    // The process ends here, which frees large tiles faster than dropping them.
    std::mem::forget(tiles);
    status
}

fn write_text(out: &mut impl Write, tiles: &[Tile]) -> io::Result<()> {
    for (index, tile) in tiles.iter().enumerate() {
        writeln!(out, "{}{tile}", if index == 0 { "" } else { "\n" })?;
    }
    Ok(())
}

/// Buffered standard output.
pub type Output = BufWriter<io::StdoutLock<'static>>;

/// Writes to standard output. A reader that leaves early, as `head` does, is no failure.
pub fn print(write: &dyn Fn(&mut Output) -> io::Result<()>) -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            fail(RUN_FAILED, &format!("cannot write to standard output: {cause}"))
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Prints an error, which may quote the user's data.
pub fn fail(status: u8, message: &str) -> ExitCode {
    let lines: Vec<_> =
        message.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned()).collect();
    let _ = writeln!(io::stderr(), "error: {}", lines.join("\n"));
    ExitCode::from(status)
}

/// Prints one line of `--timings`.
pub fn report_time(what: &str, time: std::time::Duration) {
    let _ = writeln!(io::stderr(), "{:>10.1} ms  {}", time.as_secs_f64() * 1e3, printable(what));
}

thread_local! {
    /// Set while a library decodes a file: it may panic on a damaged one, which is then reported as such.
    pub(crate) static DECODING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Tells the user, after a panic's own message, that the fault is not theirs.
pub fn announce_panics_as_bugs() {
    let standard = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if DECODING.get() {
            return;
        }
        standard(panic);
        let _ = writeln!(io::stderr(), "error: this is a bug in envision; please report it with your script");
    }));
}
