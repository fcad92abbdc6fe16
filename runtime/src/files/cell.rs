//! A cell as a format hands it over, before it is given a type.

use std::borrow::Cow;

use crate::Date;
use crate::value::{POWERS_OF_TEN, number_text};

/// The bytes of a text cell.
#[derive(Debug, Clone, Copy)]
pub struct Raw<'a> {
    pub bytes: &'a [u8],
    /// The first 16 bytes, little-endian and padded with zeros, so that short cells need no loop.
    pub head: u128,
}

/// For each length, ones in that many low bytes.
const MASKS: [u128; 17] = {
    let (mut masks, mut length) = ([u128::MAX; 17], 0);
    while length < 16 {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

impl<'a> Raw<'a> {
    pub fn new(bytes: &'a [u8]) -> Raw<'a> {
        let (mut head, length) = ([0; 16], bytes.len().min(16));
        head[..length].copy_from_slice(&bytes[..length]);
        Raw { bytes, head: u128::from_le_bytes(head) }
    }

    /// A part of a buffer. One load gives the head, unless the buffer ends first.
    #[inline(always)]
    pub fn within(buffer: &'a [u8], start: usize, end: usize) -> Raw<'a> {
        let bytes = &buffer[start..end];
        match buffer[start..].first_chunk() {
            Some(&head) => Raw { bytes, head: u128::from_le_bytes(head) & MASKS[bytes.len().min(16)] },
            None => Raw::new(bytes),
        }
    }
}

/// All that the quick paths look at in a cell.
#[derive(Debug, Clone, Copy)]
pub struct Head {
    /// The first 16 bytes, little-endian. Those past the cell's end may be anything.
    pub bytes: u128,
    /// The greatest if the cell is not text.
    pub length: u32,
}

impl Head {
    #[inline(always)]
    pub fn of(cell: Cell) -> Head {
        let of_text = |raw: Raw| Head { bytes: raw.head, length: raw.bytes.len() as u32 };
        cell.raw().map_or(Head { bytes: 0, length: u32::MAX }, of_text)
    }

    /// The bytes, with zeros past the cell's end.
    #[inline(always)]
    pub fn padded(self) -> u128 {
        self.bytes & MASKS[self.length.min(16) as usize]
    }
}

/// Flat text has only the first form.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(all(feature = "xlsx", feature = "parquet")), allow(dead_code))]
pub enum Cell<'a> {
    Text(Raw<'a>),
    Number(f64),
    /// An integer, and how many of its digits are decimals.
    Decimal(i128, u8),
    Boolean(bool),
    /// A day, and the seconds since its midnight.
    Moment(Date, u32),
    /// Bad for any type, such as a workbook's `#DIV/0!`.
    Error(&'a str),
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn raw(self) -> Option<Raw<'a>> {
        if let Cell::Text(raw) = self { Some(raw) } else { None }
    }

    /// The number that the format itself stores, so that no reading applies.
    #[inline(always)]
    pub fn stored_number(self) -> Option<f64> {
        match self {
            Cell::Number(number) => number.is_finite().then_some(number),
            Cell::Decimal(digits, scale @ ..23) if digits.unsigned_abs() < 1 << 53 => {
                Some(digits as i64 as f64 / POWERS_OF_TEN[usize::from(scale)])
            }
            Cell::Decimal(..) => self.spelled().parse().ok(),
            _ => None,
        }
    }

    /// The cell as flat text would hold it.
    pub fn spelled(self) -> Cow<'a, str> {
        match self {
            Cell::Text(raw) => {
                str::from_utf8(raw.bytes).map_or_else(|_| String::from_utf8_lossy(raw.bytes), Cow::from)
            }
            Cell::Error(error) => error.into(),
            Cell::Number(number) => number_text(number).into(),
            Cell::Boolean(boolean) => boolean.to_string().into(),
            Cell::Moment(date, 0) => date.to_string().into(),
            Cell::Moment(date, time) => {
                format!("{date} {:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60).into()
            }
            Cell::Decimal(digits, 0) => digits.to_string().into(),
            Cell::Decimal(digits, scale) => {
                let padded = format!("{:01$}", digits.unsigned_abs(), usize::from(scale) + 1);
                let (whole, fraction) = padded.split_at(padded.len() - usize::from(scale));
                let text = format!("{}{whole}.{fraction}", if digits < 0 { "-" } else { "" });
                text.trim_end_matches('0').trim_end_matches('.').to_owned().into()
            }
        }
    }
}

/// A column that its format stores as a dictionary.
pub struct Entries<'a> {
    pub cells: Vec<Cell<'a>>,
    /// Any number past the last entry stands for it.
    pub of_row: &'a [u32],
}

/// Some rows of a file.
pub trait Batch {
    fn rows(&self) -> usize;
    /// The physical line of a row, counted from 0 at the start of the batch.
    fn line(&self, row: usize) -> usize;
    fn column<'a>(&'a self, column: usize) -> impl Fn(usize) -> Cell<'a>;

    fn heads(&self, column: usize) -> impl Fn(usize) -> Head {
        let cell = self.column(column);
        #[inline(always)]
        move |row| Head::of(cell(row))
    }

    fn entries(&self, _column: usize) -> Option<Entries<'_>> {
        None
    }
}
