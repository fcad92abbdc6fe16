//! Numbers from text.

use super::quoted;
use crate::{Failure, fail};

pub fn parse_number(text: &str) -> Result<f64, Failure> {
    guess(text).ok_or_else(|| not_a_number(text))
}

pub fn try_parse_number(text: &str) -> (bool, f64) {
    attempt(guess(text))
}

pub fn parse_number_with(text: &str, thousands: &str, decimal: &str) -> Result<f64, Failure> {
    check_separators(thousands, decimal)?;
    read(text, thousands, decimal).ok_or_else(|| not_a_number(text))
}

pub fn try_parse_number_with(text: &str, thousands: &str, decimal: &str) -> Result<(bool, f64), Failure> {
    check_separators(thousands, decimal)?;
    Ok(attempt(read(text, thousands, decimal)))
}

/// The pair that a `tryParse` function returns.
pub(super) fn attempt<T: Default>(value: Option<T>) -> (bool, T) {
    (value.is_some(), value.unwrap_or_default())
}

fn not_a_number(text: &str) -> Failure {
    Failure::new(format!("parseNumber: {} is not a number.", quoted(text)))
}

fn check_separators(thousands: &str, decimal: &str) -> Result<(), Failure> {
    if decimal.is_empty() || decimal == thousands {
        fail!("parseNumber: the decimal separator {} is empty or also separates thousands.", quoted(decimal));
    }
    Ok(())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|character: char| character.is_ascii_digit())
}

fn ends_with_digit(text: &str) -> bool {
    text.ends_with(|character: char| character.is_ascii_digit())
}

/// Rewrites the text in Rust's spelling, and lets the standard library judge what is left.
fn read(text: &str, thousands: &str, decimal: &str) -> Option<f64> {
    let (mut rest, mut clean, mut in_whole) = (text.trim(), String::new(), true);
    while let Some(next) = rest.chars().next() {
        let grouping = in_whole && !thousands.is_empty() && ends_with_digit(&clean);
        if let Some(after) = rest.strip_prefix(thousands).filter(|after| grouping && starts_with_digit(after))
        {
            rest = after;
        } else if let Some(after) = rest.strip_prefix(decimal) {
            clean.push('.');
            (rest, in_whole) = (after, false);
        } else if matches!(next, '0'..='9' | '+' | '-' | 'e' | 'E') {
            clean.push(next);
            (rest, in_whole) = (&rest[1..], in_whole && !next.is_alphabetic());
        } else {
            return None;
        }
    }
    clean.parse().ok().filter(|number: &f64| number.is_finite())
}

fn guess(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_spacing = |(at, character): &(usize, char)| {
        matches!(character, ' ' | '\u{A0}' | '\u{202F}' | '\'')
            && ends_with_digit(&text[..*at])
            && starts_with_digit(&text[at + character.len_utf8()..])
    };
    let text: String = text.char_indices().filter(|item| !is_spacing(item)).map(|item| item.1).collect();
    let decimal_comma = match (text.rfind('.'), text.rfind(',')) {
        (Some(point), Some(comma)) => comma > point,
        (_, None) => text.matches('.').count() > 1,
        (None, Some(comma)) => {
            let before = text[..comma].trim_start_matches(['+', '-']);
            let after = text[comma + 1..].bytes().take_while(u8::is_ascii_digit).count();
            let groups = after == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
            !groups && !before.contains(',')
        }
    };
    if decimal_comma { read(&text, ".", ",") } else { read(&text, ",", ".") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_are_guessed() {
        let texts = [" 4,500 ", "0,500", "4500,250", "1.200.300", "1 200,5", "-1,200.5e1", "2.", "1'000"];
        assert_eq!(
            texts.map(|text| guess(text).unwrap()),
            [4500., 0.5, 4500.25, 1200300., 1200.5, -12005., 2., 1e3]
        );
        assert_eq!(["", ".", "NaN", "5%", "1e999", "1,,2", "- 1"].map(guess), [None; 7]);
    }

    #[test]
    fn separators_are_given() {
        assert_eq!(parse_number_with("1_2d5", "_", "d"), Ok(12.5));
        assert_eq!(try_parse_number_with("1.5", "", ","), Ok((false, 0.0)));
        assert!(try_parse_number_with("1", ",", ",").is_err());
    }
}
