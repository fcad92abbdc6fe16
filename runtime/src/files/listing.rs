//! The files that a pattern matches.

use std::cmp::{Ordering, Reverse};
use std::collections::HashSet;
use std::io::ErrorKind;

use super::loaded::FileInfo;
use super::paths::{DataFolder, STAGED, failed, normal, unreadable};
use super::request::{Kind, Pick, Selector};
use super::spelling;
use crate::Failure;
use crate::host::trace::{Access, note};
use crate::value::{Column, Slice, Text, number_text};

/// The matches in the order in which they load: by their parameters, then by path.
pub fn matches(
    folder: &DataFolder,
    pattern: &str,
    selectors: &[Selector],
    pick: Pick,
) -> Result<Vec<FileInfo>, Failure> {
    let pattern = normal(pattern)?;
    let mut files = Vec::new();
    for path in candidates(folder, &pattern)? {
        let Some(captures) = capture(&pattern, &path, selectors) else { continue };
        let place = folder.locate(&path)?;
        note(Access::Read, &place);
        match place.metadata() {
            Ok(metadata) if metadata.is_file() => files.push(FileInfo::new(path, place, &metadata, captures)),
            Err(error) if !is_absence(&error) => return Err(unreadable(&path, error)),
            _ => {}
        }
    }
    files.sort_by(|a, b| b.path.cmp(&a.path));
    match pick {
        Pick::All => {}
        Pick::Max(count) => files.truncate(count),
        Pick::Min(count) => drop(files.drain(..files.len().saturating_sub(count))),
        Pick::Latest(count) => {
            files.sort_by_key(|file| Reverse(file.modified));
            files.truncate(count);
        }
    }
    files.sort_by(|a, b| {
        let by_value = |(selector, (a, b)): (&Selector, (&Text, &Text))| {
            compare(selector.value(a)?.as_slice(), selector.value(b)?.as_slice())
                .filter(|order| order.is_ne())
        };
        let pairs = a.captures.iter().zip(&b.captures);
        selectors.iter().zip(pairs).find_map(by_value).unwrap_or_else(|| a.path.cmp(&b.path))
    });
    Ok(files)
}

fn is_absence(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

/// Expands the wildcards, one level of folders at a time.
fn candidates(folder: &DataFolder, pattern: &str) -> Result<Vec<String>, Failure> {
    let mut paths = vec![String::new()];
    for segment in pattern[1..].split('/') {
        for parent in std::mem::take(&mut paths) {
            if !segment.contains('*') {
                paths.push(format!("{parent}/{segment}"));
                continue;
            }
            let unlisted = |error| failed(&format!("{parent}/"), "the folder cannot be listed", error);
            let place = folder.locate(&parent)?;
            note(Access::Read, &place);
            let entries = match place.read_dir() {
                Err(error) if is_absence(&error) => continue,
                entries => entries.map_err(unlisted)?,
            };
            for entry in entries {
                let name = entry.map_err(unlisted)?.file_name();
                let shown = name.to_string_lossy();
                if !shown.starts_with(STAGED) && capture(segment, &shown, &[]).is_some() {
                    let path = format!("{parent}/{shown}");
                    name.to_str().ok_or_else(|| unreadable(&path, "its name is not valid Unicode"))?;
                    paths.push(path);
                }
            }
        }
    }
    Ok(paths)
}

/// What each `*` stands for, if the path matches and the selectors accept their parts.
pub fn capture(pattern: &str, path: &str, selectors: &[Selector]) -> Option<Vec<Text>> {
    let fixed: Vec<_> = pattern.split('*').collect();
    let mut search = Search { fixed: &fixed[1..], selectors, dead_ends: HashSet::new() };
    search.from(0, path.strip_prefix(fixed[0])?)
}

struct Search<'a> {
    /// The text after each `*`.
    fixed: &'a [&'a str],
    selectors: &'a [Selector<'a>],
    /// Without them, many wildcards would take exponential time.
    dead_ends: HashSet<(usize, usize)>,
}

impl Search<'_> {
    fn from(&mut self, star: usize, rest: &str) -> Option<Vec<Text>> {
        let Some(fixed) = self.fixed.get(star) else { return rest.is_empty().then(Vec::new) };
        if !self.dead_ends.insert((star, rest.len())) {
            return None;
        }
        (0..=rest.find('/').unwrap_or(rest.len())).find_map(|length| {
            let (part, after) = rest.split_at_checked(length)?;
            let after = after.strip_prefix(fixed)?;
            self.selectors.get(star).is_none_or(|selector| selector.value(part).is_some()).then_some(())?;
            Some([vec![part.into()], self.from(star + 1, after)?].concat())
        })
    }
}

impl Selector<'_> {
    /// The value that a part of a name spells as a write would, if it is within the bounds.
    pub(super) fn value(&self, part: &str) -> Option<Column> {
        let value = match self.kind {
            Kind::Number => Column::Number(vec![
                part.parse().ok().filter(|&n: &f64| n.is_finite() && number_text(n) == part)?,
            ]),
            Kind::Date => {
                Column::Date(vec![spelling::dates(part)[0].filter(|date| date.to_string() == part)?])
            }
            Kind::Week => Column::Week(vec![spelling::week(part).filter(|week| week.to_string() == part)?]),
            Kind::Month => {
                Column::Month(vec![spelling::month(part).filter(|month| month.to_string() == part)?])
            }
            _ => Column::Text(vec![part.into()]),
        };
        let within = |bound: Option<Slice>, beyond| {
            bound.is_none_or(|bound| compare(value.as_slice(), bound) != Some(beyond))
        };
        (within(self.low, Ordering::Less) && within(self.high, Ordering::Greater)).then_some(value)
    }
}

fn compare(a: Slice, b: Slice) -> Option<Ordering> {
    match (a, b) {
        (Slice::Number(a), Slice::Number(b)) => a.partial_cmp(b),
        (Slice::Text(a), Slice::Text(b)) => a.partial_cmp(b),
        (Slice::Date(a), Slice::Date(b)) => a.partial_cmp(b),
        (Slice::Week(a), Slice::Week(b)) => a.partial_cmp(b),
        (Slice::Month(a), Slice::Month(b)) => a.partial_cmp(b),
        _ => None,
    }
}
