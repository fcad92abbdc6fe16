//! The table `Slices`, and the texts of a tile that may vary by slice.

use std::collections::BTreeMap;

use super::per_slice::Slicing;
use super::{check_options, setting};
use crate::check::aggregate::Context;
use crate::check::{Argument, Checked, Checker, Expr, ExprKind, Place};
use crate::diagnostic::Code;
use crate::kernel::{Comparison, Op};
use crate::source::Span;
use crate::syntax::ast::{self, Grouping, Setting};
use crate::types::{TableId, Type};

#[derive(Debug, Clone, Copy)]
pub(super) enum Role {
    Title,
    Style,
}

const STATEMENT: &str = "table Slices[slice] = slice by T.Key title: T.Name";

impl Checker<'_> {
    /// `table Slices[slice] = slice by ..`
    pub(in crate::check) fn define_slices(
        &mut self,
        table: &ast::Table,
        keys: &[ast::Expr],
        settings: &[Setting],
    ) -> Checked<TableId> {
        if !table.name.is("slices") || !table.dimension.as_ref().is_some_and(|name| name.is("slice")) {
            refuse!(
                BadSlices, self.span,
                "the table of slices is named `Slices[slice]`",
                help: "write `{STATEMENT}`",
            );
        }
        if let Some(&first) = self.scope.tables.get("slices") {
            refuse!(
                BadSlices, self.span,
                "a dashboard is sliced once",
                label[self.info(first).span]: "first sliced here",
            );
        }
        if self.around.places.iter().any(|place| *place != Place::Module) {
            refuse!(
                BadSlices, self.span,
                "`slice by` cannot stand in a block",
                help: "move it to the top level",
            );
        }
        check_options(settings, &["title", "subtitle"], "of `slice by`")?;
        let Some(title) = setting(settings, "title") else {
            refuse!(BadSlices, self.span, "slices need a `title:`", help: "write `{STATEMENT}`");
        };
        let mut all = self.in_context(Context::default(), |this| this.keys(keys))?;
        let count = all.len();
        for option in [title].into_iter().chain(setting(settings, "subtitle")) {
            let value = self.free_expr(&option.value)?;
            all.push(self.text_of(value)?);
        }
        let source = self.unify(&mut all, self.span)?;
        let mut texts = all.split_off(count).into_iter().map(Argument::vector);
        let slices = self.grouping_table("Slices", Grouping::Plain, all)?;
        self.info_mut(slices).key = Some(self.define("slice", Expr::line(slices, self.span)));
        self.state_mut(slices).declared_small = true;
        let of_line = self.held(source, slices).unwrap_or_else(|| Expr::line_constant(0, self.span));
        let mut arguments = vec![Argument::lines(source), Argument::links(of_line), Argument::count(slices)];
        arguments.extend(texts.next().into_iter().chain([Argument::optional(texts.next())]));
        self.operate("name_slices", arguments, None, []);
        Ok(slices)
    }

    /// Refuses the name `Slices` for any other table.
    pub(in crate::check) fn check_not_slices(&self, name: &ast::Name, table: TableId) -> Checked {
        if name.is("slices")
            && self
                .info(table)
                .key
                .is_none_or(|key| self.variable(key).name != "slice" || self.info(table).grouped.is_none())
        {
            refuse!(
                BadSlices, name.span,
                "`Slices` is the name of the dashboard's slices",
                help: "choose another name, or write `{STATEMENT}`",
            );
        }
        Ok(())
    }

    pub(super) fn slices_table(&self, span: Span, user: &str) -> Checked<TableId> {
        self.scope.tables.get("slices").copied().ok_or_else(|| {
            let error = diagnostic!(
                NoSlices, span,
                "{user} needs slices",
                help: "define them above, with `{STATEMENT}`",
            );
            self.unless_poisoned(&ast::Name { text: "Slices".to_owned(), span }, error)
        })
    }

    pub(super) fn slicing(&mut self, option: &Setting) -> Checked<Slicing> {
        let slices = self.slices_table(option.name.span, "`slices:`")?;
        let filter = self.free_expr(&option.value)?;
        if filter.ty != Type::Ordinal(slices) || filter.is_scalar() {
            refuse!(
                NoSlices, filter.span,
                "`slices:` takes a vector of slices",
                help: "write `slices: slice`, or `slices: T.slice`",
            );
        }
        let current = self.define("current slice", Expr::line_constant(0, self.span));
        let of_lines = self.slices_downstream(&filter);
        Ok(Slicing { slices, filter, current, of_lines })
    }

    /// The slice of each line, in every table that a filter on these slices would reach.
    fn slices_downstream(&mut self, filter: &Expr) -> BTreeMap<TableId, Expr> {
        let tables = self.scope.states.keys().copied().filter(|&table| self.feeds(filter.table, table));
        let (plain, ambiguous): (Vec<_>, Vec<_>) =
            tables.partition(|&table| self.reaches(filter.table, table));
        let follow = |table| Some((table, self.follow(filter.clone(), table).ok()?));
        let mut known: BTreeMap<TableId, Expr> = plain.into_iter().filter_map(follow).collect();
        let by_each_link = |this: &Self, known: &BTreeMap<TableId, Expr>, table| -> Vec<Expr> {
            let slice = |upstream| Some(known.get(&upstream)?.clone().on(this.link_line(table, upstream)?));
            this.linked(table).into_iter().filter_map(slice).collect()
        };
        let pending = |this: &Self, known: &BTreeMap<TableId, Expr>| {
            let mut unknown = ambiguous.iter().filter(|table| !known.contains_key(table));
            unknown.find_map(|&table| Some((table, by_each_link(this, known, table).pop()?)))
        };
        while let Some((table, slice)) = pending(self, &known) {
            known.insert(table, slice);
        }
        // A line whose links lead to two slices is switched off in both.
        for table in ambiguous.into_iter().filter(|table| known.contains_key(table)) {
            let agrees = |slice: Expr| slice.compare(Comparison::Equal, known[&table].clone());
            let agree = by_each_link(self, &known, table).into_iter().map(agrees);
            if let Some(holds) = agree.reduce(|all, one| all.with(Op::And, one)) {
                self.restrict_sparing(holds, None);
            }
        }
        known
    }

    /// `sliceUrl(slice)` and `sliceUrl(slice, tab)`.
    pub(in crate::check) fn slice_url(&mut self, arguments: Vec<Expr>, span: Span) -> Checked<Expr> {
        let slices = self.slices_table(span, "`sliceUrl`")?;
        let (slice, tab) = match &arguments[..] {
            [slice, tab @ ..]
                if slice.ty == Type::Ordinal(slices)
                    && tab.len() <= 1
                    && tab.iter().all(|tab| tab.ty == Type::Text) =>
            {
                (slice, tab)
            }
            _ => {
                refuse!(
                    BadCall, span,
                    "`sliceUrl` takes a slice, and perhaps the name of a tab",
                    help: "write `sliceUrl(T.slice)`",
                )
            }
        };
        let number = self.apply(Op::LineNumber, vec![slice.clone()], Type::Number, span)?;
        Ok(self
            .call_library("sliceurl", [&[number], tab].concat(), span)?
            .expect("the library has both forms"))
    }

    /// A scalar text, or if it varies by slice a vector of `Slices`.
    pub(super) fn tile_text(&mut self, expr: &ast::Expr, role: Role) -> Checked<Expr> {
        let span = expr.span;
        let mut text = self.slicing_aside(|this| match this.free_expr(expr)? {
            markdown if markdown.ty == Type::Markdown => Ok(markdown.typed(Type::Text)),
            value => this.text_of(value),
        })?;
        let slices = self.scope.tables.get("slices").copied().unwrap_or(TableId::SCALAR);
        let downstream =
            self.around.slicing.as_ref().and_then(|_| self.follow(Expr::line(slices, span), text.table).ok());
        match downstream {
            _ if text.is_scalar() => {}
            _ if self.fits(&text, slices) => text = self.broadcast(text, slices)?,
            Some(slice) => {
                let find = ExprKind::Find {
                    table: text.table,
                    keys: vec![slice],
                    wanted: vec![Expr::line(slices, span)],
                };
                let first = self.computed("first line", Expr::new(find, Type::LINE, slices, span));
                text = first.is_found().choose(text.on(first), Expr::text("", span));
            }
            None => {
                let table = self.table_name(text.table);
                let (code, what, help) = match role {
                    Role::Title => (Code::TileHead, "a title or a label", "aggregate it, as with `same(..)`"),
                    Role::Style => (
                        Code::StyleScalar,
                        "this style",
                        "aggregate it, or write `#[..]` after an item for a value on each row",
                    ),
                };
                refuse!(
                    { code }, span,
                    "{what} is a single value, and this is a vector of `{table}`",
                    help: "{help}",
                );
            }
        }
        if self.varies_by_slice(&text) {
            let frame = self.slice_frame(text.table);
            text = self.in_frame(&text, &frame);
        }
        Ok(text.at(span))
    }
}
