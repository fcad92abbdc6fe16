//! Dates, times and weeks from text.

use super::parse_number::attempt;
use super::pattern::{Cursor, DAYS, Dialect, MONTHS, Token};
use super::{period_plus, quoted};
use crate::{Date, Failure, Week};

/// The fields read so far.
#[derive(Default)]
struct Fields {
    year: Option<u32>,
    month: Option<u32>,
    day: Option<u32>,
    week: Option<u32>,
    weekday: Option<u32>,
    hour: u32,
    afternoon: Option<bool>,
    /// The time but for its hours, less the zone's offset.
    seconds: f64,
}

impl Fields {
    /// Reads a pattern from the front of the text.
    fn read(text: &mut Cursor, dialect: Dialect, pattern: &str) -> Result<Option<Fields>, Failure> {
        let (mut fields, mut fits) = (Fields::default(), true);
        dialect.tokens(pattern, |token| fits = fits && fields.token(text, token).is_some())?;
        Ok(fits.then_some(fields))
    }

    fn read_all(text: &str, dialect: Dialect, pattern: &str) -> Result<Option<Fields>, Failure> {
        let mut rest = Cursor(text.trim().as_bytes());
        let fields = Fields::read(&mut rest, dialect, pattern)?;
        Ok(fields.filter(|_| rest.0.is_empty() && !text.trim().is_empty()))
    }

    fn token(&mut self, text: &mut Cursor, token: Token) -> Option<()> {
        let (letter, count) = match token {
            Token::Literal(character) => return text.literal(character),
            Token::Field(letter, count) => (letter, count),
        };
        let mut short = |most: u32| text.digits(count.min(2), 2).filter(|&number| number <= most);
        match (letter, count) {
            ('y' | 'v', ..3) => self.year = Some(2000 + short(99)?),
            ('y' | 'v', _) => self.year = Some(text.digits(4, 4)?),
            ('M', ..3) => self.month = Some(short(12)?),
            ('M', _) => self.month = Some(text.name(&MONTHS, count > 3)? + 1),
            ('d', ..3) => self.day = Some(short(31)?),
            ('d', _) => self.weekday = Some(text.name(&DAYS, count > 3)?),
            ('w', _) => self.week = Some(short(53)?),
            ('H', _) => self.hour = short(23)?,
            ('h', _) => self.hour = short(12).filter(|&hour| hour > 0)? % 12,
            ('t', _) => {
                self.afternoon =
                    Some(text.name(if count > 1 { &["AM", "PM"] } else { &["A", "P"] }, true)? == 1)
            }
            ('m', _) => self.seconds += f64::from(short(59)? * 60),
            ('s', _) => self.seconds += f64::from(short(59)?),
            ('f', _) => self.seconds += f64::from(text.digits(count, count)?) / 10f64.powi(count as i32),
            _ => self.seconds -= f64::from(text.zone()?),
        }
        Some(())
    }

    /// The date and the fraction of the day, in UTC.
    fn moment(self) -> Option<(Date, f64)> {
        let date =
            Date::new(self.year.unwrap_or(2001) as i32, self.month.unwrap_or(1), self.day.unwrap_or(1))?;
        if self.weekday.is_some_and(|weekday| weekday as i32 != date.0.rem_euclid(7)) {
            return None;
        }
        let hour = match self.afternoon {
            Some(false) if self.hour > 12 => return None,
            Some(afternoon) => self.hour % 12 + 12 * u32::from(afternoon),
            None => self.hour,
        };
        let seconds = f64::from(hour * 3600) + self.seconds;
        Some((period_plus(date, seconds / 86_400.0).ok()?, seconds.rem_euclid(86_400.0) / 86_400.0))
    }
}

fn moment(text: &str, pattern: &str) -> Result<Option<(Date, f64)>, Failure> {
    Ok(Fields::read_all(text, Dialect::MOMENT, pattern)?.and_then(Fields::moment))
}

fn common_date(text: &str) -> Option<Date> {
    ["yyyy-M-d", "yyyy/M/d", "yyyyMMdd", "M/d/yyyy", "d.M.yyyy"].into_iter().find_map(|pattern| {
        let mut rest = Cursor(text.trim().as_bytes());
        let mut fields = Fields::read(&mut rest, Dialect::DATE, pattern).ok()??;
        if rest.one_of(b" T").is_some() {
            fields.seconds = f64::from(rest.clock()?);
            rest.literal(' ');
            fields.seconds -= f64::from(rest.zone().unwrap_or(0));
        }
        rest.end()?;
        Some(fields.moment()?.0)
    })
}

fn misfit(function: &str, text: &str, what: &str, pattern: &str) -> Failure {
    Failure::new(format!("{function}: {} is not a {what} of the form {}.", quoted(text), quoted(pattern)))
}

pub fn parse_date(text: &str) -> Result<Date, Failure> {
    common_date(text).ok_or_else(|| misfit("parseDate", text, "date", "yyyy-MM-dd"))
}

pub fn try_parse_date(text: &str) -> (bool, Date) {
    attempt(common_date(text))
}

pub fn parse_date_as(text: &str, pattern: &str) -> Result<Date, Failure> {
    Ok(moment(text, pattern)?.ok_or_else(|| misfit("parseDate", text, "date", pattern))?.0)
}

pub fn try_parse_date_as(text: &str, pattern: &str) -> Result<(bool, Date), Failure> {
    Ok(attempt(moment(text, pattern)?.map(|(date, _)| date)))
}

pub fn parse_time(text: &str) -> Result<f64, Failure> {
    parse_time_as(text, if text.contains('-') { "yyyy-MM-dd HH:mm:ss" } else { "HH:mm:ss" })
}

pub fn parse_time_as(text: &str, pattern: &str) -> Result<f64, Failure> {
    Ok(moment(text, pattern)?.ok_or_else(|| misfit("parseTime", text, "time", pattern))?.1)
}

pub fn try_parse_time_as(text: &str, pattern: &str) -> Result<(bool, f64), Failure> {
    Ok(attempt(moment(text, pattern)?.map(|(_, time)| time)))
}

pub fn try_parse_week_as(text: &str, pattern: &str) -> Result<(bool, Week), Failure> {
    let fields = Fields::read_all(text, Dialect::WEEK, pattern)?;
    Ok(attempt(
        fields.and_then(|fields| Week::new(fields.year.unwrap_or(2001) as i32, fields.week.unwrap_or(1))),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_in_common_spellings() {
        for text in ["2022-3-4", "20220304", "3/4/2022", " 4.3.2022 9:05", "2022-03-03T23:00:00.5-02:00"] {
            assert_eq!(parse_date(text), Ok(Date::from_parts(2022, 3, 4)), "{text}");
        }
        assert!(["", "2022-02-30", "2022-03-04 noon"].iter().all(|text| !try_parse_date(text).0));
    }

    #[test]
    fn patterns() {
        let parsed = moment("fri 4 MARCH 22 at 1:30 am +4:30", "ddd d MMMM yy 'at' h:mm tt z");
        assert_eq!(parsed, Ok(Some((Date::from_parts(2022, 3, 3), 0.875))));
        assert_eq!(moment("Sat 2022-03-04", "ddd yyyy-MM-dd"), Ok(None));
        assert_eq!(parse_time("06:00:00"), Ok(0.25));
        assert!(try_parse_date_as("x", "yyyy 'open").is_err());
        assert_eq!(try_parse_week_as("2001-W03", "vvvv-'W'ww"), Ok((true, Week(2))));
        assert_eq!(try_parse_week_as("53/21", "w/vv"), Ok((false, Week(0))));
    }
}
