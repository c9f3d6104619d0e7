//! Explains a solution: the odd cycle behind each violation, and what could be broken instead.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::presence::presence;
use super::{Node, Problem, Solution};
use crate::colour::graph::{Adjacency, Arc, Bridges, Paths};

/// How many arcs a search that cannot be sure to end early may look at.
const PATIENCE: usize = 2000;

pub(crate) struct CycleFinder {
    adjacency: std::sync::Arc<Adjacency>,
    /// By node: whether it exists with no removal taken, and with the solution's.
    drawn: Vec<bool>,
    present: Vec<bool>,
    broken: Vec<bool>,
    /// By node, an edge from it to itself that asks for different colours.
    odd_loops: FxHashMap<Node, u32>,
    /// Of the satisfied edges.
    bridges: OnceLock<Bridges>,
}

/// The ways from `from` to `to` that have the given parity and pass neither of them in between.
/// As a graph it has each node twice: `2 * node`, plus 1 after an odd number of differ edges.
#[derive(Clone, Copy)]
struct Ways<'a, F> {
    adjacency: &'a Adjacency,
    from: Node,
    to: Node,
    odd: bool,
    usable: F,
}

impl<F: Fn(Node, Arc) -> bool> Paths for Ways<'_, F> {
    fn degree(&self, state: u32) -> usize {
        self.adjacency.of(state >> 1).len()
    }

    fn edges(&self, state: u32) -> impl Iterator<Item = (u32, u32)> {
        self.adjacency.of(state >> 1).iter().filter_map(move |&arc| {
            let next = arc.to << 1 | (state ^ arc.label) & 1;
            let may_pass =
                (arc.to != self.from && arc.to != self.to) || self.ends().contains(&next);
            (may_pass && (self.usable)(state >> 1, arc)).then_some((next, arc.edge()))
        })
    }
}

impl<F: Fn(Node, Arc) -> bool> Ways<'_, F> {
    fn ends(&self) -> [u32; 2] {
        [self.from << 1, self.to << 1 | u32::from(self.odd)]
    }

    /// It may pass a node twice, going round another odd cycle in between.
    fn shortest_walk(&self) -> Option<Vec<u32>> {
        self.shortest_path(self.ends()[0], self.ends()[1])
    }

    /// The shortest way that passes no node twice, if a brief search finds one with a length in the range.
    fn simple(&self, lengths: std::ops::Range<usize>) -> Option<Vec<u32>> {
        let mut patience = PATIENCE;
        for length in lengths.take(PATIENCE) {
            let mut path = vec![(self.from, false, 0, self.adjacency.of(self.from).iter())];
            while let Some((node, odd, _, arcs)) = path.last_mut() {
                patience = patience.checked_sub(1)?;
                let Some(&arc) = arcs.next() else {
                    path.pop();
                    continue;
                };
                let (usable, odd) = ((self.usable)(*node, arc), *odd ^ arc.differ());
                if usable && arc.to == self.to && odd == self.odd {
                    return Some(path[1..].iter().map(|step| step.2).chain([arc.edge()]).collect());
                }
                if usable
                    && arc.to != self.to
                    && path.len() < length
                    && path.iter().all(|step| step.0 != arc.to)
                {
                    path.push((arc.to, odd, arc.edge(), self.adjacency.of(arc.to).iter()));
                }
            }
        }
        None
    }
}

/// The nodes that a walk along the edges passes, with both its ends.
fn nodes_along(problem: &Problem, from: Node, edges: &[u32]) -> Vec<Node> {
    let onward = edges.iter().scan(from, |node, &edge| {
        *node ^= problem.edges[edge as usize].a ^ problem.edges[edge as usize].b;
        Some(*node)
    });
    [from].into_iter().chain(onward).collect()
}

fn is_simple(problem: &Problem, from: Node, edges: &[u32]) -> bool {
    let mut nodes = nodes_along(problem, from, edges);
    nodes[1..].sort_unstable();
    nodes[1..].windows(2).all(|pair| pair[0] != pair[1])
}

impl CycleFinder {
    pub(crate) fn new(problem: &Problem, solution: &Solution) -> Self {
        let mut broken = vec![false; problem.edges.len()];
        solution.broken.iter().for_each(|&edge| broken[edge as usize] = true);
        let odd_loops =
            problem.edges.iter().zip(0..).filter(|(edge, _)| edge.a == edge.b && edge.differ);
        Self {
            adjacency: match &solution.adjacency {
                Some((known, edges)) if *edges == problem.edges.len() => known.clone(),
                _ => Adjacency::signed(problem.nodes, &problem.edges).into(),
            },
            drawn: presence(problem, &[]),
            present: presence(problem, &solution.removed),
            broken,
            odd_loops: odd_loops.map(|(edge, index)| (edge.a, index)).collect(),
            bridges: OnceLock::new(),
        }
    }

    /// The edges of a shortest odd cycle through a broken edge, in order from it and on through its end `b`.
    /// Empty if it lies on none.
    pub(crate) fn through_edge(&self, problem: &Problem, edge: u32) -> Vec<u32> {
        let ends = problem.edges[edge as usize];
        if ends.a == ends.b {
            return if ends.differ { vec![edge] } else { Vec::new() };
        }
        let among = |nodes: &[bool]| {
            let usable = |_, arc: Arc| arc.edge() != edge && nodes[arc.to as usize];
            let ways = Ways {
                adjacency: &self.adjacency,
                from: ends.b,
                to: ends.a,
                odd: !ends.differ,
                usable,
            };
            self.shortest_simple(problem, &ways, || self.satisfied_path(problem, edge))
        };
        let is_drawn = self.drawn[ends.a as usize] && self.drawn[ends.b as usize];
        let rest = is_drawn.then(|| among(&self.drawn)).flatten().or_else(|| among(&self.present));
        rest.map_or_else(Vec::new, |rest| [edge].into_iter().chain(rest).collect())
    }

    /// The edges of a shortest odd cycle through a node of the removal, in order from that node. Empty if there is none.
    pub(crate) fn through_removal(&self, problem: &Problem, removal: u32) -> Vec<u32> {
        let nodes = &problem.removals[removal as usize].nodes;
        let through = |&node: &Node| {
            if let Some(&odd_loop) = self.odd_loops.get(&node) {
                return Some(vec![odd_loop]);
            }
            let (adjacency, from, to, odd) = (&self.adjacency, node, node, true);
            let restored = |_, arc: Arc| {
                !self.broken[arc.edge() as usize]
                    && (self.present[arc.to as usize] || nodes.contains(&arc.to))
            };
            let needed = || {
                Ways { adjacency, from, to, odd, usable: restored }
                    .shortest_walk()
                    .filter(|walk| is_simple(problem, node, walk))
            };
            self.shortest_simple(
                problem,
                &Ways {
                    adjacency,
                    from,
                    to,
                    odd,
                    usable: |_, arc: Arc| self.drawn[arc.to as usize],
                },
                needed,
            )
        };
        nodes.iter().filter_map(through).min_by_key(Vec::len).unwrap_or_default()
    }

    /// The shortest walk is nearly always simple. If not, the way that `known` gives is, and may yet be bettered.
    fn shortest_simple(
        &self,
        problem: &Problem,
        ways: &Ways<impl Fn(Node, Arc) -> bool>,
        known: impl FnOnce() -> Option<Vec<u32>>,
    ) -> Option<Vec<u32>> {
        let walk = ways.shortest_walk()?;
        if is_simple(problem, ways.from, &walk) {
            return Some(walk);
        }
        let known = known();
        ways.simple(walk.len()..known.as_ref().map_or(usize::MAX, Vec::len)).or(known)
    }

    fn holds(&self, arc: Arc) -> bool {
        !self.broken[arc.edge() as usize] && self.present[arc.to as usize]
    }

    /// A shortest path of satisfied edges from a broken edge's end `b` to its end `a`.
    fn satisfied_path(&self, problem: &Problem, edge: u32) -> Option<Vec<u32>> {
        let edge = problem.edges[edge as usize];
        Ways {
            adjacency: &self.adjacency,
            from: edge.b,
            to: edge.a,
            odd: !edge.differ,
            usable: |_, arc| self.holds(arc),
        }
        .shortest_walk()
    }

    /// The other edges of a broken edge's cycle, which begins with it, any one of which could be broken in
    /// its place at the same price: those that every way of satisfied edges between its ends must take.
    pub(crate) fn alternatives(&self, problem: &Problem, cycle: &[u32]) -> Vec<u32> {
        let Some((&edge, others)) = cycle.split_first().filter(|it| self.broken[*it.0 as usize])
        else {
            return Vec::new();
        };
        let holds = |node: Node, arc| self.present[node as usize] && self.holds(arc);
        let bridges = self.bridges.get_or_init(|| Bridges::new(&self.adjacency, holds));
        let ends = problem.edges[edge as usize];
        let serves = |&index: &u32| {
            let other = problem.edges[index as usize];
            other.price == ends.price
                && bridges.separates((index, [other.a, other.b]), [ends.a, ends.b])
        };
        others.iter().copied().filter(serves).collect()
    }
}
