//! What a script lets its user give: the fields of its form, and its uploads.

use super::request::Kind;
use super::spelling;
use crate::host::Options;
use crate::value::{Column, Text};

#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub fields: &'static [(&'static str, Kind)],
    pub uploads: &'static [&'static str],
}

impl Form {
    /// The value of each field, or else what is wrong with the flags.
    pub fn values(&self, options: &Options) -> Result<Vec<Column>, String> {
        let fields: Vec<&str> = self.fields.iter().map(|field| field.0).collect();
        options.set.iter().try_for_each(|(name, _)| known("set", name, "form field", &fields))?;
        options.uploads.iter().try_for_each(|(name, _)| known("upload", name, "upload", self.uploads))?;
        let value = |&(name, kind): &(&str, Kind)| match options
            .set
            .iter()
            .find(|(given, _)| given.eq_ignore_ascii_case(name))
        {
            None => Ok(super::Values::defaults(kind, 1).view().to_column()),
            Some((_, text)) => parse(kind, text)
                .ok_or_else(|| format!("`--set {name}=` takes {}, not `{text}`", example(kind))),
        };
        self.fields.iter().map(value).collect()
    }
}

fn known(flag: &str, name: &str, what: &str, names: &[&str]) -> Result<(), String> {
    match names {
        _ if names.iter().any(|known| known.eq_ignore_ascii_case(name)) => Ok(()),
        [] => Err(format!("`--{flag}` names `{name}`, and the script has no {what}")),
        _ => Err(format!("the script has no {what} `{name}`; it has `{}`", names.join("`, `"))),
    }
}

/// Only the clean spellings: one value gives no evidence for choosing among the others.
fn parse(kind: Kind, text: &str) -> Option<Column> {
    let cell = text.trim();
    Some(match kind {
        Kind::Number => Column::Number(vec![cell.parse().ok().filter(|number: &f64| number.is_finite())?]),
        Kind::Boolean => Column::Boolean(vec![spelling::boolean(cell.as_bytes())?]),
        Kind::Date => Column::Date(vec![spelling::dates(cell)[0].filter(|date| date.to_string() == cell)?]),
        Kind::Week => Column::Week(vec![spelling::week(cell)?]),
        Kind::Month => Column::Month(vec![spelling::month(cell)?]),
        _ => Column::Text(vec![Text::from(text)]),
    })
}

fn example(kind: Kind) -> &'static str {
    match kind {
        Kind::Number => "a number such as 1250.5",
        Kind::Boolean => "`true` or `false`",
        Kind::Date => "a date such as 2026-01-31",
        Kind::Week => "a week such as 2026-W05",
        _ => "a month such as 2026-01",
    }
}
