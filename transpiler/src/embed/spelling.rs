//! The three ways to hand a script to the macro, each brought to a text.

use std::path::{Path, PathBuf};

use super::layout::{self, Layout};
use super::{Call, Token};
use crate::disk::{DataFolder, read_script};

/// A script's lines have the numbers that they have in the file that `name` gives.
pub struct Script {
    pub name: String,
    pub text: String,
    pub origin: Origin,
    pub modules: DataFolder,
    /// Its own file, if it has one.
    pub path: Option<PathBuf>,
}

pub enum Origin {
    Tokens(Layout),
    /// The string at this token holds the script or its path.
    Literal(usize),
}

/// A call that holds no script.
pub struct Misuse {
    pub message: String,
    pub token: usize,
}

impl Script {
    pub fn of(call: &Call) -> Result<Script, Misuse> {
        let visible: Vec<(usize, &Token)> =
            call.tokens.iter().enumerate().filter(|(_, token)| !token.text.is_empty()).collect();
        let inline = |text, origin| Script {
            name: call.file.to_owned(),
            text,
            origin,
            modules: DataFolder(call.folder.clone()),
            path: None,
        };
        let last = visible.last().and_then(|&(at, token)| Some((at, token.start.line, string(token)?)));
        match (&visible[..], last) {
            ([_], Some((at, line, text))) => {
                Ok(inline("\n".repeat(line.saturating_sub(1)) + &unindented(&text), Origin::Literal(at)))
            }
            ([(_, key), (_, sign), _], Some((at, _, name))) if key.text == "file" && sign.text == "=" => {
                Script::of_file(&call.folder, name, at)
            }
            _ => layout::rebuild(call.tokens).map(|(text, layout)| inline(text, Origin::Tokens(layout))),
        }
    }

    fn of_file(folder: &Path, name: String, token: usize) -> Result<Script, Misuse> {
        let path = folder.join(&name);
        let help = "help: the path starts from the folder of the crate's Cargo.toml";
        let text =
            read_script(&path).map_err(|cause| Misuse { message: format!("{cause}\n{help}"), token })?;
        Ok(Script {
            name,
            text,
            origin: Origin::Literal(token),
            modules: DataFolder::of_script(&path),
            path: Some(path),
        })
    }
}

/// The value of a string literal.
pub fn string(token: &Token) -> Option<String> {
    let literal = syn::parse_str::<syn::LitStr>(&token.text).ok()?;
    literal.suffix().is_empty().then(|| literal.value())
}

/// Without the margin that the Rust around gives it. The line of the opening quote has none.
fn unindented(text: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let margin = match first.trim() {
        "" => rest.lines().filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0),
        _ => 0,
    };
    let lines = rest.lines().map(|line| &line[margin.min(indentation(line))..]);
    [first.trim_start()].into_iter().chain(lines).flat_map(|line| [line, "\n"]).collect()
}
