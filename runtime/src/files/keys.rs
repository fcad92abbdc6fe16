//! Holds the keys of a loaded table to their dimensions and enums.

use super::loaded::{Loaded, Values};
use crate::engine::{Index, Key, Lines, fill_chunks};
use crate::library::quoted;
use crate::value::{NONE, Slice, View};
use crate::{Failure, Value, fail, with_words};

/// A column that is a dimension or an enum.
pub struct KeyColumn<'a> {
    pub column: usize,
    pub name: &'a str,
    /// For each file, whether a line with a bad key is dropped.
    pub lenient: Vec<bool>,
}

/// For each of the values, the line of the index that has it, or none.
fn find(index: &Index, values: Slice) -> Vec<u32> {
    fn each<K: Key + Sync>(index: &Index, values: &[K]) -> Vec<u32> {
        let mut lines = vec![NONE; values.len()];
        fill_chunks(&mut lines, &|first, lines| {
            lines.iter_mut().zip(&values[first..]).for_each(|(line, value)| *line = value.find(index, 0, 0))
        });
        lines
    }
    with_words!(values, |words| each(index, words), |texts| each(index, texts))
}

impl Loaded {
    fn key(&self, column: usize) -> View<'_> {
        self.columns[column].as_ref().expect("a key that is checked was parsed").view()
    }

    /// For each value that a column stores, its line in the index. Texts are stored once each,
    /// and a column that was not parsed stores none.
    pub fn lines_in(&self, column: usize, index: &Index) -> Vec<u32> {
        self.columns[column].as_ref().map_or_else(Vec::new, |values| find(index, values.view().values))
    }

    /// Fails on the lines that [`Self::lines_in`] did not find, or drops them. `set` names what lacks them.
    pub fn reject_unknown(&mut self, key: &KeyColumn, found: &[u32], set: &str) -> Result<(), Failure> {
        if !found.contains(&NONE) {
            return Ok(());
        }
        let values = self.key(key.column);
        let unknown = (0..self.lines).filter(|&line| found[values.position(line)] == NONE).collect();
        self.reject(key, unknown, &format!("not found in {set}"), "Correct the cell, add the value there")
    }

    /// Fails on the lines that repeat an earlier one's value, or drops them.
    pub fn reject_repeats(&mut self, key: &KeyColumn, dimension: &str) -> Result<(), Failure> {
        if let Some(Values::Coded { distinct, .. }) = &self.columns[key.column]
            && distinct.len() == self.lines
        {
            return Ok(());
        }
        let values = self.key(key.column);
        let firsts = self.lines_in(key.column, &Index::new(Lines::all(self.lines), &[values]));
        let repeats =
            (0..self.lines).filter(|&line| firsts[values.position(line)] as usize != line).collect();
        let fault = format!("is a duplicate value in dimension '{dimension}'");
        self.reject(key, repeats, &fault, "Remove one of the lines")
    }

    fn reject(
        &mut self,
        key: &KeyColumn,
        lines: Vec<usize>,
        fault: &str,
        remedy: &str,
    ) -> Result<(), Failure> {
        let (mut rest, mut warnings) = (&lines[..], Vec::new());
        for (file, &lenient) in self.files.iter().zip(&key.lenient) {
            let own =
                rest.split_off(..rest.partition_point(|&line| line < file.lines.end)).unwrap_or_default();
            let Some(&first) = own.first() else { continue };
            let values = self.key(key.column);
            let cell = values.values.gather(&[values.position(first) as u32]);
            let fault = format!(
                "{}, line {}, column {}: Key {} {fault}",
                file.path,
                file.origins.line(first - file.lines.start) + 1,
                quoted(key.name),
                quoted(&Value::at(&cell, 0).to_string())
            );
            if !lenient {
                fail!("{fault}.\n{remedy}, or mark the read 'unsafe'.");
            }
            let plural = if own.len() == 1 { "" } else { "s" };
            warnings.push(format!("{fault}. The line is dropped ({} such line{plural}).", own.len()));
        }
        self.warnings.extend(warnings);
        self.drop_lines(&lines.into_iter().map(|line| line as u32).collect::<Vec<_>>());
        Ok(())
    }
}
