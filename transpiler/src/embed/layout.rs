//! Rebuilds a script's text from Rust tokens and their places, and leads back from the text to them.

use std::iter::repeat_n;
use std::ops::Range;

use super::spelling::{Misuse, string};
use super::{Position, Token};
use crate::source::Span;

/// Stands in the text for a Rust value that is more than a plain name.
const VALUE: &str = "expression";

/// The bytes of the text that each token gave, in order.
pub struct Layout(Vec<(Range<usize>, usize)>);

impl Layout {
    /// The first and the last token of a span. One that holds no token gets the token before it.
    pub fn tokens(&self, span: Span) -> (usize, usize) {
        let Range { start, end } = span.range();
        let last = self.0.partition_point(|(bytes, _)| bytes.start < end.max(start + 1)).saturating_sub(1);
        let first = self.0.partition_point(|(bytes, _)| bytes.end <= start).min(last);
        let token = |at: usize| self.0.get(at).map_or(0, |(_, token)| *token);
        (token(first), token(last))
    }
}

/// What a token adds to the text.
struct Word {
    text: String,
    token: usize,
    /// With none, it follows the word before with no space.
    place: Option<(Position, Position)>,
}

pub fn rebuild(tokens: &[Token]) -> Result<(String, Layout), Misuse> {
    let words = words(tokens)?;
    let margin = words.iter().filter_map(|word| Some(word.place?.0.column)).min().unwrap_or(1);
    let (mut text, mut layout) = (String::new(), Vec::new());
    let (mut line, mut cursor) = (1, Position { line: 0, column: 0 });
    for word in words {
        if let Some((start, end)) = word.place {
            if start < cursor {
                return Err(out_of_place(word.token));
            }
            let (breaks, from) = if start.line == cursor.line {
                (0, cursor.column)
            } else {
                (start.line.saturating_sub(line), margin)
            };
            text.extend(repeat_n('\n', breaks).chain(repeat_n(' ', start.column - from)));
            (line, cursor) = (line + breaks, end);
        }
        line += word.text.matches('\n').count();
        layout.push((text.len()..text.len() + word.text.len(), word.token));
        text += &word.text;
    }
    Ok((text + "\n", Layout(layout)))
}

fn words(tokens: &[Token]) -> Result<Vec<Word>, Misuse> {
    let (mut words, mut at) = (Vec::new(), 0);
    while let Some(token) = tokens.get(at) {
        if let Some(length) = doc_comment(&tokens[at..]) {
            at += length;
            continue;
        }
        if token.text.is_empty() {
            return Err(out_of_place(at));
        }
        let mut place = (token.start, token.end);
        // A value may come from another macro, and then its own place says nothing.
        let value = tokens
            .get(at + 1)
            .filter(|_| token.text == "#")
            .and_then(|next| Some((value(next)?, next.length)));
        if let Some((_, length)) = value.as_ref().filter(|_| tokens[at + 1].start == token.end) {
            place.1 = tokens[at + length].end;
        }
        words.push(Word { text: spelling(token), token: at, place: Some(place) });
        if let Some((text, length)) = value {
            words.push(Word { text, token: at + 1, place: None });
            at += length;
        }
        at += 1;
    }
    Ok(words)
}

/// The name in the text of the Rust value that starts at the token after a `#`, if one does.
fn value(token: &Token) -> Option<String> {
    let text = token.text.as_str();
    let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_') && !text.contains(['"', '\'']);
    if is_word && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Some(text.to_owned());
    }
    (is_word || matches!(text, "(" | "")).then(|| VALUE.to_owned())
}

/// Rust's lexer refuses `"\{x}"`, so `r"\{x}"` stands for it.
fn spelling(token: &Token) -> String {
    match token.text.starts_with('r').then(|| string(token)).flatten() {
        Some(content) => format!("\"{content}\""),
        None => token.text.clone(),
    }
}

/// How many tokens rustc has made of a `///` or `//!` comment, if one starts here.
fn doc_comment(tokens: &[Token]) -> Option<usize> {
    let opening = 1 + usize::from(tokens.get(1)?.text == "!");
    let [bracket, word, ..] = tokens.get(opening..)? else { return None };
    (tokens[0].text == "#" && bracket.text == "[" && word.text == "doc").then_some(opening + bracket.length)
}

fn out_of_place(token: usize) -> Misuse {
    let message = "this comes from another macro, so the script's lines and indentation are lost\n\
                   help: pass a value in with `input x : number = #$value`, or write the script as a string";
    Misuse { message: message.to_owned(), token }
}
