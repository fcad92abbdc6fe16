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
            ("label" | "logo", 1, 1) => lines.push(self.whole_cell(0)),
            ("scalar", 1, 1) => lines.push(match heading {
                Some(heading) => format!("{heading}: {}", self.whole_cell(0)),
                None => self.whole_cell(0),
            }),
            ("markdown", 1, 1) => {
                lines.extend(heading);
                let source = self.row(0).map(|value| value.to_string()).collect::<String>();
                lines.extend(source.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned()));
            }
            ("tabs" | "menu", 1, columns) => {
                let names: Vec<_> = (0..columns).map(|column| self.whole_cell(column)).collect();
                lines.extend(heading.into_iter().chain([names.join(" | ")]));
            }
            ("assert", ..) => lines.push(format!("{}: passed", heading.as_deref().unwrap_or("assert"))),
            ("summary" | "form" | "upload", 1, _) => {
                lines.extend(heading.into_iter().chain(self.summary_lines()))
            }
            _ => lines.extend(heading.into_iter().chain(self.sketch().unwrap_or_else(|| self.table_lines()))),
        }
        f.write_str(&lines.join("\n"))
    }
}

impl Tile {
    fn whole_cell(&self, column: usize) -> String {
        printable(&self.styled(0, column)).into_owned()
    }

    fn summary_lines(&self) -> Vec<String> {
        let line =
            |(column, (name, _))| vec![String::new(), printable(name).into_owned(), self.whole_cell(column)];
        align(&self.columns().enumerate().map(line).collect::<Vec<_>>(), &[Align::Left; 3])
    }

    fn table_lines(&self) -> Vec<String> {
        if self.columns.is_empty() {
            return Vec::new();
        }
        let (count, columns) = (self.row_count(), 0..self.columns.len());
        let (head, tail) = if count > MAX_ROWS { (HEAD_ROWS, TAIL_ROWS) } else { (count, 0) };
        let mut cells_cut = false;
        let mut cell = |text: &str| {
            cells_cut |= text.chars().nth(MAX_CELL).is_some();
            clipped(text)
        };

        let mut grid: Vec<Vec<String>> = vec![self.columns().map(|(name, _)| cell(name)).collect()];
        for row in (0..head).chain(count - tail..count) {
            grid.push(columns.clone().map(|column| cell(&self.styled(row, column))).collect());
        }
        if tail > 0 {
            grid.insert(1 + head, vec![CUT.to_owned(); columns.len()]);
        }
        grid.insert(1, columns.clone().map(|column| "-".repeat(width(&grid, column).max(1))).collect());

        let mut lines = align(&grid, &columns.map(|column| self.side(column)).collect::<Vec<_>>());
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
    pub(super) fn side(&self, column: usize) -> Align {
        if self.columns[column].ty == "number" { Align::Right } else { Align::Left }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Right,
}

/// The start of a text, made printable.
pub(super) fn clipped(text: &str) -> String {
    match text.char_indices().nth(MAX_CELL) {
        Some((end, _)) => format!("{}{CUT}", printable(&text[..end])),
        None => printable(text).into_owned(),
    }
}

fn width(grid: &[Vec<String>], column: usize) -> usize {
    grid.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0)
}

/// The rows of a grid, with its columns lined up.
pub(super) fn align(grid: &[Vec<String>], sides: &[Align]) -> Vec<String> {
    let widths: Vec<usize> = (0..sides.len()).map(|column| width(grid, column)).collect();
    let line = |cells: &Vec<String>| {
        let mut line = String::new();
        for ((cell, width), side) in cells.iter().zip(&widths).zip(sides) {
            let padding = " ".repeat(width - cell.width());
            let (before, after) = if *side == Align::Right { (&*padding, "") } else { ("", &*padding) };
            let _ = write!(line, "{before}{cell}{after}{GAP}");
        }
        line.trim_end_matches(' ').to_owned()
    };
    grid.iter().map(line).collect()
}
