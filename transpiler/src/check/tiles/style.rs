//! StyleCode, flattened to a list of properties.

use super::vocabulary::{PARTS, PROPERTIES, colour_names, is_colour_name, is_hex, is_place};
use crate::check::refusal::suggesting;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::constant::Constant;
use crate::source::Span;
use crate::syntax::ast::{self, Name, StyleEntry, StyleValue};
use crate::types::Type;

/// A property as it is written, with the parts around it.
pub(super) struct Written<'a> {
    pub column: Option<usize>,
    /// With none, nothing draws it.
    part: Option<String>,
    pub name: &'a Name,
    pub values: &'a [StyleValue],
}

impl<'a> Written<'a> {
    /// The expressions that take part in finding the rows.
    pub fn per_row(&self) -> impl Iterator<Item = &'a ast::Expr> + use<'a> {
        self.values.iter().filter_map(|value| match value {
            StyleValue::PerRow(expr) => Some(expr),
            _ => None,
        })
    }
}

pub(super) struct Rule {
    pub column: Option<usize>,
    pub part: String,
    /// In lower case. It is empty for a value that is computed, since it may fail, but not drawn.
    pub property: String,
    /// A scalar text, texts of `Slices`, or if `per_row` a vector of the tile's rows.
    pub value: Expr,
    pub per_row: bool,
}

impl Rule {
    pub fn new(column: Option<usize>, property: &str, value: Expr) -> Rule {
        Rule { column, part: String::new(), property: property.to_owned(), value, per_row: false }
    }

    pub fn argument(self) -> Argument {
        let (fixed, varying) = match self.value.is_scalar() && !self.per_row {
            true => (Argument::scalar(self.value), None),
            false => {
                let values = vec![Argument::flag(self.per_row), Argument::vector(self.value)];
                (Argument::text(""), Some(Argument::Tuple(values)))
            }
        };
        let (column, varying) =
            (Argument::optional(self.column.map(Argument::Size)), Argument::optional(varying));
        Argument::Tuple(vec![
            column,
            Argument::text(&self.part),
            Argument::text(&self.property),
            fixed,
            varying,
        ])
    }
}

impl Checker<'_> {
    /// `@{ .. }`
    pub(in crate::check) fn dashboard_style(&mut self, style: &ast::Style) -> Checked {
        if !self.around.places.is_empty() {
            refuse!(
                BadStyle, self.span,
                "a style for the whole dashboard cannot stand in a block",
                help: "move it to the top level, or drop the `@` and put it above one `show`",
            );
        }
        let written = self.flatten(std::slice::from_ref(style), None);
        let rules = self.rules(&written, None)?.into_iter().map(Rule::argument);
        self.operate("style_dashboard", vec![Argument::list(rules)], None, []);
        Ok(())
    }

    /// The place and the colour that the bare words of a head give.
    pub(super) fn head_rules(&self, words: &[Name]) -> Checked<Vec<Rule>> {
        let mut rules: Vec<Rule> = Vec::new();
        for word in words {
            let (key, text) = (word.key(), &word.text);
            let given =
                |property| rules.iter().find(|rule| rule.property == property).map(|rule| rule.value.span);
            let (property, what, value) =
                if is_hex(&key, &[6]) && (given("tileplacement").is_some() || !is_place(&key)) {
                    ("tilecolor", "colour", format!("#{key}"))
                } else if is_place(&key) {
                    ("tileplacement", "place", key)
                } else if is_colour_name(&key) {
                    ("tilecolor", "colour", key)
                } else {
                    let error = diagnostic!(
                        TileWord, word.span,
                        "`{text}` is neither a place nor a colour",
                        help: "a place reads `c4` or `a1d12`, with rows from 1 to 999; \
                               a colour reads `tomato` or `ff6347`",
                    );
                    return Err(suggesting(error, text, colour_names()).into());
                };
            if let Some(first) = given(property) {
                refuse!(
                    TileWord, word.span,
                    "this tile has a {what} already",
                    label[first]: "given here",
                    help: "remove one of them",
                );
            }
            rules.push(Rule::new(None, property, Expr::text(&value, word.span)));
        }
        Ok(rules)
    }

    pub(super) fn flatten<'s>(
        &mut self,
        styles: &'s [ast::Style],
        column: Option<usize>,
    ) -> Vec<Written<'s>> {
        let mut written = Vec::new();
        for style in styles {
            self.flatten_part(style, column, &[Some(String::new())], &mut written);
        }
        written
    }

    fn flatten_part<'s>(
        &mut self,
        style: &'s ast::Style,
        column: Option<usize>,
        outer: &[Option<String>],
        written: &mut Vec<Written<'s>>,
    ) {
        for entry in &style.entries {
            match entry {
                StyleEntry::Property { name, values } => {
                    written.extend(outer.iter().map(|part| Written {
                        column,
                        part: part.clone(),
                        name,
                        values,
                    }));
                }
                StyleEntry::Parts { parts, style } => {
                    let paths = self.part_paths(parts);
                    let within = |outer: &Option<String>, path: &Option<String>| {
                        let mut names: Vec<&str> =
                            outer.as_ref()?.split_terminator('.').chain(path.as_ref()?.split('.')).collect();
                        names.sort_unstable();
                        names.dedup();
                        Some(names.join("."))
                    };
                    // As sets, the paths stay few however deep the lists nest.
                    let mut inner: Vec<_> = outer
                        .iter()
                        .flat_map(|outer| paths.iter().map(move |path| within(outer, path)))
                        .collect();
                    inner.sort_unstable();
                    inner.dedup();
                    self.flatten_part(style, column, &inner, written);
                }
            }
        }
    }

    /// A comma separates paths, and a dot or a space nests parts. A path that is not drawn is none.
    fn part_paths(&mut self, parts: &[Name]) -> Vec<Option<String>> {
        for part in parts.iter().filter(|part| !part.text.starts_with('&') && !PARTS.contains(&&*part.key()))
        {
            let text = &part.text;
            let warning = diagnostic!(
                UnknownStyle, part.span,
                "the part `{text}` is not drawn",
                note: "its rules are ignored",
            );
            self.report(suggesting(warning, text, PARTS.iter().copied()));
        }
        let nested = |outer: &Name, inner: &Name| {
            !self
                .sources
                .text(Span { start: outer.span.end, end: inner.span.start, ..outer.span })
                .contains(',')
        };
        let path = |parts: &[Name]| {
            let names: Vec<String> = parts.iter().map(Name::key).collect();
            names.iter().all(|name| PARTS.contains(&name.as_str())).then(|| names.join("."))
        };
        parts.chunk_by(nested).map(path).collect()
    }

    /// `rows` has the value of each `#[..]`, in order. Without it they are as `#(..)`.
    pub(super) fn rules(&mut self, written: &[Written], rows: Option<Vec<Expr>>) -> Checked<Vec<Rule>> {
        let (mut rules, mut rows) = (Vec::new(), rows.map(Vec::into_iter));
        for property in written {
            let mut values = Vec::new();
            for value in property.values {
                values.push(match (value, &mut rows) {
                    (StyleValue::Word(word), _) => (Expr::text(&word.text, word.span), false),
                    (StyleValue::PerRow(_), Some(rows)) if !property.name.is("as") => {
                        let value = rows.next().expect("a value for each `#[..]`");
                        (if value.ty == Type::Number { value } else { self.text_of(value)? }, true)
                    }
                    (StyleValue::Scalar(expr) | StyleValue::PerRow(expr), _) => {
                        (self.tile_text(expr, super::slices::Role::Style)?, false)
                    }
                });
            }
            let is_drawn = property.part.is_some() && self.is_understood(property, &values[0].0);
            for (value, per_row) in
                values.into_iter().filter(|(value, _)| is_drawn || value.as_constant().is_none())
            {
                let name = if is_drawn { property.name.key() } else { String::new() };
                let part = property.part.clone().unwrap_or_default();
                rules.push(Rule { column: property.column, part, property: name, value, per_row });
            }
        }
        Ok(rules)
    }

    /// Warns about a property that is not.
    fn is_understood(&mut self, property: &Written, value: &Expr) -> bool {
        let Name { text, span } = property.name;
        let known = PROPERTIES.iter().find(|(name, _)| property.name.is(name));
        let warning = match (known, value.as_constant()) {
            (None, _) => {
                let warning = diagnostic!(
                    UnknownStyle, *span,
                    "the property `{text}` is not drawn",
                    note: "it is ignored",
                );
                suggesting(warning, text, PROPERTIES.iter().map(|(name, _)| *name))
            }
            _ if property.values.len() > 1 => diagnostic!(
                StyleValue, *span,
                "`{text}` takes one value",
                note: "it is ignored",
                help: "end each entry with `;`, and put a text that has spaces in quotes",
            ),
            _ if property.name.is("as") && property.column.is_none() => {
                diagnostic!(
                    StyleValue, *span,
                    "`as` names one item",
                    note: "it is ignored",
                    help: "put it after that item",
                )
            }
            (Some((_, takes)), Some(Constant::Text(given))) => match takes.objection(given) {
                Some(wanted) => {
                    diagnostic!(
                        StyleValue, value.span,
                        "`{text}` takes {wanted}",
                        note: "this value is ignored",
                    )
                }
                None => return true,
            },
            _ => return true,
        };
        self.report(warning);
        false
    }
}
