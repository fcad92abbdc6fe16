//! The comments by which a script says what it expects.

use serde_json::Value;

use crate::Verdict;

pub const ERROR_MARK: &str = "//~ ERROR";

#[derive(Debug, Default)]
pub struct Marks {
    /// The line that the first error covers, and its code.
    pub error: Option<(u32, String)>,
    /// Words of the failure that ends the run.
    pub failure: Option<String>,
    /// The rows of each tile.
    pub tiles: Vec<Value>,
    /// The data folder, from the script's own.
    pub data: Option<String>,
}

impl Marks {
    pub fn of(script: &str) -> Verdict<Marks> {
        let mut marks = Marks::default();
        for (line, number) in script.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..) {
            if let Some((_, code)) = line.split_once(ERROR_MARK) {
                marks.error.get_or_insert((number, code.trim().to_owned()));
            } else if let Some(rows) = line.strip_prefix("//>") {
                marks
                    .tiles
                    .push(serde_json::from_str(rows).map_err(|cause| format!("line {number}: {cause}"))?);
            } else if let Some(words) = line.strip_prefix("//! fails:") {
                marks.failure = Some(words.trim().to_lowercase());
            } else if let Some(path) = line.strip_prefix("//@ data:") {
                marks.data = Some(path.trim().to_owned());
            } else if ["//~", "//!", "//@"].iter().any(|start| line.starts_with(start)) {
                return Err(format!("line {number} is not a known mark"));
            }
        }
        Ok(marks)
    }

    /// Compares the marks with the output of `run --format json`.
    pub fn compare_tiles(&self, printed: &[u8]) -> Verdict {
        let printed: Value = serde_json::from_slice(printed).map_err(|cause| format!("bad JSON: {cause}"))?;
        let tiles = printed["tiles"].as_array().ok_or("the JSON has no tiles")?;
        if tiles.len() != self.tiles.len() {
            return Err(format!("{} tiles, expected {}", tiles.len(), self.tiles.len()));
        }
        for ((wanted, tile), number) in self.tiles.iter().zip(tiles).zip(1..) {
            if !agree(wanted, &tile["rows"]) {
                return Err(format!("tile {number}:\nexpected {wanted}\n     got {}", tile["rows"]));
            }
        }
        Ok(())
    }
}

/// Equality, with numbers to within a millionth, relative or absolute.
fn agree(wanted: &Value, got: &Value) -> bool {
    match (wanted, got) {
        (Value::Number(a), Value::Number(b)) => {
            let close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-6 * a.abs().max(b.abs()).max(1.0);
            a.as_f64().zip(b.as_f64()).is_some_and(close)
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| agree(a, b)))
        }
        _ => wanted == got,
    }
}
