//! What is written reads back the same, in every format and at any thread count.

use fastrand::Rng;

use super::*;
use crate::value::{Column, Text};
use crate::{Date, Month, Week};

fn random_column(random: &mut Rng, kind: Kind, lines: usize) -> Column {
    let alphabet: Vec<_> = "ab0=é😀 ,;\t\"\n".chars().collect();
    let text = |random: &mut Rng| {
        (0..random.usize(..24)).map(|_| alphabet[random.usize(..alphabet.len())]).collect::<Text>()
    };
    let number = |random: &mut Rng| {
        let digits = 10i64.pow(random.u32(1..15));
        format!("{}e{}", random.i64(-digits..digits), random.i32(-12..4)).parse::<f64>().unwrap()
    };
    match kind {
        Kind::Text => Column::Text((0..lines).map(|_| text(random)).collect()),
        Kind::Number => Column::Number((0..lines).map(|_| number(random)).collect()),
        Kind::Date => Column::Date((0..lines).map(|_| Date(random.i32(Date::MIN.0..=Date::MAX.0))).collect()),
        Kind::Week => Column::Week((0..lines).map(|_| Week(random.i32(Week::MIN.0..=Week::MAX.0))).collect()),
        Kind::Month => {
            Column::Month((0..lines).map(|_| Month(random.i32(Month::MIN.0..=Month::MAX.0))).collect())
        }
        _ => Column::Boolean((0..lines).map(|_| random.bool()).collect()),
    }
}

fn round_trips(path: &str, seeds: u64) {
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let kinds =
            [Kind::Text, Kind::Text, Kind::Number, Kind::Date, Kind::Week, Kind::Month, Kind::Boolean];
        let names = &["A", "B, \"b\"", "C", "D"][..random.usize(1..=4)];
        let mut declared: Vec<_> =
            names.iter().map(|name| Field::new(name, random.choice(kinds).unwrap())).collect();
        if path.ends_with("xlsx") {
            // A row of blank texts is no line in a sheet.
            declared.push(QTY);
        }
        let lines = random.usize(..200);
        let columns: Vec<_> =
            declared.iter().map(|field| random_column(&mut random, field.kind, lines)).collect();
        let views: Vec<_> = declared
            .iter()
            .zip(&columns)
            .map(|(field, column)| (field.header, plain(column.as_slice())))
            .collect();
        let separator = random.choice([None, Some(";"), Some("§"), Some("-")]).unwrap();
        let (number, date) = random.choice([(None, None), (Some("1.000,0"), Some("d MMMM, yyyy"))]).unwrap();
        let style = Style { number, date, quotes: Some(random.u8(..4) == 0), ..Style::default() };
        let [one, three] = pools.each_ref().map(|pool| {
            pool.install(|| {
                let (data, mut outputs) = (folder(&[]), Outputs::default());
                outputs
                    .write(
                        data.path(),
                        path,
                        &WriteOptions { separator, style, ..WriteOptions::default() },
                        lines,
                        &views,
                    )
                    .unwrap();
                outputs.commit().unwrap();
                // Other formats store numbers and dates as such.
                let options = Options { separator, number, date, ..Options::default() };
                let options = if features_for(path).is_empty() { options } else { Options::default() };
                let loaded = read(data.path(), &Read { path, options, ..fields(&declared) });
                (
                    fs::read(data.path().join(path)).unwrap(),
                    loaded.unwrap_or_else(|failure| panic!("{seed}: {failure}")).columns,
                )
            })
        });
        assert!(one == three, "seed {seed} depends on the threads");
        let loaded: Vec<_> = one.1.iter().flatten().map(|values| values.view().to_column()).collect();
        assert_eq!(loaded, columns, "seed {seed}");
    }
}

#[test]
#[cfg(feature = "xlsx")]
fn workbooks() {
    round_trips("t.xlsx", 20);
}

#[test]
#[cfg(feature = "parquet")]
fn parquet() {
    round_trips("t.parquet", 40);
}

#[test]
fn flat_text() {
    round_trips("t.csv", 150);
    round_trips("t.tsv.gz", 20);
}
