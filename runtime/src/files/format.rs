//! A file's format, from the end of its name.

use crate::library::quoted;
use crate::{Failure, fail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// `separator` serves for writing only.
    Flat {
        separator: char,
        gzip: bool,
    },
    Zip,
    Workbook,
    Parquet,
}

const ENDINGS: &str = ".csv, .tsv, .txt (each with .gz or not), .zip, .xlsx, .parquet and .ion";

impl Format {
    fn of_ending(path: &str) -> Option<Format> {
        let name = path.to_ascii_lowercase();
        let (name, gzip) = name.strip_suffix(".gz").map_or((name.as_str(), false), |name| (name, true));
        match (name.rsplit_once('.')?.1, gzip) {
            ("csv", _) => Some(Format::Flat { separator: ',', gzip }),
            ("tsv" | "txt", _) => Some(Format::Flat { separator: '\t', gzip }),
            ("zip", false) => Some(Format::Zip),
            ("xlsx", false) => Some(Format::Workbook),
            ("parquet" | "ion", false) => Some(Format::Parquet),
            _ => None,
        }
    }

    pub fn of(path: &str) -> Result<Format, Failure> {
        let unknown =
            || Failure::new(format!("{}: the format is unknown. The endings are {ENDINGS}.", quoted(path)));
        Format::of_ending(path).ok_or_else(unknown)
    }

    /// The value of `fileformat:`.
    pub fn named(name: &str) -> Result<Format, Failure> {
        match Format::of_ending(&format!(".{name}")) {
            Some(format) => Ok(format),
            None => fail!("The fileformat {} is unknown. The formats are {ENDINGS}.", quoted(name)),
        }
    }

    fn feature(self) -> Option<&'static str> {
        match self {
            Format::Flat { .. } => None,
            // A workbook is a zip archive, so one feature brings both.
            Format::Zip | Format::Workbook => Some("xlsx"),
            Format::Parquet => Some("parquet"),
        }
    }

    /// Why this format cannot be used, when its feature is off.
    pub fn not_built(self, path: &str) -> Failure {
        let feature = self.feature().unwrap_or_default();
        Failure::new(format!(
            "{path}: this program was built without the feature `{feature}`, which the format needs.\n\
             Spell out the file's ending in the script."
        ))
    }
}

/// Takes `{Sheet}` off the path of a workbook.
pub fn split_sheet(path: &str) -> (&str, Option<&str>) {
    match path.to_ascii_lowercase().find(".xlsx{") {
        Some(at) if path.ends_with('}') => (&path[..at + 5], Some(&path[at + 6..path.len() - 1])),
        _ => (path, None),
    }
}

/// The cargo features of the runtime that a path may need. A `*` in it stands for any text.
pub fn features_for(path: &str) -> Vec<&'static str> {
    let path = split_sheet(path).0;
    match Format::of_ending(path) {
        Some(format) => format.feature().into_iter().collect(),
        None if path.rsplit('.').next().is_some_and(|ending| ending.contains('*')) => vec!["parquet", "xlsx"],
        None => Vec::new(),
    }
}

/// Whether a file is Parquet, if its ending tells.
pub fn is_parquet(path: &str) -> Option<bool> {
    Some(Format::of_ending(split_sheet(path).0)? == Format::Parquet)
}
