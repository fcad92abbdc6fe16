//! Calls that the compile-fail cases cannot hold, because their outcome depends on the files around.

use super::{Call, Piece, Position, Token, expand};

fn expansion(folder: &std::path::Path, path: &str) -> String {
    let nowhere = Position { line: 1, column: 1 };
    let token = |text: &str| Token { text: text.to_owned(), start: nowhere, end: nowhere, length: 1 };
    let tokens = ["file", "=", &format!("{path:?}")].map(token);
    code(&expand(&Call { tokens: &tokens, file: "src/main.rs", folder: folder.to_owned() }))
}

fn code(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Code(text) | Piece::At(text, _) | Piece::Near(text, _) | Piece::Name(text, _) => text.clone(),
        Piece::Parentheses(inner) | Piece::Braces(inner) | Piece::Brackets(inner) => code(inner),
        Piece::Written(_) => String::new(),
    };
    pieces.iter().map(text).collect()
}

#[test]
fn a_script_and_its_modules_are_watched_and_their_errors_name_them() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let missing = expansion(folder.path(), "a.nvn");
    assert!(missing.contains("compile_error") && missing.contains("there is no such file"), "{missing}");

    write("a.nvn", "import \"/m\" as M\nreturn M.x");
    write("m.nvn", "export const x = 1");
    let accepted = expansion(folder.path(), "a.nvn");
    assert_eq!(accepted.matches("include_bytes!").count(), 2, "{accepted}");
    assert!(accepted.contains(&format!("{:?}", folder.path().join("m.nvn"))), "{accepted}");

    write("m.nvn", "\nexport const x = y");
    let refused = expansion(folder.path(), "a.nvn");
    assert!(refused.contains("[E0117]") && refused.contains("m.nvn:2:18"), "{refused}");
}
