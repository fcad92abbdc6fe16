//! Runs the steps of a compiled script, and holds the columns that pass between them.

mod arithmetic;
pub mod dependency;
mod fault;
mod fold;
mod index;
mod labels;
pub mod lanes;
mod map;
mod parallel;
mod prefetch;
mod run;
mod sorter;

pub use arithmetic::{divide, finite};
pub use fault::{AtSite, Fault, Outcome, fail};
pub use fold::PREBUILT_FOLDS;
pub use index::{Index, Key, Word};
pub use labels::Labels;
pub use map::{Chunk, Layout, Map, Output, Outputs};
pub(crate) use parallel::{Shared, fill_chunks, gather, map_chunks, map_each, shares};
pub use prefetch::prefetch;
pub use run::{Lines, Run, Slot, Value, Values};
pub use sorter::Sorter;

use std::time::Instant;

use crate::embed::Input;
use crate::host::Options;
use crate::value::Column;
use crate::{Error, Tile};

/// The most lines that a table may have.
pub const MAX_LINES: usize = 1_000_000_000;

/// A compiled script.
#[derive(Debug)]
pub struct Script {
    pub steps: &'static [Step],
    pub sites: &'static [Site],
    pub slots: usize,
    pub form: crate::files::Form,
}

/// A line of the script or of a module: the name of its file, its number and its text.
#[derive(Debug)]
pub struct Site(pub &'static str, pub u32, pub &'static str);

#[derive(Debug)]
pub struct Step {
    pub site: u32,
    /// A scalar boolean. The step is skipped unless it is true.
    pub guard: Option<Slot>,
    pub work: Work,
    pub outputs: &'static [Slot],
    /// What no later step reads.
    pub frees: &'static [Slot],
}

#[derive(Debug)]
pub enum Work {
    Map(Map),
    Call(fn(&Run) -> Outcome<Values>),
}

impl Script {
    /// Runs the script. Its files are written only if it succeeds.
    pub fn run(&self, options: &Options) -> Result<Vec<Tile>, Error> {
        self.run_with(options, &[]).map(|(tiles, _)| tiles)
    }

    /// The same for a script inside a Rust program. Also gives the values of its `return`.
    pub(crate) fn run_with(
        &self,
        options: &Options,
        inputs: &[Input],
    ) -> Result<(Vec<Tile>, Vec<Column>), Error> {
        self.run_keeping(options, inputs, &mut None)
    }

    /// The same, and leaves in `cells` the state of its dependencies.
    pub(crate) fn run_keeping(
        &self,
        options: &Options,
        inputs: &[Input],
        cells: &mut Option<dependency::Cells>,
    ) -> Result<(Vec<Tile>, Vec<Column>), Error> {
        let mut run = Run::new(options, inputs, self.slots);
        run.form = self.form.values(options).map_err(Error::bad_usage)?.into();
        let mut seconds = vec![0.0; self.sites.len()];
        for step in self.steps {
            let start = Instant::now();
            step.run(&mut run).map_err(|fault| self.error(fault, step.site))?;
            seconds[step.site as usize] += start.elapsed().as_secs_f64();
        }
        if options.timings {
            self.print_timings(&seconds);
        }
        *cells = run.dependencies.take_cells();
        run.finish().map_err(|fault| self.error(fault, 0))
    }

    pub(crate) fn error(&self, fault: Fault, step_site: u32) -> Error {
        let cause = fault.into_cause();
        let Site(file, line, source) = self.sites[cause.site.unwrap_or(step_site) as usize];
        Error {
            is_bad_usage: false,
            message: cause.message.into(),
            file: file.to_owned(),
            line,
            source: source.to_owned(),
            table_line: cause.table_line.map(|(table, line)| (table.to_owned(), line as usize + 1)),
        }
    }

    fn print_timings(&self, seconds: &[f64]) {
        let mut lines: Vec<_> = self.sites.iter().zip(seconds).filter(|(_, spent)| **spent >= 1e-4).collect();
        lines.sort_by_key(|(Site(file, line, _), _)| (*file, *line));
        for (Site(file, line, source), spent) in lines {
            eprintln!("{:>9.1} ms  {file}:{line}  {}", spent * 1e3, source.trim());
        }
    }
}

impl Step {
    fn run(&self, run: &mut Run) -> Outcome {
        if self.guard.is_none_or(|guard| run.scalar(guard)) {
            let values = match &self.work {
                Work::Map(map) => map.run(run)?,
                Work::Call(call) => call(run)?,
            };
            for (&slot, value) in self.outputs.iter().zip(values) {
                run.set(slot, value);
            }
        }
        for &slot in self.frees {
            run.set(slot, Value::Absent);
        }
        Ok(())
    }
}
