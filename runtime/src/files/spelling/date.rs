//! Dates, weeks and months in cells.

use super::short::{NO_DATE, short_date};
use crate::files::cell::Raw;
use crate::library::pattern::{Cursor, DAYS, Dialect, MONTHS, Token};
use crate::library::quoted;
use crate::{Date, Failure, Month, Week, fail};

/// A cell that is `yyyy-MM-dd`, with or without a time after it, but for 29 February.
#[inline(always)]
pub fn quick_date(raw: Raw) -> Option<Date> {
    let date = short_date([0, 32, 64].map(|shift| (raw.head >> shift) as u32));
    (date != NO_DATE && (raw.bytes.len() == 10 || end(Cursor(&raw.bytes[10..])).is_some())).then_some(date)
}

/// Accepts the end of the cell, or a time of day and then the end.
#[inline(never)]
fn end(mut rest: Cursor) -> Option<()> {
    if rest.one_of(b" T").is_some() {
        rest.literal(' ');
        rest.clock()?;
        rest.literal(' ').or_else(|| rest.literal('\u{202F}'));
        rest.name(&["AM", "PM"], true);
        rest.literal(' ');
        if rest.name(&["UTC", "GMT"], true).is_none() && rest.zone().is_some() {
            rest.digits(2, 2);
        }
    }
    rest.end()
}

/// Four digits, or two for a year from 2000.
fn final_year(rest: &mut Cursor) -> Option<i32> {
    let year = rest.digits(4, 4).or_else(|| Some(2000 + rest.digits(2, 2)?))?;
    end(*rest).map(|()| year as i32)
}

fn month_name(rest: &mut Cursor) -> Option<u32> {
    Some(rest.name(&MONTHS, true).or_else(|| rest.name(&MONTHS, false))? + 1)
}

/// A cell with the day before the month, and with the month before the day.
pub fn dates(cell: &str) -> [Option<Date>; 2] {
    let cell = Cursor(cell.as_bytes());
    year_last(cell).unwrap_or_else(|| [year_first(cell).or_else(|| named(cell)); 2])
}

fn year_last(mut rest: Cursor) -> Option<[Option<Date>; 2]> {
    let (a, mark, b) = (rest.digits(1, 2)?, rest.one_of(b"/-.")?, rest.digits(1, 2)?);
    rest.one_of(&[mark])?;
    let year = final_year(&mut rest)?;
    let day_first = Date::new(year, b, a);
    Some([day_first, if mark == b'.' { day_first } else { Date::new(year, a, b) }])
}

fn year_first(mut rest: Cursor) -> Option<Date> {
    let year = rest.digits(4, 4)?;
    let (month, day) = match rest.one_of(b"/-.") {
        Some(mark) => (rest.digits(1, 2)?, rest.one_of(&[mark]).and_then(|_| rest.digits(1, 2))?),
        None => (rest.digits(2, 2)?, rest.digits(2, 2)?),
    };
    end(rest).and(Date::new(year as i32, month, day))
}

fn named(mut rest: Cursor) -> Option<Date> {
    let gap = |rest: &mut Cursor| while rest.one_of(b" -/.,").is_some() {};
    let leading_day = rest.digits(1, 2).inspect(|_| gap(&mut rest));
    let month = month_name(&mut rest)?;
    gap(&mut rest);
    // Without a gap after the day, `March 2024` would be the 20th.
    let day = leading_day.or_else(|| rest.digits(1, 2).filter(|_| rest.one_of(b" -/.,").is_some()))?;
    gap(&mut rest);
    Date::new(final_year(&mut rest)?, month, day)
}

pub fn week(cell: &str) -> Option<Week> {
    let mut rest = Cursor(cell.as_bytes());
    let year = rest.digits(4, 4)?;
    rest.literal('-');
    rest.one_of(b"Ww")?;
    Week::new(year as i32, rest.digits(1, 2)?).filter(|_| rest.0.is_empty())
}

pub fn month(cell: &str) -> Option<Month> {
    let mut rest = Cursor(cell.as_bytes());
    let year = rest.digits(4, 4)?;
    rest.one_of(b"-/")?;
    Month::new(year as i32, rest.digits(1, 2)?).filter(|_| rest.0.is_empty())
}

/// The value of a `date:` option, for reading.
pub struct DatePattern {
    tokens: Vec<Token>,
    pub is_iso: bool,
}

impl DatePattern {
    pub fn new(pattern: &str) -> Result<DatePattern, Failure> {
        let mut tokens = Vec::new();
        Dialect::DATE.tokens(pattern, |token| tokens.push(token))?;
        let has =
            |wanted| tokens.iter().any(|token| matches!(token, Token::Field(letter, _) if *letter == wanted));
        if !has('y') && !has('M') && !has('d') {
            fail!(
                "The date format {} has no `d`, `M` or `y`. Write it as in \"dd/MM/yyyy\".",
                quoted(pattern)
            );
        }
        // A time is dropped in any case, so a pattern need not describe it.
        let time = |pair: &[Token]| matches!(pair, [Token::Literal(' ' | 'T'), Token::Literal('H' | 'h')]);
        let last_field = tokens.iter().rposition(|token| matches!(token, Token::Field(..))).unwrap_or(0);
        if tokens.get(last_field + 1..last_field + 3).is_some_and(time) {
            tokens.truncate(last_field + 1);
        }
        Ok(DatePattern { tokens, is_iso: pattern == "yyyy-MM-dd" })
    }

    pub fn read(&self, cell: &str) -> Option<Date> {
        let (mut rest, mut year, mut month, mut day) = (Cursor(cell.as_bytes()), 2001, 1, 1);
        let is_digits = |position: usize| {
            matches!(self.tokens.get(position), Some(Token::Field('y', _) | Token::Field(_, ..3)))
        };
        for (position, &token) in self.tokens.iter().enumerate() {
            let packed = is_digits(position.wrapping_sub(1)) || is_digits(position + 1);
            match token {
                Token::Literal(character) => rest.literal(character)?,
                Token::Field('y', count @ ..3) => year = 2000 + rest.digits(count, 2)?,
                Token::Field('y', _) => year = rest.digits(4, 4)?,
                Token::Field('M', count @ ..3) => month = rest.digits(if packed { count } else { 1 }, 2)?,
                Token::Field('M', count) => month = rest.name(&MONTHS, count > 3)? + 1,
                Token::Field(_, count @ ..3) => day = rest.digits(if packed { count } else { 1 }, 2)?,
                Token::Field(_, count) => drop(rest.name(&DAYS, count > 3)?),
            }
        }
        end(rest).and(Date::new(year as i32, month, day))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_day() {
        let day = Date::new(2023, 11, 5);
        let plain =
            ["2023-11-05", "2023/11/5", "20231105", "5.11.23", "5 nov 2023", "05-NOV-23", "November 5, 2023"];
        for cell in plain {
            for time in ["", " 9:05", "T23:59:59.120Z", " 2:05:59 PM", " 14:05:59+02:00"] {
                assert_eq!(dates(&format!("{cell}{time}")), [day; 2], "{cell}{time}");
            }
        }
        assert_eq!(dates("5/11/2023"), [day, Date::new(2023, 5, 11)]);
        assert_eq!(DatePattern::new("ddd dd.MM.yy HH:mm").unwrap().read("Mon 5.11.23 10:00"), day);
        for cell in ["2023-02-29", "March 2024", "5/11/202", "2023-11-05x", "45235", "2023-11-05 25:00"] {
            assert_eq!(dates(cell), [None; 2], "{cell}");
        }
    }

    #[test]
    fn the_quick_path_agrees_with_the_careful_one() {
        for (position, byte) in (0..10).flat_map(|position| (0..128).map(move |byte| (position, byte))) {
            let mut cell = *b"2024-02-19";
            cell[position] = byte;
            let careful = dates(str::from_utf8(&cell).unwrap())[0];
            assert_eq!(
                quick_date(Raw::new(&cell)),
                careful.filter(|date| date.ascii() == cell && !cell.ends_with(b"02-29")),
                "{cell:?}"
            );
        }
    }
}
