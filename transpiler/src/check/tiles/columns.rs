//! The columns of a tile, or of one layer of a chart: their types, names and styles.

use super::kinds::{Kind, Shape};
use super::rows::{Body, Rows};
use super::slices::Role;
use super::style::{Rule, Written};
use super::{COLUMN_FILE_OPTIONS, check_options, fixed_or_rule, setting};
use crate::check::types::type_word;
use crate::check::{Argument, Checked, Checker, Expr, SortKey};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast::{self, Item, Style, TileLine};
use crate::types::{TableId, Type};

pub(in crate::check) struct Column {
    /// A scalar text.
    pub name: Expr,
    pub ty: &'static str,
    pub values: Expr,
}

impl Column {
    pub fn new(name: Expr, ty: &'static str, values: Expr) -> Column {
        Column { name, ty, values }
    }
}

/// A row for each live line of `table`, of which all the vectors are.
pub(in crate::check) struct Layer {
    pub table: TableId,
    pub slice: Option<Expr>,
    pub order: Vec<SortKey>,
    /// How many of the first columns are the keys of a chart.
    pub keys: usize,
    pub columns: Vec<Column>,
    pub(super) rules: Vec<Rule>,
}

impl Layer {
    pub(super) fn vectors(&mut self) -> impl Iterator<Item = &mut Expr> {
        let styles = self.rules.iter_mut().filter(|rule| rule.per_row).map(|rule| &mut rule.value);
        let order = self.order.iter_mut().map(|key| &mut key.value);
        self.columns
            .iter_mut()
            .map(|column| &mut column.values)
            .chain(styles)
            .chain(order)
            .chain(&mut self.slice)
    }

    pub(super) fn argument(self) -> Argument {
        let column = |Column { name, ty, values }| {
            Argument::Tuple(vec![Argument::scalar(name), Argument::text(ty), Argument::vector(values)])
        };
        Argument::Tuple(vec![
            Argument::lines(self.table),
            Argument::optional(self.slice.map(Argument::vector)),
            Argument::sort_keys(&self.order),
            Argument::list(self.columns.into_iter().map(column)),
            Argument::list(self.rules.into_iter().map(Rule::argument)),
        ])
    }
}

impl Checker<'_> {
    /// `x` is the first item of a chart's layer, and whether it is also the key of its groups.
    pub(super) fn layer(
        &mut self,
        kind: &Kind,
        lines: &[TileLine],
        styles: &[Style],
        x: Option<(&Item, bool)>,
    ) -> Checked<Layer> {
        let mut body = self.body(kind, lines, x.is_some())?;
        if let Some((x, groups)) = x {
            body.items.insert(0, x);
            body.group = groups.then(|| (std::slice::from_ref(&x.value), None, x.value.span));
        }
        let mut written = self.flatten(styles, None);
        for (position, item) in body.items.iter().enumerate() {
            written.extend(self.flatten(&item.styles, Some(position)));
        }
        let per_row = written.iter().filter(|property| !property.name.is("as")).flat_map(Written::per_row);
        let per_row: Vec<&ast::Expr> = per_row.collect();
        let Rows { table, mut keys, items, order, styles } =
            self.slicing_aside(|this| this.rows(kind, &body, &per_row))?;
        self.check_items(kind, &body, &items[usize::from(x.is_some())..])?;
        if matches!(kind.shape, Shape::Table | Shape::Layers) {
            keys.clear();
        }

        let mut rules = self.rules(&written, Some(styles))?;
        rules.iter_mut().filter_map(|rule| rule.column.as_mut()).for_each(|column| *column += keys.len());
        let mut columns =
            self.all(&keys, |this, (name, key)| this.column(Expr::text(name, key.span), key.clone()))?;
        for (item, values) in body.items.iter().zip(items) {
            let name = self.item_name(item, columns.len(), &mut rules)?;
            rules.extend(self.form_field(kind, item, &values, columns.len())?);
            columns.push(self.column(name, values)?);
        }
        if kind.shape == Shape::Slices {
            rules.push(Rule { per_row: true, ..Rule::new(None, "slice", Expr::line(table, self.span)) });
        }
        let mut layer = Layer { table, slice: None, order, keys: keys.len(), columns, rules };
        if self.around.slicing.is_some() {
            let frame = self.slice_frame(table);
            layer.vectors().for_each(|values| *values = self.in_frame(values, &frame));
            (layer.table, layer.slice) = (frame.slice.table, Some(frame.slice));
        }
        Ok(layer)
    }

    fn check_items(&self, kind: &Kind, body: &Body, items: &[Expr]) -> Checked {
        let Kind { name, takes, .. } = *kind;
        for (position, item) in items.iter().enumerate() {
            let ty = self.type_name(&item.ty);
            if position >= kind.most {
                refuse!(
                    TileItems, item.span,
                    "`show {name}` takes {takes}",
                    label[item.span]: "this is one too many",
                );
            }
            let is_distribution =
                name == "histogram" && item.ty == Type::Ranvar && item.is_scalar() && body.group.is_none();
            if !kind.items[position.min(kind.items.len() - 1)].accepts(&item.ty) && !is_distribution {
                if let Type::Ordinal(_) = item.ty {
                    refuse!(
                        OrdinalUse, item.span,
                        "an ordinal cannot be shown",
                        note: "it only tells one line of its table from the others",
                        help: "use a column of the table, or number its lines with `rank() scan auto`",
                    );
                }
                let help = match item.ty {
                    Type::Tuple(_) => "show the components of the tuple one by one",
                    _ if kind.shape == Shape::Grouped => {
                        "the keys of `group by` name the values, and need no item"
                    }
                    _ => "convert it, or use `show table`, which shows any type",
                };
                refuse!(
                    TileItems, item.span,
                    "`show {name}` takes {takes}",
                    label[item.span]: "this is of type `{ty}`",
                    help: "{help}",
                );
            }
        }
        Ok(())
    }

    /// A value as a tile or a file holds it.
    pub(in crate::check) fn shown(&mut self, value: Expr) -> Checked<Expr> {
        match &value.ty {
            Type::Tuple(_) => refuse!(
                MisplacedTuple, value.span,
                "a tuple cannot be shown or written",
                help: "take it apart first: `a, b = ..`",
            ),
            Type::Enum(_) | Type::Ordinal(_) => self.text_of(value),
            Type::Array(element) if matches!(**element, Type::Enum(_)) => self.element_texts(value),
            _ => Ok(value),
        }
    }

    fn column(&mut self, name: Expr, values: Expr) -> Checked<Column> {
        let span = values.span;
        Ok(match &values.ty {
            Type::Ordinal(_) => {
                Column::new(name, "number", Expr::op(Op::LineNumber, [values], Type::Number, span))
            }
            Type::Enum(_) => Column::new(name, "enum", Expr { table: values.table, ..self.text_of(values)? }),
            Type::Array(element) if matches!(**element, Type::Enum(_)) => {
                Column::new(name, "array", self.element_texts(values)?)
            }
            ty => Column::new(name, type_word(ty), values),
        })
    }

    /// The name of a variable without its table, or else the text of the expression.
    pub(super) fn spelled_name(&self, expr: &ast::Expr) -> String {
        match &expr.kind {
            ast::ExprKind::Variable(path) => path.name.text.clone(),
            _ => self.text(expr.span),
        }
    }

    /// Takes the item's `as` properties out of the rules. Of those and its label, the last wins.
    fn item_name(&mut self, item: &Item, column: usize, rules: &mut Vec<Rule>) -> Checked<Expr> {
        let styled = rules
            .extract_if(.., |rule| rule.column == Some(column) && rule.property == "as")
            .map(|rule| rule.value)
            .last();
        let label = item.label.as_ref().map(|label| self.tile_text(label, Role::Title)).transpose()?;
        let name = label.into_iter().chain(styled).max_by_key(|name| name.span.start);
        let name = name.unwrap_or_else(|| Expr::text(&self.spelled_name(&item.value), item.value.span));
        Ok(fixed_or_rule(name, Some(column), "as", rules))
    }

    /// Checks an item's options, and in a form gives the rule that names its field.
    fn form_field(&mut self, kind: &Kind, item: &Item, value: &Expr, column: usize) -> Checked<Option<Rule>> {
        let options = match kind.name {
            "table" => COLUMN_FILE_OPTIONS,
            "form" => &["form"],
            _ => &[],
        };
        check_options(&item.settings, options, &format!("of an item of `show {}`", kind.name))?;
        let field = match (setting(&item.settings, "form"), &item.value.kind) {
            _ if kind.name != "form" => return Ok(None),
            (Some(option), _) => self.expr_in(&option.value, TableId::SCALAR)?,
            (None, ast::ExprKind::Variable(path)) => Expr::text(&path.name.text, path.span),
            (None, _) => refuse!(
                FormItem, item.value.span,
                "this is not a field of the form",
                help: "say which field it fills, as in `form:\"Horizon\"`",
            ),
        };
        self.expect_type(&field, &Type::Text, Code::TileOption, "`form:`")?;
        self.check_form_item(&field, value)?;
        Ok(Some(Rule::new(Some(column), "field", field)))
    }
}
