//! Syntax errors in plain words: the first token that the grammar refuses, and what was expected.

mod slips;
mod stop;
mod trace;

use self::stop::Stop;
use self::trace::Kind;
use super::{MAX_NESTING, too_nested};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "and", "as", "at", "auto", "autodiff", "by", "const", "cross", "def", "default", "define", "delete",
    "desc", "draw", "each", "else", "enum", "expect", "export", "fail", "false", "for", "foreach", "group",
    "if", "import", "in", "index", "into", "keep", "loop", "match", "mod", "montecarlo", "not", "or",
    "order", "over", "params", "read", "return", "sample", "scan", "show", "sort", "span", "table", "then",
    "true", "unsafe", "until", "when", "where", "while", "with", "write",
];

pub fn is_reserved(word: &str) -> bool {
    RESERVED.binary_search(&word).is_ok()
}

pub fn reserved_word(span: Span, word: &str) -> Diagnostic {
    let capitalised = word[..1].to_ascii_uppercase() + &word[1..];
    Diagnostic::new(Code::ReservedWord, span, format!("`{word}` is a reserved word, and cannot be a name"))
        .help(format!("choose another name, or write `{capitalised}`: only the lower-case word is reserved"))
}

pub fn empty_block(header: Span) -> Diagnostic {
    Diagnostic::new(Code::EmptyBlock, header, "expected an indented block under this line")
        .help("indent the lines that belong to it by two more spaces")
}

/// The error of a text that the grammar refuses, and the offset of its statement of the top level.
pub fn first_error(text: &str, file: FileId) -> (usize, Diagnostic) {
    let stop = Stop::find(text, file);
    let error = scanner_fault(&stop).or_else(|| slips::recognise(&stop)).unwrap_or_else(|| unexpected(&stop));
    (stop.statement_start(), error)
}

fn scanner_fault(stop: &Stop) -> Option<Diagnostic> {
    let found = stop.span(stop.found.clone());
    let line =
        stop.line().first().zip(stop.previous()).map(|(first, last)| first.range.start..last.range.end);
    if let Some(bracket) = stop.open_brackets().get(MAX_NESTING) {
        return Some(too_nested(stop.span(bracket.range.clone()), "brackets"));
    }
    Some(match stop.kind {
        Kind::TooDeep => too_nested(found, "blocks"),
        Kind::Tab => Diagnostic::new(Code::Indentation, found, "this line is indented with a tab")
            .help("indent with spaces, usually two for each level"),
        Kind::Misaligned if stop.statement_start() == stop.found.start => {
            Diagnostic::new(Code::Indentation, found, "the first statement cannot be indented")
                .help("remove the spaces before it")
        }
        Kind::Misaligned => {
            Diagnostic::new(Code::Indentation, found, "this line is aligned with no open block")
                .help("indent it exactly like the lines of the block that it belongs to")
        }
        Kind::UnclosedComment => Diagnostic::new(Code::BadToken, found, "this comment is never closed")
            .help("end it with `*/`; comments nest, so each `/*` inside it needs its own"),
        Kind::UnclosedLiteral => unclosed_literal(stop)?,
        // Only the keywords of a `for initial` must follow a block.
        Kind::Newline if line.is_none() => {
            let end = stop.text[..stop.found.start].trim_end().len();
            let place = if stop.found.is_empty() { stop.span(end..end) } else { found };
            Diagnostic::new(Code::Indentation, place, "the `for initial` above is not finished")
                .help("align its `while` or `until`, `repeat` and `returns` with its first line")
        }
        Kind::Newline if stop.accepts_block() && !stop.accepts_line_end() => empty_block(stop.span(line?)),
        _ => return None,
    })
}

fn unclosed_literal(stop: &Stop) -> Option<Diagnostic> {
    // The parser stops just after the opening quote, or after an interpolation or its `:`.
    let (message, help) = match stop.previous_text() {
        "\"\"\"" => ("this markdown is never closed", "end it with `\"\"\"`"),
        "\"" => {
            ("this text is not closed on its line", "end it with `\"`; a quote inside it is written `\\\"`")
        }
        "'" => ("this path is not closed on its line", "end it with `'`"),
        ":" => ("this format is not closed on its line", "end it with `}`"),
        _ => ("the literal is not closed after this interpolation", "end it with the quote that opens it"),
    };
    Some(Diagnostic::new(Code::BadToken, stop.span(stop.previous()?.range.clone()), message).help(help))
}

/// What may stand in the place of the refused token, leaving out operators and options.
fn expected(stop: &Stop) -> Vec<String> {
    const NEEDED: &[&str] = &[
        ")", "]", "|]", "}", ">>", "with", "then", "else", "->", "repeat", "returns", "while", "until", "of",
    ];
    const OTHERS: &[&str] = &["=", ":", "as", "in", "by", "(", "[", "..", "{", "<<", "table", "#", ","];
    let accepted = |tokens: &[&str]| -> Vec<String> {
        tokens.iter().filter(|token| stop.accepts(token)).map(|token| format!("`{token}`")).collect()
    };
    if stop.previous().is_none() && stop.accepts("montecarlo") {
        return vec!["a statement".into()];
    }
    let ends_line = stop.previous().is_some() && stop.accepts_line_end();
    let mut expected = if ends_line { accepted(&["with"]) } else { accepted(NEEDED) };
    if stop.previous_text() == "=" && stop.accepts("whichever") && stop.accepts("cross") {
        return ["`with`", "`where`", "`by`", "`cross`", "a table function"].map(String::from).into();
    } else if stop.accepts("~") && stop.accepts("0") {
        expected = vec!["a value".into()];
    } else if stop.accepts("\"") && expected.is_empty() {
        expected.push("a text in quotes".into());
    } else if stop.accepts("x") {
        // The words that are not reserved passed as names.
        expected.retain(|token| !token.contains(char::is_alphabetic));
        expected.insert(0, if stop.previous_text() == ":" { "a type" } else { "a name" }.into());
    } else if stop.accepts("scatter") {
        expected = accepted(&["scatter", "plotxy", "plot", "haxis", "where"]);
    } else if expected.is_empty() && !ends_line {
        // After a value, most of these would only carry it on.
        expected = accepted(if stop.accepts("mod") { &["..", "as", "="] } else { OTHERS });
    } else if !stop.open_brackets().is_empty() && stop.accepts(",") {
        expected.insert(0, "`,`".into());
    }
    if ends_line {
        expected.push("the end of the line".into());
    }
    expected
}

fn unexpected(stop: &Stop) -> Diagnostic {
    let found = match stop.found_text() {
        "" => "the end of the file".to_owned(),
        _ if stop.kind == Kind::Newline => "the end of the line".to_owned(),
        "\"" => "a text".to_owned(),
        token => format!("`{}`", token.chars().take(40).collect::<String>()),
    };
    let expected = expected(stop);
    let message = match expected.as_slice() {
        [] => format!("{found} cannot stand here"),
        [only] => format!("expected {only}, found {found}"),
        [others @ .., last] => format!("expected {} or {last}, found {found}", others.join(", ")),
    };
    let innermost = stop.open_brackets().pop();
    let code = match stop.first_word() {
        _ if innermost.is_some_and(|bracket| stop.spelling(bracket) == "{") => Code::BadStyle,
        _ if expected == ["`else`"] => Code::BranchTypes,
        "def" if !stop.words().any(|word| word == "dependency") => Code::FunctionHeader,
        _ => Code::Syntax,
    };
    // An unfinished line takes in the next, so the fault may be on either.
    let range = match stop.previous() {
        Some(previous) if stop.found.is_empty() => previous.range.clone(),
        Some(previous) if stop.is_past_line_end() => previous.range.start..stop.found.end,
        None if stop.found.is_empty() => stop.text.trim_end().len()..stop.text.trim_end().len(),
        _ => stop.found.clone(),
    };
    let mut error = Diagnostic::new(code, stop.span(range), message);
    error.help = slips::advice(stop, &expected);
    match innermost {
        Some(bracket) => error.label(stop.span(bracket.range.clone()), "this bracket is still open"),
        None => error,
    }
}
