//! Any text as a number, a date or a time, in a cell or in a call. What follows a `|` is the pattern.

#![no_main]

use envision_runtime::files::spelling::{self, DatePattern, Marks};
use envision_runtime::value::number_text;
use envision_runtime::{Date, library};

fn check_number(number: f64, pattern: &str) {
    assert!(number.is_finite());
    let written = number_text(number);
    assert!(library::parse_number(&written).is_ok(), "{written} is not read back");
    let _ = library::format_number(number, pattern);
}

fn check_date(date: Date, pattern: &str) {
    assert_eq!(spelling::dates(&date.to_string())[0], Some(date));
    let _ = library::format(date, pattern);
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (text, pattern) = input.split_once('|').unwrap_or((input, ""));
    let (cell, (thousands, decimal)) = (text.trim(), pattern.split_once('|').unwrap_or((",", ".")));

    let numbers = [
        library::parse_number(text).ok(),
        library::parse_number_with(text, thousands, decimal).ok(),
        Marks::new(pattern).ok().and_then(|marks| marks.read(cell)),
    ];
    numbers.into_iter().chain(spelling::numbers(cell)).flatten().for_each(|n| check_number(n, pattern));

    let dates = [
        library::parse_date(text).ok(),
        library::parse_date_as(text, pattern).ok(),
        DatePattern::new(pattern).ok().and_then(|pattern| pattern.read(cell)),
    ];
    dates.into_iter().chain(spelling::dates(cell)).flatten().for_each(|date| check_date(date, pattern));

    for time in [library::parse_time(text), library::parse_time_as(text, pattern)].into_iter().flatten() {
        let _ = library::print_time_as(time, pattern);
    }
    let called = library::try_parse_week_as(text, pattern).ok().map(|(_, week)| week);
    for week in spelling::week(cell).into_iter().chain(called) {
        let _ = library::format_week(week, pattern);
    }
    if let Some(month) = spelling::month(cell) {
        let _ = library::format_date(month, pattern);
    }
});
