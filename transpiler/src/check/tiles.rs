//! `show`: the rows of a tile.

use super::aggregate::Context;
use super::refusal::unsupported;
use super::types::type_word;
use super::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, ExprKind as Syntax, Grouping, TileLine};
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// An expression up to spaces, parentheses and the letter case of its names.
    pub(super) fn spelling(&self, expr: &ast::Expr) -> String {
        let parts = self.sources.text(expr.span).split('"').enumerate();
        let code = |part: &str| {
            part.replace(|c: char| c.is_whitespace() || c == '(' || c == ')', "").to_ascii_lowercase()
        };
        parts
            .map(|(position, part)| if position % 2 == 0 { code(part) } else { format!("\"{part}\"") })
            .collect()
    }

    pub(super) fn as_group_key(&self, expr: &ast::Expr) -> Option<Expr> {
        let spelling = (!self.around.group_keys.is_empty()).then(|| self.spelling(expr))?;
        self.around.group_keys.iter().find(|(key, _)| *key == spelling).map(|(_, values)| values.clone())
    }

    pub(super) fn show(&mut self, show: &ast::Show) -> Checked {
        let scope = self.scope.clone();
        let outcome = self.with(|around| &mut around.group_keys, Vec::new(), |this| this.tile(show));
        self.scope = scope;
        outcome
    }

    fn tile(&mut self, show: &ast::Show) -> Checked {
        let kind = show.kind.key();
        let of_scalars = matches!(&*kind, "scalar" | "summary" | "label" | "markdown");
        if !of_scalars && kind != "table" {
            return unsupported(show.kind.span, &format!("the tile `{kind}`"));
        }
        if let Some(setting) = show.settings.first() {
            return unsupported(setting.name.span, &format!("the option `{}:`", setting.name.text));
        }
        let title = self.expr_in(&show.title, TableId::SCALAR)?;
        let title = self.text_of(title)?;
        let lines = show.body.as_deref().unwrap_or_default();
        let items: Vec<&ast::Item> = lines
            .iter()
            .filter_map(|line| if let TileLine::Item(item) = line { Some(item) } else { None })
            .collect();
        let group = lines.iter().find_map(|line| {
            if let TileLine::Group { keys, into, .. } = line { Some((keys, into)) } else { None }
        });
        let group = group.map(|(keys, into)| self.tile_group(keys, into.as_ref())).transpose()?;
        let fixed = group.or(of_scalars.then_some(TableId::SCALAR));
        let context = fixed.map_or_else(|| self.inferred_context(&items), Context::Table);
        let (mut values, order) = self.in_context(context, |this| {
            let values = this.all(&items, |this, item| this.floating(&item.value))?;
            let order = lines
                .iter()
                .find_map(|line| if let TileLine::Order(order) = line { Some(order) } else { None });
            Checked::Ok((
                values,
                order.map(|order| this.sort_keys(order, Code::TileOrderKey)).transpose()?.unwrap_or_default(),
            ))
        })?;
        values.extend(order.iter().map(|key| key.value.clone()));
        if let Some(value) = values.iter().find(|value| group.is_some_and(|group| !self.fits(value, group))) {
            refuse!(UngroupedColumn, value.span, "this has several values in one group of the tile", help: "aggregate it, as with `same(..)`");
        }
        let table = fixed.map_or_else(|| self.unify(&mut values, self.span), Ok)?;
        let order = self.order_in(order, table)?;
        let rows = self.live_lines(table, &order);
        let mut columns = Vec::new();
        for (item, value) in items.iter().zip(values) {
            let (name, word) = (self.column_name(item)?, Argument::text(type_word(&value.ty)));
            let value = self.broadcast(value, table)?;
            columns.push(Argument::Tuple(vec![
                Argument::scalar(name),
                word,
                Argument::vector(self.shown(value)?.on(rows.clone())),
            ]));
        }
        self.operate(
            "show",
            vec![Argument::text(&kind), Argument::scalar(title), Argument::List(columns)],
            None,
            [],
        );
        Ok(())
    }

    /// A value as a tile or a file holds it.
    pub(super) fn shown(&mut self, value: Expr) -> Checked<Expr> {
        match &value.ty {
            Type::Tuple(_) => {
                refuse!(MisplacedTuple, value.span, "a tuple cannot be shown or written", help: "take it apart first: `a, b = ..`")
            }
            Type::Enum(_) | Type::Ordinal(_) => self.text_of(value),
            Type::Array(element) if matches!(**element, Type::Enum(_)) => self.element_texts(value),
            _ => Ok(value),
        }
    }

    fn column_name(&mut self, item: &ast::Item) -> Checked<Expr> {
        match (&item.label, &item.value.kind) {
            (Some(label), _) => self.expr_in(label, TableId::SCALAR).and_then(|label| self.text_of(label)),
            (None, Syntax::Variable(path)) => Ok(Expr::text(&path.name.text, path.span)),
            (None, _) => Ok(Expr::text(&self.text(item.value.span), item.value.span)),
        }
    }

    fn tile_group(&mut self, written: &[ast::Expr], into: Option<&ast::Path>) -> Checked<TableId> {
        let into = into.map(|table| self.table(table)).transpose()?;
        let written =
            if let [ast::Expr { kind: Syntax::Tuple(keys), .. }] = written { keys } else { written };
        let values = self.all(written, |this, key| match into {
            Some(table) => this.expr_in(key, table),
            None => this.free_expr(key),
        })?;
        match (&values[..], into) {
            ([], Some(table)) => return Ok(table),
            ([key], _) if self.as_dimension(key).is_some_and(|(owner, _)| owner == key.table) => {
                return Ok(key.table);
            }
            _ => {}
        }
        let table = self.grouping_table(
            "the tile's groups",
            Grouping::Plain,
            values.iter().flat_map(Expr::components).collect(),
        )?;
        let mut parts = self.dimension(table).components();
        for (key, value) in written.iter().zip(values) {
            let own = Expr::pack(parts.drain(..value.ty.components().len()).collect(), key.span);
            self.around.group_keys.push((self.spelling(key), own));
        }
        Ok(table)
    }

    /// Aggregators go into the common table of the vectors that are shown beside them.
    fn inferred_context(&mut self, items: &[&ast::Item]) -> Context {
        let mut tables = Vec::new();
        items.iter().for_each(|item| self.tables_outside_aggregators(&item.value, &mut tables));
        self.common_to(&tables, self.span).ok().flatten().map_or(Context::default(), Context::IfUpstream)
    }

    fn tables_outside_aggregators(&mut self, expr: &ast::Expr, tables: &mut Vec<TableId>) {
        let parts: Vec<&ast::Expr> = match &expr.kind {
            Syntax::Variable(path) => {
                return tables.extend(self.whole_vector(path).ok().map(|vector| vector.table));
            }
            Syntax::Into(_, table) => return tables.extend(self.table(table).ok()),
            Syntax::Unary(_, inner)
            | Syntax::ToEnum(_, inner)
            | Syntax::Binary(ast::BinaryOp::In, inner, _) => vec![inner],
            Syntax::Binary(_, left, right) => vec![left, right],
            Syntax::If(condition, then, otherwise) => vec![condition, then, otherwise],
            Syntax::Call(call) if !self.is_aggregating(call) => call.arguments.iter().collect(),
            Syntax::Index(index) => index.runs.iter().flatten().map(|key| &key.value).collect(),
            Syntax::Text(pieces) => pieces
                .iter()
                .filter_map(
                    |piece| if let ast::Piece::Value { value, .. } = piece { Some(value) } else { None },
                )
                .collect(),
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| self.tables_outside_aggregators(part, tables));
    }
}
