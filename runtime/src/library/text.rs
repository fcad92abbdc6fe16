//! Functions and operators on texts. Positions count code points, from 0.

use std::fmt::Write;

use super::{integer, quoted};
use crate::value::{Text, number_text};
use crate::{Failure, fail};

/// The size of the longest text, in bytes.
pub const TEXT_LIMIT: usize = 1 << 20;

/// Checks the size of a text before it is built.
pub(super) fn within_limit(function: &str, bytes: usize) -> Result<(), Failure> {
    if bytes > TEXT_LIMIT {
        fail!("{function}: the text would be over the limit of 1 MiB.");
    }
    Ok(())
}

fn non_empty(function: &str, role: &str, text: &str) -> Result<(), Failure> {
    if text.is_empty() {
        fail!("{function}: the {role} is empty.");
    }
    Ok(())
}

pub fn concat(parts: &[&str]) -> Result<Text, Failure> {
    let bytes = parts.iter().map(|part| part.len()).sum();
    within_limit("concat", bytes)?;
    let mut text = Text::with_capacity(bytes);
    parts.iter().for_each(|part| text.push_str(part));
    Ok(text)
}

pub fn concat_pair(a: &str, b: &str) -> Result<Text, Failure> {
    concat(&[a, b])
}

pub fn min_text(a: &str, b: &str) -> Text {
    a.min(b).into()
}

pub fn max_text(a: &str, b: &str) -> Text {
    a.max(b).into()
}

pub fn strlen(text: &str) -> f64 {
    text.chars().count() as f64
}

/// The mapped character, or the original where the mapping gives several.
fn single(original: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
    if mapped.len() == 1 { mapped.next().unwrap_or(original) } else { original }
}

fn upper(character: char) -> char {
    single(character, character.to_uppercase())
}

pub fn uppercase(text: &str) -> Text {
    if text.is_ascii() { Text::from(text).to_ascii_uppercase() } else { text.chars().map(upper).collect() }
}

pub fn lowercase(text: &str) -> Text {
    if text.is_ascii() {
        return Text::from(text).to_ascii_lowercase();
    }
    text.chars().map(|character| single(character, character.to_lowercase())).collect()
}

pub fn equal_ignoring_case(a: &str, b: &str) -> bool {
    a.chars().map(upper).eq(b.chars().map(upper))
}

pub fn differ_ignoring_case(a: &str, b: &str) -> bool {
    !equal_ignoring_case(a, b)
}

pub fn repeat(text: &str, count: f64) -> Result<Text, Failure> {
    if count < 0.0 || count.fract() != 0.0 {
        fail!("{} * {}: the count must be an integer of at least 0.", quoted(text), number_text(count));
    }
    within_limit("text * number", text.len().saturating_mul(count as usize))?;
    Ok(text.repeat((count as usize).min(TEXT_LIMIT)).into())
}

pub fn contains(text: &str, part: &str) -> Result<bool, Failure> {
    non_empty("contains", "text to look for", part)?;
    Ok(text.contains(part))
}

pub fn contains_any(text: &str, list: &str, separator: &str) -> Result<bool, Failure> {
    non_empty("containsAny", "separator", separator)?;
    Ok(list.split(separator).any(|part| !part.is_empty() && text.contains(part)))
}

pub fn contains_count(text: &str, part: &str) -> Result<f64, Failure> {
    non_empty("containsCount", "text to look for", part)?;
    Ok(text.matches(part).count() as f64)
}

#[inline]
pub fn starts_with(text: &str, prefix: &str) -> bool {
    text.starts_with(prefix)
}

#[inline]
pub fn ends_with(text: &str, suffix: &str) -> bool {
    text.ends_with(suffix)
}

pub fn index_of(text: &str, part: &str) -> f64 {
    text.find(part).map_or(-1.0, |byte| strlen(&text[..byte]))
}

pub fn substr_from(text: &str, start: f64) -> Text {
    substr(text, start, f64::INFINITY)
}

pub fn substr(text: &str, start: f64, count: f64) -> Text {
    let start = if start <= -1.0 { strlen(text) + start.trunc() } else { start.trunc() };
    // The casts take a negative position to 0.
    let (start, end) = (start as usize, (start + count.trunc()) as usize);
    let byte = |text: &str, position| text.char_indices().nth(position).map_or(text.len(), |(byte, _)| byte);
    let rest = &text[byte(text, start)..];
    rest[..byte(rest, end.saturating_sub(start))].into()
}

pub fn replace(text: &str, old: &str, new: &str) -> Result<Text, Failure> {
    if old.is_empty() {
        return Ok(text.into());
    }
    let mut out = Text::new();
    for (position, piece) in text.split(old).enumerate() {
        out.push_str(if position > 0 { new } else { "" });
        out.push_str(piece);
        within_limit("replace", out.len())?;
    }
    Ok(out)
}

pub fn trim(text: &str) -> Text {
    text.trim().into()
}

pub fn trim_characters(text: &str, characters: &str) -> Text {
    text.trim_matches(|character| characters.contains(character)).into()
}

pub fn pad_left(text: &str, pad: &str, size: f64) -> Result<Text, Failure> {
    non_empty("padLeft", "padding", pad)?;
    let Some(size @ 1..) = integer::<usize>(size) else {
        fail!("padLeft: the size must be an integer of at least 1, not {}.", number_text(size));
    };
    let copies = size.saturating_sub(text.chars().count()).div_ceil(pad.chars().count());
    within_limit("padLeft", copies.saturating_mul(pad.len()).saturating_add(text.len()))?;
    let mut out = Text::from(pad).repeat(copies);
    out.push_str(text);
    Ok(out)
}

pub fn field_count(text: &str, separator: &str) -> Result<f64, Failure> {
    non_empty("fieldCount", "separator", separator)?;
    Ok(text.split(separator).count() as f64)
}

pub fn field(text: &str, separator: &str, index: f64) -> Result<Text, Failure> {
    non_empty("field", "separator", separator)?;
    let piece = usize::try_from(index as i64).ok().and_then(|index| text.split(separator).nth(index));
    Ok(piece.unwrap_or_default().into())
}

/// Cuts from the left like `field`, which matters when a separator can overlap itself.
pub fn field_from_end(text: &str, separator: &str, index: f64) -> Result<Text, Failure> {
    non_empty("fieldr", "separator", separator)?;
    field(text, separator, field_count(text, separator)? - 1.0 - index.trunc())
}

fn push_code(out: &mut String, character: char) {
    for unit in character.encode_utf16(&mut [0; 2]) {
        _ = write!(out, "\\u{unit:04X}");
    }
}

pub fn escape(text: &str) -> Result<Text, Failure> {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '\\' | '"' | '\n' | '\r' | '\t' | '\0' => out.extend(character.escape_debug()),
            ' '..='~' => out.push(character),
            _ => push_code(&mut out, character),
        }
    }
    out.push('"');
    within_limit("escape", out.len())?;
    Ok(out.into())
}

pub fn sanitize(text: &str) -> Result<Text, Failure> {
    let mut out = Text::new();
    for character in text.chars() {
        match u32::from(character) {
            0x9 | 0xA0 | 0xAD | 0x34F | 0x61C | 0x115F | 0x1160 | 0x17B4 | 0x17B5 | 0x180E | 0x202F => {}
            0x2000..=0x200F | 0x205F..=0x2064 | 0x206A..=0x206D | 0x206F | 0x2800 | 0x3000 | 0x3164 => {}
            0xFEFF | 0xFFA0 => {}
            0x20..=0x4FF | 0x2010..=0x2027 | 0x2030..=0x205E | 0x20A0..=0x20C0 => out.push(character),
            _ => {
                let (shown, mut code) = (quoted(text), String::new());
                push_code(&mut code, character);
                let (shown, character) = (&shown[1..shown.len() - 1], quoted(&character.to_string()));
                fail!("sanitize(): \"{shown}\" has invalid character {code} {character}.");
            }
        }
    }
    Ok(out)
}

/// FNV-1a, then MurmurHash3's final mix, cut to 24 bits.
pub fn hash(text: &str) -> f64 {
    let mut h = text.bytes().fold(0x811C_9DC5u32, |h, byte| (h ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    h = (h ^ (h >> 16)).wrapping_mul(0x85EB_CA6B);
    h = (h ^ (h >> 13)).wrapping_mul(0xC2B2_AE35);
    f64::from((h ^ (h >> 16)) >> 8)
}

pub fn rgb(red: f64, green: f64, blue: f64) -> Text {
    let [red, green, blue] = [red, green, blue].map(|level| (255.0 * level) as u8);
    ecow::eco_format!("#{red:02X}{green:02X}{blue:02X}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters() {
        assert_eq!([strlen("crème"), index_of("crème", "me"), index_of("a", "b")], [5.0, 3.0, -1.0]);
        let cuts = [(1.9, 2.0), (-2.0, 9.0), (-7.0, 3.0), (2.0, -1.0), (1e300, 1e300), (-0.5, 1.0)];
        assert_eq!(cuts.map(|(start, count)| substr("crème", start, count)), ["rè", "me", "c", "", "", "c"]);
        assert_eq!(pad_left("é", "ab", 4.0).unwrap(), "ababé");
    }

    #[test]
    fn fields_are_cut_from_the_left() {
        let from_end = [0.0, 1.0, 2.0, -1.0].map(|index| field_from_end("a---b", "--", index).unwrap());
        assert_eq!(from_end, ["-b", "a", "", ""]);
        assert_eq!(replace("aaa", "aa", "b").unwrap(), "ba");
    }

    #[test]
    fn special_characters() {
        assert_eq!(uppercase("große é"), "GROßE É");
        assert_eq!(escape("'\"\0é😀").unwrap(), r#""'\"\0\u00E9\uD83D\uDE00""#);
        assert_eq!(sanitize("a\u{A0}\tb€").unwrap(), "ab€");
        assert!(sanitize("中").unwrap_err().0.contains("invalid character \\u4E2D"));
        assert_eq!(rgb(2.0, 0.25, -1.0), "#FF3F00");
    }

    #[test]
    fn a_text_over_the_limit_is_refused_before_it_is_built() {
        let long = repeat("x", TEXT_LIMIT as f64).unwrap();
        let refused =
            [repeat("x", 1e18), concat(&[&long, "y"]), replace(&long, "x", &long), pad_left("", "x", 1e15)];
        assert!(refused.iter().all(|result| result.as_ref().unwrap_err().0.contains("1 MiB")));
        assert_eq!(repeat("", 1e300).unwrap(), "");
    }
}
