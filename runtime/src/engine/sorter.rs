//! Sorts lines inside a kernel, by keys that change from one iteration to the next.

use std::cmp::Ordering;

use super::Word;
use crate::value::Text;

/// It keeps its storage from one use to the next.
#[derive(Debug, Default)]
pub struct Sorter {
    /// Each line, with where its keys start.
    lines: Vec<(u32, usize)>,
    keys: Vec<(Part, bool)>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Word(u64),
    Text(Text),
}

impl Sorter {
    pub fn clear(&mut self) {
        self.lines.clear();
        self.keys.clear();
    }

    /// Adds a line. Its keys follow.
    pub fn line(&mut self, line: u32) {
        self.lines.push((line, self.keys.len()));
    }

    pub fn word(&mut self, key: impl Word, descending: bool) {
        self.keys.push((Part::Word(key.word()), descending));
    }

    pub fn text(&mut self, key: Text, descending: bool) {
        self.keys.push((Part::Text(key), descending));
    }

    pub fn sorted(&mut self) -> impl Iterator<Item = u32> {
        self.sort();
        self.lines.iter().map(|&(line, _)| line)
    }

    fn sort(&mut self) {
        let width = self.keys.len() / self.lines.len().max(1);
        let keys = |start: usize| &self.keys[start..start + width];
        self.lines.sort_unstable_by(|&(_, left), &(_, right)| {
            let compare = |((a, descending), (b, _)): (&(Part, bool), &(Part, bool))| {
                if *descending { b.cmp(a) } else { a.cmp(b) }
            };
            let differing = keys(left).iter().zip(keys(right)).map(compare).find(|order| order.is_ne());
            differing.unwrap_or(Ordering::Equal).then(left.cmp(&right))
        });
    }
}
