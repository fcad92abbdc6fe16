//! Numbers as their StyleCode words them.

use super::{Tile, Value};
use crate::value::number_text;

const DEFAULT_PRECISION: usize = 2;
const MAX_PRECISION: usize = 15;

impl Tile {
    /// The text of a cell. A number keeps all its digits unless a style says how to show it.
    pub(super) fn styled(&self, row: usize, column: usize) -> String {
        match self.get(row, column) {
            Some(Value::Number(number)) if column >= self.keys_and_items().1.start => {
                self.styled_number(number, row, column)
            }
            Some(value) => value.to_string(),
            None => String::new(),
        }
    }

    pub(super) fn styled_number(&self, number: f64, row: usize, column: usize) -> String {
        let setting = |property| self.setting(row, column, property);
        let digits = |property| setting(property)?.parse::<usize>().ok().map(|n| n.min(MAX_PRECISION));
        let (unit, most, fewest) = (setting("unit"), digits("precision"), digits("minprecision"));
        if unit.is_none() && most.is_none() && fewest.is_none() {
            return number_text(number);
        }
        let (unit, fewest) = (unit.unwrap_or_default(), fewest.unwrap_or(0));
        let scaled = if unit.trim() == "%" { number * 100.0 } else { number };
        let digits = decimals(scaled.abs(), fewest, most.unwrap_or(DEFAULT_PRECISION).max(fewest));
        let sign = if scaled < 0.0 && digits.contains(|c| matches!(c, '1'..='9')) { "-" } else { "" };
        let before = match setting("unitposition").map(|side| side.to_lowercase()).as_deref() {
            Some("left") => true,
            Some("right") => false,
            _ => matches!(unit.trim(), "$" | "£"),
        };
        if before { format!("{sign}{unit}{digits}") } else { format!("{sign}{digits}{unit}") }
    }
}

/// Halves round away from zero, as they do on the page.
fn decimals(number: f64, fewest: usize, most: usize) -> String {
    let scale = 10f64.powi(most as i32);
    let exact = number_text(number * scale).parse::<f64>().ok().filter(|scaled| *scaled < 1e15);
    let mut text = format!("{:.most$}", exact.map_or(number, |scaled| scaled.round() / scale));
    let zeros = text.len() - text.trim_end_matches('0').len();
    text.truncate(text.len() - zeros.min(most - fewest));
    text.trim_end_matches('.').to_owned()
}
