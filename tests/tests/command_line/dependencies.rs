//! `envision deps`, `--trace-dependencies` and `--interactive`.

use std::fs::File;

use crate::{Exits, Printed, Project};

const SCRIPT: &str = r#"
table Items[sku] = with
  [| "hat" as Sku, 10 as Price |]
  [| "a, b", 4 |]
table Lines = extend.range(Items.Price / 2)
parts = 1
note = "none"
def dependency Lines.Amount = Lines.N * Items.Price
def dependency Items.Total = sum(Lines.Amount)
def dependency share = with
  total = sum(Items.Total)
  return total / parts + strlen(peek(note)) * 0
_ = share
"#;

fn project() -> Project {
    Project::new().with("a.nvn", SCRIPT)
}

fn session(commands: impl AsRef<[u8]>) -> Printed {
    let project = project().with("commands", commands);
    project.envision("run a.nvn --interactive").stdin(File::open(project.path("commands")).unwrap()).exits(0)
}

#[test]
fn deps_lists_and_draws_the_graph() {
    let deps = |flags: &str| project().envision(&format!("deps a.nvn {flags}")).exits(0).out;
    assert_eq!(deps(""), SCRIPT[SCRIPT.find("def").unwrap()..SCRIPT.find("_ =").unwrap()]);
    assert_eq!(deps("--of items.price"), "Lines.Amount\n");
    assert_eq!(deps("--of Items.Price --all"), "Lines.Amount\nItems.Total\nshare\n");
    assert_eq!(deps("--of note"), "");
    let dot = deps("--format dot");
    for edge in
        [r#""Lines.Amount" -> "Items.Total" [style=bold];"#, r#""parts" -> "share";"#, "[style=dashed]"]
    {
        assert!(dot.contains(edge), "{dot}");
    }
    project().envision("deps a.nvn --of nothing").exits(2).says("`nothing` is not a dependency");
}

#[test]
fn the_trace_is_indented_by_depth() {
    project().envision("run a.nvn --trace-dependencies").exits(0).says(
        "enter share (1 line)\n  enter Items.Total (2 lines)\n    enter Lines.Amount (7 lines)\n    \
         leave Lines.Amount (7 lines)\n  leave Items.Total (2 lines)\nleave share (1 line)\n",
    );
}

#[test]
fn a_session_sets_and_gets() {
    let printed = session(
        "get share\nset Items.Price[\"a, b\"] = 5\ntrace on\nget Items.Total[\"a, b\"]\ntrace off\n\
         set Lines.Amount[1], parts = 0, 5\nget share\nget lines.amount[2]\n\
         deps\ndep parts\nalldep Lines.N\ndef Items.Total\n\
         undef Items.Total\nset Items.Price = 1\nget Items.Total[hat]\nquit\nget share\n",
    );
    let expected = "162\n15\n31\n20\nLines.Amount\nItems.Total\nshare\nshare\n\
                    Lines.Amount\nItems.Total\nshare\n\
                    def dependency Items.Total = sum(Lines.Amount)\n140\n";
    assert_eq!(printed.out, expected);
    printed.says("  enter Lines.Amount (2 lines)\n").says("evaluated 3 lines in ");
    assert!(session("get Items.Total").out.contains("a, b"));
}

#[test]
fn a_model_outlives_bad_commands_and_failed_evaluations() {
    let mistakes: [(&[u8], &str); 10] = [
        (b"fetch share", "no command `fetch`"),
        (b"get price", "`price` is not a dependency"),
        (b"get Items.Total[cap]", "no line with the key 'cap'"),
        (b"get Lines.Amount[0]", "numbers, from 1"),
        (b"get parts[1]", "has no lines"),
        (b"set parts = two", "expected a number"),
        (b"set parts, note = 2", "one value for each"),
        (b"undef parts", "has no definition"),
        (b"get \xff", "not UTF-8"),
        (b"set parts = 0\nget share", "division by zero"),
    ];
    let printed = session([&mistakes.map(|(command, _)| command)[..], &[b"get share"]].concat().join(&b'\n'));
    assert_eq!(printed.out, "162\n");
    mistakes.iter().for_each(|(_, words)| _ = printed.says(words));
}
