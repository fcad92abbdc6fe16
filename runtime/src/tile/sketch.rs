//! Charts as a few lines of text.

use std::ops::Range;

use super::bins::{Bins, extent};
use super::text::{Align, align, clipped};
use super::{Tile, printable};
use crate::value::number_text;

const BAR_WIDTH: usize = 30;
const MAX_BARS: usize = 30;
const MAX_BINS: usize = 12;
const PLOT_WIDTH: usize = 60;
const PLOT_HEIGHT: usize = 10;
const MARKS: [char; 6] = ['•', '×', '+', 'o', '*', '#'];

impl Tile {
    /// None if the tile is no chart. A sliced chart shows its first slice.
    pub(super) fn sketch(&self) -> Option<Vec<String>> {
        let rows = self.rows_of_slice(0);
        let mut lines = match self.kind() {
            "barchart" | "piechart" | "treemap" | "linechart" | "plot" | "scatter" | "chart"
                if rows.is_empty() =>
            {
                vec!["(no rows)".to_owned()]
            }
            "barchart" | "piechart" | "treemap" => self.bars(rows),
            "histogram" => bin_lines(&self.bins(rows, MAX_BINS)?),
            "linechart" => self.sparklines(rows),
            "plot" | "scatter" | "chart" => self.points(rows),
            _ => return None,
        };
        if let (true, [first, ..]) = (self.is_sliced(), &self.look.board.slices[..]) {
            let (title, count) = (printable(&first.title), self.look.board.slices.len());
            lines.push(format!("(slice {title}, the first of {count}; `--html` shows the others)"));
        }
        Some(lines)
    }

    /// With no style to round it, an end keeps its whole part and about six digits.
    fn axis_end(&self, end: f64, row: usize, column: usize) -> String {
        let styled = self.styled_number(end, row, column);
        if styled != number_text(end) {
            return styled;
        }
        number_text(if end.abs() >= 1e5 { end.round() } else { format!("{end:.5e}").parse().unwrap_or(end) })
    }

    /// A table, with a bar for its first series.
    fn bars(&self, rows: Range<usize>) -> Vec<String> {
        let (keys, items) = self.keys_and_items();
        let columns: Vec<usize> = match self.kind() {
            "treemap" => (items.start + 1..items.end).rev().chain([items.start]).collect(),
            _ => (keys.start..items.end).collect(),
        };
        let size = |row| self.number(row, items.start).unwrap_or(0.0);
        let shown = rows.clone().take(MAX_BARS);
        let longest = shown.clone().map(|row| size(row).abs()).fold(0.0, f64::max);
        let mut grid = vec![columns.iter().map(|&column| clipped(&self.columns[column].name)).collect()];
        for row in shown {
            let cells = columns.iter().map(|&column| clipped(&self.styled(row, column)));
            grid.push(cells.chain([bar(size(row), longest)]).collect());
        }
        let sides: Vec<_> = columns.iter().map(|&column| self.side(column)).chain([Align::Left]).collect();
        let mut lines = align(&grid, &sides);
        if rows.len() > MAX_BARS {
            lines.push(format!("({MAX_BARS} of {} rows shown; `--format json` prints them all)", rows.len()));
        }
        lines
    }

    /// One line for each series. Where rows outnumber the characters, each stands for a mean.
    fn sparklines(&self, rows: Range<usize>) -> Vec<String> {
        let (keys, items) = self.keys_and_items();
        let line = |column: usize| {
            let values: Vec<f64> = rows.clone().filter_map(|row| self.number(row, column)).collect();
            let (low, high) = extent(values.iter().copied()).unwrap_or_default();
            let means = (values.chunks(values.len().div_ceil(PLOT_WIDTH).max(1)))
                .map(|chunk| chunk.iter().map(|value| value / chunk.len() as f64).sum());
            let levels =
                means.map(|mean| ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][step(mean, (low, high), 8)]);
            let [low, high] = [low, high].map(|end| self.axis_end(end, rows.start, column));
            vec![clipped(&self.columns[column].name), levels.collect(), clipped(&format!("{low} to {high}"))]
        };
        let mut lines = align(&items.map(line).collect::<Vec<_>>(), &[Align::Left; 3]);
        let [first, last] = [rows.start, rows.end - 1].map(|row| self.styled(row, keys.start));
        lines.push(format!("({first} to {last})"));
        lines
    }

    fn points(&self, rows: Range<usize>) -> Vec<String> {
        let (keys, items) = self.keys_and_items();
        let x = if self.kind() == "chart" { keys.start } else { items.start };
        let series = x + 1..items.end;
        let points = || {
            let point = |row, column| Some((column, self.number(row, x)?, self.number(row, column)?));
            series.clone().flat_map({
                let rows = rows.clone();
                move |column| rows.clone().filter_map(move |row| point(row, column))
            })
        };
        let across = extent(points().map(|(_, x, _)| x)).unwrap_or_default();
        let up = extent(points().map(|(_, _, y)| y)).unwrap_or_default();
        let mark = |column: usize| MARKS[(column - series.start) % MARKS.len()];
        let mut canvas = [[' '; PLOT_WIDTH]; PLOT_HEIGHT];
        for (column, x, y) in points() {
            canvas[PLOT_HEIGHT - 1 - step(y, up, PLOT_HEIGHT)][step(x, across, PLOT_WIDTH)] = mark(column);
        }
        let line = |dots: &[char; PLOT_WIDTH]| vec![String::new(), ['│'].iter().chain(dots).collect()];
        let mut grid: Vec<Vec<String>> = canvas.iter().map(line).collect();
        for (line, end) in [(0, up.1), (PLOT_HEIGHT - 1, up.0)] {
            grid[line][0] = clipped(&self.axis_end(end, rows.start, series.start));
        }
        let [left, right] = [across.0, across.1].map(|end| {
            let row = rows.clone().find(|&row| self.number(row, x) == Some(end));
            let row = row.unwrap_or(rows.start);
            clipped(&if self.columns[x].ty == "number" {
                self.axis_end(end, row, x)
            } else {
                self.styled(row, x)
            })
        });
        let name = |column: usize| clipped(&self.columns[column].name);
        let legend: Vec<_> =
            series.clone().map(|column| format!("{} {}", mark(column), name(column))).collect();
        grid.push(vec![String::new(), format!("└{}", "─".repeat(PLOT_WIDTH))]);
        grid.push(vec![String::new(), format!("{} from {left} to {right}   {}", name(x), legend.join("  "))]);
        align(&grid, &[Align::Right, Align::Left])
    }
}

fn bin_lines(bins: &Bins) -> Vec<String> {
    let Some(&most) = bins.counts.iter().max() else { return vec!["(no rows)".to_owned()] };
    let edge = |bin: usize| number_text(((bins.low / bins.width).round() + bin as f64) * bins.width);
    let line = |(bin, &count): (usize, &usize)| {
        let range = if bins.exact { edge(bin) } else { format!("{} to {}", edge(bin), edge(bin + 1)) };
        vec![range, count.to_string(), bar(count as f64, most as f64)]
    };
    let grid: Vec<_> = bins.counts.iter().enumerate().map(line).collect();
    align(&grid, &[Align::Right, Align::Right, Align::Left])
}

/// Which of `steps` equal parts of a range holds the value.
fn step(value: f64, (low, high): (f64, f64), steps: usize) -> usize {
    (((value - low) / (high - low) * steps as f64) as usize).min(steps - 1)
}

/// A negative value has a shaded bar.
fn bar(value: f64, longest: f64) -> String {
    let eighths = (value.abs() / longest * (BAR_WIDTH * 8) as f64).round() as usize;
    if value < 0.0 {
        return "░".repeat(eighths.div_ceil(8));
    }
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}
