//! Numbers, and the literals between quotes.

use super::expr::{expr, range};
use super::{Lowered, Node, refuse};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::Piece;

pub fn number(text: &str, span: Span) -> Lowered<f64> {
    match number_value(text) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => refuse(Code::BadNumber, span, "this number is too large", "the largest is about 1.8e308"),
        None => {
            let help = "only `k`, `m` or `b` may follow the digits, and a name cannot start with a digit";
            refuse(Code::BadNumber, span, format!("`{text}` is not a number"), help)
        }
    }
}

fn number_value(text: &str) -> Option<f64> {
    let shift = match text.as_bytes().last()?.to_ascii_lowercase() {
        b'k' => 3,
        b'm' => 6,
        b'b' => 9,
        _ => return text.parse().ok(),
    };
    // Multiplying would round twice, and `1.1k` would not be 1100.
    let digits = &text[..text.len() - 1];
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    format!("{mantissa}e{}", exponent.parse::<i64>().ok()?.saturating_add(shift)).parse().ok()
}

/// An empty literal is one empty piece.
pub fn pieces(literal: &Node) -> Lowered<Vec<Piece>> {
    let quote = literal.children[0].kind;
    let mut pieces = Vec::new();
    for part in &literal.children[1..] {
        if part.kind == "interpolation" {
            pieces.push(interpolation(part, literal.kind)?);
            continue;
        }
        let is_last = part.span.end == literal.span.end;
        let raw = &part.text()[..part.text().len() - if is_last { quote.len() } else { 0 }];
        if literal.kind == "markdown" && !raw.is_empty() {
            pieces.push(Piece::Literal(raw.replace("\\\"", "\"").replace("\r\n", "\n")));
        } else if !raw.is_empty() || literal.children.len() == 2 {
            pieces.push(Piece::Literal(unescape(raw, part.span, literal.kind == "file_path")?));
        }
    }
    Ok(pieces)
}

fn interpolation(node: &Node, literal_kind: &str) -> Lowered<Piece> {
    let value = node.get("value");
    let format = node.child("format").map(|format| format.text().to_owned());
    if literal_kind != "markdown" && node.text().contains('\n') {
        let help = "compute the value in a variable first";
        refuse(Code::BadText, node.span, "a literal in quotes must stay on one line", help)
    } else if value.kind != "range" {
        Ok(Piece::Value { value: expr(value)?, format })
    } else if literal_kind == "file_path" && format.is_none() {
        Ok(Piece::Range(range(value)?))
    } else {
        let help = "a range selects files: it stands alone in a path, as in '/sales-\\{2020..2024}.csv'";
        refuse(Code::BadText, value.span, "a range cannot be turned into text", help)
    }
}

fn unescape(raw: &str, span: Span, is_path: bool) -> Lowered<String> {
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let (character, length) = match rest.as_bytes().get(1) {
            Some(b'\\') => ('\\', 2),
            Some(b'"') => ('"', 2),
            Some(b'\'') if is_path => ('\'', 2),
            Some(b'n') => ('\n', 2),
            Some(b'r') => ('\r', 2),
            Some(b't') => ('\t', 2),
            Some(b'0') => ('\0', 2),
            Some(b'u') => {
                let start = span.start + (raw.len() - rest.len()) as u32;
                unicode_escape(rest, Span { start, end: start + 2, ..span })?
            }
            // Spreadsheet formats rely on the other escapes being kept.
            _ => ('\\', 1),
        };
        text.push(character);
        rest = &rest[length..];
    }
    Ok(text + rest)
}

/// The character of the one or two `\uXXXX` that open a text, and their length.
fn unicode_escape(text: &str, span: Span) -> Lowered<(char, usize)> {
    const LENGTH: usize = r"\uXXXX".len();
    let unit = |at: usize| {
        let digits =
            text.get(at..at + LENGTH)?.strip_prefix("\\u").filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    match char::decode_utf16([0, LENGTH].into_iter().map_while(unit)).next() {
        Some(Ok(character)) => Ok((character, LENGTH * character.len_utf16())),
        Some(Err(_)) => {
            let help = "a high surrogate is followed by a low one, as in `\\uD83D\\uDE00`";
            refuse(Code::BadText, span, "this surrogate lacks its partner", help)
        }
        None => {
            let help = "write `\\u00E9` for a character, or `\\\\u` for a backslash and a `u`";
            refuse(Code::BadText, span, "`\\u` needs four hexadecimal digits", help)
        }
    }
}
