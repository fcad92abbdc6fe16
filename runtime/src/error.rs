//! Why a run stopped.

use std::fmt;

/// What went wrong, in plain words, before the engine adds where in the script it happened.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure(pub Box<str>);

impl Failure {
    #[cold]
    pub fn new(message: impl Into<Box<str>>) -> Self {
        Failure(message.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Returns a [`Failure`] with a formatted message.
#[doc(hidden)]
#[macro_export]
macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::Failure::new(format!($($message)*)))
    };
}

/// A failed run: the cause, and the line of the script that met it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The flags are at fault, and no line of the script.
    pub(crate) is_bad_usage: bool,
    pub(crate) message: String,
    pub(crate) file: String,
    pub(crate) line: u32,
    /// The text of that line.
    pub(crate) source: String,
    /// The table and its line (from 1, before any filter) that was being computed.
    pub(crate) table_line: Option<(String, usize)>,
}

impl Error {
    pub(crate) fn bad_usage(message: String) -> Error {
        Error {
            is_bad_usage: true,
            message,
            file: String::new(),
            line: 0,
            source: String::new(),
            table_line: None,
        }
    }

    /// The cause alone, without its place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file that holds the failing line: a Rust file, a script or a module.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The number of that line, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Error { message, file, line, source, table_line, .. } = self;
        let margin = " ".repeat(line.to_string().len());
        write!(f, "{message}\n{margin}--> {file}:{line}\n{margin} |\n{line} | {source}\n{margin} |")?;
        match table_line {
            Some((table, number)) => write!(f, "\n{margin} = on line {number} of table `{table}`"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
