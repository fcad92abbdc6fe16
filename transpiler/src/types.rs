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
    Ranvar,
    Zedfunc,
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
    /// A line number, of whatever table.
    pub const LINE: Type = Type::Ordinal(TableId::SCALAR);
    /// The key of a random draw, which is any 64 bits.
    pub const KEY: Type = Type::Flagset;
    /// The type of a statement.
    pub const NOTHING: Type = Type::Tuple(Vec::new());

    /// The type as the run holds it, which forgets tables, markdown and paths.
    pub fn stored(&self) -> Type {
        match self {
            Type::Markdown | Type::Path => Type::Text,
            Type::Enum(_) | Type::Ordinal(_) => Type::LINE,
            Type::Array(element) => Type::Array(Box::new(element.stored())),
            Type::Tuple(components) => Type::Tuple(components.iter().map(Type::stored).collect()),
            plain => plain.clone(),
        }
    }

    /// Whether `<` takes it.
    pub fn is_ordered(&self) -> bool {
        let ordered = |ty: &Type| matches!(ty, Type::Number | Type::Text | Type::Boolean) || ty.is_calendar();
        self.components().iter().all(ordered)
    }

    /// Whether `sort` takes it.
    pub fn sorts(&self) -> bool {
        self.components().iter().all(|ty| ty.is_ordered() || matches!(ty, Type::Ordinal(_)))
    }

    /// Whether `by` takes it.
    pub fn is_key(&self) -> bool {
        self.components()
            .iter()
            .all(|ty| ty.sorts() || matches!(ty, Type::Enum(_) | Type::Flagset | Type::Path))
    }

    /// Whether an array can hold it.
    pub fn is_element(&self) -> bool {
        matches!(self, Type::Enum(_)) || (self.is_ordered() && !matches!(self, Type::Tuple(_)))
    }

    /// Whether the type, or a component of it, passes the test.
    pub fn holds(&self, test: fn(&Type) -> bool) -> bool {
        match self {
            Type::Tuple(components) => components.iter().any(|component| component.holds(test)),
            single => test(single),
        }
    }

    /// The components of a tuple, or else the type itself.
    pub fn components(&self) -> &[Type] {
        match self {
            Type::Tuple(components) => components,
            single => std::slice::from_ref(single),
        }
    }

    pub fn is_uncertain(&self) -> bool {
        matches!(self, Type::Ranvar | Type::Zedfunc)
    }

    pub fn is_calendar(&self) -> bool {
        matches!(self, Type::Date | Type::Week | Type::Month)
    }
}
