//! Tiles as aligned text for a terminal.

use std::borrow::Cow;
use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Tile;

/// A longer table shows its first `HEAD_ROWS` and its last `TAIL_ROWS`.
const MAX_ROWS: usize = 50;
const HEAD_ROWS: usize = 30;
const TAIL_ROWS: usize = 10;
/// The most characters that a cell of a table shows.
const MAX_CELL: usize = 80;
const GAP: &str = "  ";
const CUT: &str = "…";

/// The text with an escape in place of each character that a terminal would obey rather than show.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_obeyed =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_obeyed) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_obeyed(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

impl fmt::Display for Tile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        let title = printable(&self.title);
        let heading = (!title.is_empty()).then(|| title.to_string());
        // A sliced tile has more rows or columns than its kind usually has, and prints as a table.
        match (self.kind(), self.row_count(), self.columns.len()) {
            ("label", 1, 1) => lines.push(self.whole_cell(0)),
            ("scalar", 1, 1) => lines.push(match heading {
                Some(heading) => format!("{heading}: {}", self.whole_cell(0)),
                None => self.whole_cell(0),
            }),
            ("markdown", 1, 1) => {
                lines.extend(heading);
                let source = self.row(0).map(|value| value.to_string()).collect::<String>();
                lines.extend(source.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned()));
            }
            ("summary", 1, _) => lines.extend(heading.into_iter().chain(self.summary_lines())),
            _ => lines.extend(heading.into_iter().chain(self.table_lines())),
        }
        f.write_str(&lines.join("\n"))
    }
}

impl Tile {
    fn whole_cell(&self, column: usize) -> String {
        self.get(0, column).map_or_else(String::new, |value| printable(&value.to_string()).into_owned())
    }

    fn summary_lines(&self) -> Vec<String> {
        let names: Vec<_> = self.columns().map(|(name, _)| printable(name)).collect();
        let width = names.iter().map(|name| name.width()).max().unwrap_or(0);
        let line = |(column, name): (usize, &Cow<'_, str>)| {
            format!("{GAP}{name}{}{GAP}{}", " ".repeat(width - name.width()), self.whole_cell(column))
        };
        names.iter().enumerate().map(line).collect()
    }

    fn table_lines(&self) -> Vec<String> {
        if self.columns.is_empty() {
            return Vec::new();
        }
        let count = self.row_count();
        let (head, tail) = if count > MAX_ROWS { (HEAD_ROWS, TAIL_ROWS) } else { (count, 0) };
        let mut cells_cut = false;
        let mut cell = |text: &str| match text.char_indices().nth(MAX_CELL) {
            Some((end, _)) => {
                cells_cut = true;
                format!("{}{CUT}", printable(&text[..end]))
            }
            None => printable(text).into_owned(),
        };

        let mut grid: Vec<Vec<String>> = vec![self.columns().map(|(name, _)| cell(name)).collect()];
        for row in (0..head).chain(count - tail..count) {
            grid.push(self.row(row).map(|value| cell(&value.to_string())).collect());
        }
        if tail > 0 {
            grid.insert(1 + head, vec![CUT.to_owned(); self.columns.len()]);
        }
        let widths: Vec<usize> = (0..self.columns.len())
            .map(|column| grid.iter().map(|row| row[column].width()).fold(1, usize::max))
            .collect();
        grid.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());

        let mut lines: Vec<String> = grid.iter().map(|row| self.aligned(row, &widths)).collect();
        if count == 0 {
            lines.push("(no rows)".to_owned());
        } else if tail > 0 {
            lines.push(format!("({} of {count} rows shown; `--format json` prints them all)", head + tail));
        }
        if cells_cut {
            lines.push(format!("(cells cut at {MAX_CELL} characters; `--format json` prints them whole)"));
        }
        lines
    }

    /// Numbers go to the right of their column, and the rest to the left.
    fn aligned(&self, cells: &[String], widths: &[usize]) -> String {
        let mut line = String::new();
        for ((cell, width), column) in cells.iter().zip(widths).zip(&self.columns) {
            let padding = width - cell.width();
            let (before, after) = if column.ty == "number" { (padding, 0) } else { (0, padding) };
            let _ = write!(line, "{:before$}{cell}{:after$}{GAP}", "", "");
        }
        line.truncate(line.trim_end_matches(' ').len());
        line
    }
}
