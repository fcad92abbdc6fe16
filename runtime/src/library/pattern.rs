//! What printing and parsing dates share: the tokens of a pattern, English names, and a cursor.

use super::quoted;
use crate::{Failure, fail};

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const DAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token {
    /// A letter that stands for a field, and how many times it is repeated.
    Field(char, usize),
    Literal(char),
}

/// One family of patterns.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The letters that stand for fields.
    fields: &'static str,
    /// Whether `'...'` and `\c` are literal text.
    quoting: bool,
    /// Whether other letters must be quoted.
    strict: bool,
}

impl Dialect {
    pub const DATE: Dialect = Dialect { fields: "dMy", quoting: false, strict: false };
    pub const TIME: Dialect = Dialect { fields: "Hhtmsf", quoting: true, strict: false };
    pub const MOMENT: Dialect = Dialect { fields: "dMyHhtmsfzK", quoting: true, strict: false };
    pub const WEEK: Dialect = Dialect { fields: "vw", quoting: true, strict: true };

    /// Hands each token to `visit`, or fails on a faulty pattern.
    pub fn tokens(self, pattern: &str, mut visit: impl FnMut(Token)) -> Result<(), Failure> {
        let faulty = |cause: &str| fail!("The pattern {} is faulty: {cause}.", quoted(pattern));
        let (mut characters, mut in_quotes) = (pattern.chars().peekable(), false);
        while let Some(character) = characters.next() {
            match character {
                '\'' if self.quoting => match characters.next_if(|&next| next == '\'' && in_quotes) {
                    Some(quote) => visit(Token::Literal(quote)),
                    None => in_quotes = !in_quotes,
                },
                _ if in_quotes => visit(Token::Literal(character)),
                '\\' if self.quoting && !self.strict => match characters.next() {
                    Some(next) => visit(Token::Literal(next)),
                    None => return faulty("it ends with a backslash"),
                },
                _ if self.fields.contains(character) => {
                    let count = 1 + std::iter::from_fn(|| characters.next_if_eq(&character)).count();
                    match (character, count) {
                        ('f', 8..) => return faulty("a second has at most 7 decimals"),
                        ('v', 1 | 3 | 5..) | ('w', 3..) => return faulty("write vvvv, vv, ww or w"),
                        _ => visit(Token::Field(character, count)),
                    }
                }
                _ if self.strict && character.is_alphabetic() => {
                    return faulty(&format!("the letter {character} must be put in single quotes"));
                }
                _ => visit(Token::Literal(character)),
            }
        }
        if in_quotes { faulty("a quote is left open") } else { Ok(()) }
    }
}

/// What is left of a text being parsed. A method that finds no match consumes nothing.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a [u8]);

impl Cursor<'_> {
    pub fn end(&self) -> Option<()> {
        self.0.is_empty().then_some(())
    }

    pub fn literal(&mut self, character: char) -> Option<()> {
        self.0 = self.0.strip_prefix(character.encode_utf8(&mut [0; 4]).as_bytes())?;
        Some(())
    }

    pub fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| bytes.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    /// From `least` to `most` digits, as many as there are. `most` is at most 9.
    pub fn digits(&mut self, least: usize, most: usize) -> Option<u32> {
        let count = self.0.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = (count >= least).then(|| self.0.split_at(count))?;
        self.0 = rest;
        Some(digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
    }

    /// The position of the name that comes next in any case, whole or as its first three letters.
    pub fn name(&mut self, names: &[&str], whole: bool) -> Option<u32> {
        (0..).zip(names).find_map(|(position, name)| {
            let name = if whole { name } else { &name[..3] };
            let (word, rest) = self.0.split_at_checked(name.len())?;
            word.eq_ignore_ascii_case(name.as_bytes()).then(|| self.0 = rest)?;
            Some(position)
        })
    }

    /// `H:mm` or `H:mm:ss`, with an optional fraction, as whole seconds since midnight.
    pub fn clock(&mut self) -> Option<u32> {
        let mut ahead = *self;
        let hour = ahead.digits(1, 2)?;
        ahead.literal(':')?;
        let minute = ahead.digits(2, 2)?;
        let second = if ahead.literal(':').is_some() { ahead.digits(2, 2)? } else { 0 };
        if ahead.one_of(b".,").is_some() {
            ahead.digits(1, 9)?;
        }
        (hour < 24 && minute < 60 && second < 60).then(|| *self = ahead)?;
        Some(hour * 3600 + minute * 60 + second)
    }

    /// `Z`, or a sign, hours and optional minutes, as seconds ahead of UTC.
    pub fn zone(&mut self) -> Option<i32> {
        if self.literal('Z').is_some() {
            return Some(0);
        }
        let mut ahead = *self;
        let sign = if ahead.one_of(b"+-")? == b'-' { -1 } else { 1 };
        let hours = ahead.digits(1, 2)?;
        let minutes = if ahead.literal(':').is_some() { ahead.digits(2, 2)? } else { 0 };
        (hours < 24 && minutes < 60).then(|| *self = ahead)?;
        Some(sign * (hours * 3600 + minutes * 60) as i32)
    }
}
