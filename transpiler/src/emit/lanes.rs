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

/// The most operations in the body of a loop that is jammed, which copies it five times.
const JAMMED_SIZE: usize = 48;

/// Gives the block up after `each`, which runs the statements on every lane, if one of them met a fault.
fn watching_faults(statements: &[Expr], each: TokenStream) -> TokenStream {
    let may_fail = |part: &Expr| matches!(part.op, Op::Require | Op::Builtin(Builtin { fallible: true, .. }));
    if statements.iter().any(|statement| statement.any(&may_fail)) {
        quote!(let mut faults = 0u64; #each if faults != 0 { break 'lanes false; })
    } else {
        each
    }
}

impl<'a> Body<'_, 'a> {
    /// An expression that runs the block from line `done` of the chunk, and tells whether it could.
    pub fn lanes(&mut self, lanes: &'a Lanes) -> TokenStream {
        self.carried = &lanes.carried;
        for &local in &lanes.carried {
            // A boolean as wide as a number needs no packing between comparisons and selections.
            let ty = if self.is_flag(local) { quote!(u64) } else { self.local_type(local) };
            let name = self.name(local);
            self.prologue.push(quote!(let mut #name = lanes::Register::<#ty>::default();));
        }
        self.prologue.push(quote!(let veil = lanes::Veil::default();));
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
                let each = self.for_one_lane(statements);
                watching_faults(statements, quote!(for lane in 0..LANES { #each }))
            }
            Stage::Total(operands) => {
                let operands = self.values(operands);
                quote!(groups[0].feed_block(chunk.first + done, #[inline(always)] |lane| (#(#operands),*));)
            }
            Stage::For { counter, bounds, among, body } => {
                let [first, end] = bounds.each_ref().map(|bound| self.value(bound));
                let (counter, rounds) = (self.name(*counter), quote!(#first..#end));
                let each = self.jammed(&counter, &rounds, body).unwrap_or_else(|| {
                    let body = self.stages(body);
                    quote!(for #counter in #rounds { #body })
                });
                match among.map(|among| self.name(among)) {
                    Some(among) => quote! {
                        match Crowd::of(&#among) {
                            Crowd::Empty => {}
                            Crowd::Thin => break 'lanes false,
                            Crowd::Dense => { #each }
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

    fn for_one_lane(&mut self, statements: &[Expr]) -> TokenStream {
        let names_line = |part: &Expr| {
            !matches!(part.op, Op::Load(_)) && part.operands.iter().any(|line| line.op == Op::Here)
        };
        let here = (statements.iter().any(|statement| statement.any(&names_line)))
            .then(|| quote!(let here = (chunk.first + done + lane) as u32;));
        let statements: TokenStream = statements.iter().map(|each| self.statements(each)).collect();
        quote!(#here #statements)
    }

    /// A loop whose body is so short that loading and storing the lanes would take most of its time.
    fn jammed(&mut self, counter: &Ident, rounds: &TokenStream, body: &[Stage]) -> Option<TokenStream> {
        let (Stage::Vector(statements), shared) = body.split_last()? else { return None };
        if statements.iter().map(Expr::size).sum::<usize>() > JAMMED_SIZE {
            return None;
        }
        let declared = |stage: &Stage| if let Stage::Once(once) = stage { once.op.declares() } else { None };
        let locals: Vec<LocalId> = shared.iter().map(declared).collect::<Option<_>>()?;
        let (prepare, run) = (self.stages(shared), self.for_one_lane(statements));
        let names: Vec<Ident> = locals.into_iter().map(|local| self.name(local)).collect();
        let each = quote! {
            // Only the last round of a pass is stored.
            let veil = lanes::Veil::NONE;
            lanes::jammed(
                #rounds,
                #[inline(always)] |#counter| { #prepare (#counter, #(#names),*) },
                #[inline(always)] |lane, (#counter, #(#names),*)| { #run },
            );
        };
        Some(watching_faults(statements, quote!({ #each })))
    }

    /// A boolean as a mask, with no detour through `bool` for those that are held as masks.
    fn flag(&mut self, holds: &Expr) -> TokenStream {
        match (&holds.op, &holds.operands[..]) {
            (Op::Local(local), _) if self.carried.contains(local) => {
                let name = self.name(*local);
                quote!(#name[lane])
            }
            (Op::And, [left, right]) if self.mode == Mode::Vector => {
                let (left, right) = (self.flag(left), self.flag(right));
                quote!(#left & #right)
            }
            _ => {
                let holds = self.value(holds);
                quote!(lanes::flag(#holds))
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
                let name = self.name(*local);
                let keeps = matches!(value.op, Op::If | Op::And)
                    && value.any(&|part| part.op == Op::Local(*local))
                    && self.mode == Mode::Vector;
                let value = match (&value.ty, keeps) {
                    (Type::Boolean, _) => {
                        let flag = self.flag(value);
                        if keeps { quote!(veil.flag(#flag)) } else { flag }
                    }
                    (Type::Number, true) => {
                        let number = self.value(value);
                        quote!(veil.number(#number))
                    }
                    _ => self.value(value),
                };
                quote!(#name[lane] = #value;)
            }
            (Op::Store(output), [value]) => {
                let (output, value) = (self.outputs[*output].clone(), self.value(value));
                let block = self.block_of(&output, quote!(lanes::block_mut(#output, done)));
                quote!(#block[lane] = #value;)
            }
            (Op::Require, [value, mask @ ..]) => {
                let (is_number, value) = (value.ty == Type::Number, self.value(value));
                let mask: Vec<TokenStream> = mask.iter().map(|mask| self.flag(mask)).collect();
                let fault =
                    if is_number { quote!(lanes::not_finite(#value)) } else { quote!(lanes::flag(!#value)) };
                quote!(faults |= #fault #(& #mask)*;)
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
