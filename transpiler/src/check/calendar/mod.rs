//! The tables `Day`, `Week` and `Month`: how they appear, and how other tables and filters relate to them.
//!
//! Lines never move, so a new range of days is a new set of tables, which takes over the names.

mod history;
mod lag;
mod span;

use std::collections::HashMap;

use super::aggregate::Context;
use super::scope::Scope;
use super::{Argument, Checked, Checker, Expr, ExprKind, VariableId};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::library;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::types::{TableId, Type};

/// The name of each table, that of its dimension, its type, and the operation that makes it.
const PERIODS: [(&str, &str, Type, &str); 3] = [
    ("Day", "date", Type::Date, "days"),
    ("Week", "week", Type::Week, "weeks"),
    ("Month", "month", Type::Month, "months"),
];

/// `Day`, `Week` and `Month`, in that order.
pub(super) type Calendar = [TableId; 3];

/// What is known of every calendar that the script has had.
#[derive(Default)]
pub(super) struct Calendars {
    /// For each calendar table, its periods in a table that no filter reaches.
    periods: HashMap<TableId, Expr>,
    /// The columns of the `read`s that set the range.
    dated: Vec<Expr>,
    /// Where each variable of a calendar table or of a cross with one has its values, latest first.
    layers: HashMap<VariableId, Vec<history::Layer>>,
    /// Tables made under a `span`, whose lines may lie outside the calendar.
    strays: Vec<TableId>,
}

impl Scope {
    pub(super) fn calendar(&self) -> Option<Calendar> {
        let [day, week, month] = ["day", "week", "month"].map(|name| self.tables.get(name).copied());
        Some([day?, week?, month?])
    }
}

pub(super) fn is_calendar_dimension(name: &Name) -> bool {
    PERIODS.iter().any(|(_, dimension, ..)| name.is(dimension))
}

pub(super) fn is_calendar_table(name: &Name) -> bool {
    PERIODS.iter().any(|(table, ..)| name.is(table))
}

/// Calls the form of a built-in that takes this one argument.
fn convert(function: &str, value: Expr) -> Expr {
    let takes = |form: &&library::Builtin| form.parameters == [value.ty.clone()];
    let form = library::forms(function).iter().find(takes).expect("a declared form");
    let span = value.span;
    Expr::op(Op::Builtin(form), [value], form.result.clone(), span)
}

/// The line of a table of periods that has the wanted one, or none.
fn find(periods: Expr, wanted: Expr, owner: TableId) -> Expr {
    let (table, span) = (wanted.table, wanted.span);
    let kind = ExprKind::Find { table: periods.table, keys: vec![periods], wanted: vec![wanted] };
    Expr::new(kind, Type::Ordinal(owner), table, span)
}

impl Checker<'_> {
    pub(super) fn is_period(&self, table: TableId) -> bool {
        self.calendars.periods.contains_key(&table)
    }

    /// The calendar table that a table is, or that it crosses with another.
    pub(super) fn period_of(&self, table: TableId) -> Option<TableId> {
        self.key_owners(table).into_iter().find(|&owner| self.is_period(owner))
    }

    /// The line of a calendar table, live or not, for each of these periods.
    fn period_line(&self, table: TableId, wanted: Expr) -> Expr {
        find(self.calendars.periods[&table].clone(), wanted, table)
    }

    /// Makes the three tables for a range of days, and gives them the names.
    fn open_calendar(&mut self, first: Expr, last: Expr) -> Calendar {
        let days = match (first.as_constant(), last.as_constant()) {
            (Some(Constant::Date(first)), Some(Constant::Date(last))) => {
                Some((last.0 - first.0 + 1).max(0) as u64)
            }
            _ => None,
        };
        let bounds = vec![Argument::scalar(first), Argument::scalar(last)];
        let calendar = PERIODS.map(|(name, dimension, ty, operation)| {
            // Both calls are the same step of the plan.
            let [table, whole] = [self.new_table(name, None), self.hidden_table(name, days)];
            let [own] =
                self.operate(operation, bounds.clone(), Some(table), [(dimension, ty.clone(), table)]);
            let [all] = self.operate(operation, bounds.clone(), Some(whole), [(dimension, ty, whole)]);
            self.calendars.periods.insert(table, all);
            self.program.tables[table.0 as usize].bound = days;
            self.info_mut(table).key = Some(self.define(dimension, own));
            self.state_mut(table).declared_small = true;
            self.scope.tables.insert(name.to_ascii_lowercase(), table);
            self.scope.dimensions.insert(dimension.into(), table);
            table
        });
        let [day, week, month] = calendar;
        for (table, function) in [(week, "week"), (month, "month")] {
            self.info_mut(table).grouped = Some(day);
            self.attach(table, self.period_line(table, convert(function, self.dimension(day))));
        }
        calendar
    }

    /// `read .. expect [date]`, and the same for weeks and months. It widens the calendar to the column.
    pub(super) fn expect_periods(&mut self, name: &Name, column: Option<Expr>) -> Checked {
        let (_, dimension, ty, _) = PERIODS.iter().find(|period| name.is(period.1)).expect("a period");
        let Some(column) = column.filter(|column| column.ty == *ty) else {
            refuse!(
                ExpectedDimension, name.span,
                "this `read` has no column `{dimension}` of type `{dimension}`",
                help: "add one, or rename one, as in `\"Shipped\" as {dimension} : {dimension}`",
            );
        };
        if let Some(earlier) = self.scope.calendar() {
            if self.around.named_tables.iter().any(|table| earlier.contains(table)) {
                refuse!(
                    ReadPlace, self.span,
                    "this `read` would widen the calendar, which is in use already",
                    help: "move it above the statements that use the calendar",
                );
            }
            self.scope.states.retain(|table, _| !earlier.contains(table));
            for table in self.scope.states.keys().copied().collect::<Vec<_>>() {
                self.state_mut(table).links.retain(|owner, _| !earlier.contains(owner));
            }
        }
        self.calendars.dated.push(column);
        let columns = self.calendars.dated.clone();
        let bounds = [("first day", Type::Date, TableId::SCALAR), ("last day", Type::Date, TableId::SCALAR)];
        let [first, last] = self.operate("extent", vec![Argument::vectors(columns.clone())], None, bounds);
        let calendar = self.open_calendar(first, last);
        for column in columns {
            let unit = PERIODS.iter().position(|period| period.2 == column.ty).expect("a period");
            self.attach(calendar[unit], self.period_line(calendar[unit], column));
        }
        Ok(())
    }

    /// A table that gains `date` gains `week` and `month` with it.
    pub(super) fn attach_coarser_periods(&mut self, owner: TableId, line: Expr) {
        let Some([_, week, month]) = self.scope.calendar().filter(|[day, ..]| *day == owner) else { return };
        for period in [week, month] {
            if let Some(of_day) = self.held(owner, period)
                && !self.key_owners(line.table).contains(&period)
            {
                self.attach(period, of_day.on(line.clone()));
            }
        }
    }

    /// Whether a table's link to `Week` or `Month` hides nothing that its link to `Day` does not.
    pub(super) fn follows_through_days(&self, table: TableId, upstream: TableId) -> bool {
        self.scope.calendar().is_some_and(|[day, week, month]| {
            [week, month].contains(&upstream) && table != day && self.held(table, day).is_some()
        })
    }

    /// Hides the weeks and months that a filter has left with no day. Gives the tables that follow.
    pub(super) fn hide_empty_periods(&mut self, affected: &[TableId]) -> Vec<TableId> {
        let Some([day, week, month]) = self.scope.calendar().filter(|[day, ..]| affected.contains(day))
        else {
            return Vec::new();
        };
        let mut followers = Vec::new();
        for period in [week, month] {
            // `delete Day.week` has cut the tie.
            let Some(of_day) = self.held(day, period) else { continue };
            let arguments = vec![Argument::lines(day), Argument::links(of_day), Argument::count(period)];
            let [has_day] =
                self.operate("designated", arguments, None, [("has a day", Type::Boolean, period)]);
            followers.extend(self.restrict_sparing(has_day, Some(day)));
        }
        followers
    }

    pub(super) fn check_dimension_name(&self, dimension: &Name) -> Checked {
        if is_calendar_dimension(dimension) {
            let text = &dimension.text;
            refuse!(
                CalendarName, dimension.span,
                "`{text}` is a dimension of the calendar, and of no other table",
                help: "choose another name; to tie a table to the calendar, \
                       write `expect [{text}]` in its `read`, or `expect T.{text} = ..` after a `span`",
            );
        }
        Ok(())
    }

    /// One end of a `span`.
    fn span_bound(&mut self, bound: Option<&crate::syntax::ast::Expr>, range: Span) -> Checked<Expr> {
        let Some(bound) = bound else {
            refuse!(
                SpanRange, range,
                "a `span` needs its first day and its last",
                help: "write `[first .. last]`",
            );
        };
        let value = self.in_context(Context::default(), |this| this.expr(bound))?;
        self.expect_type(&value, &Type::Date, Code::SpanRange, "a bound of a `span`")?;
        if !value.is_scalar() {
            let table = self.table_name(value.table);
            refuse!(
                SpanRange, value.span,
                "a bound of a `span` is one date, and this is a vector of `{table}`",
                help: "aggregate it, as with `min(..)` or `max(..)`",
            );
        }
        Ok(value)
    }
}

/// The error for a name of the calendar that is used before there is one.
pub(super) fn no_calendar(name: &Name) -> crate::diagnostic::Diagnostic {
    let text = &name.text;
    diagnostic!(
        NoCalendar, name.span,
        "`{text}` belongs to the calendar, and there is none yet",
        help: "make one above, with `keep span date = [first .. last]` or with `expect [date]` in a `read`",
    )
}
