//! The steps of the definitions, and the static graph that tells the runtime how they connect.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::arguments::{optional, slot};
use super::types::rust_type;
use super::{Emitter, number};
use crate::kernel::Slot;
use crate::plan::dependency::{Definition, Growth, Hop, Reach, Read, Shape, Table, Variable};

fn maybe(found: &Option<Slot>) -> TokenStream {
    optional(found.as_ref().map(slot))
}

fn reach(reach: &Reach) -> TokenStream {
    let Some(paths) = reach else { return quote!(Reach::All) };
    let hop = |hop: &Hop| {
        let (variant, link) = match hop {
            Hop::Up(link) => (quote!(Up), slot(link)),
            Hop::Down(link) => (quote!(Down), slot(link)),
            Hop::Span(starts) => (quote!(Span), slot(starts)),
        };
        quote!(Hop::#variant(#link))
    };
    let paths = paths.iter().map(|path| path.iter().map(hop).collect::<Vec<_>>());
    quote!(Reach::Paths(&[#(&[#(#paths),*]),*]))
}

fn reaches(pairs: &[(Slot, Reach)]) -> TokenStream {
    let (slots, reaches) =
        (pairs.iter().map(|(found, _)| slot(found)), pairs.iter().map(|(_, found)| reach(found)));
    quote!(&[#((#slots, #reaches)),*])
}

fn table(table: &Table) -> TokenStream {
    let (name, lines, live) = (&table.name, slot(&table.lines), maybe(&table.live));
    let (values, via) =
        (table.keys.iter().map(|key| slot(&key.0)), table.keys.iter().map(|key| maybe(&key.1)));
    quote!(Table { name: #name, lines: #lines, live: #live, keys: &[#((#values, #via)),*] })
}

fn variable(variable: &Variable) -> TokenStream {
    let Variable { name, lasts, .. } = variable;
    let (table, parts, labels) =
        (number(variable.table), variable.parts.iter().map(rust_type), maybe(&variable.labels));
    quote!(Variable { name: #name, table: #table, kinds: &[#(<#parts>::EMPTY),*], labels: #labels,
        lasts: #lasts })
}

fn read(read: &Read) -> TokenStream {
    let (variable, filters, outputs) =
        (number(read.variable), number(read.filters), read.outputs.iter().map(slot));
    let (ticket, reach) = (maybe(&read.ticket), optional(read.reach.as_ref().map(reach)));
    quote!(Read { variable: #variable, outputs: &[#(#outputs),*], ticket: #ticket, reach: #reach,
        filters: #filters })
}

fn shape(shape: Shape) -> TokenStream {
    match shape {
        Shape::Whole => quote!(Shape::Whole),
        Shape::Map => quote!(Shape::Map),
        Shape::Fold { lines, groups, link } => {
            let [lines, groups, link] = [lines, groups, link].each_ref().map(slot);
            quote!(Shape::Fold { lines: #lines, groups: #groups, link: #link })
        }
    }
}

impl Emitter<'_> {
    /// `static GRAPH`, once the steps are written, if the script has dependencies.
    pub fn dependencies(&mut self) -> TokenStream {
        let (graph, mut position) = (&self.plan.dependencies, self.plan.steps.len());
        if graph.definitions.is_empty() {
            return TokenStream::new();
        }
        let definitions: Vec<_> =
            graph.definitions.iter().map(|found| self.definition(found, &mut position)).collect();
        let (tables, variables) = (graph.tables.iter().map(table), graph.variables.iter().map(variable));
        let growths: Vec<_> = graph.growths.iter().map(|found| self.growth(found, &mut position)).collect();
        let slots = number(self.plan.slots.len());
        quote! {
            static GRAPH: ::envision_runtime::engine::dependency::Graph = {
                use ::envision_runtime::engine::dependency::*;
                Graph {
                    tables: &[#(#tables),*],
                    variables: &[#(#variables),*],
                    definitions: &[#(#definitions),*],
                    growths: &[#(#growths),*],
                    slots: #slots,
                }
            };
        }
    }

    /// The steps come in the order of `Plan::all_steps`.
    fn next_entry(&self, position: &mut usize) -> TokenStream {
        *position += 1;
        self.entries[&(*position - 1)].clone()
    }

    fn growth(&mut self, growth: &Growth, position: &mut usize) -> TokenStream {
        let [indexes, steps] = [&growth.indexes, &growth.steps]
            .map(|steps| steps.iter().map(|_| self.next_entry(position)).collect::<Vec<_>>());
        let [reads, columns, outdates] =
            [&growth.reads, &growth.columns, &growth.outdates].map(|slots| slots.iter().map(slot));
        let (table, lines, site) = (number(growth.table), slot(&growth.lines), self.site(growth.span));
        let limit = optional(growth.limit.map(|limit| number(limit).into_token_stream()));
        quote!(Growth {
            table: #table, lines: #lines, site: #site, limit: #limit,
            indexes: &[#(#indexes),*], reads: &[#(#reads),*], steps: &[#(#steps),*],
            columns: &[#(#columns),*], outdates: &[#(#outdates),*],
        })
    }

    fn definition(&mut self, definition: &Definition, position: &mut usize) -> TokenStream {
        let mut stages = Vec::new();
        for (step, stage) in definition.steps.iter().zip(&definition.stages) {
            let entry = self.next_entry(position);
            let (shape, inputs, required) = (shape(stage.shape), reaches(&stage.inputs), step.required);
            stages.push(quote!(Stage { step: #entry, shape: #shape, inputs: #inputs, required: #required }));
        }
        let (variable, site, filters) =
            (number(definition.variable), self.site(definition.span), number(definition.filters));
        let (text, live, growth) = (&definition.text, maybe(&definition.live), reaches(&definition.growth));
        let (reads, results) = (definition.reads.iter().map(read), definition.results.iter().map(slot));
        quote!(Definition {
            variable: #variable, site: #site, text: #text, live: #live, filters: #filters,
            reads: &[#(#reads),*], stages: &[#(#stages),*], results: &[#(#results),*], growth: #growth,
        })
    }
}
