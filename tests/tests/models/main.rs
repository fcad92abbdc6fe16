//! `envision_model!`, used as a Rust program uses it.

mod methods;
mod property;
