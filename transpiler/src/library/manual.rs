//! Writes `docs/functions.md` from the table, and checks that the page is current.

use super::{Builtin, all};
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

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Tuple(components) => {
            format!("({})", components.iter().map(type_name).collect::<Vec<_>>().join(", "))
        }
        scalar => format!("{scalar:?}").to_lowercase(),
    }
}

fn call(form: &Builtin) -> String {
    let typed = form.parameter_names.iter().zip(form.parameters);
    let parameters: Vec<_> = typed.map(|(name, ty)| format!("{name}: {}", type_name(ty))).collect();
    let call = match (form.section, form.name, &parameters[..]) {
        (_, ":", [value, _]) => format!("\"\\{{({value}):format}}\""),
        ("Operators", symbol, [operand]) => format!("{symbol}({operand})"),
        ("Operators", symbol, [left, right]) => format!("({left}) {symbol} ({right})"),
        (_, name, _) => {
            format!("{name}({}{})", parameters.join(", "), if form.variadic { ", ..." } else { "" })
        }
    };
    format!("`{call} -> {}`", type_name(&form.result))
}

fn page() -> String {
    let mut page = String::from(INTRODUCTION);
    for section in all().chunk_by(|a, b| a.section == b.section) {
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
    page
}

#[test]
fn the_page_is_current() {
    assert_current("functions.md", &page());
}
