//! `write`, and the `write:` option of a tile. The files are staged until the run has succeeded.

use super::read::{Bounds, with_selectors};
use crate::engine::{Outcome, Run, Values};
use crate::files::WriteOptions;
use crate::value::View;

pub fn write(
    run: &Run,
    path: &str,
    options: WriteOptions,
    lines: usize,
    columns: &[(&str, View)],
) -> Outcome<Values> {
    run.outputs().write(&run.options.data, path, &options, lines, columns)?;
    Ok(Vec::new())
}

/// Each line goes to its own path. With a schema's pattern, the other files that it captures are deleted.
pub fn write_partitioned(
    run: &Run,
    paths: View,
    options: WriteOptions,
    captured: Option<(&str, &[Bounds])>,
    columns: &[(&str, View)],
) -> Outcome<Values> {
    let (data, mut outputs) = (&run.options.data, run.outputs());
    if let Some((pattern, bounds)) = captured {
        with_selectors(bounds, &|_| None, &mut |selectors| {
            outputs.replace_captured(data, pattern, selectors, paths)
        })?;
    }
    outputs.write_partitioned(data, paths, &options, columns)?;
    Ok(Vec::new())
}

/// Writes the tile that was shown last. `written` tells for each of its items whether it goes to the files.
pub fn write_tile(run: &Run, paths: &[&str], options: WriteOptions, written: &[bool]) -> Outcome<Values> {
    let tiles = run.tiles();
    let all = tiles.last().expect("the tile is shown before it is written").stored_columns();
    // A sliced tile has one more column, at the start.
    let items = all[all.len() - written.len()..].iter().zip(options.columns).zip(written);
    let (columns, styles): (Vec<_>, Vec<_>) = items
        .filter(|(_, written)| **written)
        .map(|((column, style), _)| ((column.name.as_str(), column.values.view()), *style))
        .unzip();
    let Some((_, first)) = columns.first() else {
        return Err(crate::Failure::new("Every column has `write:false`, so the file would be empty.").into());
    };
    for path in paths {
        let options = WriteOptions { columns: &styles, ..options };
        run.outputs().write(&run.options.data, path, &options, first.len(), &columns)?;
    }
    Ok(Vec::new())
}
