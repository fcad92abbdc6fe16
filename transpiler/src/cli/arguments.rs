//! The commands and their flags.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum, ValueHint};

/// Compiles Envision scripts to native binaries, and runs them.
#[derive(Debug, Parser)]
#[command(name = "envision", bin_name = "envision", version)]
#[command(after_help = "Exit status: 0 success, 1 the script is rejected, 2 bad usage, 3 the run failed.")]
pub enum Command {
    /// Compile a script for this machine, run it and print its tiles
    Run {
        #[command(flatten)]
        script: Script,
        #[command(flatten)]
        flags: RunFlags,
    },
    /// Compile a script to one executable that takes the flags of `run`
    Build {
        #[command(flatten)]
        script: Script,
        /// The executable to write
        #[arg(short, long, value_name = "BINARY")]
        output: PathBuf,
        /// Use every instruction of this processor; the binary may not run on others
        #[arg(long)]
        native: bool,
    },
    /// Report a script's errors and warnings, without compiling it
    Check {
        #[command(flatten)]
        script: Script,
        /// How to print the diagnostics
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Write a script as a Rust crate, or print an earlier stage
    Emit {
        #[command(flatten)]
        script: Script,
        /// The folder of the crate
        #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        #[arg(required_unless_present = "stage", conflicts_with = "stage")]
        output: Option<PathBuf>,
        /// Print this stage instead of writing a crate
        #[arg(long, value_enum)]
        stage: Option<Stage>,
    },
    /// List a script's dependencies with their definitions, or the dependents of a variable
    Deps {
        #[command(flatten)]
        script: Script,
        /// List the dependencies that have this variable as a source
        #[arg(long, value_name = "NAME")]
        of: Option<String>,
        /// List their dependents too, at any distance
        #[arg(long, requires = "of")]
        all: bool,
        /// How to print them
        #[arg(long, value_enum, default_value_t)]
        format: super::deps::Format,
    },
    /// Print the rule behind a diagnostic code, with a wrong script and a right one
    Explain {
        /// A code such as E0117 [default: list them all]
        code: Option<String>,
    },
    /// Print the `read` block that loads a data file
    Schema {
        #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Empty the cache of compiled scripts and runtimes
    Clean,
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Script {
    /// The script, usually a .nvn file
    #[arg(value_name = "SCRIPT", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Where modules and files are [default: the script's folder]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub data: Option<PathBuf>,
}

/// The values stay as typed: the runtime's parser is the one judge of them.
#[derive(Debug, Args)]
pub struct RunFlags {
    /// How to print the tiles
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<OsString>,
    /// The seed of random draws [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<OsString>,
    /// The date that `today` gives [default: the clock's]
    #[arg(long, value_name = "YYYY-MM-DD")]
    today: Option<OsString>,
    /// Set a field of the form; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<OsString>,
    /// Give the file of an upload; may be repeated
    #[arg(long, value_name = "NAME=FILE")]
    upload: Vec<OsString>,
    /// Write the tiles as a web page too
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub html: Option<OsString>,
    /// Open that page in a browser
    #[arg(long, requires = "html")]
    pub open: bool,
    /// Run again whenever the script, a module or an input changes
    #[arg(long)]
    pub watch: bool,
    /// Report where the time went
    #[arg(long)]
    pub timings: bool,
    /// Then set and read dependencies, by commands on standard input
    #[arg(long, conflicts_with = "watch")]
    interactive: bool,
    /// Report each evaluation of a dependency
    #[arg(long)]
    trace_dependencies: bool,
}

impl RunFlags {
    /// The same flags, for the compiled script.
    pub fn forwarded(&self) -> Vec<OsString> {
        let valued = [
            ("--threads", self.threads.as_slice()),
            ("--seed", self.seed.as_slice()),
            ("--today", self.today.as_slice()),
            ("--set", &self.set),
            ("--upload", &self.upload),
            ("--html", self.html.as_slice()),
        ];
        let mut arguments = Vec::new();
        for (flag, values) in valued {
            arguments.extend(values.iter().flat_map(|value| [flag.into(), value.clone()]));
        }
        arguments.extend((self.format == Format::Json).then(|| "--format=json".into()));
        arguments.extend((self.open && !self.watch).then(|| "--open".into()));
        arguments.extend(self.timings.then(|| "--timings".into()));
        arguments.extend(self.interactive.then(|| "--interactive".into()));
        arguments.extend(self.trace_dependencies.then(|| "--trace-dependencies".into()));
        arguments
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The table operations, in the order in which they run
    Plan,
    /// The generated main.rs
    Rust,
}
