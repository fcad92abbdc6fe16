//! Scripts that are refused. `«` and `»` mark the place of the error.

use super::{first_error, parse};
use crate::diagnostic::Code::{self, *};

/// Each case has a code, and words that its message or its help must hold.
fn assert_refused(cases: &[(&str, Code, &str)]) {
    for (marked, code, words) in cases {
        let script = marked.replace(['«', '»'], "");
        let error = first_error(&script);
        let (start, end) = (error.span.start as usize, error.span.end as usize);
        let found = format!("{}«{}»{}", &script[..start], &script[start..end], &script[end..]);
        assert_eq!((found.as_str(), error.code), (*marked, *code), "{}", error.message);
        let said = format!("{} / {}", error.message, error.help.unwrap_or_default());
        assert!(said.contains(words), "{marked}: {said}");
    }
}

#[test]
fn tokens() {
    assert_refused(&[
        ("x = a «&&» b", BadToken, "write `and`"),
        ("x «+=» 1", BadToken, "x = x + 1"),
        ("caf«é» = 1", BadToken, "ASCII"),
        ("x =«\u{a0}»1", BadToken, "U+00A0"),
        ("x = 1«\0»", BadToken, "U+0000"),
        ("// a«\r»x = 1", BadToken, "CR"),
        ("x = a «\\» b", BadToken, "last on its line"),
        ("x = «\"»a // b\ny = \"c\"", BadToken, "not closed on its line"),
        ("x = «\"\"\"»a\"\"", BadToken, "markdown"),
        ("x = 1 «/*» /* */", BadToken, "never closed"),
        ("x = «12kg»", BadNumber, "not a number"),
        ("x = «5mod» 2", BadNumber, "not a number"),
        ("x = «1e999»", BadNumber, "too large"),
        ("x = «.»5", Syntax, "0.5"),
        ("x = \"«\\u»12\"", BadText, "four"),
        ("x = \"é«\\u»D800x\"", BadText, "surrogate"),
        ("x = \"\\{«1..2»}\"", BadText, "range"),
        ("x = \"«\\{1 +\n2}»\"", BadText, "one line"),
        ("«order» = 1", ReservedWord, "`Order`"),
        ("x = 1\n«table» = 1", ReservedWord, "`Table`"),
        ("x = 1\n«default» = 1", ReservedWord, "`Default`"),
        ("x = «index» + 1", ReservedWord, "`Index`"),
    ]);
}

#[test]
fn layout() {
    assert_refused(&[
        ("// a\n  «x» = 1", Indentation, "first statement"),
        ("x = 1\n  «y» = 2", Indentation, "opens no block"),
        ("where c\n    x = 1\n  «y» = 2", Indentation, "no open block"),
        ("where c\n\t«x» = 1", Indentation, "tab"),
        ("where c\n  x = for initial\n    a = 1\n«repeat»\n    a = 2", Indentation, "`for initial`"),
        ("«where c»\nx = 1", EmptyBlock, "indented block"),
        ("«if c»\nelse\n  x = 1", EmptyBlock, "indented block"),
        ("«show table t with»\nT.X", EmptyBlock, "indented block"),
        ("show table «t\n  T.»X", Syntax, "`with`"),
        ("def pure f(«)\n  return» 1", FunctionHeader, "`with`"),
        ("if c «return» 1", Syntax, "next line"),
    ]);
}

#[test]
fn what_was_expected() {
    assert_refused(&[
        ("x = f(«1\ny» = 3", Syntax, "expected `,` or `)`, found `y`"),
        ("x = 1 «+»\n", Syntax, "expected a value, found the end of the file"),
        ("x = T«.»", Syntax, "expected a name, found"),
        ("x = if a then «b\ny» = 2", BranchTypes, "expected `else`"),
        ("x = if a «=» 1 then b else c", Syntax, "write `==`"),
        ("x =«=» 1", Syntax, "expected `=`, found `==`"),
        ("a, b = 1«,» 2", TargetCount, "(a, b)"),
        ("x = f(a) by b«,» c", Syntax, "brackets"),
        ("sum«(»T.X)", Syntax, "not a statement"),
        ("Show «table» t", Syntax, "lower case"),
        ("table T = «3»", Syntax, "a table function"),
        ("read p «with»", Syntax, "expected `as`"),
        ("def pure f(a : «(»", FunctionHeader, "expected a type, found"),
        ("def pure f() «:» number with", FunctionHeader, "result"),
        ("{ a: b }\nshow label t with «)»", Syntax, "expected a value"),
        ("where a\nwhere b «)»", Syntax, "no bracket is open"),
    ]);
    assert_eq!(first_error("x = f(1\ny = 3").labels[0].0.range(), 5..6);
}

#[test]
fn what_the_ast_cannot_hold() {
    assert_refused(&[
        ("def pure f(«a») with\n  return 1", FunctionHeader, "no type"),
        ("def pure f(«T.A» : text) with\n  return 1", TableInFunction, "table"),
        ("x = (a, «b: 1»)", Syntax, "autodiff"),
        ("x = T.X«[]»", Syntax, "key"),
        ("x = f(a) by [b «desc»]", MisplacedOption, "direction"),
        ("x = («match» a with\n  1 -> 2\n)", Syntax, "brackets"),
        ("loop k in «T.X»\n  x = 1", LoopCount, "range"),
        ("read p as T with \"H\" as A : text = «1»", Syntax, "two sources"),
        ("«{ a: b }»\nx = 1", BadStyle, "no tile"),
        ("@{ a: «T.X» }", BadStyle, "#[...]"),
        ("@{ a: «#12» }", BadStyle, "hexadecimal"),
        ("@{ «a»: }", BadStyle, "no value"),
        ("input table T with\n  «A : text»", Syntax, "#skus"),
        ("input table T with\n  «A = #a»", Syntax, "#skus"),
        ("read p as T with\n  A : text = «#a»", Syntax, "`input`"),
        ("input a : number = «1»", Syntax, "expected `#`"),
        ("@{ «a» b }", BadStyle, "property"),
    ]);
}

#[test]
fn errors_above_a_syntax_error_come_first() {
    let errors = parse("a = 1kg\nindex = 2\nb = 3\nc = )\nd = 1kg").unwrap_err();
    assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [BadNumber, ReservedWord, Syntax]);
}
