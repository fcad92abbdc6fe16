//! The commands of `--interactive`, and the literals in them.

use crate::value::{Column, Slice};
use crate::{Date, Failure, Month, Week, fail};

#[derive(Debug, PartialEq)]
pub(super) enum Command<'a> {
    Nothing,
    Get(Target<'a>),
    Set(Vec<(Target<'a>, &'a str)>),
    Definitions,
    Definition(&'a str),
    Dependents { of: &'a str, all: bool },
    Undefine(&'a str),
    Trace(bool),
    Help,
    Quit,
}

/// `NAME`, or `NAME[KEY]` with the parts of its key.
#[derive(Debug, PartialEq)]
pub(super) struct Target<'a> {
    pub name: &'a str,
    pub key: Option<Vec<&'a str>>,
}

pub(super) const HELP: &str = "\
get NAME               print a variable, and compute it first if need be
get T.X[KEY]           the same for one line, by its key or else its number from 1
set NAME = LITERAL     give a variable a value, on all its lines
set T.X[KEY] = LITERAL give one line a value
set a, b = 1, 2        set several together, so that none invalidates another
deps                   list the dependencies
def NAME               print a definition
dep NAME               list the dependencies that have it as a source
alldep NAME            list their dependents too
undef NAME             remove a definition, and keep its saved value
trace on|off           report each evaluation, or stop
help                   print this
quit                   end, as the end of the input does
";

/// Cuts at each separator that is outside quotes and brackets.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut quoted, mut escaped) = (0_usize, false, false);
    let is_cut = |c: char| {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = quoted,
            '"' => quoted = !quoted,
            _ if quoted => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => return c == separator && depth == 0,
        }
        false
    };
    // `split` looks at each character once, in order.
    text.split(is_cut).map(str::trim).collect()
}

fn target(text: &str) -> Result<Target<'_>, Failure> {
    let (name, key) = match text.split_once('[') {
        None => (text, None),
        Some((name, rest)) => match rest.strip_suffix(']') {
            Some(key) => (name.trim_end(), Some(split(key, ','))),
            None => fail!("the key of `{name}` does not end with `]`"),
        },
    };
    if name.is_empty() {
        fail!("the name of a variable is missing");
    }
    Ok(Target { name, key })
}

fn assignments(text: &str) -> Result<Command<'_>, Failure> {
    let [left, right] = split(text, '=')[..] else { fail!("`set` takes `NAME = LITERAL`") };
    let targets = split(left, ',');
    let tuple = right.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let values = split(tuple.filter(|_| targets.len() > 1).unwrap_or(right), ',');
    if targets.len() != values.len() {
        fail!("`set` takes one value for each variable, and has {} for {}", values.len(), targets.len());
    }
    let pairs = targets.into_iter().zip(values).map(|(left, value)| Ok((target(left)?, value)));
    pairs.collect::<Result<_, _>>().map(Command::Set)
}

pub(super) fn parse(line: &str) -> Result<Command<'_>, Failure> {
    let line = line.trim_start_matches('\u{feff}').trim();
    let (verb, rest) =
        line.split_once(char::is_whitespace).map_or((line, ""), |(verb, rest)| (verb, rest.trim()));
    Ok(match (&*verb.to_ascii_lowercase(), rest) {
        _ if line.is_empty() || line.starts_with("//") => Command::Nothing,
        ("get" | "def" | "dep" | "alldep" | "undef", "") => fail!("`{verb}` takes the name of a variable"),
        ("get", _) => Command::Get(target(rest)?),
        ("set", _) => assignments(rest)?,
        ("def", _) => Command::Definition(rest),
        ("dep", _) => Command::Dependents { of: rest, all: false },
        ("alldep", _) => Command::Dependents { of: rest, all: true },
        ("undef", _) => Command::Undefine(rest),
        ("trace", "on" | "off") => Command::Trace(rest == "on"),
        ("trace", _) => fail!("`trace` takes `on` or `off`"),
        ("deps", "") => Command::Definitions,
        ("help", "") => Command::Help,
        ("quit", "") => Command::Quit,
        ("deps" | "help" | "quit", _) => fail!("`{verb}` takes nothing after it"),
        _ => fail!("there is no command `{}`; `help` lists them", shortened(verb)),
    })
}

pub(super) fn shortened(text: &str) -> String {
    text.char_indices().nth(60).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// A value of the same type as a column, written as in a script or as a tile shows it.
pub(super) fn literal(written: &str, kind: Slice) -> Result<Column, Failure> {
    let text = text(written);
    let parts = |function| calendar_parts(text.as_deref().unwrap_or(written), function);
    let (value, wanted) = match kind {
        Slice::Number(_) => (number(written).map(|number| Column::Number(vec![number])), "a number"),
        Slice::Boolean(_) => (written.parse().ok().map(|on| Column::Boolean(vec![on])), "`true` or `false`"),
        Slice::Text(_) => {
            (text.as_deref().map(|text| Column::Text(vec![text.into()])), "a text in double quotes")
        }
        Slice::Date(_) => {
            let date = parts("date")
                .and_then(|parts| if let [y, m, d] = parts[..] { Date::new(y as i32, m, d) } else { None });
            (date.map(|date| Column::Date(vec![date])), "a date such as 2024-03-01")
        }
        Slice::Week(_) => {
            let week = parts("week")
                .and_then(|parts| if let [y, n] = parts[..] { Week::new(y as i32, n) } else { None });
            (week.map(|week| Column::Week(vec![week])), "a week such as 2024-W09")
        }
        Slice::Month(_) => {
            let month = parts("month")
                .and_then(|parts| if let [y, n] = parts[..] { Month::new(y as i32, n) } else { None });
            (month.map(|month| Column::Month(vec![month])), "a month such as 2024-03")
        }
        _ => fail!("no literal has the type of this variable"),
    };
    value.ok_or_else(|| Failure::new(format!("expected {wanted}, found `{}`", shortened(written))))
}

fn number(written: &str) -> Option<f64> {
    let suffixes = [('k', "e3"), ('m', "e6"), ('b', "e9")];
    let written = written.to_ascii_lowercase();
    let scaled = suffixes
        .iter()
        .find_map(|(suffix, exponent)| Some(written.strip_suffix(*suffix)?.to_owned() + exponent));
    scaled.unwrap_or(written).parse().ok().filter(|number: &f64| number.is_finite())
}

/// A text in quotes, or one bare word.
fn text(written: &str) -> Option<String> {
    let Some(quoted) = written.strip_prefix('"') else {
        let is_word =
            !written.is_empty() && written.chars().all(|c| c.is_alphanumeric() || "_-./".contains(c));
        return is_word.then(|| written.to_owned());
    };
    let (mut text, mut characters) = (String::new(), quoted.chars());
    loop {
        text.push(match characters.next()? {
            '"' => return characters.next().is_none().then_some(text),
            '\\' => match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => Some(other).filter(|c| "\"\\".contains(*c))?,
            },
            other => other,
        });
    }
}

/// The numbers of `2024-03-01` or of `date(2024, 3, 1)`.
fn calendar_parts(written: &str, function: &str) -> Option<Vec<u32>> {
    let call = written.strip_prefix(function).and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')'));
    let parts: Vec<&str> = match call {
        Some(arguments) => arguments.split(',').collect(),
        None if written.find('-') != Some(4) => return None,
        None if function == "week" => written.split("-W").collect(),
        None => written.split('-').collect(),
    };
    parts.iter().map(|part| part.trim().parse::<u16>().ok().map(u32::from)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Cell, Text};

    #[test]
    fn separators_in_quotes_and_brackets_do_not_cut() {
        let expected = vec![
            (Target { name: "T.X", key: Some(vec![r#""a,]=\"""#, "2"]) }, "date(2024, 3, 1)"),
            (Target { name: "b", key: None }, r#""=""#),
        ];
        assert_eq!(parse(r#"set T.X["a,]=\"", 2], b = date(2024, 3, 1), "=""#), Ok(Command::Set(expected)));
    }

    #[test]
    fn literals_are_read_as_scripts_and_tiles_write_them() {
        let date = Column::Date(Vec::from_iter(Date::new(2024, 3, 1)));
        for (written, value) in [
            ("-1.1k", Column::Number(vec![-1100.0])),
            (r#""a\"\n""#, Column::Text(vec!["a\"\n".into()])),
            ("hat", Column::Text(vec!["hat".into()])),
            ("2024-03-01", date.clone()),
            ("date(2024, 3, 1)", date),
            ("2024-W09", Column::Week(Vec::from_iter(Week::new(2024, 9)))),
            ("\"2024-03\"", Column::Month(Vec::from_iter(Month::new(2024, 3)))),
        ] {
            assert_eq!(literal(written, value.as_slice()), Ok(value.clone()), "{written}");
        }
    }

    #[test]
    fn what_is_no_literal_is_refused() {
        for (written, kind) in [
            ("inf", f64::EMPTY),
            ("1e999", f64::EMPTY),
            ("1 + 1", f64::EMPTY),
            ("\"open", Text::EMPTY),
            ("\"a\" b", Text::EMPTY),
            ("2023-02-29", Date::EMPTY),
            ("01-03-24", Date::EMPTY),
            ("2024-03", Week::EMPTY),
        ] {
            assert!(literal(written, kind).is_err(), "{written}");
        }
    }
}
