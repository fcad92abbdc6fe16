//! The arguments of the runtime's operations on whole tables.

use crate::constant::Constant;
use crate::types::Type;

/// `Input` is how a stage refers to something that the run computes.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Argument<Input> {
    Input(Input),
    Constant(Constant),
    Size(usize),
    /// A view of values that are written out in the script.
    Data(Type, Vec<Constant>),
    /// Whether anything reads this result of the operation.
    Wanted(usize),
    /// A variant of one of the runtime's enums, by its path.
    Variant(&'static str),
    /// One of the runtime's structs, whose other fields have their defaults. With no field names, a variant.
    Record(&'static str, Vec<(&'static str, Self)>),
    List(Vec<Self>),
    Tuple(Vec<Self>),
    Optional(Option<Box<Self>>),
}

impl<Input> Argument<Input> {
    pub fn text(text: &str) -> Self {
        Argument::Constant(Constant::Text(text.into()))
    }

    pub fn flag(on: bool) -> Self {
        Argument::Constant(Constant::Boolean(on))
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Argument::List(items.into_iter().collect())
    }

    pub fn optional(argument: Option<Self>) -> Self {
        Argument::Optional(argument.map(Box::new))
    }

    /// The same shape, with each input replaced.
    pub fn map<Other>(&self, replace: &mut dyn FnMut(&Input) -> Argument<Other>) -> Argument<Other> {
        match self {
            Argument::Input(input) => replace(input),
            Argument::Constant(constant) => Argument::Constant(constant.clone()),
            Argument::Size(size) => Argument::Size(*size),
            Argument::Data(ty, values) => Argument::Data(ty.clone(), values.clone()),
            Argument::Wanted(output) => Argument::Wanted(*output),
            Argument::Variant(path) => Argument::Variant(path),
            Argument::Record(path, fields) => Argument::Record(
                path,
                fields.iter().map(|(name, value)| (*name, value.map(replace))).collect(),
            ),
            Argument::List(items) => Argument::list(items.iter().map(|item| item.map(replace))),
            Argument::Tuple(items) => Argument::Tuple(items.iter().map(|item| item.map(replace)).collect()),
            Argument::Optional(item) => Argument::optional(item.as_ref().map(|item| item.map(replace))),
        }
    }

    pub fn for_each_input(&self, visit: &mut dyn FnMut(&Input)) {
        match self {
            Argument::Input(input) => visit(input),
            Argument::List(items) | Argument::Tuple(items) => {
                items.iter().for_each(|item| item.for_each_input(visit))
            }
            Argument::Record(_, fields) => fields.iter().for_each(|(_, value)| value.for_each_input(visit)),
            Argument::Optional(Some(item)) => item.for_each_input(visit),
            _ => {}
        }
    }
}
