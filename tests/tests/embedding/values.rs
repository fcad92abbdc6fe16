//! What goes into a script, and what comes back.

use envision_macros::envision;
use envision_runtime::{Date, Error, Month, Value};

fn date(month: u32, day: u32) -> Date {
    Date::new(2026, month, day).unwrap()
}

#[test]
fn every_type_goes_in_and_comes_back() -> Result<(), Error> {
    let (names, flags, days) =
        (vec![String::from("é"), String::from("b")], [true, false], &[date(1, 31), date(2, 28)]);
    let (suffix, shift) = ("!", &1.0);
    let (names, flags, days, month) = envision! {
        input table T with
          Name : text = #names
          Flag : boolean = #flags
          When : date = #days
        input suffix : text = #suffix
        input shift : number = #shift
        input since : month = #(date(3, 9).month())
        return (concat(T.Name, suffix), not T.Flag, T.When + shift, since + 1)
    }?;
    assert_eq!(names, ["é!", "b!"]);
    assert_eq!(
        (flags, days, Some(month)),
        (vec![false, true], vec![date(2, 1), date(3, 1)], Month::new(2026, 4))
    );
    Ok(())
}

#[test]
fn enums_are_labels_and_arrays_are_vecs() {
    let result = envision! {
        table enum Mode = "air", "sea"
        input table T with
          Way : enum Mode = #(["sea", "air", "sea"])
          Site : table enum Sites = #(["b", "a", "b"])
        return (T.Way, Sites.Label, array[1: 4, 5], flag(3))
    };
    let texts = |texts: &[&str]| texts.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(result, Ok((texts(&["sea", "air", "sea"]), texts(&["a", "b"]), vec![4.0, 5.0], 8)));
}

#[test]
fn dimensions_link_inputs_as_they_link_files() {
    let (skus, prices) = (["nut", "bolt", "pin"], [2.0, 3.0, 5.0]);
    let (sold, quantities) = (["bolt", "nut", "bolt"], [1.0, 10.0, 100.0]);
    let revenue = envision! {
        input table Items[sku] with
          Sku : text = #skus
          Price : number = #prices
        input table Sales expect [sku] with
          Sku : text = #sold
          Qty : number = #quantities
        Items.Revenue = sum(Sales.Qty * Items.Price)
        return Items.Revenue
    };
    assert_eq!(revenue, Ok(vec![20.0, 303.0, 0.0]));
}

#[test]
fn a_filter_leaves_only_its_lines() {
    let kept = envision! {
        input table T with
          Name : text = #(["a", "b", "c"])
          X : number = #([1.0, -2.0, 3.0])
        keep where T.X > 0
        return (T.Name, T.X, count(T.*))
    };
    assert_eq!(kept, Ok((vec!["a".to_owned(), "c".to_owned()], vec![1.0, 3.0], 2.0)));
}

fn doubled<Numbers: AsRef<[f64]>>(numbers: &Numbers) -> Result<(Vec<f64>, f64), Error> {
    envision! {
        input table T with X : number = #numbers
        return (2 * T.X, sum(T.X))
    }
}

#[test]
fn a_generic_function_takes_tables_of_any_length() {
    assert_eq!(doubled(&[]), Ok((vec![], 0.0)));
    let numbers: Vec<f64> = (0..100_000).map(f64::from).collect();
    assert_eq!(doubled(&numbers), Ok((numbers.iter().map(|x| 2.0 * x).collect(), 4_999_950_000.0)));
}

#[test]
fn with_no_return_the_tiles_come_back() -> Result<(), Error> {
    let tiles = envision! {
        show scalar "Answer" with 6 * 7
        show label "Done"
    }?;
    assert_eq!(tiles.iter().map(envision_runtime::Tile::title).collect::<Vec<_>>(), ["Answer", "Done"]);
    assert_eq!(tiles[0].get(0, 0), Some(Value::Number(42.0)));
    Ok(())
}

#[test]
fn the_expansion_shares_no_name_with_the_code_around() {
    mod script {
        pub const SCRIPT: f64 = 1.0;
    }
    #[allow(dead_code)]
    struct Result;
    let (inputs, results, run) = (2.0, 4.0, 8.0);
    let sum = envision! {
        input a : number = #(script::SCRIPT + inputs)
        input b : number = #results
        input run : number = #run
        return (a + b) * (run - (a - b))
    };
    assert_eq!(sum, Ok(63.0));
}
