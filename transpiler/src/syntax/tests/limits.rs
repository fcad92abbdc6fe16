//! Scripts at the limits, and damaged ones.

use super::{accept, corpus, first_error, parse};
use crate::diagnostic::Code;
use crate::pipeline::with_large_stack;
use crate::syntax::MAX_BYTES;

fn assert_limit(most: usize, script: impl Fn(usize) -> String + Sync) {
    with_large_stack(|| {
        accept(&script(most));
        for count in [most + 1, most * 5] {
            assert_eq!(first_error(&script(count)).code, Code::Limit, "{count} in {}", script(2));
        }
    });
}

#[test]
fn nesting_is_bounded() {
    for (open, close) in [("(", ")"), ("f(", ")"), ("T.X[", "]"), ("\"\\{", "}\"")] {
        assert_limit(200, |count| format!("x = {}1{}", open.repeat(count), close.repeat(count)));
    }
    assert_limit(200, |count| format!("@{}{}", "{ a ".repeat(count) + ": b", "}".repeat(count)));
    assert_limit(200, |count| {
        let headers: String = (1..=count).map(|level| format!("where c\n{}", " ".repeat(level))).collect();
        headers + "x = 1"
    });
    assert_eq!(first_error(&format!("x = {}", "(".repeat(5000))).code, Code::Limit);
}

#[test]
fn depth_is_bounded() {
    assert_limit(2499, |count| format!("x = 1{}", " + 1".repeat(count)));
    assert_limit(2499, |count| format!("x = {}1", "-".repeat(count)));
    assert_limit(2497, |count| "where c\n".repeat(count) + "  x = 1");
}

/// A tree that leans to one side would take minutes to walk.
#[test]
fn a_long_path_is_flat() {
    assert_eq!(accept(&format!("x = a{}", ".b".repeat(50_000))).len(), 1);
}

#[test]
fn size_is_bounded() {
    assert_eq!(first_error(&" ".repeat(MAX_BYTES + 1)).code, Code::Limit);
}

#[test]
fn a_damaged_script_gets_an_ast_or_an_error_inside_it() {
    const DEBRIS: &[&str] = &[
        "\n", "\n  ", "\t", "\\", "\"", "\"\"\"", "'", "\\{", "/*", "//", "(", ")", "[", "]", "[|", "{", "}",
        ",", ":", ";", "=", ".", "..", "#", "&", "é", "\0", "\u{feff}", " with", " desc", " as ", " else ",
        " if ", "1",
    ];
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut below = |bound: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state % bound as u64) as usize
    };
    for (_, original) in corpus() {
        for _ in 0..40 {
            let start = below(original.len());
            let end = (start + below(6)).min(original.len());
            let rest = if below(8) == 0 { "" } else { &original[end..] };
            let script = format!("\n{}{}{rest}", &original[..start], DEBRIS[below(DEBRIS.len())]);
            for error in parse(&script).err().unwrap_or_default() {
                assert!(script.get(error.span.range()).is_some(), "{script:?}: {error:?}");
            }
        }
    }
}
