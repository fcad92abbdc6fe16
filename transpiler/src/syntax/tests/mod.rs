//! Tests of the stage, through `parse`.

mod errors;
mod limits;
mod meaning;

use super::ast::Block;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;

fn parse(script: &str) -> Result<Block, Vec<Diagnostic>> {
    let mut sources = Sources::default();
    let file = sources.add("test.nvn", script);
    super::parse(&sources, file)
}

fn accept(script: &str) -> Block {
    parse(script).unwrap_or_else(|errors| panic!("{script}\n{errors:?}"))
}

fn first_error(script: &str) -> Diagnostic {
    parse(script).err().unwrap_or_else(|| panic!("accepted: {script}")).remove(0)
}

/// The scripts of the grammar's corpus that have no error, each with its title.
fn corpus() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = [
        include_str!("../../../../grammar/test/corpus/expressions.txt"),
        include_str!("../../../../grammar/test/corpus/files.txt"),
        include_str!("../../../../grammar/test/corpus/layout.txt"),
        include_str!("../../../../grammar/test/corpus/statements.txt"),
        include_str!("../../../../grammar/test/corpus/tiles.txt"),
    ];
    files.into_iter().flat_map(|file| {
        let rule = file.split_inclusive('\n').next().unwrap();
        let parts: Vec<_> = file.split(rule).skip(1).collect();
        parts.chunks(2).map(|case| (case[0], case[1].split("\n---").next().unwrap())).collect::<Vec<_>>()
    })
}

#[test]
fn every_form_of_the_corpus_has_an_ast() {
    for (title, script) in corpus() {
        assert!(!accept(script).is_empty(), "{title}");
    }
}
