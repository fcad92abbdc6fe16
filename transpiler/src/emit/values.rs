//! Kernel expressions that have a value.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::body::{Access, Body};
use super::number;
use super::types::{is_copy, literal, owned, rust_type, tuple, whole};
use crate::constant::Constant;
use crate::kernel::{ArrayOp, Comparison, Op, Process};
use crate::plan::Expr;
use crate::types::Type;

impl Body<'_, '_> {
    /// An expression that names a value where it lies.
    pub fn place(&mut self, expr: &Expr) -> Option<TokenStream> {
        if let Some(value) = self.lane_value(expr) {
            return Some(value);
        }
        Some(match (&expr.op, &expr.operands[..]) {
            (Op::Local(local), _) => self.local(*local),
            (Op::Load(slot), [line]) if line.is_first_line() => {
                self.input(*slot, Access::Scalar).into_token_stream()
            }
            (Op::Load(slot), [line]) if line.op == Op::Here => {
                let part = self.input(*slot, Access::Part);
                quote!(#part[i])
            }
            (Op::Load(slot), [line]) => {
                let (column, line) = (self.input(*slot, Access::Whole), self.position(line));
                quote!(#column[#line])
            }
            (Op::Element(buffer), [position]) => {
                let (buffer, position) = (self.buffer(*buffer), self.position(position));
                quote!(#buffer[#position])
            }
            (Op::GroupState, [group]) => {
                let group = self.position(group);
                quote!(groups[#group])
            }
            (Op::Ticket, [state]) => {
                let state = self.place(state)?;
                quote!(#state.ticket)
            }
            (Op::Component(position), [tuple]) => {
                let (tuple, position) = (self.place(tuple)?, number(*position));
                quote!(#tuple.#position)
            }
            _ => return None,
        })
    }

    fn position(&mut self, line: &Expr) -> TokenStream {
        if line.is_first_line() {
            return quote!(0);
        }
        let line = self.value(line);
        quote!(#line as usize)
    }

    /// A place if it is one, so that nothing is copied to look at it.
    pub fn in_place(&mut self, expr: &Expr) -> TokenStream {
        self.place(expr).unwrap_or_else(|| self.value(expr))
    }

    /// As the library takes it: a text is a `&str`, and what cannot be copied is borrowed.
    pub fn borrowed(&mut self, expr: &Expr) -> TokenStream {
        if let Op::Constant(text @ Constant::Text(_)) = &expr.op {
            return literal(text);
        }
        let value = self.in_place(expr);
        match expr.ty {
            Type::Text => quote!(#value.as_str()),
            _ if is_copy(&expr.ty) => value,
            _ => whole(quote!(&#value)),
        }
    }

    pub fn values(&mut self, exprs: &[Expr]) -> Vec<TokenStream> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub fn value(&mut self, expr: &Expr) -> TokenStream {
        match self.place(expr) {
            Some(place) if is_copy(&expr.ty) => place,
            Some(place) => quote!(#place.clone()),
            None => whole(self.compute(expr)),
        }
    }

    /// A call that may fail, blamed on the expression's line.
    pub fn checked(&mut self, call: TokenStream, expr: &Expr) -> TokenStream {
        let site = self.emitter.site(expr.site.0);
        quote!(#call.at(#site)?)
    }

    fn compute(&mut self, expr: &Expr) -> TokenStream {
        let (ty, operands) = (rust_type(&expr.ty), &expr.operands[..]);
        match (&expr.op, operands) {
            (Op::Constant(constant), _) => owned(constant),
            (Op::Blank, _) => quote!(<#ty>::default()),
            (Op::Here, _) => quote!(here),
            (Op::Add | Op::Subtract | Op::Multiply, _) if expr.ty == Type::Number => {
                let chain = self.unchecked(expr);
                self.checked(quote!(finite(#chain)), expr)
            }
            (Op::Divide, [dividend, divisor]) if expr.ty == Type::Number => {
                let (dividend, divisor) = (self.unchecked(dividend), self.value(divisor));
                self.checked(quote!(divide(#dividend, #divisor)), expr)
            }
            (
                Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Remainder | Op::And | Op::Or,
                [left, right],
            ) => {
                let (left, symbol, right) = (self.value(left), symbol(&expr.op), self.value(right));
                quote!(#left #symbol #right)
            }
            (Op::Compare(_), [left, right]) => {
                let (left, symbol, right) = (self.borrowed(left), symbol(&expr.op), self.borrowed(right));
                quote!(#left #symbol #right)
            }
            (Op::Negate | Op::Not, [operand]) => {
                let (symbol, operand) = (symbol(&expr.op), self.value(operand));
                quote!(#symbol #operand)
            }
            (Op::LineNumber, [line]) => {
                let line = self.value(line);
                quote!(f64::from(#line) + 1.0)
            }
            (Op::Tuple, _) => tuple(self.values(operands)),
            (Op::Component(position), [tuple]) => {
                let (tuple, position) = (self.value(tuple), number(*position));
                quote!(#tuple.#position)
            }
            (Op::Take, [place]) => {
                let place = self.in_place(place);
                quote!(std::mem::take(&mut #place))
            }
            (Op::Array(op), _) => self.array(op, expr),
            (Op::Find(slot), keys) => {
                let index = self.input(*slot, Access::Index);
                keys.iter().enumerate().fold(quote!(0), |before, (level, key)| {
                    let (key, level) = (self.in_place(key), number(level));
                    quote!(Key::find(&#key, #index, #level, #before))
                })
            }
            (Op::Visited(slot), [position]) => {
                let (order, position) = (self.input(*slot, Access::Whole), self.value(position));
                quote!(if #order.is_empty() { #position } else { #order[#position as usize] })
            }
            (Op::Fed, [state]) => {
                let state = self.in_place(state);
                quote!(#state.fed)
            }
            (Op::Emit(process), [state]) => {
                let state = self.in_place(state);
                match process {
                    Process::Builtin(..) => self.checked(quote!(#state.emit()), expr),
                    Process::Defined(_) => quote!(#state.inner.emitted.clone()),
                }
            }
            _ => self.call(expr).unwrap_or_else(|| self.control(expr)),
        }
    }

    /// A chain of `+`, `-` and `*`, whose overflow the caller checks once.
    fn unchecked(&mut self, expr: &Expr) -> TokenStream {
        match (&expr.op, &expr.operands[..]) {
            (Op::Add | Op::Subtract | Op::Multiply, [left, right]) => {
                let (left, symbol, right) = (self.unchecked(left), symbol(&expr.op), self.unchecked(right));
                whole(quote!(#left #symbol #right))
            }
            _ => self.value(expr),
        }
    }

    fn call(&mut self, expr: &Expr) -> Option<TokenStream> {
        let borrowed =
            |body: &mut Self| expr.operands.iter().map(|operand| body.borrowed(operand)).collect::<Vec<_>>();
        let call = match &expr.op {
            Op::Builtin(builtin) => {
                let path: TokenStream = builtin.path.parse().expect("a built-in names a function");
                let arguments = borrowed(self);
                let rates = builtin.needs_rates.then(|| quote!(&run.rates,));
                quote!(library::#path(#rates #(#arguments),*))
            }
            Op::Branch => {
                let arguments = borrowed(self);
                quote!(library::branch(#(#arguments),*))
            }
            Op::Concat => {
                let texts = borrowed(self);
                quote!(library::concat(&[#(#texts),*]))
            }
            Op::Field(position) => {
                let (ty, position) = (super::rust_type(&expr.ty), super::number(*position));
                quote!(run.field::<#ty>(#position))
            }
            Op::Today => {
                let hours = borrowed(self);
                quote!(run.today(#(#hours)*))
            }
            Op::Label(labels) | Op::FindLabel(labels) => {
                let known = &mut self.emitter.label_lists;
                let number = known.iter().position(|other| other == labels).unwrap_or(known.len());
                known.resize(known.len().max(number + 1), labels.clone());
                let (list, argument) = (format_ident!("LABELS_{number}"), borrowed(self));
                let method = if matches!(expr.op, Op::Label(_)) { quote!(label) } else { quote!(find) };
                quote!(#list.#method(#(#argument)*))
            }
            Op::Call(function) => {
                let (name, arguments) = (self.emitter.function_name(*function), self.values(&expr.operands));
                return Some(quote!(#name(run, #(#arguments),*)?));
            }
            Op::Fail => {
                let (ty, message, site) =
                    (rust_type(&expr.ty), borrowed(self), self.emitter.site(expr.site.0));
                return Some(quote!(fail::<#ty>(#(#message)*, #site)?));
            }
            _ => return None,
        };
        Some(if expr.op.can_fail(&expr.ty) { self.checked(call, expr) } else { call })
    }

    fn array(&mut self, op: &ArrayOp, expr: &Expr) -> TokenStream {
        let operands = &expr.operands[..];
        let call = match (op, operands) {
            (ArrayOp::New, [low, items @ ..]) => {
                let (ty, low, items) = (rust_type(&expr.ty), self.value(low), self.values(items));
                quote!(<#ty>::new(#low, vec![#(#items),*]))
            }
            (ArrayOp::Map(local), [element, array]) => {
                let (array, name, element) = (self.in_place(array), self.name(*local), self.value(element));
                quote!(#array.map(&|#name| { let #name = #name.clone(); #element }))
            }
            (_, [others @ .., array]) if op.only_reads() => {
                let (others, array, name) = (self.values(others), self.borrowed(array), array_function(op));
                quote!(Array::#name(#(#others,)* #array))
            }
            _ => {
                let (name, arguments) = (array_function(op), self.values(operands));
                quote!(Array::#name(#(#arguments),*))
            }
        };
        if expr.op.can_fail(&expr.ty) { self.checked(call, expr) } else { call }
    }
}

/// The runtime's function has the name of the operation.
fn array_function(op: &ArrayOp) -> proc_macro2::Ident {
    format_ident!("{}", super::names::snake_case(&format!("{op:?}")))
}

pub(super) fn symbol(op: &Op) -> TokenStream {
    match op {
        Op::Add => quote!(+),
        Op::Subtract | Op::Negate => quote!(-),
        Op::Multiply => quote!(*),
        Op::Divide => quote!(/),
        Op::Remainder => quote!(%),
        Op::Not => quote!(!),
        Op::And => quote!(&&),
        Op::Or => quote!(||),
        Op::Compare(Comparison::Equal) => quote!(==),
        Op::Compare(Comparison::NotEqual) => quote!(!=),
        Op::Compare(Comparison::Less) => quote!(<),
        Op::Compare(Comparison::LessOrEqual) => quote!(<=),
        Op::Compare(Comparison::Greater) => quote!(>),
        Op::Compare(Comparison::GreaterOrEqual) => quote!(>=),
        other => unreachable!("{other:?} is no operator"),
    }
}
