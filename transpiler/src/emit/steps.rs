//! A function for each step, and its entry in the script's table.

use envision_runtime::engine::PREBUILT_FOLDS;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Emitter;
use super::arguments::{argument, optional, slot};
use super::body::Body;
use super::names::snake_case;
use super::types::rust_type;
use crate::kernel::Op;
use crate::plan::{Kernel, Lanes, Layout, Step, Work};

impl<'a> Emitter<'a> {
    pub fn step(&mut self, number: usize, step: &'a Step) -> (TokenStream, TokenStream) {
        let (name, plan) = (format_ident!("step_{number}"), self.plan);
        let (function, work) = match &step.work {
            Work::Call(operation, arguments) => {
                let (operation, arguments) =
                    (format_ident!("{operation}"), arguments.iter().map(|a| argument(plan, step, a)));
                let function =
                    quote!(fn #name(run: &Run) -> Outcome<Values> { ops::#operation(run, #(#arguments),*) });
                (function, quote!(Work::Call(#name)))
            }
            Work::Fold { kernel, process, groups, group_table, deferred } => {
                let (process, lines, table, groups) =
                    (self.process_type(process), slot(&kernel.lines), &kernel.table, slot(groups));
                let prebuilt = snake_case(&format!("fold {process}").replace("aggregate", ""));
                let fold = format_ident!(
                    "{}",
                    if PREBUILT_FOLDS.contains(&&*prebuilt) { &prebuilt } else { "fold" }
                );
                let body = Body::new(self).kernel(kernel, step.lanes.as_ref());
                let function = quote! {
                    pub fn #name(run: &Run) -> Outcome<Values> {
                        let kernel = |chunk: Chunk, groups: &mut [State<#process>], at: &mut u32| { #body };
                        run.#fold((#lines, #table), (#groups, #group_table), #deferred, &kernel)
                    }
                };
                (function, quote!(Work::Call(#name)))
            }
            Work::Map(kernel, layouts) => {
                let mut body = Body::new(self);
                let outputs: Vec<_> = step
                    .outputs
                    .iter()
                    .zip(layouts)
                    .map(|(&output, &layout)| body.output(output, layout))
                    .collect();
                let (body, lines, table, heavy) = (
                    body.kernel(kernel, step.lanes.as_ref()),
                    slot(&kernel.lines),
                    &kernel.table,
                    plan.is_heavy(&kernel.body),
                );
                let function = quote! {
                    pub fn #name(run: &Run, chunk: Chunk, outputs: &mut Outputs, at: &mut u32) -> Outcome {
                        #body
                    }
                };
                let work = quote! {
                    Work::Map(Map {
                        lines: #lines, table: #table, heavy: #heavy, outputs: &[#(#outputs),*], kernel: #name
                    })
                };
                (function, work)
            }
        };
        let (comment, site, guard) = (
            self.quote_lines(&step.spans),
            self.site(step.spans[0]),
            optional(step.guard.as_ref().map(slot)),
        );
        let (outputs, frees) = (step.outputs.iter().map(slot), step.frees.iter().map(slot));
        let entry = quote! {
            Step {
                site: #site, guard: #guard, work: #work, outputs: &[#(#outputs),*], frees: &[#(#frees),*]
            }
        };
        (quote!(#comment #function), entry)
    }
}

impl<'a> Body<'_, 'a> {
    /// Opens an output, and gives its description for the runtime.
    fn output(&mut self, output: crate::kernel::Slot, layout: Layout) -> TokenStream {
        let info = self.emitter.plan.slot(output);
        let (name, ty) = (self.names.fresh(&format!("{} out", info.name)), rust_type(&info.ty));
        self.prologue.push(match layout {
            Layout::One => quote!(let #name = outputs.take::<#ty>(chunk);),
            _ => quote!(let mut #name = outputs.take_wide::<#ty>();),
        });
        self.outputs.push(name);
        let (variant, width) = match &layout {
            Layout::One => return quote!((<#ty>::EMPTY, Layout::One)),
            Layout::Wide(width) => (quote!(Wide), slot(width)),
            Layout::Ragged(starts) => (quote!(Ragged), slot(starts)),
        };
        quote!((<#ty>::EMPTY, Layout::#variant(#width)))
    }

    fn kernel(mut self, kernel: &Kernel, lanes: Option<&'a Lanes>) -> TokenStream {
        let each = kernel.body.clone().when(kernel.live.clone());
        let locates = each.can_fail() && !kernel.table.is_empty() && !each.any(&|part| part.op == Op::Locate);
        let (locate, each) = (locates.then(|| quote!(*at = here;)), self.statements(&each));
        let one_by_one = |lines: TokenStream| {
            quote! {
                for i in #lines {
                    let here = (chunk.first + i) as u32;
                    #locate
                    #each
                }
            }
        };
        let Some(lanes) = lanes else {
            let (prologue, lines) = (self.prologue, one_by_one(quote!(0..chunk.len)));
            return quote!(#(#prologue)* #lines Ok(()));
        };
        let (side_by_side, prologue, lines) =
            (self.lanes(lanes), self.prologue, one_by_one(quote!(done..end)));
        quote! {
            lanes::vectorized(#[inline(always)] || {
                #(#prologue)*
                for done in (0..chunk.len).step_by(LANES) {
                    let end = chunk.len.min(done + LANES);
                    let side_by_side = end - done == LANES && #side_by_side;
                    if !side_by_side { #lines }
                }
                Ok(())
            })
        }
    }
}
