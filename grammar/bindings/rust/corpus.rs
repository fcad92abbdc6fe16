//! Runs what `tree-sitter test` runs, with no need for that tool.

use std::{fs, path::Path};

use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator, Tree};
use tree_sitter_envision::{HIGHLIGHTS_QUERY, LANGUAGE};

fn parse(script: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&LANGUAGE.into()).unwrap();
    parser.parse(script, None).unwrap()
}

/// The words of an S-expression, without the names of fields.
fn shape(tree: &str) -> Vec<&str> {
    tree.split_whitespace().filter(|word| !word.ends_with(':')).collect()
}

#[test]
fn corpus_gives_the_recorded_trees() {
    let mut cases = 0;
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("test/corpus")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let mut parts = vec![String::new()];
        for line in text.lines() {
            if line.starts_with("===") || line.starts_with("---") {
                parts.push(String::new());
            } else {
                parts.last_mut().unwrap().push_str(&format!("{line}\n"));
            }
        }
        for case in parts[1..].chunks(3) {
            let [header, script, expected] = case else { panic!("incomplete case: {case:?}") };
            let tree = parse(script);
            let must_fail = header.lines().any(|line| line == ":error");
            assert_eq!(tree.root_node().has_error(), must_fail, "{header}");
            if !must_fail {
                assert_eq!(shape(&tree.root_node().to_sexp()), shape(expected), "{header}");
            }
            cases += 1;
        }
    }
    assert!(cases > 0);
}

#[test]
fn highlights_name_the_parts_of_a_script() {
    let script = "show table \"T\" a1 { unit: kg } with sum(T.Qty) // all";
    let query = Query::new(&LANGUAGE.into(), HIGHLIGHTS_QUERY).unwrap();
    let (tree, mut cursor) = (parse(script), QueryCursor::new());
    let mut captures = cursor.captures(&query, tree.root_node(), script.as_bytes());
    let mut found = Vec::new();
    while let Some((matched, index)) = captures.next() {
        let capture = matched.captures()[*index];
        found.push((&script[capture.node.byte_range()], query.capture_names()[capture.index as usize]));
    }
    let expected = [
        ("show", "keyword"),
        ("\"T\"", "string"),
        ("a1", "constant"),
        ("unit", "attribute"),
        ("sum", "function"),
        ("Qty", "property"),
        ("// all", "comment"),
    ];
    for capture in expected {
        assert!(found.contains(&capture), "{capture:?} is not in {found:?}");
    }
}
