//! The flags of a compiled script. `envision run` checks its own with this parser before it builds.

use std::ffi::OsString;
use std::path::PathBuf;

use lexopt::Arg::{Long, Short};

use super::Options;
use crate::Date;

const MAX_THREADS: usize = 1024;

pub(super) const HELP: &str = "\
A compiled Envision script.

Options:
      --data <DIR>          Where the script's files are [default: the current folder]
      --format <FORMAT>     text or json [default: text]
      --threads <N>         How many threads to use [default: one for each core]
      --seed <N>            The seed of random draws [default: 0]
      --today <YYYY-MM-DD>  The date that `today` gives [default: the clock's]
      --set <NAME=VALUE>    Set a field of the form; may be repeated
      --upload <NAME=FILE>  Give the file of an upload; may be repeated
      --html <FILE>         Write the tiles as a web page too
      --open                Open that page in a browser
      --timings             Report where the time went
      --interactive         Then set and read dependencies, by commands on standard input
      --trace-dependencies  Report each evaluation of a dependency
  -h, --help                Print help
";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Default, PartialEq)]
pub struct Flags {
    pub options: Options,
    pub format: Format,
    pub threads: Option<usize>,
    pub html: Option<PathBuf>,
    pub open: bool,
    pub interactive: bool,
    pub help: bool,
}

impl Flags {
    /// Reads the arguments after the program's name, or says what is wrong with them.
    pub fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Flags, String> {
        let mut flags = Flags::default();
        let mut parser = lexopt::Parser::from_args(arguments);
        while let Some(argument) = parser.next().map_err(|cause| cause.to_string())? {
            match argument {
                Long("help") | Short('h') => flags.help = true,
                Long("open") => flags.open = true,
                Long("trace-dependencies") => flags.options.trace_dependencies = true,
                Long("interactive") => flags.interactive = true,
                Long("timings") => flags.options.timings = true,
                Long(
                    name @ ("data" | "format" | "threads" | "seed" | "today" | "set" | "upload" | "html"),
                ) => {
                    let name = name.to_owned();
                    flags.set(&name, parser.value().map_err(|cause| cause.to_string())?)?;
                }
                other => return Err(other.unexpected().to_string()),
            }
        }
        if flags.open && flags.html.is_none() {
            return Err("`--open` needs `--html FILE`, the page to open".to_owned());
        }
        Ok(flags)
    }

    fn set(&mut self, flag: &str, value: OsString) -> Result<(), String> {
        let wants = |what: &str| format!("`--{flag}` takes {what}, not `{}`", value.display());
        let text = || value.to_str().ok_or_else(|| wants("UTF-8 text"));
        let pair =
            |form| text()?.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or_else(|| wants(form));
        let options = &mut self.options;
        match flag {
            "data" => {
                let folder = Some(PathBuf::from(&value)).filter(|folder| folder.is_dir());
                options.data = folder.ok_or_else(|| wants("a folder that exists"))?;
            }
            "html" => {
                let file = Some(PathBuf::from(&value)).filter(|file| super::page::is_page_path(file));
                self.html = Some(file.ok_or_else(|| wants("a `.html` file in a folder that exists"))?);
            }
            "format" => {
                self.format = match text()? {
                    "text" => Format::Text,
                    "json" => Format::Json,
                    _ => return Err(wants("`text` or `json`")),
                }
            }
            "threads" => {
                let count = text()?.parse().ok().filter(|count| (1..=MAX_THREADS).contains(count));
                self.threads = Some(count.ok_or_else(|| wants(&format!("a count from 1 to {MAX_THREADS}")))?);
            }
            "seed" => {
                options.seed = text()?.parse().map_err(|_| wants("a whole number from 0 to 2^64 - 1"))?
            }
            "today" => options.today = Some(iso_date(text()?).ok_or_else(|| wants("a date as YYYY-MM-DD"))?),
            "set" => {
                let (name, value) = pair("NAME=VALUE")?;
                add_once(&mut options.set, flag, name, value.to_owned())?;
            }
            "upload" => {
                let (name, file) = pair("NAME=FILE")?;
                add_once(&mut options.uploads, flag, name, PathBuf::from(file))?;
            }
            _ => return Err(format!("invalid option '--{flag}'")),
        }
        Ok(())
    }
}

fn add_once<T>(pairs: &mut Vec<(String, T)>, flag: &str, name: &str, value: T) -> Result<(), String> {
    if pairs.iter().any(|(given, _)| given.eq_ignore_ascii_case(name)) {
        return Err(format!("`--{flag}` is given twice for `{name}`"));
    }
    pairs.push((name.to_owned(), value));
    Ok(())
}

fn iso_date(text: &str) -> Option<Date> {
    let mut parts = text.split('-').map(|part| part.parse::<u16>().ok());
    let date = Date::new(parts.next()??.into(), parts.next()??.into(), parts.next()??.into())?;
    (date.to_string() == text).then_some(date)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Flags, String> {
        Flags::parse(line.split(' ').map(OsString::from))
    }

    #[test]
    fn every_flag_is_read() {
        let line = "--format=json --threads 3 --seed 7 --today 2001-01-02 --set a=b=c --upload q=x.csv \
                    --timings --trace-dependencies --data src --html a.html --open --interactive";
        let options = Options {
            data: "src".into(),
            seed: 7,
            today: Some(Date(1)),
            timings: true,
            trace_dependencies: true,
            set: vec![("a".into(), "b=c".into())],
            uploads: vec![("q".into(), "x.csv".into())],
        };
        let (threads, html) = (Some(3), Some("a.html".into()));
        assert_eq!(
            parse(line),
            Ok(Flags {
                options,
                format: Format::Json,
                threads,
                html,
                open: true,
                interactive: true,
                help: false
            })
        );
    }

    #[test]
    fn bad_flags_are_explained() {
        for (line, words) in [
            ("--format xml", "`text` or `json`, not `xml`"),
            ("--threads 0", "from 1 to 1024"),
            ("--threads 1025", "from 1 to 1024"),
            ("--seed -1", "a whole number"),
            ("--today 2023-02-29", "YYYY-MM-DD"),
            ("--today 2023-2-1", "YYYY-MM-DD"),
            ("--today 2023-02-01-05", "YYYY-MM-DD"),
            ("--set =1", "NAME=VALUE"),
            ("--set a=1 --set A=2", "twice for `A`"),
            ("--upload file.csv", "NAME=FILE"),
            ("--data no-such-folder", "a folder that exists"),
            ("--html script.nvn", "a `.html` file"),
            ("--html nowhere/page.html", "a folder that exists"),
            ("--open", "needs `--html FILE`"),
            ("--seed", "missing argument"),
            ("--colour", "invalid option '--colour'"),
            ("script.nvn", "unexpected argument"),
        ] {
            let message = parse(line).unwrap_err();
            assert!(message.contains(words), "{line}: {message}");
        }
    }
}
