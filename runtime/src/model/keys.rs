//! Finds the line that has a key, in a table that may grow.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::engine::dependency::Table;
use crate::engine::{Run, Word};
use crate::value::{Column, Slice, Text, View};
use crate::{Failure, fail, ops, with_words};

/// The lines of a table by their keys. It is filled when it is first asked, and as the table grows.
#[derive(Default)]
pub(super) struct Keys {
    lines: HashTable<u32>,
    hasher: DefaultHashBuilder,
    known: usize,
}

#[derive(PartialEq, Hash)]
enum Part<'a> {
    Word(u64),
    Text(&'a str),
}

fn parts<'a>(key: &[View<'a>], line: usize) -> impl Iterator<Item = Part<'a>> {
    key.iter().map(move |view| {
        let at = view.position(line);
        with_words!(view.values, |values| Part::Word(values[at].word()), |texts| Part::Text(&texts[at]))
    })
}

impl Keys {
    /// The line whose key is that of `wanted` on its line `at`.
    pub fn find(&mut self, run: &Run, table: &Table, wanted: &[View], at: usize) -> Option<usize> {
        let own: Vec<View> = table.keys.iter().map(|&(values, via)| run.view(values, via)).collect();
        let hash = |key: &[View], line| {
            let mut hasher = self.hasher.build_hasher();
            parts(key, line).for_each(|part| part.hash(&mut hasher));
            hasher.finish()
        };
        // The keys of a line that a filter has removed may not have been computed.
        let lines = run.lines(table.lines, table.live);
        for line in (self.known..lines.count).filter(|&line| lines.is_live(line)) {
            self.lines.insert_unique(hash(&own, line), line as u32, |&line| hash(&own, line as usize));
        }
        self.known = lines.count;
        let found =
            self.lines.find(hash(wanted, at), |&line| parts(&own, line as usize).eq(parts(wanted, at)));
        found.map(|&line| line as usize)
    }
}

pub(super) fn describe(key: &[View], line: usize) -> String {
    key.iter().map(|&part| ops::describe(part, line)).collect::<Vec<_>>().join(", ")
}

/// The values of an enum that have these labels.
pub(super) fn codes(name: &str, texts: &[Text], labels: &[Text]) -> Result<Column, Failure> {
    let lines: HashMap<&Text, u32> = labels.iter().zip(0..).collect();
    let code = |text| match lines.get(text) {
        Some(&line) => Ok(line),
        None => fail!("'{text}' is not a label of the enum of `{name}`"),
    };
    texts.iter().map(code).collect::<Result<_, _>>().map(Column::Line)
}
