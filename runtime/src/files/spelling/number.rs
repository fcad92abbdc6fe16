//! Numbers in cells, with either decimal mark.

use super::short::{Plain, short_number};
use crate::files::cell::Raw;
use crate::library::{push_grouped, quoted};
use crate::value::{POWERS_OF_TEN, Text};
use crate::{Failure, fail};

/// The marks that separate thousands under either reading.
pub const SPACINGS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Marks {
    pub decimal: char,
    thousands: char,
    /// Whether the thousands mark is written.
    grouped: bool,
}

impl Marks {
    pub const READINGS: [Marks; 2] = [Marks::plain('.'), Marks::plain(',')];

    const fn plain(decimal: char) -> Marks {
        Marks { decimal, thousands: if decimal == ',' { '.' } else { ',' }, grouped: false }
    }

    /// The value of a `number:` option.
    pub fn new(format: &str) -> Result<Marks, Failure> {
        let marks = match format.chars().collect::<Vec<_>>()[..] {
            [decimal] | ['0', decimal, '0'] => Some(Marks::plain(decimal)),
            [thousands, decimal] | ['1', thousands, '0', '0', '0', decimal, '0'] => {
                Some(Marks { decimal, thousands, grouped: true })
            }
            _ => None,
        };
        let is_mark = |mark: char| !mark.is_alphanumeric() && !mark.is_control() && !"+-".contains(mark);
        match marks.filter(|marks| {
            marks.decimal != marks.thousands && is_mark(marks.decimal) && is_mark(marks.thousands)
        }) {
            Some(marks) => Ok(marks),
            None => fail!(
                "The number format {} is not valid. Write the decimal mark as in \"0,0\", \
                 or both marks as in \"1 000,0\".",
                quoted(format)
            ),
        }
    }

    /// Reads a cell under an option. A space as the thousands mark stands for any of the three.
    pub fn read(self, cell: &str) -> Option<f64> {
        self.read_with(cell, if SPACINGS[..3].contains(&self.thousands) { &SPACINGS[..3] } else { &[] })
    }

    fn read_with(self, cell: &str, spacings: &[char]) -> Option<f64> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let unsigned = cell.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(cell);
        let (leading, mut rest) = unsigned.split_at(digits(unsigned));
        let mut clean = Text::from(leading);
        let is_thousands =
            |mark: &char| *mark != self.decimal && (*mark == self.thousands || spacings.contains(mark));
        if let Some(mark) = rest.chars().next().filter(is_thousands) {
            if !(1..=3).contains(&leading.len()) || leading.starts_with('0') {
                return None;
            }
            while let Some(group) = rest.strip_prefix(mark) {
                clean.push_str((digits(group) == 3).then(|| &group[..3])?);
                rest = &group[3..];
            }
        }
        if let Some(after) = rest.strip_prefix(self.decimal) {
            clean.push('.');
            clean.push_str(&after[..digits(after)]);
            rest = &after[digits(after)..];
        }
        clean.push_str((rest.is_empty() || rest.starts_with(['e', 'E'])).then_some(rest)?);
        let number = clean.parse().ok().filter(|number: &f64| number.is_finite())?;
        Some(if cell.starts_with(['-', '\u{2212}']) { -number } else { number })
    }

    /// Appends a number's canonical text with these marks.
    pub fn write(self, out: &mut String, canonical: &str) {
        let unsigned = canonical.trim_start_matches('-');
        let (whole, rest) = unsigned.split_at(unsigned.find(['.', 'e']).unwrap_or(unsigned.len()));
        out.push_str(&canonical[..canonical.len() - unsigned.len()]);
        push_grouped(out, whole, self.grouped.then_some(self.thousands));
        out.extend(rest.chars().map(|character| if character == '.' { self.decimal } else { character }));
    }
}

/// A cell with a decimal point, and with a decimal comma.
pub fn numbers(cell: &str) -> [Option<f64>; 2] {
    Marks::READINGS.map(|marks| marks.read_with(cell, &SPACINGS))
}

/// A cell that is a sign, digits and at most one decimal mark.
#[inline(always)]
pub fn quick_number(raw: Raw, mark: u8) -> Option<Plain> {
    match raw.bytes.len() as u64 {
        9.. => long_number(raw.bytes, mark),
        length => Some(short_number(raw.head as u64, length, mark)).filter(|plain| !plain.value.is_nan()),
    }
}

/// A cell this long is never three digits, a mark and three digits.
#[inline(never)]
fn long_number(bytes: &[u8], mark: u8) -> Option<Plain> {
    let unsigned = bytes.strip_prefix(b"-").unwrap_or(bytes);
    let (mut whole, mut decimals) = (0u64, None);
    for (position, &byte) in unsigned.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            _ if byte == mark && decimals.is_none() => decimals = Some(unsigned.len() - position - 1),
            _ => return None,
        }
    }
    let value = if unsigned.len() <= 19 && whole < 1 << 53 {
        let magnitude = whole as f64 / POWERS_OF_TEN[decimals.unwrap_or(0)];
        if unsigned.len() < bytes.len() { -magnitude } else { magnitude }
    } else {
        str::from_utf8(bytes).ok()?.parse().ok().filter(|number: &f64| number.is_finite())?
    };
    Some(Plain { value, has_mark: decimals.is_some(), could_be_thousands: false })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_path_agrees_with_the_careful_one() {
        let (mut random, mut taken) = (fastrand::Rng::with_seed(1), 0);
        let alphabet: Vec<_> = "00112345678999.,-é".chars().collect();
        for _ in 0..100_000 {
            let cell: String =
                (0..random.usize(..22)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            for (reading, mark) in [b'.', b','].into_iter().enumerate() {
                let Some(plain) = quick_number(Raw::new(cell.as_bytes()), mark) else { continue };
                let careful = numbers(&cell);
                assert_eq!(Some(plain.value), careful[reading], "{cell}");
                assert_eq!(plain.has_mark, careful[0] != careful[1], "{cell}");
                assert_eq!(
                    plain.could_be_thousands,
                    plain.has_mark && careful[1 - reading].is_some(),
                    "{cell}"
                );
                taken += 1;
            }
        }
        assert!(taken > 30_000);
    }

    #[test]
    fn thousands_are_well_placed() {
        assert_eq!(numbers("−4 500,5"), [None, Some(-4500.5)]);
        assert_eq!(numbers("4,500"), [Some(4500.0), Some(4.5)]);
        for cell in ["12 34", "1 234'567", "1,23,456", "0 123", "NaN", "inf", "1e999", "--1", ".", "5%", "e5"]
        {
            assert_eq!(numbers(cell), [None; 2], "{cell}");
        }
    }
}
