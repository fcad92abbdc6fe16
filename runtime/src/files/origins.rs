//! The physical line of a file on which each of its rows stands, for faults that are found late.

/// Runs of rows on consecutive lines, each as its first row and that row's line. A clean file has one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Origins(Vec<(usize, usize)>);

impl Origins {
    /// For rows whose lines ascend.
    pub fn of_batch(rows: usize, line: impl Fn(usize) -> usize) -> Origins {
        let is_one_run = rows > 0 && line(rows - 1) - line(0) == rows - 1;
        (0..if is_one_run { 1 } else { rows }).map(line).collect()
    }

    fn push(&mut self, row: usize, line: usize) {
        if self.0.last().is_none_or(|&(first, start)| start + (row - first) != line) {
            self.0.push((row, line));
        }
    }

    /// Appends a batch that starts at a row and a line.
    pub fn absorb(&mut self, later: &Origins, row: usize, line: usize) {
        later.0.iter().for_each(|&(first, start)| self.push(row + first, line + start));
    }

    /// Both count from 0.
    pub fn line(&self, row: usize) -> usize {
        let (first, start) = self.0[self.0.partition_point(|&(first, _)| first <= row) - 1];
        start + (row - first)
    }
}

impl FromIterator<usize> for Origins {
    fn from_iter<Lines: IntoIterator<Item = usize>>(lines: Lines) -> Origins {
        let mut origins = Origins::default();
        lines.into_iter().enumerate().for_each(|(row, line)| origins.push(row, line));
        origins
    }
}
