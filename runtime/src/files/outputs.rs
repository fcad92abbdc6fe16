//! The files that a run writes. They stay under temporary names until the whole run has succeeded.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::format::{Format, split_sheet};
use super::paths::{DataFolder, STAGED, failed, normal, unwritable};
use super::request::{Pick, Selector, WriteOptions};
use super::{flat, listing};
use crate::host::trace::{Access, note};
use crate::library::quoted;
use crate::value::{Slice, View};
use crate::{Failure, fail};

/// Dropping it without a commit leaves the data folder as it was.
#[derive(Default)]
pub struct Outputs {
    /// By their final place on disk.
    staged: BTreeMap<PathBuf, Staged>,
    /// Files to delete unless they were written, with their paths in the script.
    stale: Vec<(PathBuf, String)>,
    /// Staged files that stay empty until the commit, as more sheets may come.
    #[cfg(feature = "xlsx")]
    workbooks: BTreeMap<PathBuf, (File, super::workbook::Workbook)>,
}

struct Staged {
    path: String,
    temporary: PathBuf,
}

impl Drop for Staged {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.temporary);
    }
}

impl Outputs {
    /// Stages a file. An enum is given as a view of its labels.
    pub fn write(
        &mut self,
        data: &Path,
        path: &str,
        options: &WriteOptions,
        lines: usize,
        columns: &[(&str, View)],
    ) -> Result<(), Failure> {
        let (path, sheet) = split_sheet(path);
        let path = normal(path)?;
        let (format, place) = (Format::of(&path)?, DataFolder::open(data)?.locate(&path)?);
        check_types(&path, format, columns)?;
        if format == Format::Workbook {
            return self.add_sheet((&path, place), sheet.unwrap_or("Sheet1"), options, lines, columns);
        }
        self.check_place(&path, &place)?;
        let (mut file, staged) = Staged::create(&path, &place)?;
        match format {
            Format::Flat { separator, gzip } => {
                flat::write(&mut file, &path, (separator, gzip), options, lines, columns)?
            }
            Format::Zip => fail!("{path}: a .zip file can be read but not written. Write a .csv.gz file."),
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                super::parquet::write(&mut file, lines, columns).map_err(|error| unwritable(&path, error))?
            }
            _ => return Err(format.not_built(&path)),
        }
        self.staged.insert(place, staged);
        Ok(())
    }

    #[cfg(feature = "xlsx")]
    fn add_sheet(
        &mut self,
        (path, place): (&str, PathBuf),
        sheet: &str,
        options: &WriteOptions,
        lines: usize,
        columns: &[(&str, View)],
    ) -> Result<(), Failure> {
        let (file, mut workbook) = match self.workbooks.remove(&place) {
            Some(begun) => begun,
            None => {
                self.check_place(path, &place)?;
                let (file, staged) = Staged::create(path, &place)?;
                self.staged.insert(place.clone(), staged);
                (file, Default::default())
            }
        };
        let added = workbook.add_sheet(path, sheet, options, lines, columns);
        self.workbooks.insert(place, (file, workbook));
        added
    }

    #[cfg(not(feature = "xlsx"))]
    fn add_sheet(
        &mut self,
        (path, _): (&str, PathBuf),
        _: &str,
        _: &WriteOptions,
        _: usize,
        _: &[(&str, View)],
    ) -> Result<(), Failure> {
        Err(Format::Workbook.not_built(path))
    }

    /// Stages a file for each of the paths in `paths`, a text column, with the lines that have it.
    pub fn write_partitioned(
        &mut self,
        data: &Path,
        paths: View,
        options: &WriteOptions,
        columns: &[(&str, View)],
    ) -> Result<(), Failure> {
        let texts: &[crate::value::Text] = crate::value::Cell::slice(paths.values);
        let mut groups = hashbrown::HashMap::<&str, Vec<u32>>::new();
        (0..paths.len())
            .for_each(|line| groups.entry(&texts[paths.position(line)]).or_default().push(line as u32));
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, lines)| lines[0]);
        for (path, lines) in groups {
            let positions =
                |view: View| lines.iter().map(|&line| view.position(line as usize) as u32).collect();
            let vias: Vec<Vec<u32>> = columns.iter().map(|column| positions(column.1)).collect();
            let views =
                columns.iter().zip(&vias).map(|(&(name, view), via)| (name, View { via: Some(via), ..view }));
            self.write(data, path, options, lines.len(), &views.collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// For a partitioned write to a schema's path: checks that the selectors accept each of `paths`,
    /// and has the commit delete the other files that they capture.
    pub fn replace_captured(
        &mut self,
        data: &Path,
        pattern: &str,
        selectors: &[Selector],
        paths: View,
    ) -> Result<(), Failure> {
        let texts: &[crate::value::Text] = crate::value::Cell::slice(paths.values);
        let (pattern, mut seen) = (normal(split_sheet(pattern).0)?, hashbrown::HashSet::new());
        for path in
            (0..paths.len()).map(|line| &texts[paths.position(line)]).filter(|&path| seen.insert(path))
        {
            if listing::capture(&pattern, &normal(split_sheet(path).0)?, selectors).is_none() {
                fail!("A line would go to {}, which is outside the bounds of the write.", quoted(path));
            }
        }
        let folder = DataFolder::open(data)?;
        for file in listing::matches(&folder, &pattern, selectors, Pick::All)? {
            // If the name is a link, the link goes and its target stays.
            if !self.staged.contains_key(&file.place) {
                self.stale.push((folder.root().join(&file.path[1..]), file.path));
            }
        }
        Ok(())
    }

    /// Refuses now what would make the commit stop half-way.
    fn check_place(&self, path: &str, place: &Path) -> Result<(), Failure> {
        if self.staged.contains_key(place) {
            fail!("{path} is written twice. Each write needs a path, or a sheet, of its own.");
        }
        let next = self.staged.range::<Path, _>((Bound::Excluded(place), Bound::Unbounded)).next();
        if next.is_some_and(|(other, _)| other.starts_with(place)) || place.is_dir() {
            return Err(unwritable(path, "it is a folder"));
        }
        if place.ancestors().skip(1).any(|folder| self.staged.contains_key(folder) || folder.is_file()) {
            return Err(unwritable(path, "one of its folders is a file"));
        }
        if place.iter().any(|name| name.len() > 255) {
            return Err(unwritable(path, "a name in it is over 255 bytes"));
        }
        Ok(())
    }

    /// Puts every staged file in its place.
    pub fn commit(self) -> Result<(), Failure> {
        #[cfg(feature = "xlsx")]
        for (place, (file, workbook)) in self.workbooks {
            workbook.save(&self.staged[&place].path, file)?;
        }
        for (place, staged) in &self.staged {
            place
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .map_err(|error| unwritable(&staged.path, error))?;
        }
        for (place, staged) in &self.staged {
            note(Access::Written, place);
            fs::rename(&staged.temporary, place).map_err(|error| unwritable(&staged.path, error))?;
        }
        let is_written =
            |place: &Path| place.canonicalize().is_ok_and(|place| self.staged.contains_key(&place));
        for (place, path) in self.stale.iter().filter(|(place, _)| !is_written(place)) {
            match fs::remove_file(place) {
                Err(error) if error.kind() != ErrorKind::NotFound => {
                    return Err(failed(path, "the file cannot be deleted", error));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Staged {
    /// An empty file in the nearest folder that exists, so that a failed run leaves no new folder.
    fn create(path: &str, place: &Path) -> Result<(File, Staged), Failure> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let folder = place.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(place);
        loop {
            let name = format!("{STAGED}{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
            let temporary = folder.join(name);
            let file = match File::create_new(&temporary) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                file => file.map_err(|error| unwritable(path, error))?,
            };
            let staged = Staged { path: path.into(), temporary };
            if let Ok(old) = place.metadata() {
                file.set_permissions(old.permissions()).map_err(|error| unwritable(path, error))?;
            }
            return Ok((file, staged));
        }
    }
}

fn check_types(path: &str, format: Format, columns: &[(&str, View)]) -> Result<(), Failure> {
    for (name, view) in columns {
        match view.values {
            Slice::Number(_)
            | Slice::Boolean(_)
            | Slice::Text(_)
            | Slice::Date(_)
            | Slice::Week(_)
            | Slice::Month(_) => {}
            Slice::Flagset(_) | Slice::Ranvar(_) | Slice::Zedfunc(_) if format == Format::Parquet => {}
            _ => fail!("{path}: this format cannot hold the type of column {}.", quoted(name)),
        }
    }
    Ok(())
}
