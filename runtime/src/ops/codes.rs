//! Turns keys of any type into small integers in the same order, which is all that grouping and
//! sorting look at.

use std::hash::Hash;

use hashbrown::HashMap;
use rayon::slice::ParallelSliceMut;

use crate::engine::lanes::vectorized;
use crate::engine::{Lines, Shared, Word, fill_chunks, map_chunks};
use crate::library::{max, min};
use crate::value::{NONE, Slice, View};
use crate::with_words;

/// A code for each live line, below `bound`. Other lines have 0.
pub(super) struct Codes {
    pub of_line: Vec<u32>,
    pub bound: usize,
}

/// Past this bound, a table with an entry for each code would outweigh the lines.
pub(super) fn widest(lines: Lines) -> usize {
    (4 * lines.count + 1024).min(u32::MAX as usize)
}

/// Adding this rounds a number under 2^51 to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The extremes of some keys, and whether they are whole numbers.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    high: f64,
    /// Zero if all are whole.
    fractions: f64,
}

impl Span {
    const EMPTY: Span = Span { low: f64::INFINITY, high: f64::NEG_INFINITY, fractions: 0.0 };

    #[inline(always)]
    fn of<W: Word>(values: &[W]) -> Span {
        // One result for each position of eight lets the loop run in vector registers.
        let (mut lows, mut highs, mut fractions) = ([Span::EMPTY.low; 8], [Span::EMPTY.high; 8], [0.0; 8]);
        let mut take = |some: &[W]| {
            for (at, value) in some.iter().enumerate() {
                let number = value.number();
                (lows[at], highs[at]) = (min(lows[at], number), max(highs[at], number));
                fractions[at] += (number + ROUNDER - ROUNDER - number).abs();
            }
        };
        let (eights, rest) = values.as_chunks::<8>();
        eights.iter().for_each(|eight| take(eight));
        take(rest);
        (0..8)
            .map(|at| Span { low: lows[at], high: highs[at], fractions: fractions[at] })
            .fold(Span::EMPTY, Span::join)
    }

    fn join(self, other: Span) -> Span {
        let fractions = self.fractions + other.fractions;
        Span { low: min(self.low, other.low), high: max(self.high, other.high), fractions }
    }
}

impl Codes {
    fn from_fn(lines: Lines, bound: usize, code: impl Fn(usize) -> u32 + Sync) -> Codes {
        let mut of_line = vec![0; lines.count];
        fill_chunks(&mut of_line, &|first, chunk| {
            for (line, cell) in (first..).zip(chunk) {
                if lines.is_live(line) {
                    *cell = code(line);
                }
            }
        });
        Codes { of_line, bound }
    }

    pub fn of(lines: Lines, key: View) -> Codes {
        if let Some(via) = key.via.filter(|_| key.values.len() <= lines.count) {
            // A dictionary or a broadcast: each value is looked at once, however many lines share it.
            let values = Codes::of(Lines::all(key.values.len()), View { via: None, ..key });
            return Codes::from_fn(lines, values.bound, |line| values.of_line[via[line] as usize]);
        }
        with_words!(
            key.values,
            |values| match key.via {
                None => Codes::of_words(lines, values),
                Some(via) => Codes::of_words(lines, &gather_live(lines, values, via)),
            },
            |texts| Codes::by_hashing(lines, &|line| texts[key.position(line)].as_str())
        )
    }

    /// The codes of several keys, compared from left to right.
    pub fn of_all(lines: Lines, keys: &[View]) -> Codes {
        let codes = keys.iter().map(|&key| Codes::of(lines, key));
        codes.reduce(|left, right| left.then(lines, right)).unwrap_or_else(|| Codes::from_fn(lines, 1, |_| 0))
    }

    fn of_words<W: Word + Sync>(lines: Lines, values: &[W]) -> Codes {
        let spans = map_chunks(lines.count, &|chunk| match lines.live {
            None => vectorized(
                #[inline(always)]
                || Span::of(&values[chunk]),
            ),
            Some(live) => {
                Span::of(&chunk.filter(|&line| live[line]).map(|line| values[line]).collect::<Vec<_>>())
            }
        });
        let Span { low, high, fractions } = spans.into_iter().fold(Span::EMPTY, Span::join);
        if fractions == 0.0 && low <= high && high - low < widest(lines) as f64 && high.abs() < 1e15 {
            let mut of_line = vec![0; lines.count];
            fill_chunks(&mut of_line, &|first, chunk| {
                let code = |value: &W| (value.number() - low + ROUNDER).to_bits() as u32;
                chunk.iter_mut().zip(&values[first..]).for_each(|(cell, value)| *cell = code(value));
                let live = lines.live.map_or(&[][..], |live| &live[first..]);
                chunk.iter_mut().zip(live).for_each(|(cell, &live)| *cell *= u32::from(live));
            });
            return Codes { of_line, bound: (high - low) as usize + 1 };
        }
        Codes::of_sparse(lines, &|line| values[line].word())
    }

    fn of_sparse(lines: Lines, word: &dyn Fn(usize) -> u64) -> Codes {
        let mut sample: Vec<u64> = lines.iter().step_by(lines.count / 8192 + 1).map(word).collect();
        let sampled = sample.len();
        sample.sort_unstable();
        sample.dedup();
        if lines.count < 1 << 16 || sampled - sample.len() > 64 {
            return Codes::by_hashing(lines, word);
        }
        // Nearly every value is distinct, so hashing would only delay the sort.
        let mut sorted: Vec<(u64, u32)> = lines.iter().map(|line| (word(line), line as u32)).collect();
        sorted.par_sort_unstable_by_key(|&(word, _)| word);
        let mut codes = Codes { of_line: vec![0; lines.count], bound: 0 };
        for run in sorted.chunk_by(|a, b| a.0 == b.0) {
            run.iter().for_each(|&(_, line)| codes.of_line[line as usize] = codes.bound as u32);
            codes.bound += 1;
        }
        codes
    }

    fn by_hashing<K: Hash + Ord + Copy>(lines: Lines, key: &dyn Fn(usize) -> K) -> Codes {
        let (mut seen, mut of_line) = (HashMap::new(), vec![0; lines.count]);
        for line in lines.iter() {
            let next = seen.len() as u32;
            of_line[line] = *seen.entry(key(line)).or_insert(next);
        }
        let mut distinct: Vec<(K, u32)> = seen.into_iter().collect();
        distinct.sort_unstable();
        let mut ranks = vec![0; distinct.len()];
        (0..).zip(&distinct).for_each(|(rank, &(_, arrival))| ranks[arrival as usize] = rank);
        Codes { of_line, bound: ranks.len() }.renumbered(lines, &ranks, ranks.len())
    }

    fn renumbered(mut self, lines: Lines, new_codes: &[u32], bound: usize) -> Codes {
        fill_chunks(&mut self.of_line, &|first, chunk| {
            for (line, code) in (first..).zip(chunk) {
                if lines.is_live(line) {
                    *code = new_codes[*code as usize];
                }
            }
        });
        Codes { bound, ..self }
    }

    /// The same order, with no code left unused; and the first line of each code.
    pub fn dense(self, lines: Lines) -> (Codes, Vec<u32>) {
        let firsts = Shared::nones(self.bound);
        // Going through the table in step, the threads seldom have a first line to take back.
        for stretch in (0..lines.count).step_by(1 << 20) {
            map_chunks((lines.count - stretch).min(1 << 20), &|chunk| {
                for line in (stretch + chunk.start..stretch + chunk.end).filter(|&line| lines.is_live(line)) {
                    firsts.lower(self.of_line[line] as usize, line as u32);
                }
            });
            // Few codes are all met early, and looking costs little beside a stretch.
            if self.bound < 1 << 17 && (0..self.bound).all(|code| firsts.get(code) != NONE) {
                break;
            }
        }
        let mut firsts = firsts.into_vec();
        if !firsts.contains(&NONE) {
            return (self, firsts);
        }
        let mut count = 0;
        let rank = |&first: &u32| {
            let next = count + u32::from(first != NONE);
            std::mem::replace(&mut count, next)
        };
        let ranks: Vec<u32> = firsts.iter().map(rank).collect();
        firsts.retain(|&first| first != NONE);
        (self.renumbered(lines, &ranks, firsts.len()), firsts)
    }

    pub fn descending(self, lines: Lines) -> Codes {
        let bound = self.bound;
        self.renumbered(lines, &(0..bound as u32).rev().collect::<Vec<_>>(), bound)
    }

    /// Breaks the ties of these codes by `minor`.
    pub fn then(self, lines: Lines, minor: Codes) -> Codes {
        let pair =
            |line: usize| u64::from(self.of_line[line]) * minor.bound as u64 + u64::from(minor.of_line[line]);
        match self.bound.checked_mul(minor.bound).filter(|&bound| bound <= widest(lines)) {
            Some(bound) => Codes::from_fn(lines, bound, |line| pair(line) as u32),
            None => Codes::of_sparse(lines, &pair),
        }
    }
}

fn gather_live<W: Copy + Default>(lines: Lines, values: &[W], via: &[u32]) -> Vec<W> {
    let value = |line: usize| if lines.is_live(line) { values[via[line] as usize] } else { W::default() };
    (0..lines.count).map(value).collect()
}
