//! Arrays: literals, indexing, updates and the `array_` functions.

use std::collections::HashMap;

use super::{Checked, Checker, Expr, types_of};
use crate::diagnostic::{Code, Severity};
use crate::kernel::{ArrayOp, Op};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

/// Each function, with its parameters as a script writes them.
const FUNCTIONS: [(&str, ArrayOp, &str); 10] = [
    ("array_fill", ArrayOp::Fill, "low, high, value"),
    ("array_size", ArrayOp::Size, "array"),
    ("array_liml", ArrayOp::LowerBound, "array"),
    ("array_limh", ArrayOp::UpperBound, "array"),
    ("array_addh", ArrayOp::AddHigh, "array, value"),
    ("array_addl", ArrayOp::AddLow, "array, value"),
    ("array_remh", ArrayOp::RemoveHigh, "array"),
    ("array_reml", ArrayOp::RemoveLow, "array"),
    ("array_setl", ArrayOp::SetLow, "array, low"),
    ("array_adjust", ArrayOp::Adjust, "array, low, high"),
];

const ELEMENT: &str = "each element of this array";

pub(super) fn is_array_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|(known, ..)| *known == name)
}

/// The element type of each `array []`, which only its later use tells.
#[derive(Default)]
pub(super) struct EmptyArrays {
    types: HashMap<Span, Type>,
    met: Vec<Span>,
    inferring: bool,
}

impl Checker<'_> {
    pub(super) fn array_of(&self, element: Type, span: Span) -> Checked<Type> {
        if !element.is_element() {
            let ty = self.type_name(&element);
            refuse!(
                ArrayElements, span,
                "an array cannot hold values of type `{ty}`",
                help: "it holds numbers, texts, booleans, dates, weeks, months or the values of an enum",
            );
        }
        Ok(Type::Array(Box::new(element)))
    }

    pub(super) fn array_literal(
        &mut self,
        low: Option<&ast::Expr>,
        items: &[ast::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let low = low.map_or(Ok(Expr::number(1.0, span)), |low| self.array_index(low))?;
        let items = self.all(items, Self::floating)?;
        let element = items.first().map(|item| item.ty.clone()).unwrap_or_else(|| {
            self.empty_arrays.met.push(span);
            self.empty_arrays.types.get(&span).cloned().unwrap_or(Type::Number)
        });
        items.iter().try_for_each(|item| self.expect_type(item, &element, Code::ArrayElements, ELEMENT))?;
        let ty = self.array_of(element, span)?;
        self.apply(Op::Array(ArrayOp::New), [vec![low], items].concat(), ty, span)
    }

    fn array_index(&mut self, index: &ast::Expr) -> Checked<Expr> {
        let index = self.floating(index)?;
        self.expect_type(&index, &Type::Number, Code::BadCall, "an index of an array")?;
        Ok(index)
    }

    pub(super) fn index_array(&mut self, array: Expr, index: &ast::Index, span: Span) -> Checked<Expr> {
        let Type::Array(element) = array.ty.clone() else { unreachable!("the caller saw an array") };
        if let Some(option) = index.options.first() {
            refuse!(
                MisplacedOption, option.span,
                "an array's element takes no option",
                help: "test the index with `array_liml` and `array_limh`",
            );
        }
        if let [run] = &index.runs[..]
            && let [ast::Key { label: None, value }] = &run[..]
        {
            let index = self.array_index(value)?;
            return self.apply(Op::Array(ArrayOp::Get), vec![index, array], *element, span);
        }
        let mut updated = array;
        for run in &index.runs {
            let (Some(first), true) = (&run[0].label, run[1..].iter().all(|key| key.label.is_none())) else {
                refuse!(
                    BadCall, span,
                    "an array takes one index",
                    help: "read with `A[i]`; replace with `A[i: v]` or `A[i: u; j: v]`",
                );
            };
            let first = self.array_index(first)?;
            for (offset, key) in run.iter().enumerate() {
                let value = self.floating(&key.value)?;
                self.expect_type(&value, &element, Code::ArrayElements, ELEMENT)?;
                let position = match offset {
                    0 => first.clone(),
                    _ => self.apply(
                        Op::Add,
                        vec![first.clone(), Expr::number(offset as f64, span)],
                        Type::Number,
                        span,
                    )?,
                };
                let ty = updated.ty.clone();
                updated = self.apply(Op::Array(ArrayOp::Set), vec![position, value, updated], ty, span)?;
            }
        }
        Ok(updated)
    }

    pub(super) fn array_function(
        &mut self,
        name: &str,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Checked<Expr> {
        let (_, op, parameters) =
            FUNCTIONS.into_iter().find(|(known, ..)| *known == name).expect("an array function");
        let roles: Vec<&str> = parameters.split(", ").collect();
        let array = match (roles[0], &arguments[..]) {
            ("array", [Expr { ty: ty @ Type::Array(_), .. }, ..]) if roles.len() == arguments.len() => {
                ty.clone()
            }
            ("low", [_, _, value]) => self.array_of(value.ty.clone(), value.span)?,
            _ => {
                let given = self.type_list(&types_of(&arguments));
                refuse!(
                    BadCall, span,
                    "`{name}` does not take ({given})",
                    help: "its form is `{name}({parameters})`",
                )
            }
        };
        for (role, argument) in roles.iter().zip(&arguments) {
            match (*role, &array) {
                ("array", _) => {}
                ("value", Type::Array(element)) => {
                    self.expect_type(argument, element, Code::ArrayElements, ELEMENT)?
                }
                _ => self.expect_type(argument, &Type::Number, Code::BadCall, "a bound of an array")?,
            }
        }
        arguments.rotate_left(usize::from(roles[0] == "array"));
        let ty = if op.only_reads() { Type::Number } else { array };
        self.apply(Op::Array(op), arguments, ty, span)
    }

    /// Checks a statement, giving each `array []` in it the type with which the check goes furthest.
    pub(super) fn inferring_arrays(&mut self, check: &dyn Fn(&mut Self)) {
        if std::mem::replace(&mut self.empty_arrays.inferring, true) {
            return check(self);
        }
        self.empty_arrays.met.clear();
        let (known, statements, poisoned) =
            (self.diagnostics.len(), self.output.len(), self.poisoned.clone());
        let scope = self.scope.clone();
        let attempt = |this: &mut Self| {
            this.diagnostics.truncate(known);
            this.output.truncate(statements);
            (this.scope, this.poisoned) = (scope.clone(), poisoned.clone());
            check(this);
            let first_error =
                this.diagnostics[known..].iter().find(|error| error.severity() == Severity::Error);
            first_error.map_or(u32::MAX, |error| error.span.end)
        };
        let (mut reached, mut improving) = (attempt(self), true);
        while improving && reached != u32::MAX && !self.empty_arrays.met.is_empty() {
            improving = self.better_element_type(reached, &attempt);
            reached = attempt(self);
        }
        self.empty_arrays.inferring = false;
    }

    /// Retypes one `array []` so that the first error comes later than `reached`, if that can be done.
    fn better_element_type(&mut self, reached: u32, attempt: &dyn Fn(&mut Self) -> u32) -> bool {
        let enums = self
            .scope
            .states
            .keys()
            .filter(|&&table| self.info(table).labels.is_some())
            .map(|&table| Type::Enum(table));
        let candidates: Vec<Type> = [Type::Text, Type::Date, Type::Boolean, Type::Week, Type::Month]
            .into_iter()
            .chain(enums)
            .collect();
        let mut open = std::mem::take(&mut self.empty_arrays.met);
        open.sort_unstable();
        open.dedup();
        open.retain(|span| !self.empty_arrays.types.contains_key(span));
        for span in open {
            for candidate in &candidates {
                self.empty_arrays.types.insert(span, candidate.clone());
                if attempt(self) > reached {
                    return true;
                }
            }
            self.empty_arrays.types.remove(&span);
        }
        false
    }
}
