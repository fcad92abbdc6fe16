//! Makes tiles, and what the tiles of a run share.

use super::SortKey;
use super::order::sorted;
use crate::engine::{Lines, Outcome, Run, Values};
use crate::library::quoted;
use crate::tile::{self, Layers, Rule, Setting, SliceName, TileColumn};
use crate::value::{Cell, Column, Text, View, number_text};
use crate::{Failure, Tile, fail};

const MAX_SLICES: usize = 200_000;
const MAX_SUBTITLES: usize = 255;

/// A column's name, the name of its type, and its values.
pub type Shown<'a> = (&'a str, &'static str, View<'a>);

/// A property of StyleCode: its column, part and name; then its value, unless that varies. Values that
/// vary come with whether there is one for each line, and not for each slice.
pub type Styled<'a> = (Option<usize>, &'a str, &'a str, &'a str, Option<(bool, View<'a>)>);

/// The lines of a tile, or of one layer of a chart; the slice of each; their order; and what they show.
pub type Layer<'a> = (Lines<'a>, Option<View<'a>>, &'a [SortKey<'a>], &'a [Shown<'a>], &'a [Styled<'a>]);

fn gather(view: View, lines: &[u32]) -> Column {
    match view.via {
        None => view.values.gather(lines),
        Some(via) => view.values.gather(&lines.iter().map(|&line| via[line as usize]).collect::<Vec<_>>()),
    }
}

/// A property with no name is computed for its failures alone.
fn rules(styles: &[Styled], lines: &[u32]) -> Vec<Rule> {
    let rule = |&(column, part, property, fixed, varying): &Styled| Rule {
        column,
        part: part.to_owned(),
        property: property.to_owned(),
        value: match varying {
            None => Setting::Fixed(fixed.into()),
            Some((false, values)) => Setting::PerSlice(values.to_column()),
            Some((true, values)) => Setting::PerRow(gather(values, lines)),
        },
    };
    styles.iter().filter(|(_, _, property, ..)| !property.is_empty()).map(rule).collect()
}

/// Rows in their final order.
struct Rows {
    slices: Vec<u32>,
    columns: Vec<TileColumn>,
    rules: Vec<Rule>,
}

impl Rows {
    fn of(&(lines, slice, order, columns, styles): &Layer) -> Rows {
        let keys: Vec<SortKey> =
            slice.map(|slice| (slice, false)).into_iter().chain(order.iter().copied()).collect();
        let lines = sorted(lines, &keys);
        let column = |&(name, ty, values): &Shown| TileColumn {
            name: name.to_owned(),
            ty,
            values: gather(values, &lines),
        };
        let slice_of =
            |line: &u32| slice.map_or(0, |slice| u32::slice(slice.values)[slice.position(*line as usize)]);
        Rows {
            slices: lines.iter().map(slice_of).collect(),
            columns: columns.iter().map(column).collect(),
            rules: rules(styles, &lines),
        }
    }

    fn per_row(&mut self) -> impl Iterator<Item = &mut Column> {
        let settings = self.rules.iter_mut().filter_map(|rule| match &mut rule.value {
            Setting::PerRow(values) => Some(values),
            _ => None,
        });
        self.columns.iter_mut().map(|column| &mut column.values).chain(settings)
    }

    /// The layers of a chart, one after another within each slice. They share their first column.
    fn overlaid(layers: Vec<Rows>) -> (Rows, Layers) {
        let mut all = Rows { slices: Vec::new(), columns: Vec::new(), rules: Vec::new() };
        let mut owners = Layers { of_row: Vec::new(), of_column: vec![None] };
        for (number, mut layer) in (0..).zip(layers) {
            let mut x = layer.columns.remove(0);
            if layer.columns.is_empty() {
                layer.rules.splice(0..0, range_rules(&x.values));
                (x.values, layer.slices) = (x.values.as_slice().blank(0), Vec::new());
                layer.rules.retain(|rule| !matches!(rule.value, Setting::PerRow(_)));
            }
            let (before, own) = (all.slices.len(), layer.slices.len());
            for values in all.per_row().skip(1) {
                values.extend(values.as_slice().blank(own).as_slice());
            }
            for values in layer.per_row() {
                let kept = std::mem::replace(values, values.as_slice().blank(before));
                values.extend(kept.as_slice());
            }
            match all.columns.first_mut() {
                Some(shared) => shared.values.extend(x.values.as_slice()),
                None => all.columns.push(x),
            }
            for column in
                layer.rules.iter_mut().filter_map(|rule| rule.column.as_mut()).filter(|column| **column > 0)
            {
                *column += all.columns.len() - 1;
            }
            owners.of_row.resize(before + own, number);
            owners.of_column.resize(all.columns.len() + layer.columns.len(), Some(number));
            all.slices.extend(layer.slices);
            all.columns.extend(layer.columns);
            all.rules.extend(layer.rules);
        }
        let mut order: Vec<u32> = (0..all.slices.len() as u32).collect();
        order.sort_by_key(|&row| all.slices[row as usize]);
        all.per_row().for_each(|values| *values = values.as_slice().gather(&order));
        all.slices.sort_unstable();
        owners.of_row = order.iter().map(|&row| owners.of_row[row as usize]).collect();
        (all, owners)
    }
}

/// What `haxis by` means, given its values in ascending order.
fn range_rules(values: &Column) -> Vec<Rule> {
    let end = |property: &str, row| {
        let value = Setting::Fixed(tile::Value::at(values, row).to_string().into());
        Rule { column: None, part: "haxis".to_owned(), property: property.to_owned(), value }
    };
    let last = values.as_slice().len().checked_sub(1);
    last.map_or_else(Vec::new, |last| vec![end("axismin", 0), end("axismax", last)])
}

/// The value in the first slice of a title or a name that varies.
fn in_first_slice(rules: &[Rule], column: Option<usize>, property: &str) -> Option<String> {
    match &rules.iter().find(|rule| rule.column == column && rule.property == property)?.value {
        Setting::PerSlice(values) if !values.as_slice().is_empty() => {
            Some(tile::Value::at(values, 0).to_string())
        }
        _ => None,
    }
}

/// Adds a tile to the run. Its first `keys` columns are the keys of a chart.
pub fn show(run: &Run, kind: &str, title: &str, keys: usize, layers: &[Layer]) -> Outcome<Values> {
    let (Rows { slices, mut columns, mut rules }, owners) = match layers {
        [only] if kind != "chart" => (Rows::of(only), None),
        _ => {
            let (rows, owners) = Rows::overlaid(layers.iter().map(Rows::of).collect());
            (rows, Some(owners))
        }
    };
    let title = in_first_slice(&rules, None, "title").unwrap_or_else(|| title.to_owned());
    for (index, column) in columns.iter_mut().enumerate() {
        column.name = in_first_slice(&rules, Some(index), "as").unwrap_or(std::mem::take(&mut column.name));
    }
    check_values(kind, &title, &columns[keys..])?;

    let mut look = tile::Look { keys, layers: owners, ..tile::Look::default() };
    if layers.iter().any(|(_, slice, ..)| slice.is_some()) {
        let names = &run.board().slices;
        let values = Column::Text(slices.iter().map(|&slice| names[slice as usize].title.clone()).collect());
        columns.insert(0, TileColumn { name: "slice".to_owned(), ty: "text", values });
        rules.iter_mut().filter_map(|rule| rule.column.as_mut()).for_each(|column| *column += 1);
        look.layers.iter_mut().for_each(|layers| layers.of_column.insert(0, None));
        look.starts =
            (0..=names.len() as u32).map(|slice| slices.partition_point(|&own| own < slice) as u32).collect();
    }
    let mut tile = Tile::new(kind, &title, columns);
    tile.look = tile::Look { rules, ..look };
    run.tiles().push(tile);
    Ok(Vec::new())
}

fn check_values(kind: &str, title: &str, items: &[TileColumn]) -> Result<(), Failure> {
    let title = quoted(title);
    match kind {
        "assert" => {
            let failed = items.iter().filter(|item| bool::slice(item.values.as_slice()).contains(&false));
            let complaints: Vec<&str> = failed.map(|item| item.name.as_str()).collect();
            if !complaints.is_empty() {
                fail!("the assertion {title} failed: {}", complaints.join("; "));
            }
        }
        "treemap" => {
            let (sizes, labels) =
                (f64::slice(items[0].values.as_slice()), Text::slice(items[1].values.as_slice()));
            if let Some((size, label)) = sizes.iter().zip(labels).find(|(size, _)| **size <= 0.0) {
                fail!(
                    "the treemap {title} needs values above 0, and {} has {}",
                    quoted(label),
                    number_text(*size)
                );
            }
        }
        "slicetree" => {
            if let Some(level) =
                items.iter().find(|item| Text::slice(item.values.as_slice()).iter().any(Text::is_empty))
            {
                fail!("the slicetree {title} has an empty text in {}", quoted(&level.name));
            }
        }
        _ => {}
    }
    Ok(())
}

/// Adds rules for every tile of the run.
pub fn style_dashboard(run: &Run, styles: &[Styled]) -> Outcome<Values> {
    run.board().rules.extend(rules(styles, &[]));
    Ok(Vec::new())
}

/// Gives each slice the title and the subtitles of its lines.
pub fn name_slices(
    run: &Run,
    lines: Lines,
    slice: &[u32],
    count: usize,
    title: View,
    subtitle: Option<View>,
) -> Outcome<Values> {
    run.board().slices = slice_names(lines, slice, count, title, subtitle)?;
    Ok(Vec::new())
}

fn slice_names(
    lines: Lines,
    slice: &[u32],
    count: usize,
    title: View,
    subtitle: Option<View>,
) -> Result<Vec<SliceName>, Failure> {
    fn text(view: View<'_>, line: usize) -> &Text {
        &Text::slice(view.values)[view.position(line)]
    }
    if count > MAX_SLICES {
        fail!("there are {count} slices, over the maximum of {MAX_SLICES}");
    }
    let mut names: Vec<Option<SliceName>> = vec![None; count];
    for line in lines.iter() {
        let own = text(title, line);
        let name = names[slice[line] as usize]
            .get_or_insert_with(|| SliceName { title: own.clone(), subtitles: Vec::new() });
        if name.title != *own {
            fail!("one slice has two titles, {} and {}", quoted(&name.title), quoted(own));
        }
        if let Some(subtitle) =
            subtitle.map(|view| text(view, line)).filter(|text| !name.subtitles.contains(text))
        {
            if name.subtitles.len() == MAX_SUBTITLES {
                fail!("the slice {} has more than {MAX_SUBTITLES} subtitles", quoted(own));
            }
            name.subtitles.push(subtitle.clone());
        }
    }
    Ok(names.into_iter().flatten().collect())
}
