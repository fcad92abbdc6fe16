//! Finds the line that has a key. A key of several parts is found one part at a time.

use hashbrown::{Equivalent, HashMap};

use super::{Lines, gather};
use crate::value::{Cell, Flagset, NONE, Slice, Text, View};
use crate::{Date, Month, Week};

#[derive(Debug)]
pub struct Index {
    levels: Vec<Level>,
}

/// Maps one part of a key, with the first line that shares the parts before it, to the first line
/// that shares this part too.
#[derive(Debug)]
enum Level {
    /// A first part that is a whole number in a narrow range needs no hashing.
    Dense {
        low: i64,
        lines: Vec<u32>,
    },
    Words(HashMap<(u32, u64), u32>),
    Texts(HashMap<(u32, Text), u32>),
}

/// A value that fits in a machine word.
pub trait Word: Copy {
    /// Equal values give equal words, and ordered values ordered words.
    fn word(self) -> u64;
    fn whole(self) -> Option<i64>;
    /// The value as a number in the same order, or NaN.
    fn number(self) -> f64;
}

impl Word for f64 {
    #[inline]
    fn word(self) -> u64 {
        // Adding zero turns -0 into 0.
        let bits = (self + 0.0).to_bits();
        if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
    }

    #[inline]
    fn whole(self) -> Option<i64> {
        let whole = self as i64;
        (whole as f64 == self && self.abs() < 1e18).then_some(whole)
    }

    #[inline]
    fn number(self) -> f64 {
        self
    }
}

macro_rules! whole_words {
    ($($ty:ty: |$value:ident| $whole:expr),*) => {$(
        impl Word for $ty {
            #[inline]
            fn word(self) -> u64 {
                let $value = self;
                i64::from($whole) as u64 ^ 1 << 63
            }

            #[inline]
            fn whole(self) -> Option<i64> {
                let $value = self;
                Some(i64::from($whole))
            }

            #[inline]
            fn number(self) -> f64 {
                let $value = self;
                f64::from($whole)
            }
        }
    )*};
}

whole_words!(bool: |on| on, u32: |line| line, Date: |day| day.0, Week: |week| week.0, Month: |month| month.0);

impl Word for Flagset {
    fn word(self) -> u64 {
        self.0
    }

    fn whole(self) -> Option<i64> {
        None
    }

    fn number(self) -> f64 {
        f64::NAN
    }
}

/// Runs one piece of generic code on the values of a key column, unless they are texts.
#[doc(hidden)]
#[macro_export]
macro_rules! with_words {
    ($slice:expr, |$values:ident| $words:expr, |$texts:ident| $on_texts:expr) => {
        match $slice {
            Slice::Number($values) => $words,
            Slice::Boolean($values) => $words,
            Slice::Date($values) => $words,
            Slice::Week($values) => $words,
            Slice::Month($values) => $words,
            Slice::Flagset($values) => $words,
            Slice::Line($values) => $words,
            Slice::Text($texts) => $on_texts,
            _ => unreachable!("the compiler lets no other type be a key"),
        }
    };
}

/// A part of a key, as a kernel holds it.
pub trait Key {
    fn find(&self, index: &Index, level: usize, before: u32) -> u32;
}

impl<W: Word> Key for W {
    #[inline]
    fn find(&self, index: &Index, level: usize, before: u32) -> u32 {
        match index.levels.get(level) {
            Some(Level::Dense { low, lines }) => {
                self.whole().and_then(|whole| lines.get((whole - low) as usize)).copied().unwrap_or(NONE)
            }
            _ => index.find_word(level, before, self.word()),
        }
    }
}

#[derive(Hash)]
struct BorrowedText<'a>(u32, &'a str);

impl Equivalent<(u32, Text)> for BorrowedText<'_> {
    fn equivalent(&self, (before, text): &(u32, Text)) -> bool {
        self.0 == *before && self.1 == text.as_str()
    }
}

impl Key for Text {
    fn find(&self, index: &Index, level: usize, before: u32) -> u32 {
        match index.levels.get(level) {
            Some(Level::Texts(lines)) => lines.get(&BorrowedText(before, self)).copied().unwrap_or(NONE),
            _ => NONE,
        }
    }
}

impl Index {
    pub(super) fn empty() -> &'static Index {
        static EMPTY: Index = Index { levels: Vec::new() };
        &EMPTY
    }

    pub(crate) fn new(lines: Lines, keys: &[View]) -> Index {
        let mut firsts = vec![0; lines.count];
        let level = |(number, key): (usize, &View)| {
            with_words!(
                key.values,
                |values| {
                    // One pass whose loads overlap, on every thread, spares the next ones their cache misses.
                    let gathered = key.via.map(|via| gather(key.values, via));
                    let values = gathered.as_ref().map_or(values, |column| Cell::slice(column.as_slice()));
                    let dense = (number == 0).then(|| dense(lines, values, &mut firsts));
                    let hashed = || Level::Words(hashed(lines, &|line| values[line].word(), &mut firsts));
                    dense.flatten().unwrap_or_else(hashed)
                },
                |texts| Level::Texts(hashed(lines, &|line| texts[key.position(line)].clone(), &mut firsts))
            )
        };
        Index { levels: keys.iter().enumerate().map(level).collect() }
    }

    fn find_word(&self, level: usize, before: u32, word: u64) -> u32 {
        match self.levels.get(level) {
            Some(Level::Words(lines)) => lines.get(&(before, word)).copied().unwrap_or(NONE),
            _ => NONE,
        }
    }
}

fn dense<W: Word>(lines: Lines, values: &[W], firsts: &mut [u32]) -> Option<Level> {
    let whole = |line: usize| values[line].whole();
    let widen = |(low, high): (i64, i64), line| whole(line).map(|key| (low.min(key), high.max(key)));
    let (low, high) = lines.iter().try_fold((i64::MAX, i64::MIN), widen)?;
    let width =
        usize::try_from(high.checked_sub(low)?).ok().filter(|&width| width < 8 * lines.count + 1024)?;
    let mut table = vec![NONE; width + 1];
    for line in lines.iter() {
        let first = &mut table[(whole(line)? - low) as usize];
        *first = (*first).min(line as u32);
        firsts[line] = *first;
    }
    Some(Level::Dense { low, lines: table })
}

fn hashed<K: std::hash::Hash + Eq>(
    lines: Lines,
    key: &dyn Fn(usize) -> K,
    firsts: &mut [u32],
) -> HashMap<(u32, K), u32> {
    let mut table = HashMap::new();
    for line in lines.iter() {
        firsts[line] = *table.entry((firsts[line], key(line))).or_insert(line as u32);
    }
    table
}
