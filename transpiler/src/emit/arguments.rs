//! The arguments of the runtime's operations, as Rust.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::number;
use super::types::{literal, rust_type, tuple};
use crate::kernel::Slot;
use crate::plan::{Argument, Input, Plan, Step};
use crate::types::Type;

pub(super) fn slot(slot: &Slot) -> TokenStream {
    number(slot.0 as usize).into_token_stream()
}

pub(super) fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

pub(super) fn argument(plan: &Plan, step: &Step, argument: &Argument) -> TokenStream {
    let all =
        |items: &[Argument]| items.iter().map(|item| self::argument(plan, step, item)).collect::<Vec<_>>();
    match argument {
        Argument::Input(source) => input(plan, source),
        Argument::Constant(constant) => literal(constant),
        Argument::Size(size) => number(*size).into_token_stream(),
        Argument::Data(ty, values) => {
            let (element, values) = (rust_type(ty), values.iter().map(literal));
            match ty.stored() {
                Type::Text => quote!(ops::texts(&[#(#values),*]).view()),
                _ => quote!(ops::literal::<#element>(&[#(#values),*]).view()),
            }
        }
        Argument::Wanted(output) => (!step.frees.contains(&step.outputs[*output])).into_token_stream(),
        Argument::Variant(path) => path.parse().expect("a variant is a path"),
        Argument::Record(path, fields) => {
            let path: TokenStream = path.parse().expect("a record has a path");
            let values = fields.iter().map(|(_, value)| self::argument(plan, step, value));
            if let [("", _), ..] = fields[..] {
                return quote!(#path(#(#values),*));
            }
            let names = fields.iter().map(|(name, _)| quote::format_ident!("{name}"));
            quote!(#path { #(#names: #values,)* ..Default::default() })
        }
        Argument::List(items) => {
            let items = all(items);
            quote!(&[#(#items),*])
        }
        Argument::Tuple(items) => tuple(all(items)),
        Argument::Optional(item) => optional(item.as_ref().map(|item| self::argument(plan, step, item))),
    }
}

fn input(plan: &Plan, input: &Input) -> TokenStream {
    let (method, first, second) = match input {
        Input::Lines { count, live } => (quote!(lines), count, Some(live)),
        Input::View { values, via } => (quote!(view), values, Some(via)),
        Input::Count(count) => (quote!(count), count, None),
        Input::Column(column) => (quote!(column), column, None),
        Input::Value(value) => (quote!(value), value, None),
        Input::Scalar(scalar) if plan.slot(*scalar).ty == Type::Text => {
            let scalar = slot(scalar);
            return quote!(run.scalar::<Text>(#scalar).as_str());
        }
        Input::Scalar(scalar) => (quote!(scalar), scalar, None),
    };
    let slots = [slot(first)].into_iter().chain(second.map(|second| optional(second.as_ref().map(slot))));
    quote!(run.#method(#(#slots),*))
}
