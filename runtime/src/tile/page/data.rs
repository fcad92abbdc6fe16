//! The JSON that a page draws, cut to a size that a browser opens at once.

use std::io::{Result, Write};
use std::ops::Range;

use super::{Page, outline};
use crate::tile::json::{list, number, string, value};
use crate::tile::look::{Rule, Setting};
use crate::tile::{Tile, Value};
use crate::value::Column;

/// The most rows that a tile shows at a time.
const MAX_ROWS: usize = 10_000;
const MAX_RECTANGLES: usize = 1_000;
const MAX_SECTORS: usize = 12;
const MAX_BINS: usize = 40;
/// Slices are kept, from the first, until their tiles hold this many cells.
const MAX_SLICED_CELLS: usize = 2_000_000;

pub(super) fn write<W: Write>(out: &mut W, page: Page, tiles: &[Tile]) -> Result<()> {
    let board = tiles.first().map(|tile| tile.look.board.clone()).unwrap_or_default();
    let slices = slices_that_fit(tiles, board.slices.len());
    out.write_all(b"{\"title\": ")?;
    string(out, page.title)?;
    out.write_all(b", \"folder\": ")?;
    string(out, page.data_folder)?;
    write!(out, ", \"sliceCount\": {}, \"slices\": ", board.slices.len())?;
    list(out, "", &board.slices[..slices], |out, slice| {
        list(out, "", [&slice.title].into_iter().chain(&slice.subtitles), |out, text| string(out, text))
    })?;
    out.write_all(b", \"rules\": ")?;
    list(out, "", &board.rules, |out, shared| rule(out, shared, 0, &[], slices))?;
    out.write_all(b", \"tiles\": ")?;
    list(out, "\n", tiles, |out, each| tile(out, each, slices))?;
    out.write_all(b"}")
}

fn slices_that_fit(tiles: &[Tile], count: usize) -> usize {
    let mut cells = 0;
    let has_room = |slice: &usize| {
        let has_room = cells < MAX_SLICED_CELLS;
        let size = |tile: &Tile| tile.rows_of_slice(*slice).len().min(row_limit(tile)) * row_cells(tile);
        cells += tiles.iter().filter(|tile| tile.is_sliced()).map(size).sum::<usize>();
        has_room
    };
    (0..count).take_while(has_room).count()
}

/// How finely a ranvar or a zedfunc is drawn: as a whole tile, or in a cell.
fn outline_points(tile: &Tile) -> usize {
    if matches!(tile.kind(), "scalar" | "histogram") { 400 } else { 32 }
}

fn row_cells(tile: &Tile) -> usize {
    let is_outline = |ty| matches!(ty, "ranvar" | "zedfunc");
    tile.columns.iter().map(|column| if is_outline(column.ty) { outline_points(tile) } else { 1 }).sum()
}

fn row_limit(tile: &Tile) -> usize {
    match tile.kind() {
        "treemap" => MAX_RECTANGLES,
        "piechart" => MAX_SECTORS,
        "histogram" => 1,
        "slicepicker" | "slicetree" => usize::MAX,
        _ => MAX_ROWS,
    }
}

/// The rows that are kept of one slice, and the sum of those that are merged into one shape.
fn kept_rows(tile: &Tile, rows: Range<usize>) -> (Vec<usize>, f64) {
    let limit = row_limit(tile);
    match tile.kind() {
        _ if rows.len() <= limit => (rows.collect(), 0.0),
        "treemap" | "piechart" => {
            let size = |row: &usize| tile.number(*row, tile.keys_and_items().1.start).unwrap_or(0.0);
            let mut rows: Vec<usize> = rows.collect();
            rows.sort_by(|a, b| size(b).total_cmp(&size(a)));
            let rest = rows.split_off(limit - 1).iter().map(size).sum::<f64>();
            rows.sort_unstable();
            (rows, rest.clamp(f64::MIN, f64::MAX))
        }
        "linechart" | "plot" | "scatter" | "chart" => (thinned(tile, rows, limit), 0.0),
        _ => (rows.take(limit).collect(), 0.0),
    }
}

/// Evenly spaced rows. Each layer has its own share, so a short one survives beside a long one.
fn thinned(tile: &Tile, rows: Range<usize>, limit: usize) -> Vec<usize> {
    let lengths: Vec<usize> = match &tile.look.layers {
        Some(layers) => layers.of_row[rows.clone()].chunk_by(|a, b| a == b).map(<[u32]>::len).collect(),
        None => vec![rows.len()],
    };
    let (mut kept, mut start) = (Vec::new(), rows.start);
    for &length in &lengths {
        let count = length.min(limit / lengths.len());
        kept.extend((0..count).map(|index| start + index * (length - 1) / (count - 1).max(1)));
        start += length;
    }
    kept
}

fn tile<W: Write>(out: &mut W, tile: &Tile, slices: usize) -> Result<()> {
    let (keys, items) = tile.keys_and_items();
    write!(out, "{{\"kind\": \"{}\", \"keys\": {}, \"title\": ", tile.kind(), keys.len())?;
    string(out, tile.title())?;
    write!(out, ", \"sliced\": {}, \"views\": [", tile.is_sliced())?;
    let mut rows = Vec::new();
    for slice in 0..if tile.is_sliced() { slices } else { 1 } {
        let all = tile.rows_of_slice(slice);
        let (kept, rest) = kept_rows(tile, all.clone());
        let (comma, start, end) = (if slice > 0 { "," } else { "" }, rows.len(), rows.len() + kept.len());
        write!(out, "{comma}{{\"start\": {start}, \"end\": {end}, \"total\": {}, \"rest\": ", all.len())?;
        number(out, rest)?;
        if let Some(bins) = tile.bins(all, MAX_BINS) {
            out.write_all(b", \"bins\": ")?;
            list(out, "", [bins.low.max(f64::MIN), bins.width], number)?;
            write!(out, ", \"exact\": {}, \"counts\": {:?}", bins.exact, bins.counts)?;
        }
        out.write_all(b"}")?;
        rows.extend(kept);
    }
    out.write_all(b"], \"columns\": ")?;
    list(out, "\n", keys.start..items.end, |out, column| {
        write!(out, "{{\"type\": \"{}\", \"name\": ", tile.columns[column].ty)?;
        string(out, &tile.columns[column].name)?;
        out.write_all(b", \"values\": ")?;
        list(out, "", &rows, |out, &row| match tile.cell(row, column) {
            Value::Ranvar(ranvar) => outline::ranvar(out, ranvar, outline_points(tile)),
            Value::Zedfunc(zedfunc) => outline::zedfunc(out, zedfunc, outline_points(tile)),
            plain => value(out, plain),
        })?;
        out.write_all(b"}")
    })?;
    out.write_all(b", \"rules\": ")?;
    list(out, "", &tile.look.rules, |out, own| rule(out, own, keys.start, &rows, slices))?;
    out.write_all(b"}")
}

/// The page has no column for the slice's title, so it counts columns from `first_column`.
fn rule<W: Write>(
    out: &mut W,
    rule: &Rule,
    first_column: usize,
    rows: &[usize],
    slices: usize,
) -> Result<()> {
    write!(out, "{{\"part\": \"{}\", \"property\": \"{}\", ", rule.part, rule.property)?;
    if let Some(column) = rule.column {
        write!(out, "\"column\": {}, ", column - first_column)?;
    }
    let text = |out: &mut W, values: &Column, at| string(out, &Value::at(values, at).to_string());
    match &rule.value {
        Setting::Fixed(fixed) => {
            out.write_all(b"\"value\": ")?;
            string(out, fixed)?;
        }
        Setting::PerSlice(values) => {
            out.write_all(b"\"perSlice\": ")?;
            list(out, "", 0..slices, |out, slice| text(out, values, slice))?;
        }
        Setting::PerRow(values) => {
            out.write_all(b"\"perRow\": ")?;
            list(out, "", rows, |out, &row| text(out, values, row))?;
        }
    }
    out.write_all(b"}")
}
