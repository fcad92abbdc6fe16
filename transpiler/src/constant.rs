//! Values that the compiler knows.

use std::hash::{Hash, Hasher};

use envision_runtime::value::{Flagset, Text};
use envision_runtime::{Date, Month, Week};

/// A value as the runtime holds it: markdown and paths are texts, enums and ordinals are lines.
#[derive(Debug, Clone, PartialEq)]
pub enum Constant {
    /// Always finite.
    Number(f64),
    Text(Text),
    Boolean(bool),
    Date(Date),
    Week(Week),
    Month(Month),
    Flagset(Flagset),
    Line(u32),
    Tuple(Vec<Constant>),
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            // Adding zero turns -0 into 0, which it equals.
            Constant::Number(number) => (number + 0.0).to_bits().hash(state),
            Constant::Text(text) => text.hash(state),
            Constant::Boolean(boolean) => boolean.hash(state),
            Constant::Date(Date(index)) | Constant::Week(Week(index)) | Constant::Month(Month(index)) => {
                index.hash(state)
            }
            Constant::Flagset(set) => set.0.hash(state),
            Constant::Line(line) => line.hash(state),
            Constant::Tuple(components) => components.hash(state),
        }
    }
}
