//! Values as text: the canonical form, number formats, and date, week and time patterns.

use std::fmt::{Display, Write};

use super::pattern::{DAYS, Dialect, MONTHS, Token};
use super::text::within_limit;
use super::{Period, quoted, refuse};
use crate::value::{Decimal, Text, number_text};
use crate::{Date, Failure, Week, fail};

/// The text of any value but a number.
pub fn text(value: impl Display) -> Text {
    ecow::eco_format!("{value}")
}

pub fn text_of_number(number: f64) -> Text {
    number_text(number).into()
}

fn finish(out: String) -> Result<Text, Failure> {
    within_limit("format", out.len())?;
    Ok(out.into())
}

pub fn format_number(number: f64, format: &str) -> Result<Text, Failure> {
    let is_digit = |character| matches!(character, '0' | '#');
    let in_run = |character| matches!(character, '0' | '#' | ',' | '.');
    let Some(first) = format.find(is_digit) else {
        fail!("The number format {} has no `0` or `#`.", quoted(format));
    };
    let prefix = format[..first].trim_end_matches(in_run);
    let suffix = format[first..].trim_start_matches(in_run);
    let run = &format[prefix.len()..format.len() - suffix.len()];
    let (before, after) = run.split_once('.').unwrap_or((run, ""));
    let (always, places) = (after.rfind('0').map_or(0, |last| last + 1), after.matches(is_digit).count());

    let mut decimal = Decimal::of(number);
    decimal.exponent += if prefix.contains('%') || suffix.contains('%') { 2 } else { 0 };
    let digits = scaled_digits(decimal, places);
    let mut out = String::from(if number < 0.0 && !digits.is_empty() { "-" } else { "" }) + prefix;
    let digits = "0".repeat((places + before.matches('0').count()).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    push_grouped(&mut out, whole, before.contains(',').then_some(','));
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(always.min(places))];
    if !fraction.is_empty() {
        out.push('.');
    }
    finish(out + fraction + suffix)
}

/// The digits of `decimal * 10^places` rounded half up, with none for zero.
fn scaled_digits(Decimal { digits, exponent }: Decimal, places: usize) -> String {
    let shift = i64::from(exponent) + places as i64;
    let unit = 10u64.pow((-shift).clamp(0, 18) as u32);
    match (digits + unit / 2) / unit {
        0 => String::new(),
        rounded => rounded.to_string() + &"0".repeat(shift.max(0) as usize),
    }
}

/// Appends digits, with a mark between groups of three.
pub(crate) fn push_grouped(out: &mut String, digits: &str, mark: Option<char>) {
    for (position, digit) in digits.char_indices() {
        out.extend(mark.filter(|_| position > 0 && (digits.len() - position).is_multiple_of(3)));
        out.push(digit);
    }
}

fn push_padded(out: &mut String, number: u32, width: usize) {
    _ = write!(out, "{number:0width$}");
}

pub(crate) fn push_date(out: &mut String, date: Date, pattern: &str) -> Result<(), Failure> {
    let (year, month, day) = date.parts();
    Dialect::DATE.tokens(pattern, |token| match token {
        Token::Literal(character) => out.push(character),
        Token::Field('y', count @ ..3) => push_padded(out, year as u32 % 100, count),
        Token::Field('y', _) => push_padded(out, year as u32, 4),
        Token::Field(letter, count @ ..3) => push_padded(out, if letter == 'd' { day } else { month }, count),
        Token::Field(letter, count) => {
            let name =
                if letter == 'd' { DAYS[date.0.rem_euclid(7) as usize] } else { MONTHS[month as usize - 1] };
            out.push_str(if count == 3 { &name[..3] } else { name });
        }
    })
}

/// Prints a date, or the first day of a month.
pub fn format_date(period: impl Period, pattern: &str) -> Result<Text, Failure> {
    let mut out = String::new();
    push_date(&mut out, period.start(), pattern)?;
    finish(out)
}

/// As `format_date`, but refuses the characters that are reserved.
pub fn format(date: Date, pattern: &str) -> Result<Text, Failure> {
    if let Some(reserved) = pattern.matches(['w', 'v', '\\']).next() {
        fail!("format: the character `{reserved}` of the pattern {} is reserved.", quoted(pattern));
    }
    format_date(date, pattern)
}

pub fn format_week(week: Week, pattern: &str) -> Result<Text, Failure> {
    let ((year, number), mut out) = (week.parts(), String::new());
    Dialect::WEEK.tokens(pattern, |token| match token {
        Token::Literal(character) => out.push(character),
        Token::Field('v', count) => push_padded(&mut out, year as u32 % 10u32.pow(count as u32), count),
        Token::Field(_, count) => push_padded(&mut out, number, count),
    })?;
    finish(out)
}

pub fn print_time(time: f64) -> Result<Text, Failure> {
    print_time_as(time, "HH:mm:ss")
}

pub fn print_time_as(time: f64, pattern: &str) -> Result<Text, Failure> {
    if !(0.0..=1.0).contains(&time) {
        return Err(refuse("printTime", [time], "a time is a fraction of the day, from 0 to 1"));
    }
    let milliseconds = (time * 86_400_000.0).round() as u32 % 86_400_000;
    let (hour, mut out) = (milliseconds / 3_600_000, String::new());
    Dialect::TIME.tokens(pattern, |token| match token {
        Token::Literal(character) => out.push(character),
        Token::Field('H', count) => push_padded(&mut out, hour, count.min(2)),
        Token::Field('h', count) => push_padded(&mut out, (hour + 11) % 12 + 1, count.min(2)),
        Token::Field('m', count) => push_padded(&mut out, milliseconds / 60_000 % 60, count.min(2)),
        Token::Field('s', count) => push_padded(&mut out, milliseconds / 1000 % 60, count.min(2)),
        Token::Field('t', count) => out.push_str(&(if hour < 12 { "AM" } else { "PM" })[..count.min(2)]),
        Token::Field(_, count) => out.push_str(&format!("{:03}0000", milliseconds % 1000)[..count]),
    })?;
    finish(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn number_formats() {
        for (number, format, text) in [
            (8.5, "000", "009"),
            (1.005, "0.00", "1.01"),
            (-9876543.2, "$#,##0.00 net", "-$9,876,543.20 net"),
            (-0.004, "0.00", "0.00"),
            (0.5, "#.0#", ".5"),
            (3.0, "0.##", "3"),
            (0.07, "0%", "7%"),
            (1e-300, "0.0", "0.0"),
            (1e20, "0", "100000000000000000000"),
        ] {
            assert_eq!(format_number(number, format).unwrap(), text);
        }
        assert!(format_number(1.0, "x.").is_err());
    }

    #[test]
    fn calendar_patterns() {
        let date = Date::from_parts(2009, 8, 2);
        assert_eq!(format(date, "dddd d MMM 'yy, dd/MM/yyyyy").unwrap(), "Sunday 2 Aug '09, 02/08/2009");
        assert_eq!(format_week(date.week(), "vv'W'ww").unwrap(), "09W31");
        assert!(format(date, "ww").is_err() && format_week(date.week(), "vvvvWww").is_err());
        assert_eq!(print_time_as(0.5 + 1.25 / 86_400.0, "h:mm:ss.f tt").unwrap(), "12:00:01.2 PM");
        assert_eq!(print_time(1.0).unwrap(), "00:00:00");
    }
}
