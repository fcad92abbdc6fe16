//! For the tests that keep a page of the manual in step with a table of the compiler.

/// Panics unless this page of `docs/` holds the text. With `ENVISION_BLESS=1`, writes it first.
pub fn assert_current(page: &str, text: &str) {
    let path = format!("{}/../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("ENVISION_BLESS").is_some_and(|value| value == "1") {
        std::fs::write(&path, text).unwrap();
    }
    let current = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n") == text;
    assert!(current, "docs/{page} is stale: run this test again with ENVISION_BLESS=1");
}
