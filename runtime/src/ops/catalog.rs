//! The table `Files`, which lists what the reads have found.

use crate::engine::{Outcome, Run, Value, Values};
use crate::files::{Counts, FileInfo};
use crate::value::{Cell, Text};

/// A file, and the position among the script's reads of the one that kept it.
#[derive(Debug)]
pub(crate) struct Listed {
    pub read: usize,
    pub file: FileInfo,
}

/// Gives the table, then its vectors in the order of the checker's list. `aliases` has one name for each
/// read.
pub fn files_table(run: &Run, aliases: &[&str], hashed: bool) -> Outcome<Values> {
    fn vector<T: Cell>(files: &[Listed], value: impl Fn(&FileInfo) -> T) -> Value {
        files.iter().map(|listed| value(&listed.file)).collect::<Vec<_>>().into()
    }
    let mut files = run.listed();
    files.sort_by_key(|listed| listed.read);
    let hashes = files.iter().filter(|_| hashed).map(|listed| listed.file.hash());
    let count = |count: fn(Counts) -> usize| vector(&files, |file| count(file.counts) as f64);
    Ok(vec![
        Value::count(files.len()),
        vector(&files, |file| Text::from(file.path.as_str())),
        files.iter().map(|listed| Text::from(aliases[listed.read])).collect::<Vec<_>>().into(),
        vector(&files, |file| file.bytes as f64),
        hashes.collect::<Result<Vec<_>, _>>()?.into(),
        vector(&files, |file| file.modified_at().0),
        vector(&files, |file| file.modified_at().1),
        vector(&files, |file| file.modified_at().2),
        vector(&files, |file| file.age(run.start)),
        vector(&files, |_| true),
        count(|counts| counts.raw_lines),
        count(|counts| counts.bad_lines),
        count(|counts| counts.bad_numbers),
        count(|counts| counts.bad_dates),
        count(|counts| counts.missing_values),
    ])
}

/// Gives, for each line of the table that these reads make, its line in `Files`.
pub fn file_lines(run: &Run, reads: &[usize]) -> Outcome<Values> {
    let (mut files, mut lines) = (run.listed(), Vec::new());
    files.sort_by_key(|listed| listed.read);
    for (position, listed) in files.iter().enumerate().filter(|(_, listed)| reads.contains(&listed.read)) {
        lines.resize(listed.file.lines.end, position as u32);
    }
    Ok(vec![lines.into()])
}
