//! Tiles as one web page that needs no other file and no network.
//!
//! The users' text is only ever in the page's JSON. The scripts in `assets` put it in text nodes.

mod data;
mod outline;
#[cfg(test)]
mod tests;

use std::io::{Result, Write};

use super::Tile;

const STYLE: &str = include_str!("assets/page.css");
/// Modules that are joined into one, in an order in which none is used before it is defined.
const SCRIPTS: [&str; 9] = [
    include_str!("assets/dom.js"),
    include_str!("assets/view.js"),
    include_str!("assets/table.js"),
    include_str!("assets/axes.js"),
    include_str!("assets/charts.js"),
    include_str!("assets/treemap.js"),
    include_str!("assets/tiles.js"),
    include_str!("assets/layout.js"),
    include_str!("assets/main.js"),
];
const CHARTS: Library = Library {
    licences: include_str!("vendor/chart.js.LICENSE"),
    code: include_str!("vendor/chart.umd.min.js"),
};
const MARKDOWN: Library = Library {
    licences: include_str!("vendor/markdown-it.LICENSE"),
    code: include_str!("vendor/markdown-it.umd.min.js"),
};

/// Only the images that the script names may be loaded.
const HEAD: &str = concat!(
    r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; "#,
    r#"style-src 'unsafe-inline'; img-src * file: data:; base-uri 'none'; form-action 'none'">
<link rel="icon" href="data:,">
<title>Dashboard</title>
"#
);

struct Library {
    licences: &'static str,
    code: &'static str,
}

/// What a page says beside its tiles.
#[derive(Debug, Clone, Copy)]
pub struct Page<'a> {
    pub title: &'a str,
    /// The path from the page's folder to the data folder, with `/` between its parts.
    pub data_folder: &'a str,
}

pub fn write_page(out: &mut impl Write, page: Page, tiles: &[Tile]) -> Result<()> {
    write!(
        out,
        "{HEAD}<style>\n{STYLE}</style>\n<body>\n<noscript>This page needs JavaScript.</noscript>\n"
    )?;
    out.write_all(b"<script type=\"application/json\" id=\"data\">")?;
    data::write(&mut WithoutTags(out), page, tiles)?;
    out.write_all(b"</script>\n")?;
    let has_markdown = tiles.iter().any(|tile| tile.kind() == "markdown");
    for (library, is_used) in [(CHARTS, tiles.iter().any(has_chart)), (MARKDOWN, has_markdown)] {
        if is_used {
            writeln!(out, "<script>\n/*\n{}*/\n{}</script>", library.licences, library.code)?;
        }
    }
    out.write_all(b"<script type=\"module\">\n")?;
    for line in SCRIPTS.iter().flat_map(|script| script.lines()).filter(|line| !line.starts_with("import ")) {
        writeln!(out, "{line}")?;
    }
    out.write_all(b"</script>\n</html>\n")
}

fn has_chart(tile: &Tile) -> bool {
    match tile.kind() {
        "barchart" | "piechart" | "linechart" | "histogram" | "plot" | "scatter" | "chart" => true,
        "scalar" => tile.columns().any(|(_, ty)| matches!(ty, "ranvar" | "zedfunc")),
        _ => false,
    }
}

/// Passes JSON on with every `<` escaped, so that no text can end its `script` element.
struct WithoutTags<'a, W>(&'a mut W);

impl<W: Write> Write for WithoutTags<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        for (index, part) in bytes.split(|&byte| byte == b'<').enumerate() {
            self.0.write_all(if index > 0 { b"\\u003c" } else { b"" })?;
            self.0.write_all(part)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        self.0.flush()
    }
}
