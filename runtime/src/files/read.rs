//! A `read`, from its pattern to its table.

use std::path::Path;

use rayon::prelude::*;

use super::format::{Format, split_sheet};
use super::loaded::{FileInfo, Loaded};
use super::part::{Job, Part};
use super::paths::{DataFolder, unreadable};
use super::request::Read;
use super::slot::Slot;
use super::{assemble, flat, listing, settle};
use crate::host::progress::Progress;
use crate::library::quoted;
use crate::{Failure, fail};

/// Loads the files of the data folder that the request matches.
pub fn read(data: &Path, request: &Read) -> Result<Loaded, Failure> {
    let files = list(data, request)?;
    if files.is_empty() && !request.may_be_absent && request.selectors.is_empty() {
        let folder = DataFolder::open(data)?;
        fail!("No file matches {} in the data folder {}.", quoted(request.path), folder.root().display());
    }
    load_all(files, request)
}

/// The files that a read would load. None is opened, and there may be none.
pub fn list(data: &Path, request: &Read) -> Result<Vec<FileInfo>, Failure> {
    listing::matches(&DataFolder::open(data)?, split_sheet(request.path).0, request.selectors, request.pick)
}

/// Loads a file that the user named, wherever it is. With none, the table is empty.
pub fn read_upload(file: Option<&Path>, request: &Read) -> Result<Loaded, Failure> {
    load_all(file.map(outside).into_iter().collect::<Result<_, _>>()?, request)
}

pub fn outside(place: &Path) -> Result<FileInfo, Failure> {
    let metadata = place.metadata().map_err(|error| unreadable(&place.to_string_lossy(), error))?;
    if !metadata.is_file() {
        return Err(unreadable(&place.to_string_lossy(), "it is not a regular file"));
    }
    let name = place.file_name().unwrap_or_default().to_string_lossy();
    Ok(FileInfo::new(name.into(), place.into(), &metadata, Vec::new()))
}

fn load_all(files: Vec<FileInfo>, request: &Read) -> Result<Loaded, Failure> {
    let (slots, _progress) = (Slot::all(request)?, Progress::start(request.path));
    let sheet = split_sheet(request.path).1;
    let job = |file| Job { file, sheet, options: &request.options, slots: Some(&slots), readings: None };
    let parts = first_error(files.par_iter().map(|file| load(job(file))).collect())?;
    let consensus = settle::consensus(&parts, slots.len());
    let tables = files.par_iter().zip(parts).map(|(file, mut part)| {
        let readings = settle::readings(file, &part, &slots, &consensus)?;
        if part
            .slots
            .iter()
            .zip(&readings)
            .any(|(slot, reading)| slot.as_ref().is_some_and(|slot| slot.reading != *reading))
        {
            drop(part);
            part = load(Job { readings: Some(&readings), ..job(file) })?;
        }
        assemble::table(request, &slots, file.clone(), part)
    });
    let kinds: Vec<_> = request.fields.iter().map(|field| field.wanted.then_some(field.kind)).collect();
    Loaded::concat(&kinds, first_error(tables.collect())?)
}

/// Collecting in parallel would report whichever error came first in time.
fn first_error<T>(results: Vec<Result<T, Failure>>) -> Result<Vec<T>, Failure> {
    results.into_iter().collect()
}

pub(super) fn load(job: Job) -> Result<Part, Failure> {
    let path = &job.file.path;
    let format = job.options.fileformat.map_or_else(|| Format::of(path), Format::named)?;
    if format != Format::Parquet
        && let Some(slot) = job.slots.unwrap_or_default().iter().find(|slot| slot.field.kind.needs_parquet())
    {
        fail!("{path}: only Parquet files hold {}s.", slot.field.kind.name());
    }
    match format {
        Format::Flat { gzip: false, .. } => {
            flat::load(job, &|use_it| use_it(&mut job.file.open()?, Some(job.file.bytes)))
        }
        Format::Flat { gzip: true, .. } => {
            flat::load(job, &|use_it| use_it(&mut flate2::read::MultiGzDecoder::new(job.file.open()?), None))
        }
        #[cfg(feature = "xlsx")]
        Format::Zip => super::workbook::load_zip(job),
        #[cfg(feature = "xlsx")]
        Format::Workbook => guarded(path, || super::workbook::load(job)),
        #[cfg(feature = "parquet")]
        Format::Parquet => super::parquet::load(job),
        #[allow(unreachable_patterns)]
        _ => Err(format.not_built(path)),
    }
}

/// Runs a format's library, for which damage to the file can be a panic.
#[cfg(any(feature = "xlsx", feature = "parquet"))]
pub(super) fn guarded<T>(path: &str, decode: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let before = crate::host::DECODING.replace(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode));
    crate::host::DECODING.set(before);
    outcome.unwrap_or_else(|_| Err(unreadable(path, "it seems to be damaged")))
}
