//! The layers of `show chart`, each of which has rows of its own.

use super::columns::Layer;
use super::kinds::Kind;
use super::style::Rule;
use crate::check::{Checked, Checker, Expr, SortKey};
use crate::syntax::ast::{Item, Name, Show, TileLine};
use crate::types::Type;

impl Checker<'_> {
    /// There is at least one.
    pub(super) fn layers(&mut self, kind: &Kind, show: &Show) -> Checked<Vec<Layer>> {
        let written = self.flatten(&show.styles, None);
        let (rules, mut layers) = (self.rules(&written, None)?, Vec::new());
        self.add_layers(kind, show.body.as_deref().unwrap_or_default(), &mut layers)?;
        if layers.iter().all(|layer| layer.columns.len() == 1) {
            refuse!(
                TileBody, self.span,
                "this chart has no series",
                help: "add a layer such as `scatter T.X`, with its series indented below",
            );
        }
        layers[0].keys = 1;
        layers[0].rules.splice(0..0, rules);
        Ok(layers)
    }

    fn add_layers(&mut self, kind: &Kind, lines: &[TileLine], layers: &mut Vec<Layer>) -> Checked {
        const HELP: &str =
            "a layer starts with `scatter x`, `plotxy x` or `plot by x`, and its series are indented below";
        for line in lines {
            match line {
                TileLine::Layer { kind: word, x, series } => {
                    let layer = self.chart_layer(kind, word, x, series)?;
                    let [first, own] =
                        [layers.first().unwrap_or(&layer), &layer].map(|layer| layer.columns[0].ty);
                    if first != own {
                        refuse!(
                            TileItems, x.value.span,
                            "this x is a {own}, and that of the first layer is a {first}",
                            note: "the layers share one horizontal axis",
                        );
                    }
                    layers.push(layer);
                }
                TileLine::Where { filter, layers: inner, .. } => {
                    let condition = self.slicing_aside(|this| {
                        let mut condition = this.condition(filter)?;
                        condition.holds = this.computed("holds", condition.holds);
                        Ok(condition)
                    })?;
                    let mut result = Ok(());
                    self.under(condition, |this| result = this.add_layers(kind, inner, layers));
                    result?;
                }
                TileLine::Item(item) => {
                    refuse!(TileItems, item.value.span, "this series is in no layer", help: "{HELP}")
                }
                TileLine::Group { span, .. } => {
                    refuse!(TileGroup, *span, "a chart has no `group` of its own", help: "{HELP}")
                }
                TileLine::Order(order) => {
                    refuse!(
                        TileGroup, order.span,
                        "a chart has no `order by` of its own",
                        help: "indent it under the series of a layer",
                    )
                }
            }
        }
        Ok(())
    }

    fn chart_layer(&mut self, kind: &Kind, word: &Name, x: &Item, series: &[TileLine]) -> Checked<Layer> {
        let (scope, span, groups) = (self.scope.clone(), x.value.span, word.is("plot") || word.is("haxis"));
        let mut layer = self.layer(kind, series, &[], Some((x, groups)))?;
        let across = layer.columns[0].values.clone();
        if across.ty != Type::Number && !across.ty.is_calendar() {
            let ty = self.type_name(&across.ty);
            refuse!(
                TileItems, span,
                "the x of a layer is a number, a date, a week or a month",
                label[span]: "this is of type `{ty}`",
            );
        }
        if word.is("haxis") != (layer.columns.len() == 1) {
            refuse!(TileItems, span, "every layer but `haxis` has series, indented below it");
        }
        // The tile has one column for the x of all layers, and the page names the axis by the first.
        let name = std::mem::replace(&mut layer.columns[0].name, Expr::text("x", span));
        layer.rules.retain(|rule| rule.column != Some(0) || rule.property != "as");
        layer.rules.push(Rule::new(Some(0), "axisname", name));
        if word.is("scatter") {
            let points = (1..layer.columns.len())
                .map(|column| Rule::new(Some(column), "seriestype", Expr::text("point", span)));
            layer.rules.splice(0..0, points);
        }
        if groups {
            layer.order.push(SortKey { value: across, descending: false });
        }
        if word.is("haxis") {
            layer.slice = layer.slice.take().map(|slice| Expr::line_constant(0, span).spread(slice.table));
        }
        // The filters around the layer end before the tile is made, so its rows are taken now.
        let rows = self.hidden_subset(layer.table);
        let origin = self.select(rows, layer.table, &std::mem::take(&mut layer.order));
        layer.vectors().for_each(|values| {
            *values = self.computed("series", values.clone()).read_at(origin.clone(), false)
        });
        layer
            .rules
            .iter_mut()
            .filter(|rule| !rule.per_row && rule.value.as_constant().is_none())
            .for_each(|rule| rule.value = self.computed("style", rule.value.clone()));
        self.scope = scope;
        Ok(Layer { table: rows, ..layer })
    }
}
