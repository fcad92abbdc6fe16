//! A faulty file names the place and the cause, and `unsafe` counts what it excuses.

use super::*;

#[test]
fn a_fault_names_its_physical_line() {
    let top = format!("Title\n\nSku,Qty,Day\n{}", "\"two\r\nlines\",1,2024-01-01\r\n\n".repeat(300));
    for (line, cause) in [
        ("a,n/a,2024-01-01", ", column 'Qty': 'n/a' is not a number"),
        ("a,\x1B[2J,2024-01-01", ", column 'Qty': '\\u{1b}[2J' is not a number"),
        ("a,1,2023-02-30", ", column 'Day': '2023-02-30' is not a date"),
        ("a,1", ", column 'Day': the cell is empty"),
        ("a,1,2024-01-01,x", ": the line has 4 cells, and the header has 3"),
        ("\"a\"b,1,2024-01-01", ": text follows the quote"),
        ("\"a,1,2024-01-01", ": a quote is left open"),
    ] {
        let content = format!("{top}{line}\n{}", "z,1,2024-01-01\n".repeat(100));
        assert_holds(shown(load(content, fields(&[SKU, QTY, DAY]))), &[&format!("/in.csv, line 904{cause}")]);
    }
}

#[test]
fn a_column_must_be_there_once() {
    assert_holds(
        shown(load("Sku,Amount\na,1", fields(&[SKU, QTY]))),
        &["no column 'Qty'", "'Sku', 'Amount'"],
    );
    assert_holds(shown(load("", fields(&[SKU]))), &["empty"]);
    assert_holds(shown(load("qty,QTY\n1,2", fields(&[QTY]))), &["columns 1 and 2 both match"]);
    assert_eq!(shown(load("qty,Qty,Day\n1,2,x", fields(&[QTY, Field { wanted: false, ..DAY }]))), "2");
}

#[test]
fn unsafe_takes_defaults_or_drops_lines() {
    let content = "Sku,Qty,Day\na,x,2024-01-01\nb,,2024-01-02\nc,1,never\nd,1,2024-01-04,5\n";
    let loaded =
        load(content, Read { is_unsafe: true, ..fields(&[SKU, QTY, Field { is_key: true, ..DAY }]) })
            .unwrap();
    let counts = Counts { raw_lines: 4, bad_lines: 2, bad_numbers: 1, bad_dates: 1, missing_values: 1 };
    assert_eq!(
        (loaded.files[0].counts, loaded.files[0].lines.clone(), loaded.warnings.len()),
        (counts, 0..2, 4)
    );
    assert_eq!(
        loaded.columns[0],
        Some(Values::Coded { distinct: vec!["a".into(), "b".into()], codes: vec![0, 1] })
    );
    assert_eq!(shown(Ok(loaded)), "a|0|2024-01-01 / b|0|2024-01-02");
}

#[test]
fn limits_and_damage() {
    assert_holds(
        shown(load(format!("Sku\n{}", "x".repeat((1 << 20) + 1)), fields(&[SKU]))),
        &["line 2", "1 MiB"],
    );
    assert_holds(
        shown(load("Sku\na", Read { path: "/in.csv.gz", ..fields(&[SKU]) })),
        &["/in.csv.gz", "cannot be read"],
    );
    assert_holds(
        shown(load("Sku\na", Read { path: "/in.dat", ..fields(&[SKU]) })),
        &["/in.dat", "format is unknown"],
    );
}

#[test]
fn random_bytes_never_panic() {
    let mut random = fastrand::Rng::with_seed(7);
    let pieces: [&[u8]; 14] = [
        b"Sku",
        b"Qty",
        b",",
        b";",
        b"\"",
        b"\n",
        b"\r",
        b" ",
        b"1",
        b".",
        b"\xFF",
        b"\0",
        b"\xC2\xA7",
        b"sep=",
    ];
    let loaded = (0..1500).filter(|_| {
        let content: Vec<_> =
            (0..random.usize(..120)).flat_map(|_| random.choice(pieces).unwrap()).copied().collect();
        let optional = [SKU, QTY].map(|field| Field { optional: true, ..field });
        load(content, Read { is_unsafe: true, ..fields(&optional) }).map(|loaded| shown(Ok(loaded))).is_ok()
    });
    assert!(loaded.count() > 500);
}
