//! Line functions, which give a value on each line of a group. Most are rewritten as scans.

use super::options::Options;
use super::{Callee, Parts};
use crate::check::calls::full_name;
use crate::check::{Argument, Checked, Checker, Expr, SortKey, types_of};
use crate::kernel::Shape::{self, Any, Boolean, Key, Number, Ordered};
use crate::kernel::{Aggregator, Comparison, Op};
use crate::library::graph_function;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// A name, its parameters, and whether it needs an order. If not, it takes none.
const FORMS: &[(&str, &[Shape], bool)] = &[
    ("rank", &[], true),
    ("rank", &[Ordered, Key, Ordered], false),
    ("rankrev", &[], true),
    ("rankd", &[Ordered], false),
    ("cumsum", &[Number], true),
    ("percent", &[Number], false),
    ("argfirst", &[], true),
    ("argfirst", &[Boolean], true),
    ("arglast", &[], true),
    ("arglast", &[Boolean], true),
    ("argwhichever", &[], false),
    ("argwhichever", &[Boolean], false),
    ("smudge", &[Any, Boolean], true),
    ("fifo", &[Number, Ordered, Number], false),
    ("cumsub", &[Key, Number, Number, Number], false),
    ("priopack", &[Number, Number, Number], true),
    ("priopack", &[Number, Number, Number, Key], true),
];

pub(in crate::check) fn is_line_function(name: &str) -> bool {
    FORMS.iter().any(|(known, ..)| *known == name) || graph_function(name).is_some()
}

impl Checker<'_> {
    pub(super) fn line_function(&mut self, call: &ast::Call, options: &Options, span: Span) -> Checked<Expr> {
        let name = full_name(&call.function);
        let mut parts = self.parts(call, options, span)?;
        self.check_line_form(&name, &parts, options)?;
        if name == "fifo" && parts.by.is_none() {
            parts.by = self.stock_groups(&call.arguments[0], &parts.arguments)?;
        }
        let stock = parts.arguments.first().cloned();
        let source = self.find_source(&mut parts, true)?;
        let result = match &*name {
            "smudge" => parts.arguments[0].ty.clone(),
            "argfirst" | "arglast" | "argwhichever" => Type::Boolean,
            name => graph_function(name).map_or(Type::Number, |function| function.result.clone()),
        };
        let dropped =
            Callee { name: name.clone(), ..Callee::builtin(Aggregator::known("last"), &[result], span) };
        self.settle_default(&mut parts, options, &dropped)?;
        let default = self.default_in(&parts, &dropped, source)?;
        parts.when = parts.when.map(|when| self.computed("when", when));
        let when = parts.when.clone();
        let value = self.rewrite_line_function(&name, parts, source, stock)?;
        Ok(if let Some(when) = when { when.choose(value, default) } else { value })
    }

    fn check_line_form(&self, name: &str, parts: &Parts, options: &Options) -> Checked {
        let (span, types) = (parts.span, types_of(&parts.arguments));
        // A graph function does with an order or without.
        let graph = graph_function(name).map(|function| (name, function.parameters, options.order.is_some()));
        let forms = || FORMS.iter().chain(&graph).filter(|(known, ..)| *known == name);
        let fits = |shapes: &[Shape]| {
            shapes.len() == types.len() && shapes.iter().zip(&types).all(|(shape, ty)| shape.accepts(ty))
        };
        let Some(&(_, _, ordered)) =
            forms().find(|(_, shapes, _)| fits(shapes) && parts.group_arguments.is_empty())
        else {
            let list =
                |shapes: &[Shape]| shapes.iter().map(|shape| shape.describe()).collect::<Vec<_>>().join(", ");
            let forms = forms()
                .map(|(_, shapes, _)| format!("`{name}({})`", list(shapes)))
                .collect::<Vec<_>>()
                .join(" or ");
            let given = self.signature_text(&types, &types_of(&parts.group_arguments));
            refuse!(
                AggregatorArguments, span,
                "`{name}` does not take ({given})",
                help: "its form is {forms}",
            );
        };
        match options.order {
            _ if options.at.is_some() => {
                refuse!(LoneAt, span, "`{name}` gives a value on each line, and takes no `at`")
            }
            _ if options.cross.is_some() || options.over.is_some() => {
                refuse!(CrossOption, span, "`{name}` takes no `cross` and no `over`")
            }
            None if ordered => {
                refuse!(
                    NeedsOrder, span,
                    "`{name}` needs an order",
                    help: "add `scan key`, or `scan auto` for line order",
                )
            }
            Some(order) if !ordered => {
                refuse!(TakesNoOrder, order.span, "this form of `{name}` takes no order", help: "remove it")
            }
            _ => Ok(()),
        }
    }

    /// The groups of a `fifo` with no `by`: whatever its stock belongs to.
    fn stock_groups(&mut self, written: &ast::Expr, arguments: &[Expr]) -> Checked<Option<Vec<Expr>>> {
        let stock = self.settle(arguments[0].clone())?;
        Ok(match &written.kind {
            _ if stock.is_scalar() => None,
            _ if self.common_table(arguments, written.span)? != Some(stock.table) => {
                Some(vec![Expr::line(stock.table, written.span)])
            }
            ast::ExprKind::Index(index) => Some(self.keys(index.runs[0].iter().map(|key| &key.value))?),
            _ => None,
        })
    }

    fn rewrite_line_function(
        &mut self,
        name: &str,
        mut parts: Parts,
        source: TableId,
        stock: Option<Expr>,
    ) -> Checked<Expr> {
        let span = parts.span;
        if let Some(function) = graph_function(name) {
            return self.groupwise(function.operation, function.result.clone(), parts, source);
        }
        let descending = |value: &Expr| vec![SortKey { value: value.clone(), descending: true }];
        let (aggregator, arguments) = match (name, &parts.arguments.clone()[..]) {
            ("rank" | "rankrev", []) => ("count", vec![Expr::boolean(true, span)]),
            ("argfirst" | "arglast" | "argwhichever", holds) => {
                ("first true", vec![holds.first().cloned().unwrap_or(Expr::boolean(true, span))])
            }
            ("cumsum", values) => ("sum", values.to_vec()),
            ("rankd", [value]) => {
                parts.order = descending(value);
                ("dense rank", vec![value.clone()])
            }
            ("smudge", [value, known]) => {
                parts.when =
                    Some(parts.when.into_iter().fold(known.clone(), |known, when| when.with(Op::And, known)));
                ("last", vec![value.clone()])
            }
            ("fifo", [_, date, quantity]) => {
                (parts.order, parts.group_arguments) = (descending(date), Vec::from_iter(stock));
                ("consume", vec![quantity.clone()])
            }
            ("percent", [value]) => return self.share_of_group(value.clone(), parts, source),
            ("rank", _) => return self.groupwise("merge_ranks", Type::Number, parts, source),
            ("cumsub", _) => return self.groupwise("serve_bundles", Type::Number, parts, source),
            _ => return self.groupwise("pack", Type::Number, parts, source),
        };
        let callee = Callee::builtin(Aggregator::known(aggregator), &types_of(&arguments), span);
        parts.by.get_or_insert_with(|| vec![Expr::number(1.0, span)]);
        self.scan(&callee, Parts { arguments, ..parts }, source, matches!(name, "rankrev" | "arglast"))
    }

    fn share_of_group(&mut self, value: Expr, mut parts: Parts, source: TableId) -> Checked<Expr> {
        let (span, zero) = (parts.span, Expr::number(0.0, parts.span));
        parts.by.get_or_insert_with(|| vec![Expr::number(1.0, span)]);
        let total = self.fold(
            &Callee::builtin(Aggregator::known("sum"), &[Type::Number], span),
            Parts { default: None, ..parts },
            source,
        )?;
        let total = self.follow(total, source)?;
        Ok(self.once("total", total, |_, total| {
            total.clone().compare(Comparison::Equal, zero.clone()).choose(zero, value.with(Op::Divide, total))
        }))
    }

    /// A function that the runtime computes one whole group at a time.
    fn groupwise(
        &mut self,
        operation: &'static str,
        result: Type,
        parts: Parts,
        source: TableId,
    ) -> Checked<Expr> {
        let groups = match &parts.by {
            Some(keys) => self.groups_by(keys, None, source)?.0,
            None => self.groups_of(TableId::SCALAR, source)?,
        };
        let groups = self.within_slices(groups, source)?;
        let of_source =
            Argument::optional((groups.table != TableId::SCALAR).then(|| Argument::links(groups.of_source)));
        let grouped = Argument::Tuple(vec![
            Argument::lines(source),
            of_source,
            Argument::count(groups.table),
            Argument::sort_keys(&parts.order),
        ]);
        let arguments = vec![grouped, Argument::vectors(parts.arguments)];
        let [value] = self.only_where(parts.when, |this| {
            this.operate(operation, arguments, None, [(operation, result, source)])
        });
        Ok(value.at(parts.span))
    }
}
