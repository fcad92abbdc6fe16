//! The plainest numbers and dates, parsed as machine words with no branch, so that a loop over many
//! cells runs in vector registers.

use std::hint::select_unpredictable as select;

use crate::Date;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[derive(Clone, Copy)]
pub struct Plain {
    /// NaN if the cell is not plain.
    pub value: f64,
    pub has_mark: bool,
    /// The other reading takes the mark for thousands.
    pub could_be_thousands: bool,
}

/// A cell of up to 8 bytes: a sign, digits, and at most one decimal mark. Later bytes are ignored.
#[inline(always)]
pub fn short_number(word: u64, length: u64, mark: u8) -> Plain {
    let negative = word & 0xFF == u64::from(b'-');
    let (word, unsigned) = (select(negative, word >> 8, word), length.wrapping_sub(negative.into()));
    // The digits' values, with the last one in the top byte.
    let digits = (word ^ (EACH_BYTE * 0x30)) << (unsigned.wrapping_neg().wrapping_mul(8) & 63);
    let others = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
    // 1 in the mark's byte, then ones in that byte, then ones in the bytes before it.
    let (unit, has_mark) = (others >> 7, others != 0);
    let (own, before) = ((unit << 8).wrapping_sub(unit), select(has_mark, unit.wrapping_sub(1), 0));
    let misfits = (unit & before) | (digits ^ (EACH_BYTE * u64::from(mark ^ 0x30))) & own;
    let is_plain = (misfits == 0) & (length.wrapping_sub(1) < 8) & (unsigned > u64::from(has_mark));

    let magnitude = value_of((digits & before) << 8 | digits & !(before | own));
    let value = magnitude / select(has_mark, value_of(unit), 1.0);
    let sign = select(negative, 1 << 63, 0);
    Plain {
        value: select(is_plain, f64::from_bits(value.to_bits() | sign), f64::NAN),
        has_mark: has_mark & is_plain,
        could_be_thousands: (unit == 1 << 32) & (unsigned > 4) & (unsigned < 8) & (word & 0xFF != 0x30),
    }
}

/// The value of 8 digits, the first in the lowest byte.
#[inline(always)]
fn value_of(digits: u64) -> f64 {
    const INTEGERS: f64 = (1u64 << 52) as f64;
    let pairs = (digits.wrapping_mul(10).wrapping_add(digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    // Products of 32 bits by 32 are the only ones that every vector unit has.
    let four = |pairs: u64| (pairs & 0xFF) * 100 + (pairs >> 16 & 0xFF);
    f64::from_bits((four(pairs) * 10_000 + four(pairs >> 32)) | INTEGERS.to_bits()) - INTEGERS
}

/// Stands for a cell that is not plain.
pub const NO_DATE: Date = Date(i32::MIN);

/// The first 12 bytes of a cell that starts with `yyyy-MM-dd`, but for 29 February.
#[inline(always)]
pub fn short_date([year, month, day]: [u32; 3]) -> Date {
    let [year, month, day] = [year ^ 0x3030_3030, month ^ 0x2D30_302D, (day ^ 0x3030) & 0xFFFF];
    // Adding 0x76 sets the top bit of a byte over 9, and 0x7F that of any byte but 0.
    let misfits = |word: u32, addend: u32| (word.wrapping_add(addend) | word) & 0x8080_8080;
    let misfits = misfits(year, 0x7676_7676) | misfits(month, 0x7F76_767F) | misfits(day, 0x7676);
    let two = |word: u32| (word & 0xF) * 10 + (word >> 8 & 0xF);
    let (year, month, day) = (two(year) * 100 + two(year >> 16), two(month >> 8), two(day));
    // Two bits for each month: its days beyond 28.
    let last_day = 28 + (0x03BB_EECC >> ((month * 2) & 31) & 3);
    let exists =
        (misfits == 0) & (year > 0) & (month.wrapping_sub(1) < 12) & (day.wrapping_sub(1) < last_day);
    select(exists, Date::from_parts(year.max(1) as i32, month, day.max(1)), NO_DATE)
}
