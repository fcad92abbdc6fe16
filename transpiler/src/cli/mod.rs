//! The `envision` command: each verb is a few calls to the stages, and an exit status.

mod arguments;
mod deps;
mod schema;
mod shortcut;
mod watch;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{self, ExitCode};

use clap::{CommandFactory, Parser};
use envision_runtime::files::features_for;
use envision_runtime::host::{self, BAD_USAGE, RUN_FAILED};

use crate::build::{self, BuildError, Cache, Cpu, Runtime};
use crate::diagnostic::{Severity, render};
use crate::disk::{DataFolder, read_script};
use crate::emit::Generated;
use crate::explain::{self, Page};
use crate::pipeline::{self, Analysis, Timings, timed};
use arguments::{Command, Format, RunFlags, Script, Stage};
use shortcut::Shortcut;

const REJECTED: u8 = 1;
/// The status of a panic, so that every bug of ours has the same one.
const BUG: u8 = 101;

/// The error is the status to end with, once the cause is printed.
type Outcome<T = ExitCode> = Result<T, ExitCode>;

pub fn main() -> ExitCode {
    host::announce_panics_as_bugs();
    let command = Command::parse();
    pipeline::with_large_stack(|| execute(command)).unwrap_or_else(|status| status)
}

fn execute(command: Command) -> Outcome {
    match command {
        Command::Run { script, flags } => run(&script, &flags),
        Command::Build { script, output, native } => {
            build(&script, &output, if native { Cpu::Native } else { Cpu::Portable })
        }
        Command::Check { script, format } => check(&script, format),
        Command::Emit { script, output: Some(folder), .. } => emit_crate(&script, &folder),
        Command::Emit { script, stage: Some(Stage::Plan), .. } => {
            Ok(print(&accepted(&script)?.plan_text().ok_or(REJECTED)?))
        }
        Command::Emit { script, .. } => Ok(print(&generate(&script, Analysis::generate_crate)?.source)),
        Command::Deps { script, of, all, format } => {
            let graph = accepted(&script)?.program.ok_or(REJECTED)?.dependencies;
            Ok(print(&deps::describe(&graph, of.as_deref(), all, format).map_err(bad_usage)?))
        }
        Command::Explain { code: None } => Ok(print(&explain::index())),
        Command::Explain { code: Some(code) } => explain(&code),
        Command::Schema { file } => Ok(print(&schema::read_block(&file).map_err(bad_usage)?)),
        Command::Clean => clean(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "envision", &mut script);
            Ok(host::print(&|out| out.write_all(&script)))
        }
    }
}

fn run(script: &Script, flags: &RunFlags) -> Outcome {
    let text = read(script)?;
    let mut arguments = vec![OsString::from("--data"), data_folder(script)?.0.into()];
    arguments.extend(flags.forwarded());
    let uploads = host::Flags::parse(arguments.clone()).map_err(bad_usage)?.options.uploads;
    if flags.watch {
        let page = flags.html.as_deref().filter(|_| flags.open).map(Path::new);
        let failed = |cause| host::fail(RUN_FAILED, &format!("cannot go on watching: {cause}"));
        return watch::watch(&script.path, &arguments, page).map(|()| ExitCode::SUCCESS).map_err(failed);
    }

    let formats: Vec<_> =
        uploads.iter().flat_map(|(_, file)| features_for(&file.to_string_lossy())).collect();
    let mut timings = Vec::new();
    let binary = binary_to_run(script, &text, &formats, &mut timings)?;
    if flags.timings {
        for (stage, time) in timings {
            host::report_time(if stage == "build" && binary.cached { "build (cached)" } else { stage }, time);
        }
    }
    hand_over(process::Command::new(&binary.path).args(arguments)).map_err(|cause| {
        let help = "help: the cache must be on a disk that may hold programs; `envision clean` starts afresh";
        host::fail(RUN_FAILED, &format!("cannot start `{}`: {cause}\n{help}", binary.path.display()))
    })
}

/// `formats` are the parts of the runtime that this run's uploads need.
fn binary_to_run(
    script: &Script,
    text: &str,
    formats: &[&'static str],
    timings: &mut Timings,
) -> Outcome<build::Binary> {
    let (name, modules) = (script.path.to_string_lossy(), data_folder(script)?);
    let shortcut = Shortcut::new(&(&name, text, &modules.0, formats), &modules);
    if let Some((binary, warnings)) = timed(timings, "build", || shortcut.follow()) {
        warn(&warnings);
        return Ok(binary);
    }
    let analysis = pipeline::analyze(&name, text, &shortcut);
    let warnings = report(&analysis)?;
    timings.clone_from(&analysis.timings);
    let generated = timed(timings, "plan and emit", || analysis.generate()).ok_or(REJECTED)?;
    let binary = timed(timings, "build", || compile(&with_formats(generated, formats), Cpu::Native))?;
    shortcut.leave(&binary, &warnings);
    Ok(binary)
}

/// Becomes the script's process, so that signals and the exit status need no relay.
#[cfg(unix)]
fn hand_over(command: &mut process::Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut process::Command) -> std::io::Result<ExitCode> {
    let status = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(status.unwrap_or(RUN_FAILED).into())
}

fn build(script: &Script, output: &Path, cpu: Cpu) -> Outcome {
    if output.canonicalize().is_ok_and(|output| script.path.canonicalize().is_ok_and(|path| path == output)) {
        return Err(build_failed(BuildError::Occupied(output.to_owned(), "is the script itself")));
    }
    let binary = compile(&generate(script, Analysis::generate)?, cpu)?;
    build::copy_binary(&binary, output).map_err(build_failed)?;
    Ok(ExitCode::SUCCESS)
}

fn check(script: &Script, format: Format) -> Outcome {
    let analysis = analyze(script, &read(script)?)?;
    match format {
        Format::Text => report(&analysis).map(|_| ExitCode::SUCCESS),
        Format::Json => {
            let status = print(&render::json(&analysis.diagnostics, &analysis.sources));
            Ok(if analysis.has_errors() { REJECTED.into() } else { status })
        }
    }
}

fn emit_crate(script: &Script, folder: &Path) -> Outcome {
    let name = script.path.file_stem().unwrap_or_default().to_string_lossy();
    build::write_crate(&generate(script, Analysis::generate_crate)?, Runtime::embedded(), &name, folder)
        .map_err(build_failed)?;
    Ok(ExitCode::SUCCESS)
}

fn explain(code: &str) -> Outcome {
    let unknown = || bad_usage(format!("there is no code {code:?}\nhelp: `envision explain` lists them all"));
    Ok(print(&Page::find(code).ok_or_else(unknown)?.to_string()))
}

fn clean() -> Outcome {
    let freed = Cache::of_user().and_then(|cache| cache.clean()).map_err(build_failed)?;
    let _ = writeln!(std::io::stderr(), "Removed {:.1} MB", freed as f64 / 1e6);
    Ok(ExitCode::SUCCESS)
}

fn read(script: &Script) -> Outcome<String> {
    read_script(&script.path).map_err(bad_usage)
}

fn data_folder(script: &Script) -> Outcome<DataFolder> {
    match &script.data {
        None => Ok(DataFolder::of_script(&script.path)),
        Some(folder) if folder.is_dir() => Ok(DataFolder(folder.clone())),
        Some(other) => {
            Err(bad_usage(format!("`--data` takes a folder that exists, not `{}`", other.display())))
        }
    }
}

fn analyze(script: &Script, text: &str) -> Outcome<Analysis> {
    Ok(pipeline::analyze(&script.path.to_string_lossy(), text, &data_folder(script)?))
}

/// Prints the errors and warnings. Gives what it printed, unless there is an error.
fn report(analysis: &Analysis) -> Outcome<String> {
    let mut text = render::text(&analysis.diagnostics, &analysis.sources, true);
    let most_severe = analysis.diagnostics.iter().min_by_key(|found| found.severity() != Severity::Error);
    if let Some(first) = most_severe {
        text += &format!("For the rule and an example, run `envision explain {}`.\n", first.code.as_str());
    }
    warn(&text);
    if analysis.has_errors() { Err(REJECTED.into()) } else { Ok(text) }
}

/// Colours are kept if a terminal takes them and `NO_COLOR` is not set.
fn warn(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn accepted(script: &Script) -> Outcome<Analysis> {
    let analysis = analyze(script, &read(script)?)?;
    report(&analysis).map(|_| analysis)
}

fn generate(script: &Script, form: fn(&Analysis) -> Option<Generated>) -> Outcome<Generated> {
    let analysis = accepted(script)?;
    // A program that is built now may be given any file later.
    let uploads = analysis.program.iter().flat_map(|program| &program.form.uploads);
    let formats: Vec<_> = uploads.flat_map(|_| features_for("*")).collect();
    Ok(with_formats(form(&analysis).ok_or(REJECTED)?, &formats))
}

/// Adds the parts of the runtime that some more files need.
fn with_formats(mut generated: Generated, formats: &[&'static str]) -> Generated {
    generated.features.extend(formats);
    generated.features.sort_unstable();
    generated.features.dedup();
    generated
}

fn compile(generated: &Generated, cpu: Cpu) -> Outcome<build::Binary> {
    Cache::of_user()
        .and_then(|cache| build::build(generated, Runtime::embedded(), cpu, &cache))
        .map_err(build_failed)
}

fn print(text: &str) -> ExitCode {
    host::print(&|out| out.write_all(text.as_bytes()))
}

fn bad_usage(message: String) -> ExitCode {
    host::fail(BAD_USAGE, &message)
}

fn build_failed(error: BuildError) -> ExitCode {
    let status = match error {
        BuildError::Bug(_) => BUG,
        BuildError::Occupied(..) => BAD_USAGE,
        _ => RUN_FAILED,
    };
    host::fail(status, &error.to_string())
}
