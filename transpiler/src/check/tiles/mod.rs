//! `show`: the head of a tile, and the call that makes it.

mod columns;
mod kinds;
mod layers;
mod per_slice;
mod rows;
mod slices;
mod style;
mod vocabulary;

pub(super) use per_slice::Slicing;

use self::columns::{Column, Layer};
use self::kinds::{KINDS, Kind, Shape};
use self::slices::Role;
use self::style::Rule;
use super::refusal::suggesting;
use super::{Argument, Checked, Checker, Expr};
use crate::syntax::ast::{Setting, Show};
use crate::types::{TableId, Type};

/// The options of `show table` that write its rows to files.
const FILE_OPTIONS: &[&str] =
    &["write", "date", "number", "separator", "omitHeaders", "quotes", "download", "freezeFirstColumn"];
const COLUMN_FILE_OPTIONS: &[&str] = &["write", "date", "number", "quotes", "excelFormat"];

fn setting<'a>(settings: &'a [Setting], name: &str) -> Option<&'a Setting> {
    settings.iter().rfind(|setting| setting.name.is(name))
}

/// `place` says where they stand, as in "on `show scalar`".
fn check_options(settings: &[Setting], known: &[&str], place: &str) -> Checked {
    let Some(Setting { name, .. }) =
        settings.iter().find(|setting| !known.iter().any(|word| setting.name.is(word)))
    else {
        return Ok(());
    };
    let (text, options) = (&name.text, known.join(":`, `"));
    let error = diagnostic!(
        TileOption, name.span,
        "`{text}:` is not an option {place}",
        help: "a property of StyleCode goes in braces, as in `{{ {text}: .. }}`",
    );
    let error =
        if known.is_empty() { error } else { error.note(format!("the options here are `{options}:`")) };
    Err(suggesting(error, text, known.iter().copied()).into())
}

impl Checker<'_> {
    pub(super) fn show(&mut self, show: &Show) -> Checked {
        let Some(kind) = KINDS.iter().find(|kind| show.kind.is(kind.name)) else {
            let (text, names) = (&show.kind.text, KINDS.iter().map(|kind| kind.name));
            let all = names.clone().collect::<Vec<_>>().join(", ");
            let error = diagnostic!(
                TileHead, show.kind.span,
                "`{text}` is not a kind of tile",
                help: "the kinds are {all}",
            );
            return Err(suggesting(error, text, names).into());
        };
        self.check_head(kind, show)?;
        // The tile's own groups and filters end with it.
        let scope = self.scope.clone();
        let result = self.only_where(None, |this| {
            let slicing = setting(&show.settings, "slices").map(|option| this.slicing(option)).transpose()?;
            this.with(|around| &mut around.slicing, slicing, |this| this.tile(kind, show))
        });
        self.scope = scope;
        result
    }

    fn check_head(&self, kind: &Kind, show: &Show) -> Checked {
        let Kind { name, takes, .. } = *kind;
        let options = match name {
            "table" => [&["slices", "editable"], FILE_OPTIONS].concat(),
            "upload" => vec!["slices", "editable"],
            _ if kind.shape == Shape::Slices => Vec::new(),
            _ => vec!["slices"],
        };
        check_options(&show.settings, &options, &format!("of `show {name}`"))?;
        match (kind.shape, &show.body) {
            (Shape::Bare, Some(_)) => refuse!(
                TileBody, self.span,
                "`show {name}` takes no `with`",
                help: "its title is all that it shows; `show scalar` shows a value under a title",
            ),
            (_, None) if kind.fewest > 0 => {
                refuse!(
                    TileBody, self.span,
                    "`show {name}` needs `with` and what to show",
                    help: "add `with`, then {takes}",
                )
            }
            _ => Ok(()),
        }
    }

    fn tile(&mut self, kind: &Kind, show: &Show) -> Checked {
        let title = self.tile_text(&show.title, Role::Title)?;
        let mut rules = self.head_rules(&show.words)?;
        let upload =
            setting(&show.settings, "editable").map(|option| self.upload_name(option)).transpose()?;
        let mut layers = match kind.shape {
            Shape::Layers => self.layers(kind, show)?,
            _ => vec![self.layer(kind, show.body.as_deref().unwrap_or_default(), &show.styles, None)?],
        };
        let first = &mut layers[0];
        let own_value = match (kind.name, upload) {
            ("upload", None) => refuse!(
                TileOption, self.span,
                "`show upload` needs `editable:`",
                help: "give it the name of a `read upload`, as in `editable:\"prices\"`",
            ),
            ("upload", name) => name.map(|name| ("upload", name)),
            ("label" | "logo", _) if first.slice.is_some() => Some(("label", title.clone())),
            _ => None,
        };
        let text = |(name, value): (&str, Expr)| {
            Column::new(Expr::text(name, value.span), "text", value.spread(first.table))
        };
        first.columns.extend(own_value.map(text));
        let types: Vec<Type> = first.columns.iter().map(|column| column.values.ty.clone()).collect();
        let files = (kind.name == "table").then(|| self.tile_files(show, &types)).transpose()?;
        let (download, writing) = files.map_or((None, None), |files| (files.download, files.arguments));
        rules.extend(download.map(|name| Rule::new(None, "download", name)));

        let title = fixed_or_rule(title, None, "title", &mut rules);
        first.rules.splice(0..0, rules);
        let (keys, layers) =
            (Argument::Size(first.keys), Argument::list(layers.into_iter().map(Layer::argument)));
        self.operate(
            "show",
            vec![Argument::text(kind.name), Argument::scalar(title), keys, layers],
            None,
            [],
        );
        if let Some(arguments) = writing {
            self.operate("write_tile", arguments, None, []);
        }
        Ok(())
    }

    fn upload_name(&mut self, option: &Setting) -> Checked<Expr> {
        let name = self.expr_in(&option.value, TableId::SCALAR)?;
        self.check_editable(&name)?;
        Ok(name)
    }
}

/// A scalar text stays as it is. One that varies by slice becomes a rule, and leaves an empty text.
fn fixed_or_rule(text: Expr, column: Option<usize>, property: &str, rules: &mut Vec<Rule>) -> Expr {
    if text.is_scalar() {
        return text;
    }
    let empty = Expr::text("", text.span);
    rules.push(Rule::new(column, property, text));
    empty
}
