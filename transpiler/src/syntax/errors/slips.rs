//! Common slips, and what to write instead.

use super::stop::Stop;
use super::trace::Token;
use super::{is_reserved, reserved_word};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::lower;

/// A slip that has a better message than a list of what was expected.
pub fn recognise(stop: &Stop) -> Option<Diagnostic> {
    [glued_number, foreign_sign, keyword_as_name, equals_sign, missing_with, stray_indentation, bare_tuple]
        .iter()
        .find_map(|recognise| recognise(stop))
}

/// As in `5mod 2`, where the operator became part of the number.
fn glued_number(stop: &Stop) -> Option<Diagnostic> {
    let (text, span) = (stop.previous_text(), stop.span(stop.previous()?.range.clone()));
    text.bytes().next().filter(u8::is_ascii_digit)?;
    lower::number(text, span).err().map(|error| *error)
}

fn foreign_sign(stop: &Stop) -> Option<Diagnostic> {
    let found = stop.found_text();
    let character = found.chars().next()?;
    let help = match found {
        "&&" | "&" => "write `and`; to join texts, use `concat`",
        "||" | "|" => "write `or`",
        "!" => "write `not`",
        "%" => "write `mod` for a remainder, or `0.1` for 10%",
        "+=" | "-=" | "*=" | "/=" => "repeat the name, as in `x = x + 1`",
        "#" if !stop.open_brackets().iter().any(|open| stop.spelling(open) == "{") => {
            "a comment starts with `//`"
        }
        "\\" => "a backslash joins two lines, so it comes last on its line",
        "“" | "”" | "‘" | "’" | "`" => "put text between straight double quotes",
        "=>" => "an arm of a `match` is written `pattern -> value`",
        "$" => "a value goes into a text as in \"\\{x}\"",
        _ if character.is_whitespace() => "replace it with a plain space",
        _ if !character.is_ascii_graphic() => "outside comments and quotes, a script holds only ASCII",
        _ => return None,
    };
    let shown = match character.is_ascii_graphic() || character.is_alphanumeric() {
        true => format!("`{found}`"),
        false => format!("the character U+{:04X}", character as u32),
    };
    let message = format!("{shown} has no meaning here");
    Some(Diagnostic::new(Code::BadToken, stop.span(stop.found.clone()), message).help(help))
}

fn keyword_as_name(stop: &Stop) -> Option<Diagnostic> {
    let (found, previous) = (stop.found_text(), stop.previous_text());
    if is_reserved(found) {
        let is_defined = stop.after().starts_with(['=', ':', ',', '.']);
        let is_inside_line = stop.previous().is_some() && !stop.is_past_line_end();
        // These more likely follow a name or a value that was left out.
        let carries_on = ["and", "as", "else", "in", "or", "then", "where", "with"].contains(&found);
        if (is_defined || is_inside_line && !carries_on) && stop.accepts("x") {
            return Some(reserved_word(stop.span(stop.found.clone()), found));
        }
    }
    // The word was taken for the keyword, as in `table = 3`.
    let range = stop.previous()?.range.clone();
    let before = stop.text[..range.start].trim_end_matches(' ');
    let opens_line = before.is_empty() || before.ends_with('\n');
    let is_defined = is_reserved(previous) && opens_line && matches!(found, "=" | ":" | "," | ".");
    (is_defined && previous != "else").then(|| reserved_word(stop.span(range), previous))
}

fn equals_sign(stop: &Stop) -> Option<Diagnostic> {
    let touches = |previous: &Token| previous.range.end == stop.found.start;
    let (message, help) = match (stop.previous_text(), stop.found_text()) {
        ("=", "=") if stop.previous().is_some_and(touches) => {
            ("expected `=`, found `==`", "`=` gives a value to a name, and `==` compares two values")
        }
        ("<", ">") => ("`<>` is not an operator", "write `!=`"),
        (_, "=")
            if stop.accepts("==")
                && !stop.text[stop.line()[0].range.start..stop.found.start].contains('\n') =>
        {
            ("`=` cannot stand inside an expression", "to compare two values, write `==`")
        }
        _ => return None,
    };
    Some(Diagnostic::new(Code::Syntax, stop.span(stop.found.clone()), message).help(help))
}

/// The first line of the block was joined to the header, and the parser stopped somewhere on it.
fn missing_with(stop: &Stop) -> Option<Diagnostic> {
    let header = stop.line().first()?.range.start;
    let line_start = stop.text[..stop.found.start].rfind('\n').filter(|&start| start > header)?;
    if stop.words().any(|word| word == "with") || !stop.open_brackets().is_empty() {
        return None;
    }
    let last = stop.line().iter().rfind(|token| token.range.end <= line_start)?;
    let line = &stop.text[line_start + 1..];
    let next = stop.text.len() - line.trim_start().len();
    if next == line_start + 1 || !stop.rewound(next).accepts("with") {
        return None;
    }
    let code = if stop.first_word() == "def" { Code::FunctionHeader } else { Code::Syntax };
    let span = stop.span(last.range.start..stop.found.end);
    Some(
        Diagnostic::new(code, span, "expected `with` before this block")
            .help("end the line above it with `with`"),
    )
}

fn stray_indentation(stop: &Stop) -> Option<Diagnostic> {
    let indented = stop.text[..stop.found.start].ends_with(' ');
    (indented && stop.is_past_line_end() && !stop.found.is_empty() && stop.accepts_line_end()).then(|| {
        let message = "this line is indented, but the line above opens no block";
        Diagnostic::new(Code::Indentation, stop.span(stop.found.clone()), message)
            .note("a line that is indented deeper carries on the statement above it")
            .help("align it with the statement above")
    })
}

fn bare_tuple(stop: &Stop) -> Option<Diagnostic> {
    let takes_tuple = match stop.first_word() {
        "return" | "const" => true,
        word => !is_reserved(word) && stop.words().any(|word| word == "="),
    };
    (stop.found_text() == "," && takes_tuple && !has_keys(stop) && stop.accepts_line_end()).then(|| {
        Diagnostic::new(Code::TargetCount, stop.span(stop.found.clone()), "several values need parentheses")
            .help("write them as a tuple: `(a, b)`")
    })
}

fn has_keys(stop: &Stop) -> bool {
    stop.words().any(|word| matches!(word, "by" | "at" | "sort" | "scan"))
}

/// A line of help to go with the list of what was expected.
pub fn advice(stop: &Stop, expected: &[String]) -> Option<String> {
    let expects = |what: &str| expected.iter().any(|token| token == what);
    let (first, found) = (stop.first_word(), stop.found_text());
    let is_header = ["if", "else", "where", "loop", "for", "each", "span"].contains(&first);
    let closer = ["`)`", "`]`", "`|]`", "`}`"].into_iter().find(|closer| expects(closer));
    let help = match found {
        _ if expects("`else`") => "an `if` that gives a value needs both branches: `if c then a else b`",
        "then" if first == "if" => "an `if` statement has no `then`: its block starts on the next line",
        ":" if is_header => "a header does not end with `:`",
        "with" if is_header => "this header takes no `with`",
        ":" | "->" if first == "def" && stop.previous_text() == ")" => {
            "the type of the result is never written"
        }
        ";" if expects("the end of the line") => "a statement ends with its line, and needs no `;`",
        "." if expects("a value") => "a number starts with a digit, as in `0.5`",
        "?" => "to choose between two values, write `if c then a else b`",
        ")" | "]" | "|]" | "}" if stop.open_brackets().is_empty() => "no bracket is open here",
        "else" if stop.previous().is_none() || stop.is_past_line_end() => "align `else` with its `if`",
        "," if has_keys(stop) => "several keys go between brackets, as in `by [T.A, T.B]`",
        "[" if expects("a value") => {
            "a table is written with rows `[| ... |]`, and an array as `array [1, 2]`"
        }
        _ if stop.line().len() == 1 && !is_reserved(first) && is_reserved(&first.to_ascii_lowercase()) => {
            "keywords are written in lower case"
        }
        _ if first == "table" && expected == ["`(`"] => "to copy a table `U`, write `where U.*`",
        _ if closer.is_some() => {
            return closer.map(|closer| format!("add what is missing, or close the bracket with {closer}"));
        }
        _ if is_header && expects("the end of the line") => "the block starts on the next line, indented",
        _ if expects("a statement") || expects("`=`") && !is_reserved(first) => {
            "a value alone is not a statement: assign it with `x = ...`, or display it with `show`"
        }
        _ => return None,
    };
    Some(help.to_owned())
}
