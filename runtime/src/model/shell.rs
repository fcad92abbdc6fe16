//! `--interactive`: commands from standard input, answers on standard output.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::process::ExitCode;
use std::time::Instant;

use super::command::{self, Command, Target, literal, shortened};
use super::{Change, Model, Place};
use crate::engine::Fault;
use crate::host::{self, RUN_FAILED};
use crate::tile::{TileColumn, printable};
use crate::value::{Cell, Column, Text};
use crate::{Failure, Tile, Value, fail};

/// Room for the longest text that a variable takes, with its escapes.
const LONGEST_COMMAND: u64 = 4 << 20;

/// Ends with the input, with `quit`, or when nothing reads the answers any more.
pub(crate) fn serve(model: &mut Model) -> ExitCode {
    model.active().prepare_links();
    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    loop {
        if input.is_terminal() {
            let _ = write!(io::stderr(), "> ");
        }
        let answer = match next_line(&mut input, &mut line) {
            Ok(Some(Ok(line))) => answer(model, line),
            Ok(Some(Err(cause))) => Err(cause.to_owned()),
            Ok(None) => return ExitCode::SUCCESS,
            Err(cause) => return host::fail(RUN_FAILED, &format!("cannot read standard input: {cause}")),
        };
        match answer.map(|text| text.map(|text| io::stdout().write_all(text.as_bytes()))) {
            Ok(Some(Ok(()))) => {}
            Ok(Some(Err(cause))) if cause.kind() != io::ErrorKind::BrokenPipe => {
                return host::fail(RUN_FAILED, &format!("cannot write to standard output: {cause}"));
            }
            Ok(_) => return ExitCode::SUCCESS,
            Err(message) => _ = host::fail(RUN_FAILED, &message),
        }
    }
}

fn next_line<'a>(
    input: &mut impl BufRead,
    line: &'a mut Vec<u8>,
) -> io::Result<Option<Result<&'a str, &'static str>>> {
    line.clear();
    Ok(match input.take(LONGEST_COMMAND).read_until(b'\n', line)? as u64 {
        0 => None,
        LONGEST_COMMAND if !line.ends_with(b"\n") => {
            input.skip_until(b'\n')?;
            Some(Err("a command has at most 4 MiB"))
        }
        _ => Some(str::from_utf8(line).map_err(|_| "this command is not UTF-8 text")),
    })
}

/// What to print, or nothing for `quit`.
pub(crate) fn answer(model: &mut Model, line: &str) -> Result<Option<String>, String> {
    let evaluated =
        |model: &Model| (0..model.graph().variables.len()).map(|at| model.cells.evaluated(at)).sum::<u64>();
    let (start, before) = (Instant::now(), evaluated(model));
    let outcome = command::parse(line).map_err(Fault::from).and_then(|command| model.obey(command));
    let (time, lines) = (start.elapsed().as_secs_f64() * 1e3, evaluated(model) - before);
    if lines > 0 {
        let _ = writeln!(
            io::stderr(),
            "evaluated {lines} line{} in {time:.4} ms",
            if lines == 1 { "" } else { "s" }
        );
    } else if model.options.timings {
        let _ = writeln!(io::stderr(), "done in {time:.4} ms");
    }
    outcome.map_err(|fault| match fault.has_site() {
        true => model.error_at(fault, 0).to_string(),
        false => model.error_at(fault, 0).message,
    })
}

fn type_name(column: &Column) -> &'static str {
    match column {
        Column::Number(_) | Column::Line(_) => "number",
        _ => "text",
    }
}

impl Model {
    fn obey(&mut self, command: Command) -> Result<Option<String>, Fault> {
        let graph = self.graph();
        let names = |variables: &[usize]| {
            variables.iter().map(|&at| format!("{}\n", graph.variables[at].name)).collect()
        };
        let mut answer = String::new();
        match command {
            Command::Nothing => {}
            Command::Get(target) => answer = self.shown(&target)?,
            Command::Set(pairs) => {
                let changes = pairs.iter().map(|(target, value)| self.change(target, value));
                let changes = changes.collect::<Result<_, _>>()?;
                self.set(changes).map_err(|(fault, _)| fault)?;
            }
            Command::Definitions => {
                let in_force = graph.definitions.iter().filter(|&found| {
                    self.cells.definition(found.variable).is_some_and(|current| std::ptr::eq(current, found))
                });
                answer = names(&in_force.map(|found| found.variable).collect::<Vec<_>>());
            }
            Command::Definition(name) => {
                let lines = self.defined(name)?.text.lines();
                answer = lines.map(|line| format!("{}\n", printable(&line.replace('\t', "    ")))).collect();
            }
            Command::Dependents { of, all: true } => {
                answer = names(&self.cells.dependents(&[self.named(of)?]))
            }
            Command::Dependents { of, all: false } => answer = names(self.cells.readers(self.named(of)?)),
            Command::Undefine(name) => {
                let variable = self.defined(name)?.variable;
                self.active().undefine(variable);
            }
            Command::Trace(on) => self.cells.trace = on,
            Command::Help => command::HELP.clone_into(&mut answer),
            Command::Quit => return Ok(None),
        }
        Ok(Some(answer))
    }

    fn named(&self, name: &str) -> Result<usize, Failure> {
        let mut variables = self.graph().variables.iter();
        match variables.position(|variable| variable.lasts && variable.name.eq_ignore_ascii_case(name)) {
            Some(variable) => Ok(variable),
            None => fail!(
                "`{}` is not a dependency, and no definition reads it; `deps` lists them",
                shortened(name)
            ),
        }
    }

    fn defined(&self, name: &str) -> Result<&'static crate::engine::dependency::Definition, Failure> {
        self.cells
            .definition(self.named(name)?)
            .ok_or_else(|| Failure::new(format!("`{name}` has no definition")))
    }

    fn place(&mut self, target: &Target) -> Result<(usize, Place), Failure> {
        let variable = self.named(target.name)?;
        let (table, name) = (self.table(variable), target.name);
        let place = match (target.key.as_deref(), table.keys) {
            (None, _) => Place::Whole,
            _ if table.name.is_empty() => fail!("`{name}` is a single value, and has no lines"),
            (Some([number]), []) if let Ok(number @ 1..) = number.parse::<usize>() => Place::Line(number - 1),
            (_, []) => fail!("`{}` has no key, so its lines go by their numbers, from 1", table.name),
            (Some(parts), keys) if parts.len() == keys.len() => {
                let active = self.active();
                let part = |(part, &(values, _)): (&&str, &(_, _))| {
                    literal(part, active.run().view(values, None).values)
                };
                Place::Key(parts.iter().zip(keys).map(part).collect::<Result<_, _>>()?)
            }
            (Some(parts), keys) => {
                fail!("the key of `{}` has {} parts, not {}", table.name, keys.len(), parts.len())
            }
        };
        Ok((variable, place))
    }

    fn change(&mut self, target: &Target, written: &str) -> Result<Change, Failure> {
        let (variable, place) = self.place(target)?;
        let (described, table) = (&self.graph().variables[variable], self.table(variable));
        let value = match described.kinds {
            _ if described.labels.is_some() => literal(written, Text::EMPTY)?,
            [kind] => literal(written, *kind)?,
            _ => fail!("`{}` is a tuple, which cannot be set", target.name),
        };
        let lines = match place {
            Place::Whole => self.active().run().lines(table.lines, table.live).live_count(),
            _ => 1,
        };
        Ok(Change { variable, place, values: value.as_slice().gather(&vec![0; lines]) })
    }

    fn shown(&mut self, target: &Target) -> Result<String, Fault> {
        let (variable, place) = self.place(target)?;
        let (table, name) = (self.table(variable), self.graph().variables[variable].name);
        let parts = self.get(variable, &place)?;
        if table.name.is_empty() || target.key.is_some() {
            let texts: Vec<String> = parts.iter().map(|part| Value::at(part, 0).to_string()).collect();
            return Ok(format!("{}\n", printable(&texts.join(", "))));
        }
        let active = self.active();
        let lines: Vec<u32> =
            active.run().lines(table.lines, table.live).iter().map(|line| line as u32).collect();
        let key = |&(values, via): &(_, _)| {
            let key = active.run().view(values, via);
            (
                "key",
                key.values.gather(
                    &lines.iter().map(|&line| key.position(line as usize) as u32).collect::<Vec<_>>(),
                ),
            )
        };
        let mut columns: Vec<(&str, Column)> = table.keys.iter().map(key).collect();
        if columns.is_empty() {
            columns.push(("line", Column::Line(lines)));
        }
        columns.extend(parts.into_iter().map(|part| ("value", part)));
        let column =
            |(name, values): (&str, Column)| TileColumn { name: name.into(), ty: type_name(&values), values };
        Ok(format!("{}\n", Tile::new("table", name, columns.into_iter().map(column).collect())))
    }
}
