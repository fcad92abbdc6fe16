//! The work of `envision_model!`: a struct that keeps a script alive.

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use super::expansion::{printed, script_module};
use super::methods::Methods;
use super::spelling::{Misuse, Origin, Script};
use super::{Call, Piece, analyzed, report};
use crate::check::{Host, Program};
use crate::pipeline::with_large_stack;
use crate::source::Sources;
use crate::{emit, plan};

/// Items that define the model, or that make rustc report its errors.
pub fn expand_model(call: &Call) -> Vec<Piece> {
    with_large_stack(|| items(call))
}

fn items(call: &Call) -> Vec<Piece> {
    let (mut header, mut at) = (Vec::new(), 0);
    let text = |at: usize| call.tokens.get(at).map_or("?", |token| &token.text);
    // Its attributes and its visibility.
    while matches!(text(at), "#" | "[" | "pub" | "(" | "") {
        header.push(Piece::Written(at));
        at += call.tokens[at].length;
    }
    let (name, start) = (at + 1, at + 3);
    if text(at) != "struct" || syn::parse_str::<syn::Ident>(text(name)).is_err() || text(at + 2) != ";" {
        return report::error(
            "a model starts with its name\nhelp: write `struct Name;` above the script",
            at,
            at,
        )
        .into();
    }
    let script = Call { tokens: &call.tokens[start..], file: call.file, folder: call.folder.clone() };
    let (reports, methods) = compile(&script);
    let mut block =
        vec![Piece::Code("type ThisModel =".into()), Piece::Written(name), Piece::Code(";".into())];
    block.extend(methods.map(Piece::Code));
    block.extend(reports.into_iter().map(|piece| shifted(piece, start)));
    let field = Piece::Code("{ model: ::envision_runtime::embed::Embedded<Self> } const _: () =".into());
    header.extend([
        Piece::Written(at),
        Piece::Written(name),
        field,
        Piece::Braces(block),
        Piece::Code(";".into()),
    ]);
    header
}

/// The diagnostics, and the methods unless one of them is an error.
fn compile(call: &Call) -> (Vec<Piece>, Option<String>) {
    let refuse = |Misuse { message, token }| (report::error(&message, token, token).into(), None);
    let script = match Script::of(call) {
        Ok(script) => script,
        Err(misuse) => return refuse(misuse),
    };
    let (reports, analysis, files) = analyzed(Host::Model, &script);
    let Some(program) = &analysis.program else { return (reports, None) };
    match misuse(call, &script, program) {
        Some(misuse) => refuse(misuse),
        None => (reports, Some(printed(implementation(program, &analysis.sources, &files)))),
    }
}

fn misuse(call: &Call, script: &Script, program: &Program) -> Option<Misuse> {
    if program.dependencies.definitions.is_empty() {
        let message = "this model has no dependency\n\
                       help: add a `def dependency`, or run the script once with `envision!`";
        return Some(Misuse { message: message.to_owned(), token: 0 });
    }
    let Origin::Tokens(layout) = &script.origin else { return None };
    let mut hosts =
        program.interface.inputs.iter().map(|input| (layout.tokens(input.host.span).0, &input.host.text));
    let (token, _) = hosts.find(|(token, name)| call.tokens[*token].text != **name)?;
    let message = "in a model, `#` is followed by a plain name: that of a parameter of `new`";
    Some(Misuse { message: message.to_owned(), token })
}

/// The script's tokens are counted from its own start, and rustc's from that of the call.
fn shifted(piece: Piece, by: usize) -> Piece {
    match piece {
        Piece::At(code, token) => Piece::At(code, token + by),
        Piece::Name(name, token) => Piece::Name(name, token + by),
        Piece::Braces(inner) => Piece::Braces(inner.into_iter().map(|piece| shifted(piece, by)).collect()),
        other => other,
    }
}

/// It is in a constant of its own, so that its names hide none of the user's.
fn implementation(program: &Program, sources: &Sources, files: &[PathBuf]) -> TokenStream {
    let (plan, lints) = (plan::plan(program), emit::allowed_lints());
    let Methods { own, batched, .. } = Methods::of(program, &plan);
    let module = script_module(
        &plan,
        sources,
        files,
        quote!(
            pub(super) static ENTRY: &Script = &SCRIPT;
        ),
    );
    quote! {
        #[#lints]
        #[allow(clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            use ::envision_runtime::embed::{self, Change, Embedded, Place};
            use ::envision_runtime::{Date, Error, Month, Tiles, Week};
            use ::std::prelude::v1::{AsRef, Box, FnMut, Ok, Result, Send, String, Vec};

            #module

            impl ThisModel {
                #(#own)*

                /// Starts several changes, of which none invalidates another.
                pub fn together(&mut self) -> Together<'_> {
                    Together { model: self, changes: Vec::new() }
                }

                /// What the script showed when it ran.
                pub fn tiles(&self) -> &Tiles { self.model.tiles() }

                /// Reports each evaluation on standard error, or stops.
                pub fn trace(&mut self, on: bool) { self.model.trace(on) }
            }

            /// Changes that are made at once.
            #[must_use = "nothing is set before `apply`"]
            pub struct Together<'a> { model: &'a mut ThisModel, changes: Vec<Change> }

            impl Together<'_> {
                #(#batched)*

                /// Makes all the changes or none, then runs their callbacks.
                pub fn apply(self) -> Result<(), Error> {
                    Embedded::set(self.model, |this| &mut this.model, self.changes)
                }
            }
        };
    }
}
