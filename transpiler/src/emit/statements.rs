//! Kernel expressions that are statements, or that hold some.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::body::{Access, Body};
use super::types::{rust_type, tuple};
use crate::kernel::{LocalId, Op, Process};
use crate::plan::Expr;
use crate::types::Type;

impl Body<'_, '_> {
    /// The statements that come before an expression's value, and that value.
    pub fn split(&mut self, expr: &Expr) -> (TokenStream, TokenStream) {
        match (&expr.op, &expr.operands[..]) {
            _ if expr.ty == Type::NOTHING => (self.statements(expr), quote!(())),
            (Op::Sequence, [before @ .., last]) => self.split_after(before, last),
            (Op::Raise, [ticket, value]) => {
                let (ticket, (rest, value)) = (self.value(ticket), self.split(value));
                (quote!(run.raise(#ticket)?; #rest), value)
            }
            // A routine that leaves only at its end needs no label.
            (Op::Routine, [body]) if body.count_parts(&|part| part.op == Op::Leave) == 1 => {
                let (last, before) = body.operands.split_last().expect("a routine is a sequence that leaves");
                self.split_after(before, &last.operands[0])
            }
            _ => (TokenStream::new(), self.value(expr)),
        }
    }

    fn split_after(&mut self, before: &[Expr], last: &Expr) -> (TokenStream, TokenStream) {
        let before: TokenStream = before.iter().map(|statement| self.statements(statement)).collect();
        let (rest, value) = self.split(last);
        (quote!(#before #rest), value)
    }

    fn block(&mut self, expr: &Expr) -> TokenStream {
        let (statements, value) = self.split(expr);
        if expr.ty == Type::NOTHING { quote!({ #statements }) } else { quote!({ #statements #value }) }
    }

    fn label(&self) -> Lifetime {
        Lifetime::new(&format!("'block_{}", self.routines), Span::call_site())
    }

    /// A value that comes out of a block or a branch.
    pub fn control(&mut self, expr: &Expr) -> TokenStream {
        match (&expr.op, &expr.operands[..]) {
            (Op::If, [condition, then, otherwise]) => {
                let (condition, then) = (self.value(condition), self.block(then));
                match otherwise.op {
                    Op::Sequence if otherwise.operands.is_empty() => quote!(if #condition #then),
                    Op::If => {
                        let otherwise = self.control(otherwise);
                        quote!(if #condition #then else #otherwise)
                    }
                    _ => {
                        let otherwise = self.block(otherwise);
                        quote!(if #condition #then else #otherwise)
                    }
                }
            }
            (Op::Catch, [value]) => {
                let (ty, (statements, value)) = (rust_type(&value.ty), self.split(value));
                quote!(run.catch::<#ty>(|| { #statements Ok(#value) }))
            }
            (Op::Routine, [body]) if body.count_parts(&|part| part.op == Op::Leave) > 1 => {
                self.routines += 1;
                let (label, body) = (self.label(), self.statements(body));
                self.routines -= 1;
                quote!(#label: { #body })
            }
            (Op::Sequence | Op::Raise | Op::Routine, _) => self.block(expr),
            (op, _) => unreachable!("{op:?} has no value"),
        }
    }

    pub fn statements(&mut self, expr: &Expr) -> TokenStream {
        if let Some(statement) = self.lane_statement(expr) {
            return statement;
        }
        match (&expr.op, &expr.operands[..]) {
            (Op::Sequence, parts) => parts.iter().map(|part| self.statements(part)).collect(),
            (Op::If, _) if expr.ty == Type::NOTHING => self.control(expr),
            (Op::Let(local), [value]) => {
                let value =
                    if value.op == Op::Blank { quote!(Default::default()) } else { self.value(value) };
                let (name, ty) = (self.name(*local), self.local_type(*local));
                quote!(let mut #name: #ty = #value;)
            }
            (Op::Assign, [place, value]) => {
                let (value, place) = (self.value(value), self.in_place(place));
                quote!(#place = #value;)
            }
            (Op::Store(output), [value, position @ ..]) => {
                let (output, value) = (self.outputs[*output].clone(), self.value(value));
                match self.values(position).first() {
                    Some(position) => quote!(#output.set(#position, #value);),
                    None => quote!(#output[i] = #value;),
                }
            }
            (Op::Locate, [line]) => {
                let line = self.value(line);
                quote!(*at = #line;)
            }
            (Op::Leave, [value]) => {
                let (label, value) = (self.label(), self.value(value));
                quote!(break #label (#value);)
            }
            (Op::Feed(process, group_count), [state, arguments @ ..]) => {
                self.feed(process, state, arguments.split_at(*group_count))
            }
            _ => self.loops(expr).unwrap_or_else(|| {
                let value = self.value(expr);
                quote!(let _ = #value;)
            }),
        }
    }

    fn loops(&mut self, expr: &Expr) -> Option<TokenStream> {
        Some(match (&expr.op, &expr.operands[..]) {
            (Op::Loop, [body]) => {
                let body = self.statements(body);
                quote!(loop { #body })
            }
            (Op::Break, _) => quote!(break;),
            (Op::For(local), [first, end, body]) => {
                let (first, end, name) = (self.value(first), self.value(end), self.name(*local));
                let (prefetches, body) = (self.prefetches(*local, body), self.statements(body));
                quote!(for #name in #first..#end { #prefetches #body })
            }
            (Op::ForSorted(sorter, local), [fill, body]) => {
                let (sorter, fill) = (self.sorter(*sorter), self.statements(fill));
                let (name, body) = (self.name(*local), self.statements(body));
                quote!(#sorter.clear(); #fill for #name in #sorter.sorted() { #body })
            }
            (Op::Enter(sorter, directions), [line, keys @ ..]) => {
                let (sorter, line) = (self.sorter(*sorter), self.value(line));
                let keys = keys.iter().zip(directions).map(|(key, descending)| {
                    let (method, key) =
                        (if key.ty == Type::Text { quote!(text) } else { quote!(word) }, self.value(key));
                    quote!(#sorter.#method(#key, #descending);)
                });
                let keys: TokenStream = keys.collect();
                quote!(#sorter.line(#line); #keys)
            }
            (Op::Resize(buffer), [length]) => {
                let (buffer, length) = (self.buffer(*buffer), self.value(length));
                quote!(#buffer.clear(); #buffer.resize_with(#length as usize, Default::default);)
            }
            (Op::Swap(one, other), _) => {
                let (one, other) = (self.buffer(*one), self.buffer(*other));
                quote!(std::mem::swap(&mut #one, &mut #other);)
            }
            _ => return None,
        })
    }

    /// For a loop over a list of lines, fetches ahead the columns that its body reads on them.
    fn prefetches(&mut self, position: LocalId, body: &Expr) -> Option<TokenStream> {
        let opening = body.operands.first()?;
        let (Op::Let(line), [listed]) = (&opening.op, &opening.operands[..]) else { return None };
        let (Op::Load(list) | Op::Visited(list)) = listed.op else { return None };
        if listed.ty != Type::LINE || listed.operands[0].op != Op::Local(position) {
            return None;
        }
        let (plan, mut columns) = (self.emitter.plan, BTreeSet::new());
        body.visit(&mut |part| {
            if let Op::Load(slot) = part.op
                && part.operands[0].op == Op::Local(*line)
                && plan.slot(slot).lines.is_none_or(|lines| !plan.small.contains(&lines))
            {
                columns.insert(slot);
            }
        });
        let (list, position) = (self.input(list, Access::Whole), self.name(position));
        let columns = columns.into_iter().map(|slot| self.input(slot, Access::Whole));
        Some(quote!(#(prefetch(#columns, #list, #position);)*))
    }

    fn feed(&mut self, process: &Process, state: &Expr, (group, line): (&[Expr], &[Expr])) -> TokenStream {
        // The arguments come first, as they may feed this very state.
        let mut lets = TokenStream::new();
        let mut names = Vec::new();
        for argument in line {
            let (value, name) = (self.value(argument), self.names.fresh("input"));
            lets.extend(quote!(let #name = #value;));
            names.push(quote!(#name));
        }
        let (group, state) = (self.values(group), self.in_place(state));
        let input = if names.len() == 1 { names[0].clone() } else { tuple(names.clone()) };
        let update = match process {
            Process::Builtin(..) if group.is_empty() => return quote!(#lets #state.feed(#input);),
            Process::Builtin(..) => quote! {
                if !state.fed { state.inner.start(#(#group),*); }
                state.feed(#input);
            },
            Process::Defined(_) => quote! {
                if !state.fed { state.fed = true; state.inner.start(run, #(#group),*)?; }
                state.inner.update(run, #(#names),*)?;
            },
        };
        quote!(#lets let state = &mut #state; #update)
    }
}
