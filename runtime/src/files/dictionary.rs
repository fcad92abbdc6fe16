//! Numbers the distinct texts of a column in the order in which they appear.

use std::hash::BuildHasher;
use std::hint::select_unpredictable;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::cell::{Head, Raw};
use super::loaded::Values;
use crate::library::TEXT_LIMIT;
use crate::value::{Column, Text};

#[derive(Default)]
pub struct Dictionary {
    pub texts: Vec<Text>,
    /// Texts under 16 bytes, packed with their length, so that a lookup touches nothing else.
    short: HashTable<([u8; 16], u32)>,
    /// Each longer text, after its hash.
    long: HashTable<(u64, Text, u32)>,
    hasher: DefaultHashBuilder,
}

fn packed(raw: Raw) -> u128 {
    raw.head | (raw.bytes.len() as u128) << 120
}

impl Dictionary {
    /// The key of a short text. That of any other cell is in no dictionary.
    #[inline(always)]
    pub fn key(head: Head) -> u128 {
        head.padded() | u128::from(if head.length < 16 { head.length as u8 } else { u8::MAX }) << 120
    }

    pub const UNKNOWN: u32 = u32::MAX;

    /// Gives each key its code or, for a new text and for a few others, `UNKNOWN`. Tells if all are known.
    #[inline(always)]
    pub fn guess<const N: usize>(&self, keys: &[u128; N], codes: &mut [u32]) -> bool {
        // The entries are read in a loop of their own, so short that many cache misses overlap.
        let mut entries = [&([0xFE; 16], Self::UNKNOWN); N];
        for (entry, &key) in entries.iter_mut().zip(&keys[..codes.len()]) {
            *entry = self.short.find(self.hasher.hash_one(key), |_| true).unwrap_or(entry);
        }
        let mut all = true;
        for (code, (entry, &key)) in codes.iter_mut().zip(entries.iter().zip(keys)) {
            let found = u128::from_le_bytes(entry.0) == key;
            *code = select_unpredictable(found, entry.1, Self::UNKNOWN);
            all &= found;
        }
        all
    }

    fn find_short(&self, key: u128) -> Option<u32> {
        self.short
            .find(self.hasher.hash_one(key), |entry| u128::from_le_bytes(entry.0) == key)
            .map(|entry| entry.1)
    }

    fn find(&self, raw: Raw) -> Option<u32> {
        if raw.bytes.len() < 16 { self.find_short(packed(raw)) } else { self.find_long(raw.bytes) }
    }

    fn find_long(&self, bytes: &[u8]) -> Option<u32> {
        let hash = self.hasher.hash_one(bytes);
        let found = self.long.find(hash, |entry| entry.0 == hash && entry.1.as_bytes() == bytes);
        found.map(|entry| entry.2)
    }

    #[inline(never)]
    fn insert(&mut self, text: Text) -> u32 {
        let (raw, code, hasher) = (Raw::new(text.as_bytes()), self.texts.len() as u32, &self.hasher);
        if text.len() < 16 {
            let hash = |entry: &([u8; 16], u32)| hasher.hash_one(u128::from_le_bytes(entry.0));
            let entry = (packed(raw).to_le_bytes(), code);
            self.short.insert_unique(hash(&entry), entry, hash);
        } else {
            let hash = hasher.hash_one(raw.bytes);
            self.long.insert_unique(hash, (hash, text.clone(), code), |entry| entry.0);
        }
        self.texts.push(text);
        code
    }

    /// The code of a cell, unless it is too long or not UTF-8.
    pub fn code(&mut self, raw: Raw) -> Option<u32> {
        self.find(raw).or_else(|| {
            let text = str::from_utf8(raw.bytes).ok().filter(|text| text.len() <= TEXT_LIMIT)?;
            Some(self.insert(text.into()))
        })
    }

    pub fn code_of_text(&mut self, text: &Text) -> u32 {
        self.find(Raw::new(text.as_bytes())).unwrap_or_else(|| self.insert(text.clone()))
    }

    /// Joins a column of codes with their texts. Any other column is plain.
    pub fn finish(self, column: Column) -> Values {
        match column {
            Column::Line(codes) => Values::Coded { distinct: self.texts, codes },
            plain => Values::Plain(plain),
        }
    }
}
