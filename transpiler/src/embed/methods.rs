//! The typed methods of a model's struct.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::expansion::rust_type;
use crate::check::dependency::Watched;
use crate::check::{Given, Program};
use crate::emit::snake_case;
use crate::plan::Plan;
use crate::types::{TableId, Type};

/// What comes before and after a variable's name, in those of its methods.
const FORMS: [(&str, &str); 8] = [
    ("", ""),
    ("", "_at"),
    ("set_", ""),
    ("set_", "_at"),
    ("on_", ""),
    ("undefine_", ""),
    ("", "_is_valid"),
    ("", "_evaluated"),
];

pub struct Methods<'a> {
    program: &'a Program,
    plan: &'a Plan,
    taken: HashSet<String>,
    pub own: Vec<TokenStream>,
    /// Those of the value that gathers several changes.
    pub batched: Vec<TokenStream>,
}

/// A keyword gets an underscore.
fn identifier(name: &str) -> Ident {
    let is_plain = syn::parse_str::<Ident>(name).is_ok() && name != "gen";
    format_ident!("{name}{}", if is_plain { "" } else { "_" })
}

/// A name with a number after it, if that is what it takes for each of its forms to be new.
fn unique(taken: &mut HashSet<String>, wanted: &str, forms: &[(&str, &str)]) -> String {
    let spelled =
        |stem: &str| forms.iter().map(|(before, after)| format!("{before}{stem}{after}")).collect::<Vec<_>>();
    let (wanted, mut number) = (snake_case(wanted), 1);
    let mut stem = wanted.clone();
    while spelled(&stem).iter().any(|name| taken.contains(name)) {
        number += 1;
        stem = format!("{wanted}_{number}");
    }
    taken.extend(spelled(&stem));
    stem
}

/// A parameter that takes values of a script's type, and the runtime's input that borrows it.
fn parameter(name: &Ident, ty: &Type, scalar: bool) -> Option<(TokenStream, TokenStream)> {
    let is_text = ty.stored() == Type::Text || matches!(ty, Type::Enum(_));
    let rust = rust_type(ty);
    Some(match (is_text, scalar) {
        (true, true) => (quote!(#name: &str), quote!(embed::text(#name))),
        (true, false) => (quote!(#name: &[impl AsRef<str>]), quote!(embed::texts(#name))),
        _ if !ty.is_element() => return None,
        (false, true) => (quote!(#name: #rust), quote!(embed::scalar(&#name))),
        (false, false) => (quote!(#name: &[#rust]), quote!(embed::column(#name))),
    })
}

fn inputs(given: &[Given]) -> (Vec<TokenStream>, Vec<TokenStream>) {
    let mut taken = HashSet::new();
    let name = |input: &Given| {
        parameter(&identifier(&unique(&mut taken, &input.host.text, &FORMS[..1])), &input.ty, input.scalar)
    };
    given.iter().filter_map(name).unzip()
}

/// Whether a value has a plain Rust type.
fn is_plain(ty: &Type) -> bool {
    match ty {
        Type::Array(element) => is_plain(element),
        Type::Enum(_) | Type::Tuple(_) => false,
        _ => ty.stored().is_element() || *ty == Type::Flagset,
    }
}

/// A getter's type, and how to take it from the `results`.
fn result(ty: &Type, scalar: bool) -> Option<(TokenStream, TokenStream)> {
    let parts = if let Type::Enum(_) = ty { &[Type::Text] } else { ty.components() };
    let part = |ty: &Type| match rust_type(ty) {
        ty if scalar => (ty, quote!(results.scalar())),
        ty => (quote!(Vec<#ty>), quote!(results.vector())),
    };
    let (types, values): (Vec<_>, Vec<_>) = parts.iter().map(part).unzip();
    let joined =
        |parts: Vec<TokenStream>| if parts.len() == 1 { quote!(#(#parts)*) } else { quote!((#(#parts),*)) };
    parts.iter().all(is_plain).then(|| (joined(types), joined(values)))
}

/// A way to name some lines of a variable.
struct Access {
    suffix: &'static str,
    /// For the documentation.
    words: String,
    parameters: Vec<TokenStream>,
    place: TokenStream,
    scalar: bool,
}

impl<'a> Methods<'a> {
    pub fn of(program: &'a Program, plan: &'a Plan) -> Self {
        let taken = ["new", "together", "tiles", "trace"].map(str::to_owned).into();
        let mut methods = Methods { program, plan, taken, own: Vec::new(), batched: Vec::new() };
        let (parameters, inputs) = inputs(&program.interface.inputs);
        methods.own.push(quote! {
            /// Runs the script on its inputs, and keeps it alive.
            pub fn new(#(#parameters),*) -> Result<Self, Error> {
                Ok(Self { model: Embedded::start(script::ENTRY, &[#(#inputs),*])? })
            }
        });
        (0..plan.dependencies.growths.len()).for_each(|number| methods.append(number));
        program
            .dependencies
            .variables
            .iter()
            .enumerate()
            .for_each(|(number, found)| methods.variable(number, found));
        methods
    }

    fn append(&mut self, number: usize) {
        let graph = &self.plan.dependencies;
        let table = &graph.tables[graph.growths[number].table];
        let given = self.program.interface.tables.iter().find(|given| given.table == table.id);
        let (parameters, inputs) =
            inputs(given.map_or(&[], |given| &self.program.interface.inputs[given.inputs.clone()]));
        let name = format_ident!("append_{}", unique(&mut self.taken, &table.name, &[("append_", "")]));
        let (doc, number) = (
            format!(" Adds lines to `{}`, or fails and adds none.", table.name),
            Literal::usize_unsuffixed(number),
        );
        self.own.push(quote! {
            #[doc = #doc]
            pub fn #name(&mut self, #(#parameters),*) -> Result<(), Error> {
                self.model.append(#number, &[#(#inputs),*])
            }
        });
    }

    fn one_line(&self, number: usize, name: &str) -> Option<Access> {
        let keys = &self.plan.dependencies.tables[self.plan.dependencies.variables[number].table].keys;
        let part = |(at, (values, _)): (usize, &(_, _))| {
            let name = if keys.len() == 1 { format_ident!("key") } else { format_ident!("key_{}", at + 1) };
            parameter(&name, &self.plan.slot(*values).ty, true)
        };
        let (parameters, parts): (Vec<_>, Vec<_>) =
            keys.iter().enumerate().map(part).collect::<Option<_>>()?;
        let (words, parameters, place) = match keys.len() {
            0 => (
                format!("`{name}` on one line, counted from 0"),
                vec![quote!(line: usize)],
                quote!(Place::Line(line)),
            ),
            _ => (
                format!("`{name}` on the line that has this key"),
                parameters,
                quote!(embed::key(&[#(#parts),*])),
            ),
        };
        Some(Access { suffix: "_at", words, parameters, place, scalar: true })
    }

    fn variable(&mut self, position: usize, watched: &Watched) {
        let (Some(ty), true) = (&watched.ty, watched.lasts) else { return };
        let (name, scalar, number) =
            (&watched.name, watched.table == TableId::SCALAR, Literal::usize_unsuffixed(position));
        let stem = unique(&mut self.taken, name, &FORMS);
        let whole = Access {
            suffix: "",
            words: format!("`{name}`"),
            parameters: Vec::new(),
            place: quote!(Place::Whole),
            scalar,
        };
        for access in [whole].into_iter().chain(self.one_line(position, name).filter(|_| !scalar)) {
            self.getter(&stem, &number, ty, &access);
            self.setters(&stem, &number, ty, &access);
        }
        if parameter(&format_ident!("value"), ty, true).is_some() {
            let (on, doc) = (
                format_ident!("on_{stem}"),
                format!(" Has this run after each setter of `{name}`, in place of any other."),
            );
            self.own.push(quote! {
                #[doc = #doc]
                pub fn #on(&mut self, callback: impl FnMut(&mut Self) -> Result<(), Error> + Send + 'static) {
                    self.model.on(#number, Box::new(callback))
                }
            });
        }
        if watched.definition.is_some() {
            let names = [
                format_ident!("{stem}_is_valid"),
                format_ident!("{stem}_evaluated"),
                format_ident!("undefine_{stem}"),
            ];
            let [is_valid, evaluated, undefine] = names;
            self.own.push(quote! {
                /// Whether a read would compute nothing.
                pub fn #is_valid(&self) -> bool { self.model.is_valid(#number) }
                /// How many lines have been computed so far.
                pub fn #evaluated(&self) -> u64 { self.model.evaluated(#number) }
                /// Removes the definition, and keeps the saved value and the callback.
                pub fn #undefine(&mut self) { self.model.undefine(#number) }
            });
        }
    }

    fn getter(&mut self, stem: &str, number: &Literal, ty: &Type, access: &Access) {
        let Access { suffix, words, parameters, place, scalar } = access;
        let Some((ty, value)) = result(ty, *scalar) else { return };
        let (name, doc) = (identifier(&format!("{stem}{suffix}")), format!(" Gives {words}."));
        self.own.push(quote! {
            #[doc = #doc]
            pub fn #name(&mut self, #(#parameters),*) -> Result<#ty, Error> {
                let mut results = self.model.get(#number, #place)?;
                Ok(#value)
            }
        });
    }

    fn setters(&mut self, stem: &str, number: &Literal, ty: &Type, access: &Access) {
        let Access { suffix, words, parameters, place, scalar } = access;
        let Some((value, input)) = parameter(&format_ident!("value"), ty, *scalar) else { return };
        let (name, doc) = (format_ident!("set_{stem}{suffix}"), format!(" Sets {words}."));
        let change = quote!(embed::change(#number, #place, &#input));
        self.own.push(quote! {
            #[doc = #doc]
            pub fn #name(&mut self, #(#parameters,)* #value) -> Result<(), Error> {
                Embedded::set(self, |this| &mut this.model, Vec::from([#change]))
            }
        });
        self.batched.push(quote! {
            #[doc = #doc]
            pub fn #name(mut self, #(#parameters,)* #value) -> Self {
                self.changes.push(#change);
                self
            }
        });
    }
}
