//! Rust names for a script's names, which may be anything.

use std::collections::HashSet;

use proc_macro2::Ident;
use quote::format_ident;

/// The names that generated code uses for itself, and a keyword that syn does not know as one.
const RESERVED: &[&str] = &[
    "run",
    "chunk",
    "outputs",
    "at",
    "i",
    "here",
    "state",
    "groups",
    "emitted",
    "fail",
    "finite",
    "divide",
    "lane",
    "done",
    "end",
    "faults",
    "veil",
    "prefetch",
    "side_by_side",
    "gen",
];

/// Hands out the names of one function, each once.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn fresh(&mut self, wanted: &str) -> Ident {
        let base = snake_case(wanted);
        // The functions of a script are called `def_..`, and no local may hide one.
        let base = if base.starts_with("def_") { format!("my_{base}") } else { base };
        let usable = !RESERVED.contains(&base.as_str()) && syn::parse_str::<Ident>(&base).is_ok();
        let mut name = if usable { base.clone() } else { format!("{base}_1") };
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{base}_{number}");
        }
        format_ident!("{name}")
    }
}

pub fn snake_case(text: &str) -> String {
    let (mut name, mut after_lower) = (String::new(), false);
    for c in text.chars() {
        let boundary = !c.is_ascii_alphanumeric() || (after_lower && c.is_ascii_uppercase());
        if boundary && !name.is_empty() && !name.ends_with('_') {
            name.push('_');
        }
        if c.is_ascii_alphanumeric() {
            name.push(c.to_ascii_lowercase());
        }
        after_lower = c.is_ascii_lowercase();
    }
    match name.trim_end_matches('_') {
        "" => "value".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("value_{name}"),
        name => name.into(),
    }
}

pub(super) fn camel_case(text: &str) -> String {
    snake_case(text).split('_').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}
