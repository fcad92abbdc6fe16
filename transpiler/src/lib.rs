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

#[doc(hidden)]
pub mod constant;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod types;
