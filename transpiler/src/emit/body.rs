//! What one generated function knows: its names, and the lines that open it.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::lanes::Mode;
use super::names::Names;
use super::types::rust_type;
use super::{Emitter, number};
use crate::kernel::{LocalId, Slot};

pub(super) struct Body<'e, 'a> {
    pub emitter: &'e mut Emitter<'a>,
    pub names: Names,
    locals: HashMap<LocalId, Ident>,
    /// The locals that are fields of `self`.
    pub fields: &'a [LocalId],
    inputs: HashMap<(Slot, Access), Ident>,
    /// Fetches the columns and declares the buffers, once for all the lines.
    pub prologue: Vec<TokenStream>,
    pub outputs: Vec<Ident>,
    /// How many labelled blocks are open.
    pub routines: usize,
    pub mode: Mode,
    /// The locals that have a value for each lane.
    pub carried: &'a [LocalId],
    /// The name of each part of a column that belongs to a block of lanes, and how to get it.
    pub blocks: Vec<(Ident, TokenStream)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Access {
    Whole,
    /// The lines of the current chunk.
    Part,
    Scalar,
    Index,
}

impl<'e, 'a> Body<'e, 'a> {
    pub fn new(emitter: &'e mut Emitter<'a>) -> Self {
        Body {
            emitter,
            names: Names::default(),
            locals: HashMap::new(),
            fields: &[],
            inputs: HashMap::new(),
            prologue: Vec::new(),
            outputs: Vec::new(),
            routines: 0,
            mode: Mode::Line,
            carried: &[],
            blocks: Vec::new(),
        }
    }

    pub fn name(&mut self, local: LocalId) -> Ident {
        let wanted = &self.emitter.plan.locals[local.0 as usize].name;
        self.locals.entry(local).or_insert_with(|| self.names.fresh(wanted)).clone()
    }

    pub fn local(&mut self, local: LocalId) -> TokenStream {
        let name = self.name(local);
        if self.fields.contains(&local) { quote!(self.#name) } else { quote!(#name) }
    }

    pub fn local_type(&mut self, local: LocalId) -> TokenStream {
        let local = &self.emitter.plan.locals[local.0 as usize];
        match &local.process {
            Some(process) => {
                let process = self.emitter.process_type(process);
                quote!(State<#process>)
            }
            None => rust_type(&local.ty),
        }
    }

    /// A local whose storage outlives the iterations that use it.
    fn lasting(&mut self, local: LocalId, ty: TokenStream) -> Ident {
        if !self.locals.contains_key(&local) {
            let name = self.name(local);
            self.prologue.push(quote!(let mut #name: #ty = Default::default();));
        }
        self.name(local)
    }

    pub fn buffer(&mut self, buffer: LocalId) -> Ident {
        let element = self.local_type(buffer);
        self.lasting(buffer, quote!(Vec<#element>))
    }

    pub fn sorter(&mut self, sorter: LocalId) -> Ident {
        self.lasting(sorter, quote!(Sorter))
    }

    pub fn input(&mut self, slot: Slot, access: Access) -> Ident {
        if let Some(name) = self.inputs.get(&(slot, access)) {
            return name.clone();
        }
        let info = self.emitter.plan.slot(slot);
        let (name, ty, number) = (self.names.fresh(&info.name), rust_type(&info.ty), number(slot.0 as usize));
        self.prologue.push(match access {
            Access::Whole => quote!(let #name: &[#ty] = run.column(#number);),
            Access::Part => quote!(let #name: &[#ty] = chunk.of(run.column(#number));),
            Access::Scalar => quote!(let #name: #ty = run.scalar(#number);),
            Access::Index => quote!(let #name = run.key_index(#number);),
        });
        self.inputs.insert((slot, access), name.clone());
        name
    }
}
