//! Ranvars and zedfuncs among numbers, and `extend.ranvar`.

mod draws;
mod roles;

pub(super) use roles::takes_roles;

use super::{Argument, Checked, Checker, Expr, types_of};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::Call;
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// An operator, `min` or `max` that no form fits as it is written. A number beside a ranvar stands
    /// for its `dirac`, and beside a zedfunc for its `constant`.
    pub(super) fn call_promoting(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Checked<Option<Expr>> {
        let types = types_of(&arguments);
        let (has_ranvar, has_zedfunc) = (types.contains(&Type::Ranvar), types.contains(&Type::Zedfunc));
        let promotion = match (name, has_ranvar, has_zedfunc) {
            ("+" | "-" | "*" | "^" | "min" | "max", true, false) => "dirac",
            ("+" | "-" | "*" | "min" | "max", false, true) => "constant",
            ("+" | "-" | "*" | "^" | "min" | "max" | "/", true, true) => refuse!(
                UncertainOperands, span,
                "`{name}` cannot combine a ranvar with a zedfunc",
                help: "make a zedfunc of the ranvar first, as with `cdf(..)` or `stockrwd.m(..)`",
            ),
            ("/" | "/." | "mod", true, _) => {
                refuse!(
                    UncertainOperands, span,
                    "`{name}` does not apply to a ranvar",
                    help: "scale its values with `transform(r, 1 / a)`, or read a number from it, \
                           as with `mean(r)`",
                )
            }
            ("/" | "/." | "mod" | "^", _, true) => {
                refuse!(
                    UncertainOperands, span,
                    "`{name}` does not apply to these operands",
                    help: "zedfuncs take `+`, `-`, `*`, `min` and `max`, and can be divided by a number",
                )
            }
            _ => return Ok(None),
        };
        if !types.contains(&Type::Number) {
            return Ok(None);
        }
        let promoted = self.all(&arguments, |this, argument| match argument.ty {
            Type::Number => this.call_known(promotion, vec![argument.clone()], argument.span),
            _ => Ok(argument.clone()),
        })?;
        self.call_library(name, promoted, span)
    }

    /// A built-in that is known to take these arguments.
    fn call_known(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Checked<Expr> {
        Ok(self.call_library(name, arguments, span)?.expect("a declared form"))
    }

    pub(super) fn segments_table(&mut self, name: &str, call: &Call) -> Checked<TableId> {
        self.refuse_options(call, Code::OptionOnPure)?;
        let (mut arguments, span) = (self.all(&call.arguments, Self::floating)?, self.span);
        let types = types_of(&arguments);
        let fits = [Type::Ranvar, Type::Number, Type::Number, Type::Number].starts_with(&types);
        if types.is_empty() || !fits || !call.labelled.is_empty() {
            let given = self.type_list(&types);
            refuse!(
                BadCall, span,
                "`extend.ranvar` does not take ({given})",
                help: "it takes a ranvar, then up to three numbers: the gap, the multiplier and the reach",
            );
        }
        let (source, table) = (self.unify(&mut arguments, span)?, self.new_table(name, None));
        let vectors = [
            ("origin", Type::Ordinal(source), table),
            ("Min", Type::Number, table),
            ("Max", Type::Number, table),
        ];
        let [origin, min, max] =
            self.operate("extend_ranvar", vec![self.items(source, arguments)], Some(table), vectors);
        self.inherit(source, self.key_owners(source), &origin);
        self.add_vector("Min", min);
        self.add_vector("Max", max);
        Ok(table)
    }

    /// A table of items and its vectors, as the runtime takes them.
    fn items(&self, table: TableId, vectors: Vec<Expr>) -> Argument {
        let name = if table == TableId::SCALAR { String::new() } else { self.table_name(table) };
        Argument::Tuple(vec![Argument::lines(table), Argument::text(&name), Argument::vectors(vectors)])
    }
}
