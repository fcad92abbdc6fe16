//! The printed forms of tiles.

use super::*;
use crate::value::{Array, Date, Month, Week};

fn column(name: &str, ty: &'static str, values: Column) -> TileColumn {
    TileColumn { name: name.to_owned(), ty, values }
}

fn numbers(name: &str, values: &[f64]) -> TileColumn {
    column(name, "number", Column::Number(values.to_vec()))
}

fn texts(name: &str, values: &[&str]) -> TileColumn {
    column(name, "text", Column::Text(values.iter().map(|&text| text.into()).collect()))
}

fn json(tiles: &[Tile]) -> String {
    let mut out = Vec::new();
    write_json(&mut out, tiles).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn wide_and_combining_characters_align() {
    let columns = vec![texts("City", &["東京都", "Cre\u{301}cy"]), numbers("Qty", &[1250.5, 0.1 + 0.2])];
    let lines = ["Stock", "City       Qty", "------  ------", "東京都  1250.5", "Cre\u{301}cy      0.3"];
    assert_eq!(Tile::new("table", "Stock", columns).to_string(), lines.join("\n"));
}

#[test]
fn no_kind_lets_a_control_character_through() {
    let hostile = "a\u{1b}[2J\u{9b}\r\u{7}\u{202e}b";
    for kind in ["table", "scalar", "summary", "label", "markdown"] {
        let shown = Tile::new(kind, hostile, vec![texts(hostile, &[hostile])]).to_string();
        assert!(shown.contains(r"a\u{1b}[2J\u{9b}\r\u{7}\u{202e}b"), "{shown}");
        assert!(shown.chars().all(|c| c == '\n' || matches!(c, ' '..='~')), "{shown:?}");
    }
}

#[test]
fn what_is_cut_is_announced() {
    let values: Vec<f64> = (1..=51).map(f64::from).collect();
    let long = Tile::new("table", "", vec![numbers("N", &values)]).to_string();
    assert!(long.contains("\n30\n …\n42\n"), "{long}");
    assert!(long.ends_with("\n51\n(40 of 51 rows shown; `--format json` prints them all)"), "{long}");
    assert_eq!(Tile::new("table", "", vec![numbers("N", &values[..50])]).to_string().lines().count(), 52);

    let wide = Tile::new("table", "", vec![texts("T", &[&"é".repeat(81)])]).to_string();
    assert!(wide.contains(&format!("\n{}…\n(cells cut at 80", "é".repeat(80))), "{wide}");
    assert_eq!(Tile::new("table", "", vec![numbers("N", &[])]).to_string(), "N\n-\n(no rows)");
}

#[test]
fn tiles_of_one_row_are_not_tables() {
    assert_eq!(Tile::new("scalar", "Total", vec![numbers("x", &[3.0])]).to_string(), "Total: 3");
    assert_eq!(Tile::new("label", "Hello", Vec::new()).to_string(), "Hello");
    assert_eq!(Tile::new("markdown", "", vec![texts("m", &["# A\r\n\nb"])]).to_string(), "# A\n\nb");
    let summary = Tile::new("summary", "Shop", vec![numbers("Items", &[12.0]), texts("Id", &["north"])]);
    assert_eq!(summary.to_string(), "Shop\n  Items  12\n  Id     north");
}

#[test]
fn json_keeps_every_digit_and_escapes_text() {
    let columns = vec![
        numbers("N", &[0.1 + 0.2, -0.0, 1e300, -2.5e-9]),
        texts("a\"b", &["\\", "\n\t", "\u{1b}\u{9b}", "é😀"]),
    ];
    let expected = concat!(
        r#"{"tiles": [
  {"kind": "table", "title": "t", "#,
        r#""columns": [{"name": "N", "type": "number"}, {"name": "a\"b", "type": "text"}], "rows": [
    [0.30000000000000004, "\\"],
    [0, "\n\t"],
    [1e300, "\u001b\u009b"],
    [-2.5e-9, "é😀"]]}]}
"#
    );
    assert_eq!(json(&[Tile::new("table", "t", columns)]), expected);
    assert_eq!(json(&[]), "{\"tiles\": []}\n");
}

#[test]
fn calendar_values_and_arrays_have_their_own_forms() {
    let columns = vec![
        column("d", "date", Column::Date(vec![Date(31)])),
        column("w", "week", Column::Week(vec![Week(1)])),
        column("m", "month", Column::Month(vec![Month(12)])),
        column("a", "array", Column::Numbers(vec![Array::default()])),
    ];
    let printed = json(&[Tile::new("summary", "", columns)]);
    assert!(
        printed.contains(r#"["2001-02-01", "2001-W02", "2002-01", {"low": 1, "items": []}]"#),
        "{printed}"
    );
    let array = Value::Array { low: 0, items: vec![Value::Text("x"), Value::Text("y")] };
    assert_eq!(array.to_string(), "[0: x, y]");
}

#[test]
fn cells_are_read_by_position() {
    let tile = Tile::new("table", "", vec![numbers("N", &[1.0, 2.0]), texts("T", &["a", "b"])]);
    assert_eq!(tile.get(1, 1), Some(Value::Text("b")));
    assert_eq!((tile.get(2, 0), tile.get(0, 2)), (None, None));
}

fn styled(mut tile: Tile, rules: &[(Option<usize>, &str, &str, &str)]) -> Tile {
    let rule = |&(column, part, property, value): &(_, &str, &str, &str)| Rule {
        column,
        part: part.into(),
        property: property.into(),
        value: Setting::Fixed(value.into()),
    };
    tile.look.rules = rules.iter().map(rule).collect();
    tile
}

#[test]
fn numbers_follow_the_innermost_style() {
    let columns = ["a", "b", "c", "d"].map(|name| numbers(name, &[-1.005]));
    let rules = [
        (Some(0), "", "unit", "$"),
        (Some(1), "value", "unit", "%"),
        (Some(1), "", "unit", "outer"),
        (Some(2), "", "minprecision", "4"),
        (Some(3), "", "precision", "0"),
        (Some(3), "title", "unit", "elsewhere"),
        (None, "", "unit", " kg"),
    ];
    let shown = styled(Tile::new("summary", "", columns.into()), &rules).to_string();
    assert_eq!(shown, "  a  -$1.01\n  b  -100.5%\n  c  -1.0050 kg\n  d  -1 kg");
}

#[test]
fn charts_are_sketched() {
    let chart = |kind, keys, columns| {
        let mut tile = Tile::new(kind, "", columns);
        tile.look.keys = keys;
        tile.to_string()
    };
    let bars = chart("barchart", 1, vec![texts("K", &["a", "b", "c"]), numbers("N", &[30.0, 1.5, -2.0])]);
    assert_eq!(bars, format!("K    N\na   30  {}\nb  1.5  █▌\nc   -2  ░░", "█".repeat(30)));
    let days = column("date", "date", Column::Date(vec![Date(0), Date(1), Date(2)]));
    let line = chart("linechart", 1, vec![days, numbers("N", &[0.0, 8.0, 4.0])]);
    assert_eq!(line, "N  ▁█▅  0 to 8\n(2001-01-01 to 2001-01-03)");
    assert!(chart("histogram", 0, vec![numbers("N", &[1.0, 3.0, 3.0])]).contains("\n2  0\n3  2  ██"));
    let dots = chart("scatter", 0, vec![numbers("X", &[1.0, 2.0]), numbers("Y", &[5.0, 7.0])]);
    assert!(dots.starts_with(&format!("7  │{}•\n", " ".repeat(59))) && dots.contains("\n5  │•\n"), "{dots}");
}
