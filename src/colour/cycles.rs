//! Explains a solution: the odd cycle behind each violation, and what could be broken instead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::presence::presence;
use super::{Node, Problem, Solution};
use crate::colour::graph::{Adjacency, Arc, Paths};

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

    fn visit(&self, state: u32, mut each: impl FnMut(u32, u32)) {
        for &arc in
            self.adjacency.of(state >> 1).iter().filter(|&&arc| (self.usable)(state >> 1, arc))
        {
            let next = arc.to << 1 | (state ^ arc.label) & 1;
            if (arc.to != self.from && arc.to != self.to) || self.ends().contains(&next) {
                each(next, arc.edge());
            }
        }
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

    /// Other edges of a broken edge's cycle, any one of which could be broken in its place at the same price.
    /// The search is brief, so it may miss some.
    pub(crate) fn alternatives(
        &self,
        problem: &Problem,
        solution: &Solution,
        edge: u32,
    ) -> Vec<u32> {
        let ends = problem.edges[edge as usize];
        let is_broken = ends.a != ends.b && solution.broken.binary_search(&edge).is_ok();
        let Some(mut path) = is_broken.then(|| self.satisfied_path(problem, edge)).flatten() else {
            return Vec::new();
        };
        let mut bridges = self.bridges(problem, ends.b, &path);
        path.reverse();
        bridges.extend(self.bridges(problem, ends.a, &path));
        bridges.retain(|&other| problem.edges[other as usize].price == ends.price);
        if bridges.is_empty() {
            return Vec::new();
        }
        self.through_edge(problem, edge)
            .into_iter()
            .filter(|other| bridges.contains(other))
            .collect()
    }

    /// The edges of a satisfied path that no other satisfied path avoids, as far along as a brief search gets.
    fn bridges(&self, problem: &Problem, from: Node, path: &[u32]) -> FxHashSet<u32> {
        let nodes = nodes_along(problem, from, path);
        let places: FxHashMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
        let (mut bridges, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let (mut furthest, mut patience) = (0, PATIENCE / 16 + 4 * path.len());
        for (place, &edge) in path.iter().enumerate() {
            let mut stack = vec![nodes[place]];
            while let Some(node) = stack.pop() {
                let Some(left) = patience.checked_sub(self.adjacency.of(node).len()) else {
                    return bridges;
                };
                patience = left;
                for arc in self
                    .adjacency
                    .of(node)
                    .iter()
                    .filter(|&&arc| arc.edge() != edge && self.holds(arc))
                {
                    match places.get(&arc.to) {
                        Some(&reached) => furthest = furthest.max(reached),
                        None if seen.insert(arc.to) => stack.push(arc.to),
                        None => {}
                    }
                }
                if furthest == path.len() {
                    return bridges;
                }
            }
            if furthest <= place {
                bridges.insert(edge);
            }
        }
        bridges
    }
}
