//! Which lines of which dependents a change reaches.

use super::links::tidy;
use super::{Active, Cells, Definition, Reach};
use crate::engine::Slot;

pub(super) enum Change {
    /// In ascending order.
    Lines(Vec<u32>),
    Total,
}

/// The invalid lines of a dependency. They may repeat until they are taken.
#[derive(Default, Clone)]
pub(super) struct Pending {
    lines: Vec<u32>,
    distinct: usize,
}

impl Pending {
    fn add(&mut self, lines: &[u32]) {
        self.lines.extend(lines);
        if self.lines.len() > 2 * self.distinct + 1024 {
            tidy(&mut self.lines);
            self.distinct = self.lines.len();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn lines(&mut self) -> &[u32] {
        tidy(&mut self.lines);
        &self.lines
    }
}

/// What follows from the definitions in force. It is worked out when first needed.
#[derive(Default)]
pub(super) struct Topology {
    /// The direct dependents of each variable.
    readers: Vec<Vec<usize>>,
    cyclic: Vec<Option<bool>>,
}

impl Cells {
    /// The dependencies that have a variable as a source.
    pub fn readers(&mut self, variable: usize) -> &[usize] {
        if self.topology.readers.is_empty() {
            let mut readers = vec![Vec::new(); self.cells.len()];
            for reader in 0..self.cells.len() {
                let sources = self.definition(reader).into_iter().flat_map(Definition::sources);
                sources.for_each(|source| readers[source].push(reader));
            }
            self.topology = Topology { readers, cyclic: vec![None; self.cells.len()] };
        }
        &self.topology.readers[variable]
    }

    /// The dependents of some variables, the nearest first.
    pub fn dependents(&mut self, variables: &[usize]) -> Vec<usize> {
        let (mut found, mut is_found) = (variables.to_vec(), vec![false; self.cells.len()]);
        let mut next = 0;
        while let Some(&variable) = found.get(next) {
            let readers = self.readers(variable).iter();
            found.extend(readers.filter(|&&reader| !std::mem::replace(&mut is_found[reader], true)));
            next += 1;
        }
        found.split_off(variables.len())
    }

    fn is_cyclic(&mut self, variable: usize) -> bool {
        let known = self.topology.cyclic.get(variable).copied().flatten();
        let cyclic = known.unwrap_or_else(|| self.dependents(&[variable]).contains(&variable));
        self.topology.cyclic[variable] = Some(cyclic);
        cyclic
    }
}

/// Lines that have been appended to a table.
#[derive(Clone, Copy)]
pub(super) struct Appended<'a> {
    pub table: Slot,
    pub lines: &'a [u32],
}

/// What an event does to a variable.
enum Effect {
    Spared,
    /// It is a dependent that has yet to be looked at.
    Ahead,
    /// With the number of filters that chose the lines.
    Changed(Change, usize),
}

impl Active<'_> {
    /// Each change is that of an assigned variable, with the number of filters that it was under.
    pub(super) fn invalidate(&mut self, changes: Vec<(usize, Change, usize)>, appended: Option<Appended>) {
        let mut ahead: Vec<usize> = Vec::new();
        if let Some(Appended { table, .. }) = appended {
            let grows = |definition: &Definition| definition.growth.iter().any(|(lines, _)| *lines == table);
            ahead.extend(
                (0..self.state.cells.len()).filter(|&at| self.state.definition(at).is_some_and(grows)),
            );
        }
        let origins: Vec<usize> =
            changes.iter().map(|(variable, ..)| variable).chain(&ahead).copied().collect();
        ahead.extend(self.state.dependents(&origins));
        let mut effects: Vec<Effect> = self.state.cells.iter().map(|_| Effect::Spared).collect();
        ahead.iter().for_each(|&variable| effects[variable] = Effect::Ahead);
        for (variable, change, filters) in changes {
            effects[variable] = Effect::Changed(change, filters);
        }
        ahead.into_iter().for_each(|variable| self.reach(variable, &mut effects, appended));
    }

    fn reach(&mut self, variable: usize, effects: &mut [Effect], appended: Option<Appended>) {
        let (Effect::Ahead, Some(definition)) = (&effects[variable], self.state.definition(variable)) else {
            return;
        };
        let is_scalar = self.state.graph.tables[self.state.graph.variables[variable].table].lines == 0;
        let itemwise = !is_scalar && !self.state.is_cyclic(variable);
        let lines = if itemwise { self.spoiled_lines(definition, effects, appended) } else { None };
        let cell = &mut self.state.cells[variable];
        match &lines {
            None => (cell.stale, cell.pending) = (true, Pending::default()),
            Some(lines) if !cell.stale => cell.pending.add(lines),
            Some(_) => {}
        }
        effects[variable] = Effect::Changed(lines.map_or(Change::Total, Change::Lines), usize::MAX);
    }

    /// The lines of a dependency that an event spoils, unless it spoils them all.
    fn spoiled_lines(
        &mut self,
        definition: &Definition,
        effects: &mut [Effect],
        appended: Option<Appended>,
    ) -> Option<Vec<u32>> {
        let mut spoiled = Vec::new();
        for read in definition.reads {
            let Some(reach) = read.reach else { continue };
            self.reach(read.variable, effects, appended);
            match (&effects[read.variable], reach) {
                (Effect::Spared, _) => {}
                (Effect::Changed(Change::Lines(lines), filters), Reach::Paths(paths))
                    if *filters > read.filters =>
                {
                    spoiled.extend(self.follow(paths, lines));
                }
                _ => return None,
            }
        }
        if let Some(Appended { table, lines }) = appended {
            match definition.growth.iter().find(|(other, _)| *other == table) {
                Some((_, Reach::Paths(paths))) => spoiled.extend(self.follow(paths, lines)),
                Some((_, Reach::All)) => return None,
                None => {}
            }
        }
        let (count, live) =
            (self.count(definition.variable), definition.live.map(|live| self.run.column::<bool>(live)));
        spoiled.retain(|&line| (line as usize) < count && live.is_none_or(|live| live[line as usize]));
        tidy(&mut spoiled);
        Some(spoiled)
    }
}
