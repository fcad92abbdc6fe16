//! Makes the calendar's tables.

use crate::Date;
use crate::engine::{Lines, Outcome, Run, Value, Values};
use crate::value::{Cell, Month, Slice, View, Week};

fn periods<P: Cell>(
    first: Date,
    last: Date,
    index: fn(Date) -> i32,
    period: fn(i32) -> P,
) -> Outcome<Values> {
    let periods: Vec<P> = (index(first)..=index(last)).filter(|_| first <= last).map(period).collect();
    Ok(vec![Value::count(periods.len()), periods.into()])
}

/// Gives a table of the days from the first to the last, and their dates.
pub fn days(_: &Run, first: Date, last: Date) -> Outcome<Values> {
    periods(first, last, |day| day.0, Date)
}

/// Gives the same for the weeks that hold one of those days.
pub fn weeks(_: &Run, first: Date, last: Date) -> Outcome<Values> {
    periods(first, last, |day| day.week().0, Week)
}

/// Gives the same for the months that hold one of those days.
pub fn months(_: &Run, first: Date, last: Date) -> Outcome<Values> {
    periods(first, last, |day| day.month().0, Month)
}

/// Gives the first and the last day of some columns of periods. With no line, the first is the later.
pub fn extent(_: &Run, columns: &[View]) -> Outcome<Values> {
    fn ends<P: Copy + Ord>(periods: &[P], column: View) -> Option<(P, P)> {
        let mut periods = (0..column.len()).map(|line| periods[column.position(line)]);
        let start = periods.next()?;
        Some(periods.fold((start, start), |(low, high), period| (low.min(period), high.max(period))))
    }
    let days = columns.iter().filter_map(|&column| match column.values {
        Slice::Date(days) => ends(days, column),
        Slice::Week(weeks) => ends(weeks, column).map(|(low, high)| (low.first_day(), high.last_day())),
        other => ends(Month::slice(other), column).map(|(low, high)| (low.first_day(), high.last_day())),
    });
    let (first, last) = days.fold((Date::MAX, Date::MIN), |all, own| (all.0.min(own.0), all.1.max(own.1)));
    Ok(vec![vec![first].into(), vec![last].into()])
}

/// Gives, for each line of an upstream table, whether a live line designates it.
pub fn designated(_: &Run, lines: Lines, links: &[u32], upstream: usize) -> Outcome<Values> {
    let mut designated = vec![false; upstream];
    lines.iter().for_each(|line| designated[links[line] as usize] = true);
    Ok(vec![designated.into()])
}
