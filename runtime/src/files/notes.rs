//! What parsing saw besides the values: faults, and the evidence for each reading.

/// A cell or a cause, and its physical line from 0.
#[derive(Debug, Clone)]
pub struct Sample {
    pub line: usize,
    pub text: String,
}

/// How often something happened, and where first.
#[derive(Debug, Default)]
pub struct Incidents {
    pub count: usize,
    pub first: Option<Sample>,
}

impl Incidents {
    pub fn add(&mut self, line: usize, text: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.as_ref().is_none_or(|first| line < first.line) {
            self.first = Some(Sample { line, text: text() });
        }
    }

    /// Adds those of a later batch, which starts at `line`.
    pub fn absorb(&mut self, later: Incidents, line: usize) {
        self.count += later.count;
        self.first =
            self.first.take().or(later.first.map(|first| Sample { line: line + first.line, ..first }));
    }
}

/// One of the two ways to read a column of numbers or of dates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Reading {
    /// A decimal point, or the day before the month.
    #[default]
    First,
    /// A decimal comma, or the month before the day.
    Second,
}

#[derive(Debug, Default)]
pub struct Notes {
    /// For each reading, the cells that only it can parse.
    pub votes: [usize; 2],
    /// Cells on which the readings differ. Only the first is of use.
    pub differences: Incidents,
    pub has_comma: bool,
    /// Cells that are not empty, and that the reading in use cannot parse.
    pub bad: Incidents,
    /// Empty cells, unless the column is text or optional.
    pub missing: Incidents,
    /// The positions of the values whose lines are to be dropped.
    pub dropped: Vec<u32>,
}

impl Notes {
    /// Takes note of a cell, given what each reading makes of it.
    pub fn weigh<T: PartialEq>(&mut self, line: usize, cell: &str, readings: &[Option<T>; 2]) {
        if readings[0] != readings[1] {
            self.differences.add(line, || cell.to_owned());
            self.has_comma |= cell.contains(',');
            self.votes[0] += usize::from(readings[1].is_none());
            self.votes[1] += usize::from(readings[0].is_none());
        }
    }

    /// The other fields change only with one of these.
    pub fn is_empty(&self) -> bool {
        self.differences.count + self.bad.count + self.missing.count == 0
    }

    pub fn winner(&self) -> Option<Reading> {
        let [first, second] = self.votes;
        (first != second).then_some(if first > second { Reading::First } else { Reading::Second })
    }

    /// Adds those of a later batch, which starts at this physical line and this value.
    pub fn absorb(&mut self, later: Notes, line: usize, position: usize) {
        self.votes = [self.votes[0] + later.votes[0], self.votes[1] + later.votes[1]];
        self.differences.absorb(later.differences, line);
        self.has_comma |= later.has_comma;
        self.bad.absorb(later.bad, line);
        self.missing.absorb(later.missing, line);
        self.dropped.extend(later.dropped.iter().map(|&dropped| (position + dropped as usize) as u32));
    }
}
