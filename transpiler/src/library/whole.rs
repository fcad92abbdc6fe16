//! The declarations that need more than their arguments' values: the exchange rates, and the functions
//! of a whole table.

use super::Builtin;
use crate::kernel::Shape::{self, Key, Number, Text};
use crate::types::Type;

/// Their functions take the run's rates first, so the compiler cannot call them.
pub(super) fn exchange_rates() -> [Builtin; 3] {
    let form = |name, path, parameter_names, parameters, result, manual| Builtin {
        name,
        parameters,
        parameter_names,
        result,
        path,
        fallible: true,
        needs_rates: true,
        is_const: false,
        variadic: false,
        draws: false,
        manual,
        section: "Exchange rates",
        call: |_| None,
    };
    static FOREX: &[Type] = &[Type::Number, Type::Text, Type::Text, Type::Date];
    [
        form(
            "forex",
            "forex",
            &["amount", "from", "to", "d"],
            FOREX,
            Type::Number,
            "Converts at the latest rates on or before `d`. They come from `forex.csv` in the data folder, \
             with the \
             columns `Date`, `Currency` and `PerEur` (what one euro buys).",
        ),
        form(
            "lastForex",
            "last_forex",
            &["from", "to"],
            &FOREX[1..3],
            Type::Date,
            "The last day up to which that file has both currencies.",
        ),
        form(
            "iscurrency",
            "is_currency",
            &["code"],
            &FOREX[1..2],
            Type::Boolean,
            "Whether the code is `EUR` or is in that file.",
        ),
    ]
}

/// A function that reads each line as an edge, and gives a value on each.
#[cfg_attr(not(test), allow(dead_code, reason = "the test that writes the manual reads some fields"))]
pub struct GraphFunction {
    pub name: &'static str,
    pub parameters: &'static [Shape],
    pub parameter_names: &'static [&'static str],
    pub result: Type,
    /// Its name under `envision_runtime::ops`.
    pub operation: &'static str,
    pub manual: &'static str,
}

const fn of_edges(
    name: &'static str,
    operation: &'static str,
    result: Type,
    manual: &'static str,
) -> GraphFunction {
    GraphFunction {
        name,
        parameters: &[Text, Text],
        parameter_names: &["from", "to"],
        result,
        operation,
        manual,
    }
}

pub static GRAPH_FUNCTIONS: [GraphFunction; 5] = [
    of_edges(
        "connected",
        "connected",
        Type::Text,
        "The least name among the nodes joined to these, in either direction.",
    ),
    of_edges("hasCycles", "on_cycles", Type::Boolean, "Whether this edge is part of a cycle."),
    of_edges(
        "canonical",
        "canonical",
        Type::Text,
        "Where the chain of replacements from `from` ends, or `from` itself if it has no single end.",
    ),
    of_edges("noncanonical", "noncanonical", Type::Boolean, "Whether that chain forks or runs into a cycle."),
    GraphFunction {
        name: "assoc.quantity",
        parameters: &[Key, Number, Key, Number],
        parameter_names: &["left", "leftQuantity", "right", "rightQuantity"],
        result: Type::Number,
        operation: "associate",
        manual: "Each line, in the order of `sort` or else of the table, takes what both of its nodes \
                 still have.",
    },
];

pub fn graph_function(name: &str) -> Option<&'static GraphFunction> {
    GRAPH_FUNCTIONS.iter().find(|function| function.name.eq_ignore_ascii_case(name))
}
