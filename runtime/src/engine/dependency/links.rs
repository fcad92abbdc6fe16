//! Follows links between tables, in time that depends on the lines reached and not on the tables.

use hashbrown::HashMap;

use super::{Active, Hop, Reach};
use crate::engine::{Run, Slot};
use crate::value::NONE;

/// The inverse of each link that has been followed downstream.
#[derive(Default)]
pub(super) struct Links(HashMap<Slot, Inverse>);

/// For each upstream line, the lines that designate it, in ascending order.
pub(super) struct Inverse {
    starts: Vec<u32>,
    members: Vec<u32>,
    /// Those that were appended since.
    later: HashMap<u32, Vec<u32>>,
    known: usize,
}

impl Inverse {
    fn new(link: &[u32]) -> Self {
        let linked = || (0..).zip(link).filter(|(_, group)| **group != NONE);
        let groups = linked().map(|(_, &group)| group as usize + 1).max().unwrap_or(0);
        let mut starts = vec![0; groups + 2];
        linked().for_each(|(_, &group)| starts[group as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut members = vec![0; starts[groups + 1] as usize];
        for (line, &group) in linked() {
            let next = &mut starts[group as usize + 1];
            members[*next as usize] = line;
            *next += 1;
        }
        Inverse { starts, members, later: HashMap::new(), known: link.len() }
    }

    pub fn members(&self, group: u32) -> impl Iterator<Item = u32> {
        let bounds = self.starts.get(group as usize..).and_then(<[u32]>::first_chunk);
        let first = bounds.map_or(&[][..], |&[start, end]| &self.members[start as usize..end as usize]);
        first.iter().chain(self.later.get(&group).into_iter().flatten()).copied()
    }
}

impl Links {
    pub fn inverse(&mut self, run: &Run, slot: Slot) -> &Inverse {
        let link: &[u32] = run.column(slot);
        let inverse = self.0.entry(slot).or_insert_with(|| Inverse::new(link));
        for (line, &group) in link.iter().enumerate().skip(inverse.known) {
            inverse.later.entry(group).or_default().push(line as u32);
        }
        inverse.known = link.len();
        inverse
    }
}

pub(super) fn tidy(lines: &mut Vec<u32>) {
    lines.sort_unstable();
    lines.dedup();
}

impl Active<'_> {
    /// The lines at the end of any of the paths, in ascending order.
    pub(super) fn follow(&mut self, paths: &[&[Hop]], from: &[u32]) -> Vec<u32> {
        let mut reached = Vec::new();
        for path in paths {
            reached.extend(path.iter().fold(from.to_vec(), |lines, &hop| self.hop(hop, &lines)));
        }
        tidy(&mut reached);
        reached
    }

    fn hop(&mut self, hop: Hop, from: &[u32]) -> Vec<u32> {
        let from = from.iter();
        match hop {
            Hop::Up(link) => {
                let link: &[u32] = self.run.column(link);
                let reached = from.filter_map(|&line| link.get(line as usize).copied());
                let mut lines = reached.filter(|&line| line != NONE).collect();
                tidy(&mut lines);
                lines
            }
            Hop::Down(_) if from.len() == 0 => Vec::new(),
            Hop::Down(link) => {
                let inverse = self.state.links.inverse(&self.run, link);
                from.flat_map(|&group| inverse.members(group)).collect()
            }
            Hop::Span(starts) => {
                let starts: &[u32] = self.run.column(starts);
                let bounds = from.filter_map(|&line| starts.get(line as usize..)?.first_chunk());
                bounds.flat_map(|&[start, end]| start..end).collect()
            }
        }
    }

    /// Inverts now the links that a change of a line may need, so that the first one is quick too.
    pub fn prepare_links(&mut self) {
        let variables = 0..self.state.cells.len();
        let definitions: Vec<_> = variables.filter_map(|variable| self.state.definition(variable)).collect();
        for read in definitions.iter().flat_map(|definition| definition.reads) {
            let Some(Reach::Paths(paths)) = read.reach else { continue };
            for hop in paths.iter().copied().flatten() {
                let (Hop::Up(link) | Hop::Down(link) | Hop::Span(link)) = *hop;
                self.state.links.inverse(&self.run, link);
            }
        }
    }
}
