//! Turns keys of any type into small integers in the same order, which is all that grouping and
//! sorting look at.

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::HashMap;
use rayon::slice::ParallelSliceMut;

use crate::engine::{Lines, Word, fill_chunks, map_chunks};
use crate::value::{Slice, View};
use crate::with_words;

/// A code for each live line, below `bound`. Other lines have 0.
pub(super) struct Codes {
    pub of_line: Vec<u32>,
    pub bound: usize,
}

/// Past this bound, a table with an entry for each code would outweigh the lines.
fn widest(lines: Lines) -> usize {
    (4 * lines.count + 1024).min(u32::MAX as usize)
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
        let widen = |(low, high): (i64, i64), (least, most): (i64, i64)| (low.min(least), high.max(most));
        let extremes = map_chunks(lines.count, &|chunk| {
            let mut wholes = chunk.filter(|&line| lines.is_live(line)).map(|line| values[line].whole());
            wholes.try_fold((i64::MAX, i64::MIN), |range, whole| {
                whole.map(|whole| widen(range, (whole, whole)))
            })
        });
        let range =
            extremes.into_iter().try_fold((i64::MAX, i64::MIN), |all, chunk| Some(widen(all, chunk?)));
        match range {
            Some((low, high)) if low <= high && high - low < widest(lines) as i64 => {
                let code = |line: usize| values[line].whole().map_or(0, |whole| (whole - low) as u32);
                Codes::from_fn(lines, (high - low + 1) as usize, code)
            }
            _ => Codes::of_sparse(lines, &|line| values[line].word()),
        }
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

    /// The same order, with no code left unused.
    pub fn dense(self, lines: Lines) -> Codes {
        let used: Vec<AtomicBool> = (0..self.bound).map(|_| AtomicBool::new(false)).collect();
        map_chunks(lines.count, &|chunk| {
            for line in chunk.filter(|&line| lines.is_live(line)) {
                // Testing first spares the cores from fighting over the cache line.
                let flag = &used[self.of_line[line] as usize];
                if !flag.load(Relaxed) {
                    flag.store(true, Relaxed);
                }
            }
        });
        let mut count = 0;
        let rank = |flag: &AtomicBool| {
            let next = count + u32::from(flag.load(Relaxed));
            std::mem::replace(&mut count, next)
        };
        let ranks: Vec<u32> = used.iter().map(rank).collect();
        if count as usize == self.bound { self } else { self.renumbered(lines, &ranks, count as usize) }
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
