//! What rustc prints for a script that breaks a rule. `TRYBUILD=overwrite` rewrites the `.stderr` files.

use std::fs;

use envision_transpiler::diagnostic::Code;

#[test]
fn broken_rules_are_errors_of_rustc() {
    trybuild::TestCases::new().compile_fail("compile-fail/*.rs");
}

#[test]
fn every_rule_of_loops_functions_and_dependencies_has_a_case() {
    let files = fs::read_dir("compile-fail").unwrap().map(|entry| entry.unwrap().path());
    let outputs = files.filter(|path| path.extension().is_some_and(|extension| extension == "stderr"));
    let printed: String = outputs.map(|path| fs::read_to_string(path).unwrap()).collect();
    let codes = Code::ALL.iter().map(|code| code.as_str()).filter(|code| ("E0400".."E0800").contains(code));
    let missing: Vec<_> = codes.filter(|code| !printed.contains(&format!("error: [{code}]"))).collect();
    assert!(missing.is_empty(), "{missing:?} need a case in tests/compile-fail");
}
