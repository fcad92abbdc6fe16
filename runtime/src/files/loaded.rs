//! What a read gives: columns, and the files that they came from.

use std::fs::{File, Metadata};
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;
use std::time::SystemTime;

use super::dictionary::Dictionary;
use super::origins::Origins;
use super::paths::unreadable;
use super::request::Kind;
use crate::library::UNIX_EPOCH;
use crate::value::{Column, NONE, Slice, Text, View};
use crate::{Date, Failure, fail};

#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    Plain(Column),
    /// Text. `distinct` holds the values that occur, once each, in the order of their first lines.
    Coded {
        distinct: Vec<Text>,
        codes: Vec<u32>,
    },
}

impl Values {
    pub fn view(&self) -> View<'_> {
        match self {
            Values::Plain(column) => View { values: column.as_slice(), via: None },
            Values::Coded { distinct, codes } => View { values: Slice::Text(distinct), via: Some(codes) },
        }
    }

    /// A slice's one value on every line.
    pub fn repeated(value: Slice, lines: usize) -> Values {
        match value {
            Slice::Text(text) => {
                Values::Coded { distinct: text[..lines.min(1)].to_vec(), codes: vec![0; lines] }
            }
            _ => Values::Plain(value.gather(&vec![0; lines])),
        }
    }

    pub(super) fn defaults(kind: Kind, lines: usize) -> Values {
        match kind {
            Kind::Text => Values::repeated(Slice::Text(&[Text::new()]), lines),
            _ => Values::Plain(storage(kind).as_slice().blank(lines)),
        }
    }

    pub(super) fn gather(&self, lines: &[u32]) -> Values {
        let Values::Coded { distinct: old, codes } = self else {
            return Values::Plain(self.view().values.gather(lines));
        };
        let (mut distinct, mut renumbered) = (Vec::new(), vec![NONE; old.len()]);
        let codes = lines.iter().map(|&line| codes[line as usize] as usize).map(|code| {
            if renumbered[code] == NONE {
                renumbered[code] = distinct.len() as u32;
                distinct.push(old[code].clone());
            }
            renumbered[code]
        });
        Values::Coded { codes: codes.collect(), distinct }
    }

    /// Columns of one kind, end to end.
    pub fn concat(kind: Kind, mut parts: Vec<Values>) -> Values {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let (mut all, mut dictionary) = (storage(kind), Dictionary::default());
        super::part::reserve(&mut all, parts.iter().map(|part| part.view().len()).sum());
        for part in parts {
            match part {
                Values::Plain(column) => all.extend(column.as_slice()),
                Values::Coded { distinct, mut codes } => {
                    let renumbered: Vec<_> =
                        distinct.iter().map(|text| dictionary.code_of_text(text)).collect();
                    codes.iter_mut().for_each(|code| *code = renumbered[*code as usize]);
                    all.extend(Slice::Line(&codes));
                }
            }
        }
        dictionary.finish(all)
    }
}

/// An empty column for values of a kind, or for the codes of texts.
pub(super) fn storage(kind: Kind) -> Column {
    match kind {
        Kind::Number => Column::Number(Vec::new()),
        Kind::Boolean => Column::Boolean(Vec::new()),
        Kind::Text => Column::Line(Vec::new()),
        Kind::Date => Column::Date(Vec::new()),
        Kind::Week => Column::Week(Vec::new()),
        Kind::Month => Column::Month(Vec::new()),
        Kind::Flagset => Column::Flagset(Vec::new()),
        Kind::Ranvar => Column::Ranvar(Vec::new()),
        Kind::Zedfunc => Column::Zedfunc(Vec::new()),
    }
}

/// The counts of the `Files` table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    pub raw_lines: usize,
    pub bad_lines: usize,
    pub bad_numbers: usize,
    pub bad_dates: usize,
    pub missing_values: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FileInfo {
    /// From the data folder's root, with a leading `/`. For an upload, the bare name.
    pub path: String,
    /// What each `*` of the pattern stands for.
    pub captures: Vec<Text>,
    pub bytes: u64,
    pub modified: SystemTime,
    /// The lines of the table that come from this file.
    pub lines: Range<usize>,
    pub counts: Counts,
    /// For those lines, counted from the first.
    pub(super) origins: Origins,
    pub(super) place: PathBuf,
}

impl FileInfo {
    pub(super) fn new(path: String, place: PathBuf, metadata: &Metadata, captures: Vec<Text>) -> FileInfo {
        let modified = metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH);
        FileInfo {
            path,
            captures,
            bytes: metadata.len(),
            modified,
            lines: 0..0,
            counts: Counts::default(),
            origins: Origins::default(),
            place,
        }
    }

    pub(super) fn open(&self) -> Result<File, Failure> {
        File::open(&self.place).map_err(|error| unreadable(&self.path, error))
    }

    /// The date, the hour and the minute of the last change, in UTC.
    pub fn modified_at(&self) -> (Date, f64, f64) {
        let minutes =
            self.modified.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |time| time.as_secs() / 60);
        let index = (i64::from(UNIX_EPOCH.0) + (minutes / 1440) as i64).min(Date::MAX.0.into());
        (Date(index as i32), (minutes / 60 % 24) as f64, (minutes % 60) as f64)
    }

    /// The hours from the last change to `start`.
    pub fn age(&self, start: SystemTime) -> f64 {
        let since = start.duration_since(self.modified);
        since.map_or_else(|ahead| -ahead.duration().as_secs_f64(), |age| age.as_secs_f64()) / 3600.0
    }

    /// The first 32 hexadecimal digits of the content's SHA-256. It reads the file again.
    pub fn hash(&self) -> Result<Text, Failure> {
        let (mut file, mut hash, mut buffer) = (self.open()?, hmac_sha256::Hash::new(), vec![0; 1 << 16]);
        while let length @ 1.. = file.read(&mut buffer).map_err(|error| unreadable(&self.path, error))? {
            hash.update(&buffer[..length]);
        }
        Ok(hash.finalize()[..16].iter().map(|byte| format!("{byte:02X}")).collect::<String>().into())
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Loaded {
    pub lines: usize,
    /// One for each field, and `None` where it is not wanted.
    pub columns: Vec<Option<Values>>,
    pub files: Vec<FileInfo>,
    /// For standard error: what was empty, and what `unsafe` excused.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// Removes lines, given in ascending order with no repeat, and counts them as bad in their files.
    pub fn drop_lines(&mut self, dropped: &[u32]) {
        if dropped.is_empty() {
            return;
        }
        let mut next = dropped.iter().peekable();
        let kept: Vec<u32> = (0..self.lines as u32).filter(|line| next.next_if_eq(&line).is_none()).collect();
        self.columns.iter_mut().flatten().for_each(|values| *values = values.gather(&kept));
        self.lines = kept.len();
        for file in &mut self.files {
            let moved = |line: usize| line - dropped.partition_point(|&other| (other as usize) < line);
            let lines = moved(file.lines.start)..moved(file.lines.end);
            file.counts.bad_lines += file.lines.len() - lines.len();
            if lines.len() < file.lines.len() {
                let origin = |&line: &u32| file.origins.line(line as usize - file.lines.start);
                file.origins = kept[lines.clone()].iter().map(origin).collect();
            }
            file.lines = lines;
        }
    }

    /// Tables end to end. `kinds` has the kind of each column, or `None` if it is not stored.
    pub fn concat(kinds: &[Option<Kind>], tables: Vec<Loaded>) -> Result<Loaded, Failure> {
        use rayon::prelude::*;
        let (mut all, mut parts) = (Loaded::default(), vec![Vec::new(); kinds.len()]);
        for table in tables {
            for file in table.files {
                all.files.push(FileInfo {
                    lines: all.lines + file.lines.start..all.lines + file.lines.end,
                    ..file
                });
            }
            parts.iter_mut().zip(table.columns).for_each(|(parts, values)| parts.extend(values));
            all.warnings.extend(table.warnings);
            all.lines += table.lines;
        }
        check_lines(all.lines)?;
        all.columns = parts
            .into_par_iter()
            .zip(kinds)
            .map(|(parts, &kind)| Some(Values::concat(kind?, parts)))
            .collect();
        Ok(all)
    }
}

pub(super) fn check_lines(lines: usize) -> Result<(), Failure> {
    if lines >= NONE as usize {
        fail!("The read gives more than the {} lines that a table can hold.", NONE - 1);
    }
    Ok(())
}
