//! Functions and operators on dates, weeks and months.

use std::fmt::Display;
use std::sync::LazyLock;
use std::time::SystemTime;

use super::{floor, integer, refuse};
use crate::value::number_text;
use crate::{Date, Failure, Month, Week, fail};

/// A date, a week or a month: a count of periods since the start of 2001.
pub trait Period: Copy + Display {
    const FIRST: Self;
    const LAST: Self;
    fn index(self) -> i32;
    fn at(index: i32) -> Self;
    /// The first day.
    fn start(self) -> Date;
}

macro_rules! periods {
    ($($period:ident: $start:expr),*) => {$(
        impl Period for $period {
            const FIRST: Self = $period::MIN;
            const LAST: Self = $period::MAX;

            #[inline]
            fn index(self) -> i32 {
                self.0
            }

            #[inline]
            fn at(index: i32) -> Self {
                $period(index)
            }

            #[inline]
            fn start(self) -> Date {
                $start(self)
            }
        }
    )*};
}

periods!(Date: std::convert::identity, Week: Week::first_day, Month: Month::first_day);

#[inline]
pub fn period_plus<P: Period>(period: P, count: f64) -> Result<P, Failure> {
    let index = f64::from(period.index()) + floor(count);
    if index >= f64::from(P::FIRST.index()) && index <= f64::from(P::LAST.index()) {
        Ok(P::at(index as i32))
    } else {
        Err(out_of_calendar(&period, count))
    }
}

#[cold]
fn out_of_calendar(period: &dyn Display, count: f64) -> Failure {
    let (sign, count) = (if count < 0.0 { '-' } else { '+' }, number_text(count.abs()));
    Failure::new(format!("{period} {sign} {count} is outside the years 1 to 9999."))
}

#[inline]
pub fn plus_period<P: Period>(count: f64, period: P) -> Result<P, Failure> {
    period_plus(period, count)
}

#[inline]
pub fn period_minus<P: Period>(period: P, count: f64) -> Result<P, Failure> {
    period_plus(period, -count)
}

#[inline]
pub fn periods_between<P: Period>(later: P, earlier: P) -> f64 {
    f64::from(later.index() - earlier.index())
}

#[inline]
pub fn negate_period<P: Period>(period: P) -> f64 {
    f64::from(-period.index())
}

#[inline]
pub fn period_modulo<P: Period>(period: P, divisor: f64) -> Result<f64, Failure> {
    match integer::<i64>(divisor) {
        Some(divisor @ 1..) => Ok(i64::from(period.index()).rem_euclid(divisor) as f64),
        _ => fail!("{period} mod {}: the divisor must be a positive integer.", number_text(divisor)),
    }
}

#[inline]
pub fn date(year: f64, month: f64, day: f64) -> Result<Date, Failure> {
    let build = || Date::new(integer(year)?, integer(month)?, integer(day)?);
    build().ok_or_else(|| refuse("date", [year, month, day], "there is no such day in the years 1 to 9999"))
}

/// The day of a week or of a month, from 1.
#[inline]
pub fn date_in<P: Period>(period: P, day: f64) -> Result<Date, Failure> {
    let (start, end) = (period.start().0, P::at(period.index() + 1).start().0.min(Date::MAX.0 + 1));
    match integer::<i32>(day) {
        Some(day) if (1..=end - start).contains(&day) => Ok(Date(start + day - 1)),
        _ => fail!(
            "date({period}, {}): the day must be an integer from 1 to {}.",
            number_text(day),
            end - start
        ),
    }
}

pub fn week(year: f64, number: f64) -> Result<Week, Failure> {
    let build = || Week::new(integer(year)?, integer(number)?);
    build().ok_or_else(|| refuse("week", [year, number], "there is no such week in the years 1 to 9999"))
}

#[inline]
pub fn month(year: f64, number: f64) -> Result<Month, Failure> {
    let build = || Month::new(integer(year)?, integer(number)?);
    build().ok_or_else(|| refuse("month", [year, number], "there is no such month in the years 1 to 9999"))
}

#[inline]
pub fn week_of(date: Date) -> Week {
    date.week()
}

#[inline]
pub fn month_of(date: Date) -> Month {
    date.month()
}

#[inline]
pub fn year(period: impl Period) -> f64 {
    f64::from(period.start().parts().0)
}

#[inline]
pub fn year_iso(period: impl Period) -> f64 {
    f64::from(period.start().week().parts().0)
}

#[inline]
pub fn quarter(period: impl Period) -> f64 {
    f64::from(period.start().parts().1.div_ceil(3))
}

#[inline]
pub fn month_num(period: impl Period) -> f64 {
    f64::from(period.start().parts().1)
}

#[inline]
pub fn week_num(period: impl Period) -> f64 {
    f64::from(period.start().week().parts().1)
}

#[inline]
pub fn day_num(date: Date) -> f64 {
    f64::from(date.parts().2)
}

#[inline]
pub fn week_day_num(date: Date) -> f64 {
    f64::from(date.0.rem_euclid(7) + 1)
}

#[inline]
pub fn monday(period: impl Period) -> Date {
    period.start().week().first_day()
}

#[inline]
pub fn month_start(period: impl Period) -> Date {
    period.start().month().first_day()
}

#[inline]
pub fn month_end(period: impl Period) -> Date {
    period.start().month().last_day()
}

#[inline]
pub fn year_start(period: impl Period) -> Date {
    Date::from_parts(period.start().parts().0, 1, 1)
}

#[inline]
pub fn year_end(period: impl Period) -> Date {
    Date::from_parts(period.start().parts().0, 12, 31)
}

/// The day of the Gregorian year on which each Chinese year starts, from 2000 to 2181.
const CHINESE_NEW_YEARS: [u8; 182] = [
    36, 24, 43, 32, 22, 40, 29, 49, 38, 26, 45, 34, 23, 41, 31, 50, 39, 28, 47, 36, 25, 43, 32, 22, 41, 29,
    48, 37, 26, 44, 34, 23, 42, 31, 50, 39, 28, 46, 35, 24, 43, 32, 22, 41, 30, 48, 37, 26, 45, 33, 23, 42,
    32, 50, 39, 28, 46, 35, 24, 43, 33, 21, 40, 29, 48, 36, 26, 45, 34, 23, 42, 31, 50, 38, 27, 46, 36, 24,
    43, 33, 22, 40, 29, 48, 37, 26, 45, 34, 24, 41, 30, 49, 38, 27, 46, 36, 25, 43, 32, 21, 40, 29, 48, 38,
    28, 46, 35, 24, 43, 31, 50, 39, 29, 47, 37, 26, 45, 33, 22, 41, 30, 48, 38, 27, 46, 34, 23, 42, 32, 50,
    39, 29, 48, 36, 25, 44, 33, 22, 41, 30, 49, 38, 27, 46, 35, 23, 42, 32, 51, 39, 29, 47, 36, 25, 43, 33,
    23, 41, 30, 49, 38, 26, 45, 34, 24, 42, 32, 51, 40, 28, 47, 36, 25, 43, 33, 23, 42, 30, 49, 38, 27, 45,
];

/// The first and the last day of the Chinese year that holds a date.
fn chinese_year(function: &str, date: Date) -> Result<(Date, Date), Failure> {
    let new_year = |year: i32| {
        let day = CHINESE_NEW_YEARS.get(usize::try_from(year - 2000).ok()?)?;
        Some(Date(Date::from_parts(year, 1, 1).0 + i32::from(*day) - 1))
    };
    let year = date.parts().0;
    let year = year - i32::from(new_year(year).is_some_and(|start| date < start));
    match (new_year(year), new_year(year + 1)) {
        (Some(start), Some(next)) => Ok((start, Date(next.0 - 1))),
        _ => fail!("{function}({date}): only the Chinese years 2000 to 2180 are known."),
    }
}

pub fn year_start_chinese(date: Date) -> Result<Date, Failure> {
    Ok(chinese_year("yearStartChinese", date)?.0)
}

pub fn year_end_chinese(date: Date) -> Result<Date, Failure> {
    Ok(chinese_year("yearEndChinese", date)?.1)
}

pub fn year_chinese(date: Date) -> Result<f64, Failure> {
    Ok(year(chinese_year("yearChinese", date)?.0))
}

/// The day on which Unix time starts.
pub(crate) const UNIX_EPOCH: Date = Date(-11_323);

/// The pinned date if there is one, or else the date at UTC + `hours`. The clock is read once.
pub fn today(now: Option<Date>, hours: f64) -> Date {
    static SECONDS: LazyLock<f64> =
        LazyLock::new(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |time| time.as_secs_f64()));
    now.unwrap_or_else(|| {
        let index = floor(*SECONDS / 86_400.0 + hours / 24.0) + f64::from(UNIX_EPOCH.0);
        Date(index as i32).clamp(Date::MIN, Date::MAX)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(year: i32, month: u32, day: u32) -> Date {
        Date::from_parts(year, month, day)
    }

    #[test]
    fn arithmetic_floors_and_stays_in_the_calendar() {
        assert_eq!(period_plus(day(2024, 2, 28), 1.9), Ok(day(2024, 2, 29)));
        assert_eq!(period_minus(day(2024, 3, 1), 0.5), Ok(day(2024, 2, 29)));
        assert_eq!(period_modulo(day(2000, 12, 31), 7.0), Ok(6.0));
        assert!(period_plus(Month::MAX, 1.0).is_err() && period_minus(Week::MIN, 1e300).is_err());
    }

    #[test]
    fn constructors_never_roll_over() {
        assert_eq!(date_in(month(2024.0, 2.0).unwrap(), 29.0), Ok(day(2024, 2, 29)));
        assert_eq!(date_in(week(2020.0, 53.0).unwrap(), 7.0), Ok(day(2021, 1, 3)));
        assert!(date(2023.0, 2.0, 29.0).is_err() && date(2023.0, 1.5, 1.0).is_err());
        assert!(date_in(Week::MAX, 6.0).is_err() && date_in(Month(1), 29.0).is_err());
    }

    #[test]
    fn parts_of_a_date() {
        let d = day(2021, 1, 2);
        assert_eq!(
            [year(d), year_iso(d), week_num(d), week_day_num(d), quarter(d)],
            [2021., 2020., 53., 6., 1.]
        );
        assert_eq!([monday(d), month_end(d)], [day(2020, 12, 28), day(2021, 1, 31)]);
        assert_eq!(chinese_year("", d), Ok((day(2020, 1, 25), day(2021, 2, 11))));
        assert!(year_chinese(day(2000, 2, 4)).is_err() && year_chinese(day(2181, 2, 14)).is_err());
        assert_eq!((today(Some(d), 99.0), today(None, 48.0).0 - today(None, 0.0).0), (d, 2));
    }
}
