//! The options of a call, and the rules on which go together.

use super::Callee;
use crate::check::Checked;
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, OptionKind};

#[derive(Default)]
pub(super) struct Options<'a> {
    pub by: Option<&'a [ast::Expr]>,
    pub at: Option<&'a [ast::Expr]>,
    /// The keys of `sort`, or of `scan`.
    pub order: Option<&'a ast::Order>,
    pub scans: bool,
    pub when: Option<&'a ast::Expr>,
    pub default: Option<Fallback<'a>>,
    pub over: Option<(Option<&'a ast::Expr>, &'a ast::Range)>,
    pub cross: Option<CrossOption<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Fallback<'a> {
    Value(&'a ast::Expr),
    Fail,
}

#[derive(Clone, Copy)]
pub(super) struct CrossOption<'a> {
    pub left: &'a ast::Path,
    pub right: &'a ast::Path,
    pub alias: Option<&'a ast::Name>,
}

impl<'a> Options<'a> {
    pub fn of(call: &'a ast::Call) -> Checked<Self> {
        let mut options = Options::default();
        for option in &call.options {
            let repeated = match &option.kind {
                OptionKind::By(keys) => options.by.replace(keys).is_some(),
                OptionKind::At(keys) => options.at.replace(keys).is_some(),
                OptionKind::Sort(order) | OptionKind::Scan(order) => {
                    let scans = matches!(option.kind, OptionKind::Scan(_));
                    if options.order.is_some() && options.scans != scans {
                        refuse!(
                            SortAndScan, option.span,
                            "a call has `sort` or `scan`, never both",
                            help: "`scan` gives a value on every line, \
                                   and `sort` the last value of each group",
                        );
                    }
                    options.scans = scans;
                    options.order.replace(order).is_some()
                }
                OptionKind::When(condition) => options.when.replace(condition).is_some(),
                OptionKind::Default(value) => options.default.replace(Fallback::Value(value)).is_some(),
                OptionKind::DefaultFail => options.default.replace(Fallback::Fail).is_some(),
                OptionKind::Over { key, window } => options.over.replace((key.as_ref(), window)).is_some(),
                OptionKind::Cross { left, right, alias } => {
                    options.cross.replace(CrossOption { left, right, alias: alias.as_ref() }).is_some()
                }
            };
            if repeated {
                refuse!(
                    OptionOnPure, option.span,
                    "this call has that option already",
                    help: "list several keys in brackets, `by [a, b]`, and join conditions with `and`",
                );
            }
        }
        if let Some(at) = options.at.filter(|_| options.by.is_none() || options.scans) {
            refuse!(
                LoneAt, at[0].span,
                "`at` goes with `by`, on a call that gives one value for each group",
                help: "write `by Source.Key at Output.Key`, with no `scan`",
            );
        }
        if let Some([key]) = options.by
            && (matches!(key.kind, ExprKind::Number(number) if number != 1.0)
                || matches!(key.kind, ExprKind::Boolean(_))
                || crate::check::enums::is_plain_text(key))
        {
            refuse!(
                LiteralBy, key.span,
                "a literal is the same on every line, so it makes one group",
                help: "write `by 1` for that, or group by a vector",
            );
        }
        Ok(options)
    }

    pub fn check_order(&self, callee: &Callee, span: Span) -> Checked {
        let name = &callee.name;
        match self.order {
            None if callee.ordered && self.over.is_none() => {
                let code = if callee.is_defined() { Code::ProcessOrder } else { Code::NeedsOrder };
                refuse!(
                    { code }, span,
                    "`{name}` depends on the order of the lines, and this call gives none",
                    help: "add `scan key` for a value on every line, \
                           or `sort key` for the last value of each group; `auto` is line order",
                )
            }
            Some(order) if !self.scans && !callee.ordered => refuse!(
                TakesNoOrder, order.span,
                "`{name}` gives the same value in any order, and takes no `sort`",
                help: "remove it, or write `scan` for a running value",
            ),
            Some(order) if self.scans && !callee.scans => {
                refuse!(
                    NoScan, order.span,
                    "`{name}` needs the whole group, and cannot `scan`",
                    help: "remove `scan` to get one value for each group",
                )
            }
            _ => Ok(()),
        }
    }
}
