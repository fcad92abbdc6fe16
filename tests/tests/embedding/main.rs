//! Scripts inside Rust, through `envision!`.

// The expansion must pass in the strictest crate.
#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic)]
#![allow(clippy::float_cmp, reason = "the sums are exact")]

mod both_ways;
mod failures;
mod spellings;
mod values;
