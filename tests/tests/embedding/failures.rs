//! A run that fails gives an `Err`, which names the Rust file and line.

use envision_macros::envision;
use envision_runtime::Error;

fn totals(skus: &[&str], sold: &[&str], quantities: &[f64]) -> Result<Vec<f64>, Error> {
    envision! {
        input table Items[sku] max 3 min 1 with
          Sku : text = #skus
        input table Sales expect [sku] with
          Sku : text = #sold
          Qty : number = #quantities
        Items.Total = sum(Sales.Qty)
        return Items.Total
    }
}

#[test]
fn bad_inputs_are_refused_in_plain_words() {
    let long = "x".repeat((1 << 20) + 1);
    for (result, words) in [
        (totals(&["a"], &["a", "a"], &[1.0]), "`Sku` has 2 and `Qty` has 1"),
        (totals(&["a"], &["a", "a"], &[1.0, f64::NAN]), "`Sales.Qty` at index 1 is NaN"),
        (totals(&["a", "a"], &[], &[]), "duplicate value 'a'"),
        (totals(&["a"], &["b"], &[1.0]), "not found in dimension 'sku'"),
        (totals(&["a", "b", "c", "d"], &[], &[]), "over its maximum of 3"),
        (totals(&[], &[], &[]), "under its minimum of 1"),
        (totals(&["a", &long], &[], &[]), "`Items.Sku` at index 1 is over the limit"),
    ] {
        let error = result.unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn a_failure_names_its_place_in_every_spelling() {
    let (divisors, here) = ([1.0, 0.0], line!());
    let tokens = envision! {
        input table T with X : number = #divisors

        return 1 / T.X
    };
    let string = envision!(
        "
        input table T with X : number = #divisors
        return 1 / T.X
        "
    );
    for (error, line) in [(tokens.unwrap_err(), here + 4), (string.unwrap_err(), here + 9)] {
        assert_eq!((error.file(), error.line()), (file!(), line));
        let shown = error.to_string();
        assert!(shown.contains("| return 1 / T.X") && shown.contains("on line 2 of table `T`"), "{shown}");
    }
}
