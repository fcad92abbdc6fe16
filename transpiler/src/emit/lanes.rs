//! The form of a kernel that runs a block of lines side by side.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::body::{Access, Body};
use super::types::{rust_type, whole};
use super::values::symbol;
use crate::kernel::{LocalId, Op};
use crate::library::Builtin;
use crate::plan::{Expr, Lanes, Stage};
use crate::types::Type;

/// How the expressions being written are evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// For one line, stopping at the first fault.
    Line,
    /// For one lane, noting a fault and going on.
    Lane,
    /// The same with no branch, and on lanes that are off too.
    Vector,
}

impl<'a> Body<'_, 'a> {
    /// An expression that runs the block from line `done` of the chunk, and tells whether it could.
    pub fn lanes(&mut self, lanes: &'a Lanes) -> TokenStream {
        self.carried = &lanes.carried;
        for &local in &lanes.carried {
            // A boolean as wide as a number needs no packing between comparisons and selections.
            let ty = if self.is_flag(local) { quote!(u64) } else { self.local_type(local) };
            let name = self.name(local);
            self.prologue.push(quote!(let mut #name = [<#ty>::default(); LANES];));
        }
        let stages = self.stages(&lanes.stages);
        self.mode = Mode::Line;
        let blocks = self.blocks.iter().map(|(block, whole)| quote!(let #block = #whole;));
        quote!('lanes: { #(#blocks)* #stages true })
    }

    fn is_flag(&self, local: LocalId) -> bool {
        self.emitter.plan.locals[local.0 as usize].ty == Type::Boolean
    }

    fn stages(&mut self, stages: &[Stage]) -> TokenStream {
        stages.iter().map(|stage| self.stage(stage)).collect()
    }

    fn stage(&mut self, stage: &Stage) -> TokenStream {
        self.mode = if matches!(stage, Stage::Scalar(_)) { Mode::Lane } else { Mode::Vector };
        match stage {
            Stage::Once(declaration) => self.statements(declaration),
            Stage::Vector(statements) | Stage::Scalar(statements) => {
                let has = |test: &dyn Fn(&Expr) -> bool| statements.iter().any(|each| each.any(test));
                let named = |line: &Expr| line.op == Op::Here;
                let here = has(&|part| !matches!(part.op, Op::Load(_)) && part.operands.iter().any(named))
                    .then(|| quote!(let here = (chunk.first + done + lane) as u32;));
                let may_fail =
                    has(&|part| matches!(part.op, Op::Require | Op::Builtin(Builtin { fallible: true, .. })));
                let statements: TokenStream = statements.iter().map(|each| self.statements(each)).collect();
                let each = quote!(for lane in 0..LANES { #here #statements });
                if may_fail {
                    quote!(let mut faults = 0u64; #each if faults != 0 { break 'lanes false; })
                } else {
                    each
                }
            }
            Stage::For { counter, bounds, among, body } => {
                let [first, end] = bounds.each_ref().map(|bound| self.value(bound));
                let (counter, body) = (self.name(*counter), self.stages(body));
                let each = quote!(for #counter in #first..#end { #body });
                match among.map(|among| self.name(among)) {
                    Some(among) => quote! {
                        match Crowd::of(&#among) {
                            Crowd::Empty => {}
                            Crowd::Thin => break 'lanes false,
                            Crowd::Dense => #each
                        }
                    },
                    None => each,
                }
            }
            Stage::While { active, body } => {
                let (active, pace, body) = (self.name(*active), self.names.fresh("pace"), self.stages(body));
                quote! {
                    let mut #pace = Pace::default();
                    loop {
                        match #pace.next_round(&#active) {
                            Crowd::Empty => break,
                            Crowd::Thin => break 'lanes false,
                            Crowd::Dense => { #body }
                        }
                    }
                }
            }
        }
    }

    /// The block's own lines of a column, as an array, so that no bound is checked.
    fn block_of(&mut self, column: &Ident, whole: TokenStream) -> Ident {
        let spelled = whole.to_string();
        if let Some((block, _)) = self.blocks.iter().find(|(_, other)| other.to_string() == spelled) {
            return block.clone();
        }
        let block = self.names.fresh(&format!("{column} block"));
        self.blocks.push((block.clone(), whole));
        block
    }

    /// The statements that differ in lanes.
    pub fn lane_statement(&mut self, expr: &Expr) -> Option<TokenStream> {
        Some(match (&expr.op, &expr.operands[..]) {
            _ if self.mode == Mode::Line => return None,
            (Op::Let(local), [value]) | (Op::Assign, [Expr { op: Op::Local(local), .. }, value])
                if self.carried.contains(local) =>
            {
                let (name, value) = (self.name(*local), self.value(value));
                if self.is_flag(*local) {
                    quote!(#name[lane] = lanes::flag(#value);)
                } else {
                    quote!(#name[lane] = #value;)
                }
            }
            (Op::Store(output), [value]) => {
                let (output, value) = (self.outputs[*output].clone(), self.value(value));
                let block = self.block_of(&output, quote!(lanes::block_mut(#output, done)));
                quote!(#block[lane] = #value;)
            }
            (Op::Require, [value, mask @ ..]) => {
                let (is_number, value, mask) =
                    (value.ty == Type::Number, self.value(value), self.values(mask));
                let fault =
                    if is_number { quote!(lanes::not_finite(#value)) } else { quote!(lanes::flag(!#value)) };
                quote!(faults |= #fault #(& lanes::flag(#mask))*;)
            }
            _ => return None,
        })
    }

    /// The values that differ in lanes.
    pub fn lane_value(&mut self, expr: &Expr) -> Option<TokenStream> {
        Some(match (&expr.op, &expr.operands[..]) {
            _ if self.mode == Mode::Line => return None,
            (Op::Local(local), _) if self.carried.contains(local) => {
                let name = self.name(*local);
                if self.is_flag(*local) { quote!(lanes::is_set(#name[lane])) } else { quote!(#name[lane]) }
            }
            (Op::Load(slot), [line]) if line.op == Op::Here => {
                let part = self.input(*slot, Access::Part);
                let block = self.block_of(&part, quote!(lanes::block(#part, done)));
                quote!(#block[lane])
            }
            (Op::Load(slot), [line]) if !line.is_first_line() => {
                let (column, line) = (self.input(*slot, Access::Whole), self.value(line));
                quote!(lanes::peek(#column, #line))
            }
            (Op::Builtin(builtin), arguments) if builtin.fallible => {
                let path: TokenStream = builtin.path.parse().expect("a built-in names a function");
                let (arguments, ty) = (self.values(arguments), rust_type(&expr.ty));
                match self.mode {
                    Mode::Vector => quote!(library::unchecked::#path(#(#arguments),*)),
                    _ => quote!(lanes::or_fault::<#ty>(library::#path(#(#arguments),*), &mut faults)),
                }
            }
            (Op::Add | Op::Subtract | Op::Multiply | Op::Divide, [left, right])
                if expr.ty == Type::Number =>
            {
                let (left, symbol, right) = (self.value(left), symbol(&expr.op), self.value(right));
                whole(quote!(#left #symbol #right))
            }
            _ if self.mode == Mode::Lane => return None,
            (op, operands) => {
                let function = match op {
                    Op::If => quote!(lanes::select),
                    Op::And => quote!(lanes::both),
                    Op::Or => quote!(lanes::either),
                    Op::Add => quote!(u32::wrapping_add),
                    Op::Subtract => quote!(u32::wrapping_sub),
                    Op::Multiply => quote!(u32::wrapping_mul),
                    _ => return None,
                };
                let operands = self.values(operands);
                quote!(#function(#(#operands),*))
            }
        })
    }
}
