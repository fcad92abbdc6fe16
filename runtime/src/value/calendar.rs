//! Days, weeks and months, each held as a count of periods since 2001-01-01.

use std::fmt;

/// A day of the proleptic Gregorian calendar, in the years 1 to 9999.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(#[doc(hidden)] pub i32);

/// An ISO 8601 week, Monday to Sunday.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Week(#[doc(hidden)] pub i32);

/// One month of one year.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(#[doc(hidden)] pub i32);

/// The days from 1 March of the year 0 to 2001-01-01. Years that start in March end with their leap day.
const EPOCH: i32 = 730_791;

impl Date {
    /// 0001-01-01.
    pub const MIN: Date = Date(-730_485);
    /// 9999-12-31.
    pub const MAX: Date = Date(2_921_573);

    /// The date, if there is such a day.
    #[inline]
    pub fn new(year: i32, month: u32, day: u32) -> Option<Date> {
        const LONGEST: [u32; 12] = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let exists = (1..=9999).contains(&year)
            && (1..=12).contains(&month)
            && (1..=LONGEST[month as usize - 1]).contains(&day)
            && ((month, day) != (2, 29) || month_length(year, month) == 29);
        exists.then(|| Date::from_parts(year, month, day))
    }

    #[inline]
    pub(crate) fn from_parts(year: i32, month: u32, day: u32) -> Date {
        let (year, month) = if month < 3 { (year as u32 - 1, month + 9) } else { (year as u32, month - 3) };
        Date((year * 1461 / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1) as i32 - EPOCH)
    }

    /// The year, the month from 1 and the day from 1.
    #[inline]
    pub fn parts(self) -> (i32, u32, u32) {
        let quarter_days = 4 * (self.0 + EPOCH) as u32 + 3;
        let (century, in_century) = (quarter_days / 146_097, (quarter_days % 146_097) | 3);
        let (year, day) = ((100 * century + in_century / 1461) as i32, in_century % 1461 / 4);
        let month = (5 * day + 2) / 153;
        let day = day - (153 * month + 2) / 5 + 1;
        if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
    }

    /// The ISO week that holds this day.
    #[inline]
    pub fn week(self) -> Week {
        Week(self.0.div_euclid(7))
    }

    /// The month that holds this day.
    #[inline]
    pub fn month(self) -> Month {
        let (year, month, _) = self.parts();
        Month((year - 2001) * 12 + month as i32 - 1)
    }

    /// The text `yyyy-MM-dd`, without a formatter's cost.
    #[inline]
    pub(crate) fn ascii(self) -> [u8; 10] {
        let (year, month, day) = self.parts();
        let pair = |number: u32| [b'0' + (number / 10) as u8, b'0' + (number % 10) as u8];
        let [[a, b], [c, d], [e, f], [g, h]] = [year as u32 / 100, year as u32 % 100, month, day].map(pair);
        [a, b, c, d, b'-', e, f, b'-', g, h]
    }
}

impl Week {
    /// 0001-W01.
    pub const MIN: Week = Week(Date::MIN.0 / 7);
    /// 9999-W52.
    pub const MAX: Week = Week(Date::MAX.0 / 7);

    /// The week, if the ISO year has one of that number.
    pub fn new(year: i32, number: u32) -> Option<Week> {
        let (first, last) = (Date::new(year, 1, 4)?.week(), Date::new(year, 12, 28)?.week());
        (1..=(last.0 - first.0 + 1) as u32).contains(&number).then(|| Week(first.0 + number as i32 - 1))
    }

    /// The ISO year, which is that of the Thursday, and the week's number from 1.
    #[inline]
    pub fn parts(self) -> (i32, u32) {
        let thursday = Date(self.0 * 7 + 3);
        let year = thursday.parts().0;
        (year, (thursday.0 - Date::from_parts(year, 1, 1).0) as u32 / 7 + 1)
    }

    /// The Monday.
    #[inline]
    pub fn first_day(self) -> Date {
        Date(self.0 * 7)
    }

    /// The Sunday, or the calendar's last day if that comes first.
    #[inline]
    pub fn last_day(self) -> Date {
        Date(self.0 * 7 + 6).min(Date::MAX)
    }
}

impl Month {
    /// 0001-01.
    pub const MIN: Month = Month(-2000 * 12);
    /// 9999-12.
    pub const MAX: Month = Month(7999 * 12 - 1);

    /// The month, if the year is from 1 to 9999 and the number from 1 to 12.
    #[inline]
    pub fn new(year: i32, number: u32) -> Option<Month> {
        ((1..=9999).contains(&year) && (1..=12).contains(&number))
            .then(|| Month((year - 2001) * 12 + number as i32 - 1))
    }

    /// The year and the month's number from 1.
    #[inline]
    pub fn parts(self) -> (i32, u32) {
        (2001 + self.0.div_euclid(12), self.0.rem_euclid(12) as u32 + 1)
    }

    #[inline]
    pub fn first_day(self) -> Date {
        let (year, month) = self.parts();
        Date::from_parts(year, month, 1)
    }

    #[inline]
    pub fn last_day(self) -> Date {
        let (year, month) = self.parts();
        Date::from_parts(year, month, month_length(year, month))
    }
}

#[inline]
fn month_length(year: i32, month: u32) -> u32 {
    match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        _ => 30 + ((month + month / 8) & 1),
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.ascii()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Display for Week {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, number) = self.parts();
        write!(f, "{year:04}-W{number:02}")
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, number) = self.parts();
        write!(f, "{year:04}-{number:02}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_follows_the_one_before() {
        let mut next = Date::MIN;
        for (year, month) in (1..=9999).flat_map(|year| (1..=12).map(move |month| (year, month))) {
            for day in 1..=month_length(year, month) {
                assert_eq!((Date::new(year, month, day), next.parts()), (Some(next), (year, month, day)));
                next.0 += 1;
            }
        }
        assert_eq!(next.0, Date::MAX.0 + 1);
    }

    #[test]
    fn periods_print_in_iso_form() {
        assert_eq!(format!("{} {} {}", Date(0), Week(0), Month(0)), "2001-01-01 2001-W01 2001-01");
        assert_eq!(Date(-11_323).to_string(), "1970-01-01");
        assert_eq!(format!("{} {}", Week::MIN, Week::MAX), "0001-W01 9999-W52");
        assert_eq!(format!("{} {}", Month::MIN, Month::MAX), "0001-01 9999-12");
        assert_eq!(Date::new(2027, 1, 3).map(Date::week), Week::new(2026, 53));
        assert_eq!(Date::from_parts(2024, 12, 30).week().to_string(), "2025-W01");
        assert_eq!((Week::new(2025, 53), Date::new(1900, 2, 29)), (None, None));
    }
}
