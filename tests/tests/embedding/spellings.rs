//! Tokens, a string and a file all mean the same.

use envision_macros::envision;

#[test]
fn the_three_spellings_take_inputs_and_modules() {
    let net = 8.0;
    let tokens = envision! {
        import "/tests/embedding/scripts/rates" as Rates
        input net : number = #net
        return net * (1 + Rates.vat)
    };
    let string = envision!(
        r#"
        import "/tests/embedding/scripts/rates" as Rates
        input net : number = #net
        return net * (1 + Rates.vat)
        "#
    );
    let file = envision!(file = "tests/embedding/scripts/gross.nvn");
    assert_eq!([tokens, string, file], [Ok(10.0), Ok(10.0), Ok(10.0)]);
}

#[test]
fn tokens_keep_their_spelling_and_lose_their_comments() {
    let result = envision! {
        /// Rust makes an attribute of this comment.
        table T = with
          [| 2.5k as X, "a \"b\"" as Name |] // and drops this one
          [| 1e-3, /* 東 */ "é" |]
        total = (sum(T.X)
          + 1)
        return (r"\{total:0.0} in all", T.Name, 2 ^ 3 >= 8)
    };
    assert_eq!(result, Ok(("2501.0 in all".to_owned(), vec!["a \"b\"".to_owned(), "é".to_owned()], true)));
    assert_eq!(envision! { return 1 + 2 }, Ok(3.0));
    assert_eq!(envision!("return 1 + 2"), Ok(3.0));
}

#[test]
fn a_value_may_span_lines_or_come_from_another_macro() {
    macro_rules! ratio {
        ($above:expr, $below:ident) => {
            envision! {
                input a : number = #$above
                input b : number = #$below
                return a / b
            }
        };
    }
    let r#type = 4.0;
    assert_eq!(ratio!(1.0 + 1.0, r#type), Ok(0.5));
    let total = envision! {
        input table T with
          X : number = #((1..=4)
    .map(f64::from)
              .collect::<Vec<_>>())
          Y : number = #([r#type; 4])
        return sum(T.X * T.Y)
    };
    assert_eq!(total, Ok(40.0));
}
