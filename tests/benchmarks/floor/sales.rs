//! The two workloads that read `sales.csv`.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasherDefault, Hasher};
use std::io::{BufRead, BufReader, Seek, SeekFrom};

use crate::on_all_cores;

#[derive(Default)]
struct Multiply(u64);

impl Hasher for Multiply {
    fn write(&mut self, _: &[u8]) {
        unreachable!("every key is one integer")
    }

    fn write_u128(&mut self, key: u128) {
        let product = u128::from((key >> 64) as u64 ^ 0x9E37_79B9_7F4A_7C15) * u128::from(key as u64 | 1);
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// From a text of up to 16 bytes, packed in an integer.
type BySku<T> = HashMap<u128, T, BuildHasherDefault<Multiply>>;

fn packed(text: &[u8]) -> u128 {
    text.iter().fold(0, |key, &byte| key << 8 | u128::from(byte))
}

/// The digits of a cell as one integer, and the power of ten that its decimals make.
fn digits(cell: &[u8]) -> (u32, u32) {
    let (mut whole, mut scale) = (0, 0);
    for &byte in cell {
        match byte {
            b'0'..=b'9' => (whole, scale) = (whole * 10 + u32::from(byte - b'0'), scale * 10),
            b'.' => scale = 1,
            _ => {}
        }
    }
    (whole, scale.max(1))
}

fn number(cell: &[u8]) -> f64 {
    let (whole, scale) = digits(cell);
    f64::from(whole) / f64::from(scale)
}

/// Each core folds the rows that start in its share of the file.
fn fold_sales<S: Send>(start: impl Fn() -> S + Sync, add: impl Fn(&mut S, [&[u8]; 4]) + Sync) -> Vec<S> {
    let size = fs::metadata("sales.csv").expect("the data is there").len() as usize;
    on_all_cores(size, |share| {
        let mut file = BufReader::with_capacity(1 << 17, File::open("sales.csv").expect("it opens"));
        file.seek(SeekFrom::Start(share.start as u64)).expect("it seeks");
        let (mut state, mut row) = (start(), Vec::new());
        let mut position = share.start + file.skip_until(b'\n').expect("it reads");
        while position <= share.end && position < size {
            row.clear();
            position += file.read_until(b'\n', &mut row).expect("it reads");
            let mut cells = row.split(|&byte| byte == b',');
            add(&mut state, std::array::from_fn(|_| cells.next().unwrap_or_default()));
        }
        state
    })
}

pub fn join() -> Vec<f64> {
    let text = fs::read_to_string("items.csv").expect("the data is there");
    let (mut categories, mut items) = (HashMap::new(), BySku::default());
    for row in text.lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let next = categories.len();
        let category = *categories.entry(cells[1]).or_insert(next);
        items.insert(packed(cells[0].as_bytes()), (category, number(cells[2].as_bytes())));
    }
    let shares = fold_sales(
        || vec![0.0; categories.len()],
        |margins, [sku, date, qty, price]| {
            let qty = number(qty);
            if date >= &b"2023-03-01"[..] && qty > 2.0 {
                let (category, cost) = items[&packed(sku)];
                margins[category] += qty * (number(price) - cost);
            }
        },
    );
    let margins =
        (0..categories.len()).map(|category| shares.iter().map(|share| share[category]).sum::<f64>());
    vec![categories.len() as f64, margins.clone().sum(), margins.fold(f64::MIN, f64::max)]
}

pub fn reorder() -> Vec<f64> {
    let shares =
        fold_sales(<(BySku<u32>, Vec<(u32, u32, f64)>)>::default, |(codes, rows), [sku, date, qty, _]| {
            let next = codes.len() as u32;
            rows.push((*codes.entry(packed(sku)).or_insert(next), digits(date).0, number(qty)));
        });
    let (mut stocks, mut lost, mut latest) = (BySku::default(), 0.0, 0);
    for (codes, rows) in shares {
        let mut local = vec![0.0; codes.len()];
        codes.iter().for_each(|(sku, &code)| local[code as usize] = *stocks.get(sku).unwrap_or(&100.0));
        for (code, date, qty) in rows {
            assert!(std::mem::replace(&mut latest, date) <= date, "the lines are in date order");
            let stock = &mut local[code as usize];
            let sold = qty.min(*stock);
            *stock += if *stock - sold < 10.0 { 80.0 - sold } else { -sold };
            lost += qty - sold;
        }
        stocks.extend(codes.iter().map(|(&sku, &code)| (sku, local[code as usize])));
    }
    vec![lost]
}
