//! The Envision compiler: one line of stages, each a module with one entry function.
//!
//! ```text
//! text -> syntax -> check -> plan -> emit -> build
//!         AST       typed    table    tokens   binary
//!                   program  plan
//! ```
//!
//! The command line and the macros are the supported ways in. What they and the tests need is
//! public, and hidden because it changes with the compiler.

#![warn(clippy::print_stdout, clippy::print_stderr, clippy::dbg_macro)]
#![cfg_attr(test, allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests are no stage"))]

#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "the one stage that does I/O")]
pub mod build;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "not a stage")]
pub mod cli;
mod constant;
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
mod kernel;
mod library;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod source;
mod syntax;
mod types;
