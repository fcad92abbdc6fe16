//! The types of values.

/// A table of the script. A redefinition makes a new one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(pub u32);

impl TableId {
    pub const SCALAR: TableId = TableId(0);
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Text,
    Boolean,
    Date,
    Week,
    Month,
    Flagset,
    Markdown,
    Path,
    /// A line of an enum's table, shown as its label.
    Enum(TableId),
    /// A line of a table, with no value of its own.
    Ordinal(TableId),
    Array(Box<Type>),
    Tuple(Vec<Type>),
}

impl Type {
    /// The components of a tuple, or else the type itself.
    pub fn components(&self) -> &[Type] {
        match self {
            Type::Tuple(components) => components,
            single => std::slice::from_ref(single),
        }
    }

    pub fn is_calendar(&self) -> bool {
        matches!(self, Type::Date | Type::Week | Type::Month)
    }
}
