//! The code that runs a checked script: its items in a module, and one call with the Rust values.

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use super::Piece;
use super::spelling::{Origin, Script};
use crate::check::{Given, Program, Returned};
use crate::source::Sources;
use crate::types::Type;
use crate::{emit, plan};

/// `files` are those whose change must rebuild the crate.
pub fn run(program: &Program, sources: &Sources, script: &Script, files: &[PathBuf]) -> Vec<Piece> {
    let inputs = program.interface.inputs.iter().flat_map(|input| argument(input, script));
    // The module is in a block of its own, where the user's expressions cannot see it.
    let module = Piece::Braces(vec![
        Piece::Code(module(program, sources, files)),
        Piece::Code("script::entry".into()),
    ]);
    let arguments = vec![Piece::Code("&".into()), Piece::Brackets(inputs.collect())];
    vec![Piece::Parentheses(vec![module]), Piece::Parentheses(arguments)]
}

fn module(program: &Program, sources: &Sources, files: &[PathBuf]) -> String {
    let (ty, value) = result(program.interface.results.as_deref());
    let entry = quote! {
        pub(super) fn entry(inputs: &[embed::Input<'_>]) -> Result<#ty, Error> {
            let mut results = embed::run(&SCRIPT, inputs)?;
            Ok(#value)
        }
    };
    printed(script_module(&plan::plan(program), sources, files, entry))
}

/// `mod script`, where `entry` is what the code around it uses.
pub fn script_module(
    plan: &plan::Plan,
    sources: &Sources,
    files: &[PathBuf],
    entry: TokenStream,
) -> TokenStream {
    let (lints, items) = (emit::allowed_lints(), emit::items(plan, sources));
    let files = files.iter().map(|file| file.to_string_lossy());
    quote! {
        #[#lints]
        #[allow(clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod script {
            use ::envision_runtime::prelude::*;
            use ::envision_runtime::{Error, Tiles, embed};

            #(const _: &[u8] = ::core::include_bytes!(#files);)*

            #entry

            #items
        }
    }
}

pub fn printed(items: TokenStream) -> String {
    // Printing turns the emitter's invisible groups, which rustc would ignore, into parentheses.
    let file =
        syn::parse2(items).unwrap_or_else(|error| panic!("the generated code is not valid Rust: {error}"));
    prettyplease::unparse(&file)
}

/// The type of the macro's value, and how to take it from the run's results.
fn result(results: Option<&[Returned]>) -> (TokenStream, TokenStream) {
    let one = |result: &Returned| match rust_type(&result.ty) {
        ty if result.scalar => (ty, quote!(results.scalar())),
        ty => (quote!(Vec<#ty>), quote!(results.vector())),
    };
    match results {
        None => (quote!(Tiles), quote!(results.tiles())),
        Some([only]) => one(only),
        Some(several) => {
            let (types, values): (Vec<_>, Vec<_>) = several.iter().map(one).unzip();
            (quote!((#(#types),*)), quote!((#(#values),*)))
        }
    }
}

pub fn rust_type(ty: &Type) -> TokenStream {
    match ty.stored() {
        Type::Text => quote!(String),
        Type::Flagset => quote!(u64),
        Type::Array(element) => {
            let element = rust_type(&element);
            quote!(Vec<#element>)
        }
        plain => emit::rust_type(&plain),
    }
}

fn argument(input: &Given, script: &Script) -> [Piece; 3] {
    let (token, value) = match &script.origin {
        Origin::Tokens(layout) => {
            let (token, _) = layout.tokens(input.host.span);
            (token, Piece::Written(token))
        }
        Origin::Literal(token) => (*token, Piece::Name(input.host.text.clone(), *token)),
    };
    let function = match (&input.ty, input.scalar) {
        (Type::Text, true) => "text".to_owned(),
        (Type::Text, false) => "texts".to_owned(),
        (ty, true) => format!("scalar::<{}>", lent_type(ty)),
        (ty, false) => format!("column::<{}>", lent_type(ty)),
    };
    let borrowed = Piece::Parentheses(vec![Piece::Near("&".into(), token), value]);
    [Piece::Near(format!("::envision_runtime::embed::{function}"), token), borrowed, Piece::Code(",".into())]
}

/// A path that holds outside the script's module.
fn lent_type(ty: &Type) -> String {
    let home = if ty.is_calendar() { "::envision_runtime" } else { "::core::primitive" };
    format!("{home}::{}", emit::rust_type(ty))
}
