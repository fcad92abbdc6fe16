//! Numbers as text: the shortest form at 15 significant digits.

/// The powers of ten that a float holds exactly.
pub(crate) const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

/// The canonical text of a number.
pub fn number_text(number: f64) -> String {
    let mut text = String::new();
    write_number(&mut text, number);
    text
}

/// Appends the canonical text of a number. It has an exponent only below 1e-7 and from 1e15 on.
pub fn write_number(out: &mut String, number: f64) {
    if !number.is_finite() {
        return out.push_str(&number.to_string());
    }
    if number < 0.0 {
        out.push('-');
    }
    let whole = number.abs() as i64;
    if whole as f64 == number.abs() && whole < 1_000_000_000_000_000 {
        return write_scaled(out, whole as u64, 0);
    }
    let Decimal { digits, exponent } = Decimal::of(number);
    let length = digits.ilog10() as i32 + 1;
    let magnitude = exponent + length - 1;
    if !(-7..15).contains(&magnitude) {
        write_scaled(out, digits, length as usize - 1);
        out.push_str(&format!("e{magnitude}"));
    } else if exponent >= 0 {
        write_scaled(out, digits * 10u64.pow(exponent as u32), 0);
    } else {
        write_scaled(out, digits, -exponent as usize);
    }
}

/// The canonical text and its length, for a magnitude under 1e8 with at most 4 decimals. It has no
/// loop over the digits, whose count the processor could not foresee.
#[inline]
pub(crate) fn short_number(number: f64) -> Option<([u8; 16], usize)> {
    let (scaled, rounded) = nearest_whole(number.abs() * 1e4);
    if rounded >= 1e12 || rounded / 1e4 != number.abs() {
        return None;
    }
    let (whole, fraction) = (eight_digits(scaled / 10_000), (eight_digits(scaled % 10_000) >> 32) as u32);
    let zeros = (whole | 1 << 56).trailing_zeros() / 8;
    let decimals = 4 - fraction.leading_zeros() / 8;
    let digits =
        u128::from(whole) | u128::from(fraction) << 72 | u128::from_le_bytes(*b"00000000.0000\0\0\0");
    let (text, length) = (digits >> (8 * zeros), (8 - zeros + u32::from(decimals > 0) + decimals) as usize);
    Some(if number < 0.0 {
        ((text << 8 | u128::from(b'-')).to_le_bytes(), length + 1)
    } else {
        (text.to_le_bytes(), length)
    })
}

/// The whole number nearest to one from 0 to 2^52, as an integer and as a float, sooner than casts give them.
#[inline(always)]
pub(crate) fn nearest_whole(number: f64) -> (u64, f64) {
    const NO_FRACTION: f64 = (1u64 << 52) as f64;
    let shifted = number + NO_FRACTION;
    (shifted.to_bits() ^ NO_FRACTION.to_bits(), shifted - NO_FRACTION)
}

/// One digit to a byte, the first in the lowest. Each step divides all the lanes at once.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let quads = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((quads * 10_486) >> 20) & 0x7F_0000_007F;
    let pairs = hundreds | ((quads - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((pairs - 10 * tens) << 8)
}

/// Appends `digits`, with a point before the last `decimals` of them.
#[inline]
fn write_scaled(out: &mut String, mut digits: u64, decimals: usize) {
    let mut buffer = [b'0'; 24];
    let mut start = buffer.len();
    while digits > 0 {
        start -= 1;
        buffer[start] = b'0' + (digits % 10) as u8;
        digits /= 10;
    }
    let point = buffer.len() - decimals;
    for (place, &digit) in buffer.iter().enumerate().skip(start.min(point - 1)) {
        if place == point {
            out.push('.');
        }
        out.push(char::from(digit & 0x7F));
    }
}

/// The magnitude of a finite number at 15 significant digits: `digits * 10^exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decimal {
    /// Ends with a zero only if it is zero.
    pub digits: u64,
    pub exponent: i32,
}

impl Decimal {
    pub fn of(number: f64) -> Decimal {
        if number == 0.0 {
            return Decimal { digits: 0, exponent: 0 };
        }
        let mut decimal = Decimal::by_scaling(number.abs()).unwrap_or_else(|| Decimal::exact(number.abs()));
        for (zeros, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
            if decimal.digits.is_multiple_of(power) {
                decimal = Decimal { digits: decimal.digits / power, exponent: decimal.exponent + zeros };
            }
        }
        decimal
    }

    /// One multiplication settles the digits, unless it lands exactly on a half.
    fn by_scaling(number: f64) -> Option<Decimal> {
        // 1233 / 4096 is close to log10(2), so this is the decimal magnitude or one less.
        let magnitude = (((number.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
        let scale = |magnitude: i32| Some(number * POWERS_OF_TEN.get(usize::try_from(14 - magnitude).ok()?)?);
        let magnitude = magnitude + i32::from(scale(magnitude)? >= 1e15);
        let scaled = scale(magnitude)?;
        let whole = scaled as i64;
        let fraction = scaled - whole as f64;
        (fraction != 0.5 && scaled >= 1e14)
            .then(|| Decimal { digits: whole as u64 + u64::from(fraction > 0.5), exponent: magnitude - 14 })
    }

    #[cold]
    fn exact(number: f64) -> Decimal {
        let text = format!("{number:.14e}");
        let (mantissa, magnitude) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).fold(0, |n, d| n * 10 + u64::from(d - b'0'));
        Decimal { digits, exponent: magnitude.parse().unwrap_or(0) - 14 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_the_shortest_form() {
        for (number, text) in [
            (0.1 + 0.2, "0.3"),
            (-0.0, "0"),
            (1200.0, "1200"),
            (-0.25, "-0.25"),
            (1.0 / 3.0, "0.333333333333333"),
            (99.99999999999999, "100"),
            (1e-7, "0.0000001"),
            (1.5e-8, "1.5e-8"),
            (999_999_999_999_999.0, "999999999999999"),
            (999_999_999_999_999.9, "1e15"),
            (f64::MAX, "1.79769313486232e308"),
        ] {
            assert_eq!(number_text(number), text);
        }
    }

    #[test]
    fn the_short_way_agrees_with_the_general_one() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..50_000 {
            let limit = 10i64.pow(random.u32(0..=8));
            let number = random.i64(1 - limit..limit) as f64 / POWERS_OF_TEN[random.usize(..=4)];
            let (text, length) = short_number(number).unwrap();
            assert_eq!(&text[..length], number_text(number).as_bytes());
        }
        assert_eq!([1e8, 1e300, 0.00001, 0.1 + 0.2].map(short_number), [None; 4]);
    }

    #[test]
    fn agrees_with_the_standard_library() {
        let mut state = 1u64;
        for _ in 0..50_000 {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let number = f64::from_bits((state >> 12) | ((990 + (state >> 4) % 90) << 52));
            assert_eq!(number_text(number).parse::<f64>(), format!("{number:.14e}").parse(), "{number}");
        }
    }
}
