//! What a page holds. What it draws is tested in a browser, by `tests/browser`.

use super::*;
use crate::tile::{Board, Look, Rule, Setting, SliceName, TileColumn};
use crate::value::Column;

fn page(tiles: &[Tile]) -> String {
    let mut out = Vec::new();
    write_page(&mut out, Page { title: "</title>", data_folder: "." }, tiles).unwrap();
    String::from_utf8(out).unwrap()
}

fn counting(kind: &str, rows: u32) -> Tile {
    let values = Column::Number((1..=rows).map(f64::from).collect());
    Tile::new(kind, "", vec![TileColumn { name: "N".into(), ty: "number", values }])
}

#[test]
fn no_text_can_open_or_close_an_element() {
    let tile = |text: &str| {
        let column = TileColumn { name: text.into(), ty: "text", values: Column::Text(vec![text.into()]) };
        let mut tile = Tile::new("table", text, vec![column]);
        let value = Setting::Fixed(text.into());
        tile.look.rules.push(Rule { column: None, part: String::new(), property: "href".into(), value });
        page(&[tile])
    };
    assert_eq!(tile("</script><!--<script>").matches('<').count(), tile("a").matches('<').count());
    assert!(tile("a").contains(r#""\u003c/title>""#));
}

#[test]
fn a_library_comes_with_its_licence_and_only_when_it_is_used() {
    assert!(!page(&[counting("table", 1)]).contains("Permission is hereby granted"));
    assert!(
        page(&[counting("histogram", 1)]).contains("Chart.js Contributors\n\nPermission is hereby granted")
    );
    // In an element's text, these would change where the element ends.
    for text in [CHARTS.code, CHARTS.licences, MARKDOWN.code, MARKDOWN.licences].iter().chain(&SCRIPTS) {
        assert!(!text.to_lowercase().contains("<script") && !text.to_lowercase().contains("</script"));
    }
}

#[test]
fn a_long_tile_is_cut_and_its_length_is_kept() {
    for (kind, kept) in [("table", 10_000), ("plot", 10_000), ("treemap", 999), ("histogram", 1)] {
        let html = page(&[counting(kind, 100_000)]);
        assert!(
            html.len() < 400_000 && html.contains(&format!("\"end\": {kept}, \"total\": 100000")),
            "{kind}"
        );
    }
    assert!(page(&[counting("plot", 100_000)]).contains(" 100000]"), "a curve keeps its last point");
    assert!(page(&[counting("piechart", 14)]).contains("\"rest\": 6}"), "the three smallest are merged");
}

#[test]
fn slices_are_kept_while_there_is_room() {
    let mut tile = counting("table", 1_100_000);
    tile.columns.push(tile.columns[0].clone());
    let board = Board { rules: Vec::new(), slices: vec![SliceName::default(); 110] }.into();
    tile.look = Look { starts: (0..=110).map(|slice| slice * 10_000).collect(), board, ..Look::default() };
    let html = page(&[tile]);
    assert!(html.contains("\"sliceCount\": 110") && html.matches("\"total\": 10000").count() == 100);
}
