//! The rules of `input` and `return`, and where errors land in each spelling.

#![deny(deprecated)]

use envision_macros::envision;

fn main() {
    let x = 1.0;
    // Every error of a block is reported, and none follows from them.
    let _: Result<u8, ()> = envision! {
        input a : markdown = #x
        input b : number = #x
        input b : number = #x
        input table T[id] with
          X : number = #x
          x : number = #x
        c = b + missing
        return c
    };
    let _ = envision! {
        if true
          return 1
        show label "Lost"
        table T[line] = extend.range(2)
        return line
    };
    let _ = envision! {
        x = (1 +)
    };
    let _ = envision! {
        input a : number = #unknown
        input b : number = #(String::new())
        return a + b
    };
    let _ = envision!(
        r#"
        x = 1
        x = "one"
        "#
    );
    macro_rules! spliced {
        ($value:expr) => {
            envision! { return $value }
        };
    }
    let _ = spliced!(1);
}
