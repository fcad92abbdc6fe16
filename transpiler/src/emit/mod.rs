//! A plan to Rust source. Knows neither the file system nor cargo.

/// A script as Rust, and what building it takes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Generated {
    /// The text of `main.rs`, which uses the crate `envision_runtime`.
    pub source: String,
    /// The runtime's cargo features that the script needs.
    pub features: Vec<&'static str>,
    /// False when the script's own code is too light to be worth optimising.
    pub optimize: bool,
}
