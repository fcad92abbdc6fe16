//! Tiles as JSON, with every row and every digit.

use std::io::{Result, Write};

use super::{Tile, Value};

/// Writes `{"tiles": [...]}` with one row on each line.
pub fn write_json(out: &mut impl Write, tiles: &[Tile]) -> Result<()> {
    out.write_all(b"{\"tiles\": ")?;
    list(out, "\n  ", tiles, tile)?;
    out.write_all(b"}\n")
}

fn tile<W: Write>(out: &mut W, tile: &Tile) -> Result<()> {
    write!(out, "{{\"kind\": \"{}\", \"title\": ", tile.kind())?;
    string(out, tile.title())?;
    out.write_all(b", \"columns\": ")?;
    list(out, "", tile.columns(), |out, (name, ty)| {
        out.write_all(b"{\"name\": ")?;
        string(out, name)?;
        write!(out, ", \"type\": \"{ty}\"}}")
    })?;
    out.write_all(b", \"rows\": ")?;
    list(out, "\n    ", tile.rows(), |out, row| list(out, "", row, value))?;
    out.write_all(b"}")
}

/// An array, with `indent` before each item, or with a space between them if that is empty.
pub(super) fn list<W: Write, T>(
    out: &mut W,
    indent: &str,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut W, T) -> Result<()>,
) -> Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(if indent.is_empty() { b", " } else { b"," })?;
        }
        out.write_all(indent.as_bytes())?;
        write_item(out, item)?;
    }
    out.write_all(b"]")
}

pub(super) fn value<W: Write>(out: &mut W, cell: Value<'_>) -> Result<()> {
    match cell {
        Value::Number(cell) => number(out, cell),
        Value::Missing => out.write_all(b"null"),
        Value::Boolean(cell) => write!(out, "{cell}"),
        Value::Text(cell) => string(out, cell),
        Value::Date(_) | Value::Week(_) | Value::Month(_) | Value::Flagset(_) => write!(out, "\"{cell}\""),
        Value::Ranvar(ranvar) => {
            out.write_all(b"{\"buckets\": ")?;
            list(out, "", ranvar.masses(), |out, (lo, hi, mass)| {
                list(out, "", [lo as f64, hi as f64, mass], number)
            })?;
            out.write_all(b"}")
        }
        Value::Zedfunc(zedfunc) => {
            out.write_all(b"{\"points\": ")?;
            list(out, "", zedfunc.points(), |out, (k, value)| list(out, "", [k as f64, value], number))?;
            out.write_all(b"}")
        }
        Value::Array { low, items } => {
            write!(out, "{{\"low\": {low}, \"items\": ")?;
            list(out, "", items, value)?;
            out.write_all(b"}")
        }
    }
}

/// The shortest form that reads back as the same number.
pub(super) fn number(out: &mut impl Write, number: f64) -> Result<()> {
    if number == 0.0 {
        out.write_all(b"0")
    } else if (1e-7..1e16).contains(&number.abs()) {
        write!(out, "{number}")
    } else {
        write!(out, "{number:e}")
    }
}

pub(super) fn string(out: &mut impl Write, text: &str) -> Result<()> {
    out.write_all(b"\"")?;
    let mut written = 0;
    // JSON allows the controls above U+007E, but a terminal would obey them.
    for (at, special) in text.char_indices().filter(|&(_, c)| c == '"' || c == '\\' || c.is_control()) {
        out.write_all(&text.as_bytes()[written..at])?;
        match special {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", special.escape_default())?,
            _ => write!(out, "\\u{:04x}", u32::from(special))?,
        }
        written = at + special.len_utf8();
    }
    out.write_all(&text.as_bytes()[written..])?;
    out.write_all(b"\"")
}
