//! Replays stock movements that a Rust program holds. Run it with `cargo run --example replay`.

use envision_macros::envision;
use envision_runtime::Error;

/// The stock after each movement, which never goes under zero, and the highest that it reached.
fn replay(skus: &[&str], moves: &[f64], opening: f64) -> Result<(Vec<f64>, f64), Error> {
    envision! {
        input table Moves with
          Sku : text = #skus
          Qty : number = #moves
        input start : number = #opening

        def process level(qty : number; first : number) with
          keep stock = first
          stock = max(0, stock + qty)
          return stock

        Moves.Stock = level(Moves.Qty; start) by Moves.Sku scan auto
        return (Moves.Stock, max(Moves.Stock))
    }
}

fn main() -> Result<(), Error> {
    let skus = ["bolt", "nut", "bolt", "nut", "bolt"];
    let (stock, peak) = replay(&skus, &[5.0, -12.0, -3.0, 4.0, 8.0], 10.0)?;

    let report = envision! {
        input table Moves with
          Sku : text = #skus
          Stock : number = #stock
        input peak : number = #peak

        show table r"Stock, which peaked at \{peak}" with Moves.Sku, Moves.Stock
    }?;
    print!("{report}");
    Ok(())
}

#[test]
fn each_sku_has_a_stock_of_its_own() {
    assert_eq!(
        replay(&["a", "b", "a", "b"], &[5.0, -12.0, -3.0, 4.0], 10.0),
        Ok((vec![15.0, 0.0, 12.0, 4.0], 15.0))
    );
    assert_eq!(main(), Ok(()));
}
