//! Writes `docs/functions.md` from the table, and checks that the page is current.

use super::whole::GRAPH_FUNCTIONS;
use super::{Builtin, declared};
use crate::generated_page::assert_current;
use crate::types::Type;

const INTRODUCTION: &str = "\
# Functions

<!-- Generated. To refresh: ENVISION_BLESS=1 cargo test -p envision-transpiler library -->

These functions work line by line. Their names match in any letter case, and no argument is converted
to another type. A `const` definition may call those marked *const*.

A call that fails stops the run, with the script's line and the cause. So does a number that would be
infinite, a date outside the years 1 to 9999, and a text over 1 MiB. Positions in a text count Unicode
code points from 0.
";

const GRAPHS: &str = "
## Graphs

Each line of a table is an edge, and gets a value that depends on all the others. With `by`, each group is
a graph of its own.

| call | value |
| --- | --- |
";

const OTHERS: &str = "
## Elsewhere

[Special functions](language/special-functions.md) has those that make tables, and `today`, `mkuid`, `nameof`
and `assertfail`. [Aggregation](language/aggregation.md) has the aggregators.
";

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Tuple(components) => {
            format!("({})", components.iter().map(type_name).collect::<Vec<_>>().join(", "))
        }
        scalar => format!("{scalar:?}").to_lowercase(),
    }
}

fn call(form: &Builtin) -> String {
    let typed = form.parameter_names.iter().zip(form.written_parameters());
    let parameters: Vec<_> = typed.map(|(name, ty)| format!("{name}: {}", type_name(ty))).collect();
    let is_operator = form.section == "Operators" || !form.name.starts_with(char::is_alphabetic);
    let call = match (is_operator, form.name, &parameters[..]) {
        (_, ":", [value, _]) => format!("\"\\{{({value}):format}}\""),
        (true, symbol, [operand]) => format!("{symbol}({operand})"),
        (true, symbol, [left, right]) => format!("({left}) {symbol} ({right})"),
        (_, name, _) => {
            format!("{name}({}{})", parameters.join(", "), if form.variadic { ", ..." } else { "" })
        }
    };
    format!("`{call} -> {}`", type_name(&form.result))
}

fn page() -> String {
    let mut page = String::from(INTRODUCTION);
    let forms: Vec<Builtin> = declared().into_iter().filter(|form| !form.manual.is_empty()).collect();
    for section in forms.chunk_by(|a, b| a.section == b.section) {
        page += &format!("\n## {}\n\n| call | | value |\n| --- | --- | --- |\n", section[0].section);
        for forms in section.chunk_by(|a, b| (a.name, a.manual) == (b.name, b.manual)) {
            let calls = forms.iter().map(call).collect::<Vec<_>>().join("<br>");
            page += &format!(
                "| {calls} | {} | {} |\n",
                if forms[0].is_const { "const" } else { "" },
                forms[0].manual
            );
        }
    }
    page += GRAPHS;
    for function in &GRAPH_FUNCTIONS {
        let typed = function.parameter_names.iter().zip(function.parameters);
        let parameters: Vec<_> = typed.map(|(name, shape)| format!("{name}: {}", shape.describe())).collect();
        let (name, result) = (function.name, type_name(&function.result));
        page += &format!("| `{name}({}) -> {result}` | {} |\n", parameters.join(", "), function.manual);
    }
    page + OTHERS
}

#[test]
fn the_page_is_current() {
    assert_current("functions.md", &page());
}
