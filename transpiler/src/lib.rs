//! The Envision compiler: one line of stages, each a module with one entry function.
//!
//! ```text
//! text -> syntax -> check -> plan -> emit -> build
//!         AST       typed    table    tokens   binary
//!                   program  plan
//! ```
//!
//! The command line and the macros are the supported ways in. The stages are public for them and
//! for the tests, and hidden because they change with the compiler.

#![warn(clippy::print_stdout, clippy::print_stderr, clippy::dbg_macro)]
#![cfg_attr(test, allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests are no stage"))]

#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "the one stage that does I/O")]
pub mod build;
#[doc(hidden)]
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "not a stage")]
pub mod cli;
#[doc(hidden)]
pub mod constant;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "not a stage")]
pub mod disk;
#[doc(hidden)]
pub mod embed;
#[doc(hidden)]
pub mod emit;
#[cfg(feature = "cli")]
mod explain;
#[cfg(test)]
mod generated_page;
#[doc(hidden)]
pub mod kernel;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod types;
