//! Parses the cells of a column a run at a time: it gathers their first bytes, works on them all in a
//! tight loop, then hands the few that were not plain to a slower function.

use super::cell::{Cell, Head};
use super::dictionary::Dictionary;
use super::spelling::{NO_DATE, short_date, short_number};
use crate::Date;
use crate::engine::lanes::vectorized;

const RUN: usize = 128;

/// Calls `work` on each run of `values`, with the row of its first cell.
#[inline(always)]
fn for_each_run<T: Clone + Default>(values: &mut Vec<T>, rows: usize, mut work: impl FnMut(usize, &mut [T])) {
    values.resize(rows, T::default());
    vectorized(
        #[inline(always)]
        || {
            for (number, run) in values.chunks_mut(RUN).enumerate() {
                work(number * RUN, run);
            }
        },
    );
}

/// What the plain cells of a column say of its decimal mark.
#[derive(Default)]
pub struct Marked {
    /// The cells that only this mark can explain.
    pub votes: usize,
    pub first_row: Option<usize>,
}

pub fn numbers<'a>(
    values: &mut Vec<f64>,
    rows: usize,
    (cell, head): (&impl Fn(usize) -> Cell<'a>, &impl Fn(usize) -> Head),
    mark: u8,
    other: &mut dyn FnMut(usize, &mut Marked) -> f64,
) -> Marked {
    let (mut words, mut lengths, mut marked) = ([0; RUN], [0; RUN], Marked::default());
    for_each_run(
        values,
        rows,
        #[inline(always)]
        |first, run| {
            if cell(first).raw().is_none() {
                let stored = |row| cell(row).stored_number().unwrap_or_else(|| other(row, &mut marked));
                return run.iter_mut().zip((first..).map(stored)).for_each(|(value, number)| *value = number);
            }
            for (row, (word, length)) in (first..first + run.len()).zip(words.iter_mut().zip(&mut lengths)) {
                let head = head(row);
                (*word, *length) = (head.bytes as u64, head.length.into());
            }
            let (mut marks, mut votes, mut others) = (0, 0, 0);
            for (value, (&word, &length)) in run.iter_mut().zip(words.iter().zip(&lengths)) {
                let plain = short_number(word, length, mark);
                *value = plain.value;
                marks += usize::from(plain.has_mark);
                votes += usize::from(plain.has_mark & !plain.could_be_thousands);
                others += usize::from(plain.value.is_nan());
            }
            marked.votes += votes;
            if marks > 0 && marked.first_row.is_none() {
                let has_mark = |&at: &usize| short_number(words[at], lengths[at], mark).has_mark;
                marked.first_row = (0..run.len()).find(has_mark).map(|at| first + at);
            }
            if others > 0 {
                for (row, value) in (first..).zip(run).filter(|(_, value)| value.is_nan()) {
                    *value = other(row, &mut marked);
                }
            }
        },
    );
    marked
}

pub fn dates<'a>(
    values: &mut Vec<Date>,
    rows: usize,
    (cell, head): (&impl Fn(usize) -> Cell<'a>, &impl Fn(usize) -> Head),
    other: &mut dyn FnMut(usize) -> Date,
) {
    let [mut years, mut months, mut days] = [[0; RUN]; 3];
    for_each_run(
        values,
        rows,
        #[inline(always)]
        |first, run| {
            if cell(first).raw().is_none() {
                let stored = |row| if let Cell::Moment(date, _) = cell(row) { date } else { other(row) };
                return run.iter_mut().zip((first..).map(stored)).for_each(|(value, date)| *value = date);
            }
            for at in 0..run.len().min(RUN) {
                let Head { bytes, length } = head(first + at);
                let year = if length == 10 { bytes as u32 } else { 0 };
                (years[at], months[at], days[at]) = (year, (bytes >> 32) as u32, (bytes >> 64) as u32);
            }
            let mut others = 0;
            for (at, value) in (0..RUN).zip(run.iter_mut()) {
                *value = short_date([years[at], months[at], days[at]]);
                others += u32::from(*value == NO_DATE);
            }
            if others > 0 {
                (first..)
                    .zip(run)
                    .filter(|(_, value)| **value == NO_DATE)
                    .for_each(|(row, value)| *value = other(row));
            }
        },
    );
}

pub fn texts(
    codes: &mut Vec<u32>,
    rows: usize,
    head: &impl Fn(usize) -> Head,
    dictionary: &mut Dictionary,
    other: &mut dyn FnMut(usize, &mut Dictionary) -> u32,
) {
    let mut keys = [0; RUN];
    for_each_run(
        codes,
        rows,
        #[inline(always)]
        |first, run| {
            (first..first + run.len())
                .zip(&mut keys)
                .for_each(|(row, key)| *key = Dictionary::key(head(row)));
            if !dictionary.guess(&keys, run) {
                for (row, code) in (first..).zip(run).filter(|(_, code)| **code == Dictionary::UNKNOWN) {
                    *code = other(row, dictionary);
                }
            }
        },
    );
}
