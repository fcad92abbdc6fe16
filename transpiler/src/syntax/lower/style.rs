//! StyleCode: groups the flat run of words, values and signs between braces into entries.

use super::expr::expr;
use super::{Lowered, Node, each, refuse, word};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{Name, Style, StyleEntry, StyleValue};

const SHAPE: &str = "a style reads as in `{ unit: \"kg\"; value { textBold: true } }`";

pub fn style(node: &Node) -> Lowered<Style> {
    let mut entries = Vec::new();
    for mut rest in node.children[1..node.children.len() - 1].split(|token| token.kind == ";") {
        while !rest.is_empty() {
            entries.push(entry(&mut rest)?);
        }
    }
    Ok(Style { entries })
}

/// Takes one entry off the front of the tokens.
fn entry(tokens: &mut &[Node]) -> Lowered<StyleEntry> {
    let first = &tokens[0];
    if let Some(start) = values_start(tokens) {
        let end = (start..tokens.len()).find(|&at| ends_values(tokens, start, at)).unwrap_or(tokens.len());
        let values = &tokens[start..end];
        *tokens = &tokens[end..];
        return property(first, values);
    }
    let Some(count) = part_count(tokens) else {
        return refuse(Code::BadStyle, first.span, "expected a property and `:`, or a part and `{`", SHAPE);
    };
    let mut parts = Vec::new();
    for word in tokens[..count].iter().filter(|token| token.kind == "style_word") {
        parts.extend(part_names(word)?);
    }
    let style = style(&tokens[count])?;
    *tokens = &tokens[count + 1..];
    Ok(StyleEntry::Parts { parts, style })
}

/// Where the values start, if the tokens open with a property.
fn values_start(tokens: &[Node]) -> Option<usize> {
    match tokens {
        [name, colon, ..] if name.kind == "style_word" && colon.kind == ":" => Some(2),
        [name, label, ..] if name.text() == "as" && label.kind == "text" => Some(1),
        _ => None,
    }
}

/// How many tokens name parts, if the tokens open with rules for parts.
fn part_count(tokens: &[Node]) -> Option<usize> {
    // The bound keeps a long list of values from being searched once for each of them.
    const MAX_PARTS: usize = 64;
    let count = tokens.iter().take(MAX_PARTS).position(|token| !matches!(token.kind, "style_word" | ","))?;
    (tokens[0].kind == "style_word" && tokens[count].kind == "style").then_some(count)
}

fn ends_values(tokens: &[Node], start: usize, at: usize) -> bool {
    let rest = &tokens[at..];
    let opens_line = at > start && rest[0].is_on_a_line_below(&tokens[at - 1]);
    values_start(rest).is_some() || part_count(rest).is_some_and(|count| count == 1 || opens_line)
}

fn property(name: &Node, values: &[Node]) -> Lowered<StyleEntry> {
    if !is_word(name.text()) {
        return refuse(Code::BadStyle, name.span, format!("`{}` cannot name a property", name.text()), SHAPE);
    }
    if values.is_empty() {
        return refuse(Code::BadStyle, name.span, format!("`{}` has no value", name.text()), SHAPE);
    }
    if values.split(|token| token.kind == ",").any(<[_]>::is_empty) {
        let span = name.span.to(values[values.len() - 1].span);
        return refuse(
            Code::BadStyle,
            span,
            "a comma must stand between two values",
            "end an entry with `;`",
        );
    }
    let values = each(values.iter().filter(|token| token.kind != ","), value)?;
    Ok(StyleEntry::Property { name: word(name), values })
}

fn value(node: &Node) -> Lowered<StyleValue> {
    let text = node.text();
    match node.kind {
        "text" => expr(node).map(StyleValue::Scalar),
        "style_scalar" => expr(node.get("value")).map(StyleValue::Scalar),
        "style_per_row" => expr(node.get("value")).map(StyleValue::PerRow),
        "style_word" if is_word(text) || is_number(text) || is_colour(text) => {
            Ok(StyleValue::Word(word(node)))
        }
        "style_word" => {
            let help = match text.starts_with('#') {
                true => "a colour has 3, 4, 6 or 8 hexadecimal digits",
                false => "put text in quotes, a scalar in `#(...)`, and a vector in `#[...]`",
            };
            refuse(Code::BadStyle, node.span, format!("`{text}` is not a value of a style"), help)
        }
        _ => refuse(Code::BadStyle, node.span, "expected a value", SHAPE),
    }
}

/// Splits `vaxis.left` at its dots, but not the state `&.edited`.
fn part_names(node: &Node) -> Lowered<Vec<Name>> {
    let mut names = Vec::new();
    let mut rest = node.text().trim_start_matches('.');
    while !rest.is_empty() {
        let sign = if rest.starts_with("&.") { 2 } else { 0 };
        let length = rest[sign..].find(['.', '&']).map_or(rest.len(), |end| sign + end);
        if !is_word(&rest[sign..length]) {
            return refuse(Code::BadStyle, node.span, format!("`{}` cannot name a part", node.text()), SHAPE);
        }
        let start = node.span.end - rest.len() as u32;
        let span = Span { start, end: start + length as u32, ..node.span };
        names.push(Name { text: rest[..length].to_owned(), span });
        rest = rest[length..].trim_start_matches('.');
    }
    Ok(names)
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

fn is_number(text: &str) -> bool {
    text.strip_suffix(['%', 'k', 'm', 'b']).unwrap_or(text).parse::<f64>().is_ok()
}

fn is_colour(text: &str) -> bool {
    let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    text.strip_prefix('#').is_some_and(|digits| matches!(digits.len(), 3 | 4 | 6 | 8) && is_hex(digits))
}
