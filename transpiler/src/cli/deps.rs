//! `envision deps`: the definitions that a script ends with, as text or as a Graphviz drawing.

use clap::ValueEnum;
use envision_runtime::tile::printable;

use crate::check::dependency::{Definition, Graph};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    /// For Graphviz
    Dot,
}

pub fn describe(graph: &Graph, of: Option<&str>, all: bool, format: Format) -> Result<String, String> {
    let origin = of.map(|name| find(graph, name)).transpose()?;
    let definitions =
        origin.map_or_else(|| graph.in_force().collect(), |origin| dependents(graph, origin, all));
    let lines: Vec<&str> = match (format, origin) {
        (Format::Dot, _) => return Ok(drawing(graph, &definitions, origin)),
        (Format::Text, None) => definitions.iter().flat_map(|found| found.text.lines()).collect(),
        (Format::Text, Some(_)) => {
            definitions.iter().map(|found| &*graph.variables[found.variable].name).collect()
        }
    };
    Ok(lines.iter().map(|line| format!("{}\n", printable(&line.replace('\t', "    ")))).collect())
}

fn find(graph: &Graph, name: &str) -> Result<usize, String> {
    let mut variables = graph.variables.iter();
    let found = variables
        .position(|found| found.lasts && found.ty.is_some() && found.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let help = "help: without `--of`, the definitions are listed";
        format!("`{name}` is not a dependency, and no definition reads it\n{help}")
    })
}

/// The nearest first.
fn dependents(graph: &Graph, origin: usize, all: bool) -> Vec<&Definition> {
    let (mut found, mut source, mut next): (Vec<&Definition>, _, _) = (Vec::new(), Some(origin), 0);
    while let Some(variable) = source {
        for reader in graph.in_force().filter(|reader| reader.sources().any(|read| read == variable)) {
            if found.iter().all(|known| known.variable != reader.variable) {
                found.push(reader);
            }
        }
        source = found.get(next).filter(|_| all).map(|reader| reader.variable);
        next += 1;
    }
    found
}

/// A dependency is a box. An arrow is bold if it is itemwise, and dashed if it is a `peek`.
fn drawing(graph: &Graph, definitions: &[&Definition], origin: Option<usize>) -> String {
    // A name holds only letters, digits, `_` and `.`, so the quotes need no escape.
    let name = |variable: usize| format!("\"{}\"", graph.variables[variable].name);
    let is_shown = |variable| {
        origin.is_none_or(|at| at == variable) || definitions.iter().any(|found| found.variable == variable)
    };
    let mut text = "digraph dependencies {\n  rankdir=LR;\n".to_owned();
    for definition in definitions {
        let target = name(definition.variable);
        let is_cyclic = dependents(graph, definition.variable, true)
            .iter()
            .any(|found| found.variable == definition.variable);
        text += &format!("  {target} [shape=box];\n");
        for read in definition.reads.iter().filter(|read| is_shown(read.variable)) {
            let style = match &read.reach {
                None => " [style=dashed]",
                Some(crate::check::dependency::Reach::Paths(_)) if !is_cyclic => " [style=bold]",
                Some(_) => "",
            };
            text += &format!("  {} -> {target}{style};\n", name(read.variable));
        }
    }
    text + "}\n"
}
