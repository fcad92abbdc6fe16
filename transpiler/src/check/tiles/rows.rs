//! The table whose lines are a tile's rows, and the tile's expressions in it.

use super::kinds::{Kind, Shape};
use crate::check::aggregate::Context;
use crate::check::{Checked, Checker, Expr, ExprKind, SortKey};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Grouping, Item, Name, Order, Path, TileLine};
use crate::types::{TableId, Type};

/// What follows `with`.
#[derive(Default)]
pub(super) struct Body<'a> {
    pub items: Vec<&'a Item>,
    pub group: Option<(&'a [ast::Expr], Option<&'a Path>, Span)>,
    pub order: Option<&'a Order>,
}

pub(super) struct Rows {
    pub table: TableId,
    /// The keys of the groups, or the calendar's dimension, with their names.
    pub keys: Vec<(String, Expr)>,
    pub items: Vec<Expr>,
    pub order: Vec<SortKey>,
    /// The values of `#[..]`.
    pub styles: Vec<Expr>,
}

impl Rows {
    fn values(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.items.iter_mut().chain(self.order.iter_mut().map(|key| &mut key.value)).chain(&mut self.styles)
    }
}

/// The vectors that an expression reads outside aggregators.
fn shown_vectors(expr: &Expr, found: &mut Vec<Expr>) {
    match &*expr.kind {
        ExprKind::Apply(_, operands) => operands.iter().for_each(|operand| shown_vectors(operand, found)),
        ExprKind::At { value, implicit: true, .. } => shown_vectors(value, found),
        ExprKind::Fold { .. } | ExprKind::Scan { .. } => {}
        _ => found.push(expr.clone()),
    }
}

impl Checker<'_> {
    /// An expression up to spaces, the letter case of its names and the parentheses around it.
    pub(in crate::check) fn spelling(&self, expr: &ast::Expr) -> String {
        let outside_quotes = |(index, part): (usize, &str)| match index % 2 {
            0 => part.split_whitespace().collect::<String>().to_ascii_lowercase(),
            _ => format!("\"{part}\""),
        };
        let spelled: String =
            self.sources.text(expr.span).split('"').enumerate().map(outside_quotes).collect();
        // Parentheses balance, so those at the ends tell no two expressions apart.
        spelled.trim_start_matches('(').trim_end_matches(')').to_owned()
    }

    /// Outside aggregators, a key of the tile's `group by` stands for that of the row.
    pub(in crate::check) fn as_group_key(&self, expr: &ast::Expr) -> Option<Expr> {
        let keys = Some(&self.around.group_keys).filter(|keys| !keys.is_empty())?;
        let spelled = self.spelling(expr);
        keys.iter().find(|(key, _)| *key == spelled).map(|(_, value)| value.clone())
    }

    pub(super) fn body<'b>(&self, kind: &Kind, lines: &'b [TileLine], is_layer: bool) -> Checked<Body<'b>> {
        let (Kind { name, takes, shape, .. }, mut body) = (*kind, Body::default());
        for line in lines {
            let span = match line {
                TileLine::Item(item) | TileLine::Layer { x: item, .. } => item.value.span,
                TileLine::Group { span, .. }
                | TileLine::Where { span, .. }
                | TileLine::Order(Order { span, .. }) => *span,
            };
            match line {
                TileLine::Layer { .. } | TileLine::Where { .. } => {
                    refuse!(
                        TileItems, span,
                        "a layer belongs directly in a `show chart`",
                        help: "to filter another tile, put the whole `show` in a `where` block",
                    )
                }
                TileLine::Group { .. } if matches!(shape, Shape::Scalars | Shape::Slices | Shape::Layers) => {
                    refuse!(
                        TileGroup, span,
                        "`show {name}` takes no `group`",
                        help: "`show table` has a row for each group",
                    )
                }
                TileLine::Order(_) if shape == Shape::Scalars => {
                    refuse!(TileGroup, span, "`show {name}` takes no `order by`", note: "it has one row")
                }
                TileLine::Item(item) if body.group.is_none() && body.order.is_none() => body.items.push(item),
                TileLine::Group { keys, into, .. } if body.group.is_none() && body.order.is_none() => {
                    body.group = Some((keys, into.as_ref(), span));
                }
                TileLine::Order(order) if body.order.is_none() => body.order = Some(order),
                _ => refuse!(
                    TileClauses, span,
                    "this comes too late in the tile",
                    help: "write the items, then one `group`, then one `order by`; several keys go in `[..]`",
                ),
            }
        }
        if body.items.len() < kind.fewest && !is_layer {
            let code = if body.items.is_empty() { Code::TileBody } else { Code::TileItems };
            refuse!({ code }, self.span, "`show {name}` takes {takes}");
        }
        if shape == Shape::Grouped && body.group.is_none() {
            refuse!(
                TileGroup, self.span,
                "`show {name}` needs a `group by`",
                help: "its keys name the values: end the tile with `group by T.Key`",
            );
        }
        Ok(body)
    }

    pub(super) fn rows(&mut self, kind: &Kind, body: &Body, styles: &[&ast::Expr]) -> Checked<Rows> {
        let mut rows = match (body.group, kind.shape) {
            (Some((keys, into, _)), _) => self.grouped_rows(keys, into, body, styles)?,
            (None, Shape::Bare | Shape::Scalars) => self.single_row(kind, body, styles)?,
            (None, Shape::Slices) => {
                let slices = self.slices_table(self.span, &format!("`show {}`", kind.name))?;
                let rows = self.values(Context::Table(slices), body, styles)?;
                self.sent_to(rows, slices)?
            }
            (None, Shape::Timeline) => self.calendar_rows(body, styles)?,
            (None, _) => {
                let context = self.capture(|this| this.inferred_context(body, styles)).1?;
                let mut rows = self.values(context, body, styles)?;
                let table = self.table_of(&mut rows)?;
                self.sent_to(rows, table)?
            }
        };
        if kind.shape == Shape::Timeline {
            let is_calendar_table = |name: &&str| self.scope.tables.get(*name) == Some(&rows.table);
            let has_calendar = body.group.is_some_and(|(keys, ..)| !keys.is_empty())
                || ["day", "week", "month"].iter().any(is_calendar_table);
            match &rows.keys[..] {
                [(_, key)] if key.ty.is_calendar() && has_calendar => {
                    rows.order = vec![SortKey { value: key.clone(), descending: false }]
                }
                _ => {
                    refuse!(
                        TileCalendar, body.group.map_or(self.span, |(.., span)| span),
                        "a `linechart` runs over days, weeks or months",
                        help: "aggregate into `Day`, `Week` or `Month`, or `group by` one date, \
                               week or month; `show plot` takes any number as x",
                    )
                }
            }
        }
        Ok(rows)
    }

    /// The tile's expressions, each still in its own table.
    fn values(&mut self, context: Context, body: &Body, styles: &[&ast::Expr]) -> Checked<Rows> {
        self.in_context(context, |this| {
            let items =
                this.all(&body.items, |this, item| Ok(this.floating(&item.value)?.at(item.value.span)))?;
            let order = body
                .order
                .map(|order| this.sort_keys(order, Code::TileOrderKey))
                .transpose()?
                .unwrap_or_default();
            let styles = this.all(styles, |this, style| this.floating(style))?;
            Ok(Rows { table: TableId::SCALAR, keys: Vec::new(), items, order, styles })
        })
    }

    fn table_of(&self, rows: &mut Rows) -> Checked<TableId> {
        let all: Vec<Expr> = rows.values().map(|value| value.clone()).collect();
        if let Some(table) = self.common_table(&all, self.span)? {
            return Ok(table);
        }
        let is_apart = |count: &usize| matches!(self.common_table(&all[..*count], self.span), Ok(None));
        let count = (1..all.len()).find(is_apart).unwrap_or(all.len());
        Err(self.no_common_table(&all[..count], all[count - 1].span))
    }

    fn sent_to(&mut self, mut rows: Rows, table: TableId) -> Checked<Rows> {
        for value in rows.values() {
            *value = self.broadcast(value.clone(), table)?.at(value.span);
        }
        Ok(Rows { table, ..rows })
    }

    /// Aggregators go into the table of what is shown beside them, which a trial finds.
    fn inferred_context(&mut self, body: &Body, styles: &[&ast::Expr]) -> Checked<Context> {
        let mut vectors = Vec::new();
        self.with(
            |around| &mut around.hides_aggregates,
            true,
            |this| this.values(Context::default(), body, styles),
        )?
        .values()
        .for_each(|value| shown_vectors(value, &mut vectors));
        Ok(self.common_table(&vectors, self.span)?.map_or(Context::default(), Context::IfUpstream))
    }

    fn single_row(&mut self, kind: &Kind, body: &Body, styles: &[&ast::Expr]) -> Checked<Rows> {
        let mut rows = self.values(Context::default(), body, styles)?;
        let slices = self.around.slicing.as_ref().map_or(TableId::SCALAR, |slicing| slicing.slices);
        if let Some(vector) = rows.values().find(|value| !self.fits(value, slices)) {
            let (name, table) = (kind.name, self.table_name(self.settle(vector.clone())?.table));
            refuse!(
                TileScalar, vector.span,
                "`show {name}` shows single values, and this is a vector of `{table}`",
                help: "aggregate it, as with `sum(..)` or `same(..)`, or use `show table`",
            );
        }
        self.sent_to(rows, slices)
    }

    fn calendar_rows(&mut self, body: &Body, styles: &[&ast::Expr]) -> Checked<Rows> {
        let day = self.table_named(&[], &Name { text: "Day".to_owned(), span: self.span })?;
        let mut rows = self.values(Context::Table(day), body, styles)?;
        rows.order.clear();
        let table = Some(self.table_of(&mut rows)?).filter(|&table| table != TableId::SCALAR).unwrap_or(day);
        Ok(Rows { keys: self.dimension_keys(table), ..self.sent_to(rows, table)? })
    }

    /// The parts of a table's primary dimensions.
    fn dimension_keys(&self, table: TableId) -> Vec<(String, Expr)> {
        let mut keys = Vec::new();
        for owner in self.key_owners(table) {
            let name = self
                .scope
                .dimensions
                .iter()
                .find(|(_, table)| **table == owner)
                .map_or("line", |(name, _)| name);
            let values = self.held(table, owner).map(|line| self.dimension(owner).on(line));
            keys.extend(values.iter().flat_map(Expr::components).map(|key| (name.to_owned(), key)));
        }
        keys
    }

    fn grouped_rows(
        &mut self,
        keys: &[ast::Expr],
        into: Option<&Path>,
        body: &Body,
        styles: &[&ast::Expr],
    ) -> Checked<Rows> {
        let into = into.map(|path| self.table(path)).transpose()?;
        let written: Vec<&ast::Expr> = keys
            .iter()
            .flat_map(|key| match &key.kind {
                ast::ExprKind::Tuple(parts) => parts.iter().collect(),
                _ => vec![key],
            })
            .collect();
        let parts =
            self.in_context(Context::default(), |this| this.all(&written, |this, key| this.keys([*key])))?;
        let (table, values) = match (into, parts.concat()) {
            (Some(table), keys) if keys.is_empty() => (table, keys),
            (None, keys) if keys.iter().all(Expr::is_scalar) => (TableId::SCALAR, keys),
            (None, keys)
                if keys.len() == 1
                    && self.as_dimension(&keys[0]).is_some_and(|(owner, _)| owner == keys[0].table) =>
            {
                (keys[0].table, keys)
            }
            (_, keys) => self.own_groups(keys, into)?,
        };

        let (mut values, mut spellings, mut named) = (values.into_iter(), Vec::new(), Vec::new());
        for (key, parts) in written.iter().zip(&parts) {
            let own: Vec<Expr> = values.by_ref().take(parts.len()).collect();
            named.extend(own.iter().map(|part| (self.spelled_name(key), part.clone())));
            spellings.push((self.spelling(key), Expr::pack(own, key.span)));
        }
        let mut rows = self.with(
            |around| &mut around.group_keys,
            spellings,
            |this| {
                this.with(
                    |around| &mut around.tile_groups,
                    Some(table),
                    |this| this.values(Context::Table(table), body, styles),
                )
            },
        )?;
        if let Some(value) = rows.values().find(|value| !self.fits(value, table)) {
            let text = self.text(value.span);
            refuse!(
                UngroupedColumn, value.span,
                "this may have several values in one group of the tile",
                note: "under `group`, only the keys and what they determine may stand outside an aggregator",
                help: "aggregate it, as in `sum({text})` or `same({text})`, or add it to the keys",
            );
        }
        let keys = if written.is_empty() { self.dimension_keys(table) } else { named };
        Ok(Rows { keys, ..self.sent_to(rows, table)? })
    }

    /// A table of the distinct keys, within each slice if the slices part their lines, and the keys in it.
    fn own_groups(&mut self, mut keys: Vec<Expr>, into: Option<TableId>) -> Checked<(TableId, Vec<Expr>)> {
        if let Some(table) = into {
            keys = self.all(&keys, |this, key| this.broadcast(key.clone(), table))?;
        }
        let span = keys[0].span;
        let source = self.unify(&mut keys, span)?;
        let is_sliced = self.slice_of(source).map(|slice| keys.insert(0, slice.typed(Type::LINE))).is_some();
        let table = self.grouping_table("group by", Grouping::Plain, keys)?;
        let mut keys = self.dimension(table).components();
        if let Some(slicing) = self.around.slicing.as_mut().filter(|_| is_sliced) {
            slicing.of_lines.insert(table, keys.remove(0));
        }
        Ok((table, keys))
    }
}
