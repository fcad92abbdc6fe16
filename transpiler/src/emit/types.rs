//! Rust's spelling of types and constants.

use envision_runtime::value::{NONE, Text};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::constant::Constant;
use crate::types::Type;

pub fn rust_type(ty: &Type) -> TokenStream {
    match ty {
        Type::Number => quote!(f64),
        Type::Boolean => quote!(bool),
        Type::Text | Type::Markdown | Type::Path => quote!(Text),
        Type::Date => quote!(Date),
        Type::Week => quote!(Week),
        Type::Month => quote!(Month),
        Type::Flagset => quote!(Flagset),
        Type::Ranvar => quote!(Ranvar),
        Type::Zedfunc => quote!(Zedfunc),
        Type::Enum(_) | Type::Ordinal(_) => quote!(u32),
        Type::Array(element) => {
            let element = rust_type(element);
            quote!(Array<#element>)
        }
        Type::Tuple(components) => tuple(components.iter().map(rust_type).collect()),
    }
}

pub(super) fn tuple(parts: Vec<TokenStream>) -> TokenStream {
    if parts.len() == 1 { quote!((#(#parts,)*)) } else { quote!((#(#parts),*)) }
}

pub(super) fn is_copy(ty: &Type) -> bool {
    !ty.holds(|ty| matches!(ty, Type::Text | Type::Array(_)) || ty.is_uncertain())
}

/// Marks tokens as one expression. Printing drops the parentheses that are not needed.
pub(super) fn whole(tokens: TokenStream) -> TokenStream {
    quote!((#tokens))
}

/// A constant as a literal: a text is a `&str`.
pub(super) fn literal(constant: &Constant) -> TokenStream {
    let index = |index: i32| Literal::i32_unsuffixed(index);
    whole(match constant {
        Constant::Number(number) => format!("{number:?}").parse().expect("a finite number is a literal"),
        Constant::Text(text) => text.as_str().into_token_stream(),
        Constant::Boolean(on) => on.into_token_stream(),
        Constant::Date(date) => index(date.0).wrapped_in(quote!(Date)),
        Constant::Week(week) => index(week.0).wrapped_in(quote!(Week)),
        Constant::Month(month) => index(month.0).wrapped_in(quote!(Month)),
        Constant::Flagset(set) => Literal::u64_unsuffixed(set.0).wrapped_in(quote!(Flagset)),
        Constant::Line(NONE) => quote!(NONE),
        Constant::Line(line) => line.into_token_stream(),
        Constant::Tuple(components) => tuple(components.iter().map(owned).collect()),
    })
}

/// A constant as a kernel holds it.
pub(super) fn owned(constant: &Constant) -> TokenStream {
    let literal = literal(constant);
    match constant {
        Constant::Text(text) if text.len() <= Text::INLINE_LIMIT => {
            whole(quote!(const { Text::inline(#literal) }))
        }
        Constant::Text(_) => quote!(Text::from(#literal)),
        _ => literal,
    }
}

trait Wrapped: ToTokens + Sized {
    fn wrapped_in(self, newtype: TokenStream) -> TokenStream {
        quote!(#newtype(#self))
    }
}

impl Wrapped for Literal {}
