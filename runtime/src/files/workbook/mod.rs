//! Excel workbooks, and the zip archives of flat text that share their container.

mod read;
mod write;

pub use read::load;
pub use write::Workbook;

use std::io::BufReader;

use super::flat;
use super::part::{Job, Part};
use super::paths::unreadable;
use crate::{Date, Failure, fail};

/// The day 0 of Excel's serial dates, for those from March 1900 on.
const SERIAL_EPOCH: Date = Date(-36_892);

/// Loads the one file of an archive.
pub fn load_zip(job: Job) -> Result<Part, Failure> {
    let path = &job.file.path;
    flat::load(job, &|consume| {
        let mut archive = zip::ZipArchive::new(BufReader::new(job.file.open()?))
            .map_err(|error| unreadable(path, error))?;
        let count = archive.len();
        // The archiver of macOS adds a folder of metadata.
        let is_data = |index: &usize| {
            archive
                .by_index_raw(*index)
                .map_or(true, |entry| entry.is_file() && !entry.name_raw().starts_with(b"__MACOSX/"))
        };
        let entries: Vec<_> = (0..count).filter(is_data).collect();
        let [index] = entries[..] else {
            fail!("{path} holds {} files, and must hold exactly one.", entries.len())
        };
        consume(&mut archive.by_index(index).map_err(|error| unreadable(path, error))?, None)
    })
}
