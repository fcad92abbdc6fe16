//! A Rust function for each `def pure`, and a struct for each `def process`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::body::Body;
use super::names::{camel_case, snake_case};
use super::types::rust_type;
use crate::kernel::{FunctionId, LocalId, Process};

impl Emitter<'_> {
    /// Also notes that the function must be written.
    pub fn function_name(&mut self, id: FunctionId) -> Ident {
        if !self.called.contains(&id) {
            self.called.push(id);
        }
        let (earlier, function) =
            (&self.plan.functions[..id.0 as usize], &self.plan.functions[id.0 as usize]);
        let name = camel_case(&function.name);
        let taken = earlier.iter().any(|other| camel_case(&other.name) == name);
        let suffix = if taken { format!("__{}", id.0) } else { String::new() };
        match function.state {
            Some(_) => format_ident!("Def{name}{}", suffix.replace("__", "_")),
            None => format_ident!("def_{}{suffix}", snake_case(&function.name)),
        }
    }

    pub fn process_type(&mut self, process: &Process) -> TokenStream {
        match process {
            Process::Defined(function) => {
                let name = self.function_name(*function);
                quote!(#name)
            }
            Process::Builtin(aggregator, types) => {
                let (name, types) = (format_ident!("{}", aggregator.state), types.iter().map(rust_type));
                if types.len() == 0 {
                    quote!(aggregate::#name)
                } else {
                    quote!(aggregate::#name<#(#types),*>)
                }
            }
        }
    }

    pub fn function(&mut self, id: FunctionId) -> TokenStream {
        let function = &self.plan.functions[id.0 as usize];
        let (name, result, comment) =
            (self.function_name(id), rust_type(&function.result), self.quote_lines(&[function.span]));
        let mut body = Body::new(self);
        let parameters = body.declarations(&function.parameters);
        let Some(state) = &function.state else {
            let (statements, value) = body.split(&function.body);
            return quote! {
                #comment
                #[inline]
                fn #name(run: &Run, #(mut #parameters),*) -> Outcome<#result> { #statements Ok(#value) }
            };
        };
        body.fields = &state.fields;
        let (fields, group_parameters) =
            (body.declarations(&state.fields), body.declarations(&state.group_parameters));
        let group_names: Vec<Ident> =
            state.group_parameters.iter().map(|&parameter| body.name(parameter)).collect();
        let (start, (statements, value)) = (body.statements(&state.start), body.split(&function.body));
        quote! {
            #comment
            #[derive(Default)]
            struct #name { #(#fields,)* emitted: #result }

            impl #name {
                fn start(&mut self, run: &Run, #(#group_parameters),*) -> Outcome {
                    #(self.#group_names = #group_names;)*
                    #start
                    Ok(())
                }

                #[inline]
                fn update(&mut self, run: &Run, #(mut #parameters),*) -> Outcome {
                    #statements
                    self.emitted = #value;
                    Ok(())
                }
            }
        }
    }
}

impl Body<'_, '_> {
    fn declarations(&mut self, locals: &[LocalId]) -> Vec<TokenStream> {
        let declare = |&local: &LocalId| {
            let (name, ty) = (self.name(local), self.local_type(local));
            quote!(#name: #ty)
        };
        locals.iter().map(declare).collect()
    }
}
