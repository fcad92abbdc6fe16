//! What scripts mean: most cases set a terse spelling against a plain one.

use super::accept;
use crate::syntax::ast::*;

/// The AST without its spans.
fn shape(script: &str) -> String {
    let text = format!("{:?}", accept(script));
    let mut parts = text.split("Span { file");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |shape, part| shape + part.split_once('}').unwrap().1)
}

fn assert_same(pairs: &[(&str, &str)]) {
    for (terse, plain) in pairs {
        assert_eq!(shape(terse), shape(plain), "{terse}");
    }
}

fn value(expression: &str) -> Expr {
    match accept(&format!("x = {expression}")).remove(0).kind {
        StatementKind::Assign { value: Value::Expr(value), .. } => value,
        other => panic!("{other:?}"),
    }
}

#[test]
fn operators_and_options_bind_by_precedence() {
    assert_same(&[
        ("x = 2 ^ 3 ^ 2", "x = (2 ^ 3) ^ 2"),
        ("x = -a ^ 2 * 2 ^ -1", "x = (-(a ^ 2)) * (2 ^ (-1))"),
        ("x = a - b /. c mod d + e", "x = (a - ((b /. c) mod d)) + e"),
        ("x = not a == b and c or d", "x = ((not (a == b)) and c) or d"),
        ("x = a in b or c into T", "x = ((a in b) or c) into T"),
        ("x = 1 + if c then 2 else 3 * 4 into T", "x = 1 + (if c then 2 else ((3 * 4) into T))"),
        ("x = a / sum(a) by k * 2", "x = (a / (sum(a) by k)) * 2"),
        ("x = P.C[k] default -1 + 5", "x = (P.C[k] default (-1)) + 5"),
        ("x = sum(a) by abs(k) default 1", "x = sum(a) by [(abs(k))] default 1"),
        ("x = sum(a) if (c) > 2", "x = (sum(a) when c) > 2"),
        ("x = sum(a) into G * 2", "x = (sum(a) into G) * 2"),
        ("x = max(a) by k into G default 9", "x = (max(a) by k default 9) into G"),
        ("x = f(a) sort [b desc, c] desc", "x = f(a) sort [b, c desc]"),
        ("x = T.* and T.2.5 > T.\"a\"", "x = (true into T) and (2.5 into T) > (\"a\" into T)"),
        ("x = old A[i]", "x = (old A)[i]"),
    ]);
    assert_ne!(shape("x = 2 ^ 3 ^ 2"), shape("x = 2 ^ (3 ^ 2)"));
    assert!(matches!(value("(sum(a)) by k").kind, ExprKind::StrayOptions(..)));
    assert!(matches!(value("array [0: 1]").kind, ExprKind::Array { low: Some(_), .. }));
    assert!(matches!(value("(array)[0: 1]").kind, ExprKind::Index(_)));
}

#[test]
fn clauses_go_to_their_statement() {
    assert_same(&[
        ("x = a + b where c or d", "where c or d\n  x = a + b"),
        ("where a\nwhere b\n  x = 1", "where a\n  where b\n    x = 1"),
        ("if a\n  x = 1\nelse if b\n  x = 2", "if a\n  x = 1\nelse\n  if b\n    x = 2"),
        (
            "for a in f(b) scan g(c) desc when a > 1 do\n  keep k",
            "for a in (f(b)) scan [(g(c)) desc] when (a > 1)\n  keep k",
        ),
        ("show table t with a group by k into U", "show table t with\n  a\n  group by [k] into U"),
        (
            "show table t with a order by f(a) sort k desc",
            "show table t with a order by [(f(a) sort k) desc]",
        ),
        ("{ a: b }\nshow label t", "show label t { a: b }"),
        ("@{ a: 1, 2\n b.c { d: e } f: #(g) as \"h\" }", "@{ a: 1 2; b c { d: e; }; f: #(g); as: \"h\" }"),
        ("@{ a: b\n c d { e: f } }", "@{ a: b; c, d { e: f } }"),
        (
            "read p as T with \"H\" split:\";\" as A : text",
            "read p as T with\n  A : text = read(\"H\") split:\";\"",
        ),
        ("read p as T with const(1) as A", "read p as T with A = 1"),
    ]);
    let script = "a = for initial\n  n = 0\nrepeat\n  n = 1\nuntil c\nreturns sum of f(n) when n > 1";
    let StatementKind::Assign { value: Value::Initial(initial), .. } = accept(script).remove(0).kind else {
        panic!()
    };
    assert!(initial.until && !initial.tested_at_top && initial.results[0].mask.is_some());
}

#[test]
fn lines_join_and_part() {
    assert_same(&[
        ("x \\\n= 4 \\ // why\n\n* 5", "x = 4 * 5"),
        ("x = f(a,\nb\n\t)\ny = 1 +\n2\n  - 3", "x = f(a, b)\ny = 1 + 2 - 3"),
        ("x = if a\nthen b\nelse\nif c then d\n   else e", "x = if a then b else if c then d else e"),
        ("where c\n  x = f(a)\n\n// note\nby k\n    if (d)", "where c\n  x = f(a) by k when d"),
        (
            "where c\n  /* a /* b */\n */ x = 1\n  /**/ y = f()\n/**/ by k\nz = 1",
            "where c\n  x = 1\n  y = f() by k\nz = 1",
        ),
        ("show table t with\n  a\n  -b,\n  c\n  as d,", "show table t with a, -b, c as d"),
        ("[|\n  as a\n  as b\n|]\n[| 1\n     as a\n -2 |]", "[| as a, as b |]\n[| 1 as a, -2 |]"),
        ("show markdown t with\n\"\"\"a\"\"\"", "show markdown t with \"\"\"a\"\"\""),
        ("\u{feff}where c // a\r\n  x = \"\"\"a\r\nb\"\"\"\r\n", "where c\n  x = \"\"\"a\nb\"\"\""),
        ("", "  // nothing\n"),
    ]);
}

#[test]
fn literals_are_decoded() {
    for (text, expected) in [("1.1k", 1100.0), ("2.5e-3M", 2500.0), ("007", 7.0), ("1E3", 1e3), ("2b", 2e9)] {
        assert!(matches!(value(text).kind, ExprKind::Number(number) if number == expected), "{text}");
    }
    for (text, expected) in [
        (r#""""#, ""),
        (r#""\\{ \" \t // /* \d \'""#, "\\{ \" \t // /* \\d \\'"),
        (r#""\u00e9\uD83D\uDE00""#, "é😀"),
        (r"'a\'b'", "a'b"),
        (r#""""a "b" \n\"""""#, r#"a "b" \n""#),
    ] {
        let (ExprKind::Text(pieces) | ExprKind::Markdown(pieces) | ExprKind::FilePath(pieces)) =
            value(text).kind
        else {
            panic!("{text}")
        };
        assert!(
            matches!(&pieces[..], [Piece::Literal(literal)] if literal == expected),
            "{text}: {pieces:?}"
        );
    }
    let ExprKind::Text(pieces) = value(r#""\{f("}"): HH:mm}//""#).kind else { panic!() };
    let [Piece::Value { format: Some(format), .. }, Piece::Literal(rest)] = &pieces[..] else {
        panic!("{pieces:?}")
    };
    assert_eq!((format.as_str(), rest.as_str()), (" HH:mm", "//"));
}

#[test]
fn a_statement_spans_its_header() {
    let headers = [
        ("x = (1 + 2)", " // note\n\n"),
        ("export def pure f(a : number) with", " // note\n  return a\n// note\n"),
        ("x = match a with", "\n  .. -> 1\n"),
        ("show table \"a\" with", "\n  x\n"),
        ("if a", "\n  x = 1\nelse\n  x = 2\n"),
    ];
    let script: String = headers.iter().flat_map(|(header, rest)| [*header, *rest]).collect();
    let spans: Vec<_> = accept(&script).iter().map(|statement| &script[statement.span.range()]).collect();
    assert_eq!(spans, headers.map(|(header, _)| header));
    assert_eq!(value("((a))").span.range(), 4..9);
}

#[test]
fn inputs_name_their_rust_values() {
    let script = "input table T[id] small expect [sku] with\n  Id : text = #order\n\
                  input n : number = #Start\ninput = 1\nreturn (input, n)";
    let kinds: Vec<_> = accept(script).into_iter().map(|statement| statement.kind).collect();
    let [
        StatementKind::Input(table),
        StatementKind::Input(scalar),
        StatementKind::Assign { .. },
        StatementKind::Return(_),
    ] = &kinds[..]
    else {
        panic!("{kinds:?}")
    };
    let Input::Table { dimension: Some(_), sizes, expected, columns, .. } = &**table else {
        panic!("{table:?}")
    };
    assert_eq!((sizes.len(), expected.len(), columns[0].host.text.as_str()), (1, 1, "order"));
    assert!(matches!(&**scalar, Input::Scalar { host, .. } if host.text == "Start"));
}
