//! The aggregators whose value on a window costs the same however wide the window is.

use super::over::Windows;
use super::{Callee, Parts};
use crate::check::{Argument, Checker, Expr, SortKey};
use crate::kernel::{Comparison, Op, Process};
use crate::types::Type;

impl Checker<'_> {
    /// The value on each window that has a line, if the aggregator is one of those.
    pub(super) fn combined(&mut self, callee: &Callee, parts: &Parts, windows: &Windows) -> Option<Expr> {
        let (Process::Builtin(aggregator, _), span) = (&callee.process, parts.span) else { return None };
        let (value, last) = (parts.arguments.first()?.clone(), parts.arguments.last()?.clone());
        let number = |number| Expr::number(number, span);
        let width = windows.end().with(Op::Subtract, windows.first());
        let size = Expr::op(Op::LineNumber, [width], Type::Number, span).with(Op::Subtract, number(1.0));
        let flag = |holds: Expr| holds.choose(number(1.0), number(0.0));
        let by = |descending| [SortKey { value: value.clone(), descending }];
        let single = !matches!(value.ty, Type::Tuple(_)) && value.ty.is_key();
        Some(match aggregator.name {
            "sum" => self.slide("window_sums", value, windows),
            "product" => self.slide("window_products", value, windows),
            "avg" => self.slide("window_sums", value, windows).with(Op::Divide, size),
            "stdev" => self.slide("window_deviations", value, windows),
            "stdevp" => self.slide("window_population_deviations", value, windows),
            "count" => self.slide("window_sums", flag(value), windows),
            "any" => {
                self.slide("window_sums", flag(value), windows).compare(Comparison::Greater, number(0.0))
            }
            "all" => self.slide("window_sums", flag(value), windows).compare(Comparison::Equal, size),
            "ratio" => {
                let counts = value.clone().compare(Comparison::NotEqual, Expr::default_of(&value.ty, span));
                self.slide("window_sums", flag(counts), windows).with(Op::Divide, size)
            }
            "min" | "argmin" => last.on(self.foremost(&by(false), false, windows)),
            "max" | "argmax" => last.on(self.foremost(&by(true), false, windows)),
            "areSame" if single => {
                let [least, greatest] = [false, true].map(|side| self.foremost(&by(side), false, windows));
                value.clone().on(least).compare(Comparison::Equal, value.on(greatest))
            }
            "whichever" => value.on(self.foremost(&[], false, windows)),
            "first" | "last" if !parts.order.is_empty() => {
                value.on(self.foremost(&parts.order, aggregator.name == "last", windows))
            }
            "first" => value.on(windows.members.clone().on(windows.first())),
            "last" => {
                let position = windows.end().with(Op::Subtract, Expr::line_constant(1, span));
                value.on(windows.members.clone().on(position))
            }
            _ => return None,
        })
    }

    /// The value on each window that has a line, unless one of its lines met a fault: the first is raised.
    pub(super) fn unless_window_failed(&mut self, value: Expr, windows: &Windows) -> Expr {
        windows.tickets.iter().rev().fold(value, |value, ticket| {
            let lines = [&windows.members, ticket].map(|lines| Argument::links(lines.clone()));
            let arguments = [windows.ranges()].into_iter().chain(lines).collect();
            let fault = ("window fault", Type::LINE, windows.bounds[0].table);
            let [ticket] = self.operate("window_faults", arguments, None, [fault]);
            value.unless_fault(windows.read(ticket))
        })
    }

    fn slide(&mut self, operation: &'static str, values: Expr, windows: &Windows) -> Expr {
        let (span, result) = (values.span, windows.bounds[0].table);
        let arguments = vec![windows.ranges(), Argument::vector(values.on(windows.members.clone()))];
        let [total] = self.operate(operation, arguments, None, [("window", Type::Number, result)]);
        // An overflow fails on the line that reads it, as that of any product does.
        windows.read(total).at(span).with(Op::Multiply, Expr::number(1.0, span))
    }

    /// The line of each window that comes first in an order of the source, or last.
    fn foremost(&mut self, order: &[SortKey], last: bool, windows: &Windows) -> Expr {
        let on_members =
            |key: &SortKey| SortKey { value: key.value.clone().on(windows.members.clone()), ..*key };
        let order: Vec<SortKey> = order.iter().map(on_members).collect();
        let members = Argument::links(windows.members.clone());
        let arguments = vec![windows.ranges(), members, Argument::sort_keys(&order), Argument::flag(last)];
        let line = ("foremost", windows.members.ty.clone(), windows.bounds[0].table);
        let [line] = self.operate("window_foremost", arguments, None, [line]);
        windows.read(line)
    }
}

impl Windows {
    fn ranges(&self) -> Argument {
        Argument::Tuple(self.bounds.clone().map(Argument::links).into())
    }
}
