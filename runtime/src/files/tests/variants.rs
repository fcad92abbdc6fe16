//! A file as people save it gives the table of its clean twin.

use super::*;

const TABLE: &str = "é1|1250.5|2024-04-25 / b|-3|2024-04-03";
const CLEAN: &str = "Sku,Qty,Day\né1,1250.5,2024-04-25\nb,-3,2024-04-03\n";

#[test]
fn layouts_and_spellings() {
    for content in [
        CLEAN,
        "\u{FEFF}Sku,Qty,Day\r\né1,1250.5,2024-04-25\rb,-3,2024-04-03",
        "sep=§\nSku§Qty§Day\né1§1250.5§2024-04-25\nb§-3§2024-04-03\n\x1A",
        "Stock, by site\n\n;;\n s K_u ;QTY;day;\né1;1.250,5;25/04/2024;;\n;;\n \nb;−3;3/4/24\n",
        "Day\tNote\tQty\tSku\n04/25/2024 2:05 PM\t5\" nail\t1 250.5\té1\n04/03/2024\t\t -3 \tb\n",
        "\"Sku\"|\"Qty\"|\"Day\"\n\"é1\"|\"1,250.5\"|\"April 25, 2024\"\n\"b\" |\"-3e0\"|\"3.4.2024\"\n",
    ] {
        assert_eq!(shown(load(content, fields(&[SKU, QTY, DAY]))), TABLE, "{content}");
    }
}

#[test]
fn encodings() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect()
    };
    let latin1: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    let wide = ["", "\u{FEFF}"].map(|mark| [utf16(mark, u16::to_le_bytes), utf16(mark, u16::to_be_bytes)]);
    for content in wide.as_flattened().iter().chain([&latin1]) {
        assert_eq!(shown(load(content, fields(&[SKU, QTY, DAY]))), TABLE);
    }
    let with = |encoding| Read {
        options: Options { encoding: Some(encoding), ..Options::default() },
        ..fields(&[SKU])
    };
    assert_eq!(["Windows-1250", "IBM865"].map(|name| shown(load(b"Sku\n\x9D", with(name)))), ["ť", "Ø"]);
    assert_holds(load(&latin1, fields(&[SKU])).unwrap().warnings.concat(), &["line 2", "Windows-1252"]);
    assert_holds(shown(load(&latin1, with("utf-8"))), &["line 2", "encoding:"]);
}

#[test]
fn evidence_on_the_last_line_decides_for_the_first() {
    let content = [
        format!("Sku,Qty,Day\n{}", "Ã©,2.500,03/04/2021\n".repeat(2000)).as_bytes(),
        b"x,\"1,5\",04/25/2021",
    ]
    .concat();
    assert_holds(shown(load(&content, fields(&[QTY, DAY]))), &["2500|2021-03-04 / 1.5|2021-04-25"]);
    assert!(shown(load([&content[..], b"\n\x80"].concat(), fields(&[SKU]))).ends_with("ÃƒÂ© / x / €"));
}

#[test]
fn a_tie_is_settled_by_the_other_files_or_refused() {
    let data = folder(&[("a.csv", "Day\n03/04/2021"), ("b.csv", "Day\n04/25/2021")]);
    assert_eq!(
        shown(read(data.path(), &Read { path: "*.csv", ..fields(&[DAY]) })),
        "2021-03-04 / 2021-04-25"
    );
    let alone = shown(read(data.path(), &Read { path: "a.csv", ..fields(&[DAY]) }));
    assert_holds(
        alone,
        &["/a.csv, line 2, column 'Day'", "ambiguous", "date:\"dd/MM/yyyy\" or date:\"MM/dd/yyyy\""],
    );
    assert_eq!(shown(load("Qty\n1.234\n7", fields(&[QTY]))), "1.234 / 7");
    for content in ["Qty\n7\n1,234", "Qty;A\n7\n1.234", "Qty\n7\n1.5\n2,5"] {
        assert_holds(shown(load(content, fields(&[QTY]))), &["line 3", "ambiguous", "number:"]);
    }
}

#[test]
fn options_turn_detection_off() {
    let options = Options {
        skip: 2,
        headers: Some("Sku,Qty,Day"),
        separator: Some(";"),
        quotes: true,
        number: Some(","),
        date: Some("MMddyy"),
        ..Options::default()
    };
    let loaded = load("\"title\nold\n\"a;1.234;030421\n", Read { options, ..fields(&[SKU, QTY, DAY]) });
    assert_eq!(shown(loaded), "\"a|1234|2021-03-04");
}

#[test]
fn columns_that_multiply_lines() {
    let split = [SKU, Field { split: Some("+"), ..QTY }, Field { optional: true, ..DAY }];
    assert_eq!(
        shown(load("Sku,Qty\na,1+2\nb,", fields(&split))),
        "a|1|2001-01-01 / a|2|2001-01-01 / b|0|2001-01-01"
    );
    let turns = [SKU, Field { sources: &[Header::Position(3), Header::Name("Jan")], is_key: true, ..QTY }];
    let loaded = load("Sku,Jan,Feb\na,1,2\nb,x,4", Read { is_unsafe: true, ..fields(&turns) });
    assert_eq!(shown(loaded), "a|2 / a|1 / b|4");
}
