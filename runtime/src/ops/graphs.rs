//! Functions of a graph whose edges are a table's lines. None recurses, so a chain may be of any length.

use hashbrown::HashMap;

use super::Grouped;
use super::checks::describe;
use super::codes::Codes;
use super::order::Members;
use crate::Failure;
use crate::engine::{Lines, Outcome, Run, Values};
use crate::value::{Cell, NONE, Text, View, number_text};

/// The graphs of all the groups side by side: a name in two groups is two nodes.
struct Graph<'a> {
    lines: Lines<'a>,
    names: Vec<&'a Text>,
    /// The two nodes of each live line.
    edges: Vec<[usize; 2]>,
}

impl<'a> Graph<'a> {
    fn new((lines, group, ..): Grouped<'a>, ends: &[View<'a>]) -> Self {
        let (mut nodes, mut names) = (HashMap::new(), Vec::new());
        let mut node = |line: usize, end: View<'a>| {
            let name = &Text::slice(end.values)[end.position(line)];
            *nodes.entry((group.map_or(0, |group| group[line]), name.as_str())).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            })
        };
        let edges = lines.iter().map(|line| [node(line, ends[0]), node(line, ends[1])]).collect();
        Graph { lines, names, edges }
    }

    fn column<T: Cell>(&self, mut value: impl FnMut([usize; 2]) -> T) -> Outcome<Values> {
        let mut values = vec![T::default(); self.lines.count];
        self.lines.iter().zip(&self.edges).for_each(|(line, &edge)| values[line] = value(edge));
        Ok(vec![values.into()])
    }

    /// For each node, the one at which its replacements end, if there is exactly one.
    fn ends(&self) -> Vec<Option<usize>> {
        let mut next: Vec<Option<usize>> = vec![None; self.names.len()];
        let mut ends: Vec<Option<usize>> = (0..next.len()).map(Some).collect();
        for &[old, new] in self.edges.iter().filter(|[old, new]| old != new) {
            if next[old].replace(new).is_some_and(|other| other != new) {
                ends[old] = None;
            }
        }
        let mut path = Vec::new();
        for start in 0..next.len() {
            // A node on the current path has no end yet, so a walk that comes back to it finds none.
            let mut node = start;
            while let Some(new) = next[node].take().filter(|_| ends[node].is_some()) {
                ends[node] = None;
                path.push(node);
                node = new;
            }
            let end = ends[node];
            path.drain(..).for_each(|node| ends[node] = end);
        }
        ends
    }
}

/// `connected`: the least name of each line's component.
pub fn connected(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let graph = Graph::new(grouped, arguments);
    let mut parents: Vec<usize> = (0..graph.names.len()).collect();
    for edge in &graph.edges {
        let [one, other] = edge.map(|node| root(&mut parents, node));
        let (least, greatest) =
            if graph.names[one] <= graph.names[other] { (one, other) } else { (other, one) };
        parents[greatest] = least;
    }
    graph.column(|[node, _]| graph.names[root(&mut parents, node)].clone())
}

/// The edges that leave each node, as a list threaded through the edges.
pub(super) struct Exits {
    first: Vec<u32>,
    edges: Vec<(usize, u32)>,
}

impl Exits {
    pub fn new(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> Exits {
        let mut first = vec![NONE; nodes];
        let link = |(edge, [from, to]): (u32, [usize; 2])| (to, std::mem::replace(&mut first[from], edge));
        let edges = (0..).zip(edges).map(link).collect();
        Exits { first, edges }
    }

    /// Walks in depth from a node, through those not `seen`, and lists each when all that it leads to are.
    fn finish_from(&mut self, start: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
        let mut path = Vec::from_iter((!std::mem::replace(&mut seen[start], true)).then_some(start));
        while let Some(&node) = path.last() {
            match self.edges.get(self.first[node] as usize) {
                Some(&(to, next)) => {
                    self.first[node] = next;
                    path.extend((!std::mem::replace(&mut seen[to], true)).then_some(to));
                }
                None => finished.extend(path.pop()),
            }
        }
    }

    /// Every node, each after those that it leads to, unless they lead back to it.
    pub fn finishing_order(mut self) -> Vec<usize> {
        let (mut seen, mut finished) = (vec![false; self.first.len()], Vec::new());
        (0..seen.len()).for_each(|node| self.finish_from(node, &mut seen, &mut finished));
        finished
    }
}

/// `hasCycles`: whether both ends of each line are in one strongly connected component (Kosaraju).
pub fn on_cycles(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let graph = Graph::new(grouped, arguments);
    let nodes = graph.names.len();
    let order = Exits::new(nodes, graph.edges.iter().copied()).finishing_order();
    let mut backward = Exits::new(nodes, graph.edges.iter().map(|&[from, to]| [to, from]));
    let (mut components, mut seen, mut members) = (vec![0; nodes], vec![false; nodes], Vec::new());
    for start in order.into_iter().rev() {
        backward.finish_from(start, &mut seen, &mut members);
        members.drain(..).for_each(|member| components[member] = start);
    }
    graph.column(|[from, to]| components[from] == components[to])
}

pub fn canonical(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let graph = Graph::new(grouped, arguments);
    let ends = graph.ends();
    graph.column(|[node, _]| graph.names[ends[node].unwrap_or(node)].clone())
}

pub fn noncanonical(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let graph = Graph::new(grouped, arguments);
    let ends = graph.ends();
    graph.column(|[node, _]| ends[node].is_none())
}

/// One of the two sets of `assoc.quantity`.
struct Side<'a> {
    names: View<'a>,
    quantities: View<'a>,
    nodes: Vec<u32>,
    /// For each node: the group that last met it, what it started with there, and what it has left.
    states: Vec<(usize, f64, f64)>,
}

impl<'a> Side<'a> {
    fn new(lines: Lines, names: View<'a>, quantities: View<'a>) -> Self {
        let Codes { of_line: nodes, bound } = Codes::of(lines, names);
        Side { names, quantities, nodes, states: vec![(usize::MAX, 0.0, 0.0); bound] }
    }

    fn left(&mut self, group: usize, line: usize) -> Result<&mut f64, Failure> {
        let quantity = f64::slice(self.quantities.values)[self.quantities.position(line)];
        let state = &mut self.states[self.nodes[line] as usize];
        if state.0 != group {
            *state = (group, quantity, quantity);
        }
        let cause = match quantity {
            ..0.0 => format!("a negative quantity, {}", number_text(quantity)),
            _ if state.1 != quantity => {
                format!(
                    "different values on its lines, {} and {}",
                    number_text(state.1),
                    number_text(quantity)
                )
            }
            _ => return Ok(&mut state.2),
        };
        Err(Failure::new(format!("`assoc.quantity`: {} has {cause}", describe(self.names, line))))
    }
}

/// `assoc.quantity`: each line in turn takes what both of its nodes have left.
pub fn associate(_: &Run, (lines, group, groups, keys): Grouped, arguments: &[View]) -> Outcome<Values> {
    let [mut one, mut other] = [0, 2].map(|side| Side::new(lines, arguments[side], arguments[side + 1]));
    let mut taken = vec![0.0; lines.count];
    for (group, members) in Members::new(lines, group, groups, keys).groups().enumerate() {
        for line in members.iter().map(|&line| line as usize) {
            let (one, other) = (one.left(group, line)?, other.left(group, line)?);
            taken[line] = one.min(*other);
            *one -= taken[line];
            *other -= taken[line];
        }
    }
    Ok(vec![taken.into()])
}
