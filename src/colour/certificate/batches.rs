//! No cycle leaves its biconnected block, so blocks are proved apart: in parallel, and each within the cache.

use rustc_hash::FxHashMap;

use super::cases::{Case, Walk};
use super::ledger::Evidence;
use crate::colour::graph::{Adjacency, Blocks, Tree};
use crate::colour::presence::Roles;
use crate::colour::{Edge, Node, Problem, Removal, Solution};

/// Small blocks are taken together until they have this many edges.
const EDGES: usize = 1 << 10;

/// The edges of each batch.
pub(super) fn of(problem: &Problem, solution: &Solution, roles: &Roles) -> Vec<Vec<u32>> {
    let adjacency = match &solution.adjacency {
        Some((known, edges)) if *edges == problem.edges.len() => known.clone(),
        _ => Adjacency::signed_in_parallel(problem.nodes, &problem.edges).into(),
    };
    let mut blocks = Blocks::default();
    Tree::search(&adjacency, &problem.edges, usize::MAX, |all| blocks = all);
    if !problem.removals.is_empty() {
        let removal_of = |node| roles.of(node).map(|role| role.removal);
        blocks = blocks.unite(&problem.edges, removal_of, problem.removals.len(), &[]);
    }
    let mut batches: Vec<Vec<u32>> = Vec::new();
    for edges in (0..blocks.count()).map(|block| blocks.edges(block)) {
        match batches.last_mut().filter(|batch| batch.len() < EDGES) {
            Some(batch) => batch.extend(edges),
            None => batches.push(edges.to_vec()),
        }
    }
    batches
}

/// Some edges as a problem of their own, with their share of the answer.
pub(super) struct Batch {
    pub problem: Problem,
    pub solution: Solution,
    /// The graph's numbers for them.
    nodes: Vec<Node>,
    edges: Vec<u32>,
}

impl Batch {
    pub fn new(whole: &Problem, answer: &Solution, roles: &Roles, edges: &[u32]) -> Self {
        let (mut problem, mut solution) = (Problem::default(), Solution::default());
        let (mut edges, mut nodes, mut numbers) =
            (edges.to_vec(), Vec::new(), FxHashMap::default());
        edges.sort_unstable();
        let mut broken = &answer.broken[..];
        for (&index, local) in edges.iter().zip(0..) {
            let edge = whole.edges[index as usize];
            let [a, b] = [edge.a, edge.b].map(|node| {
                *numbers.entry(node).or_insert_with(|| {
                    nodes.push(node);
                    nodes.len() as Node - 1
                })
            });
            problem.edges.push(Edge { a, b, ..edge });
            broken = &broken[broken.partition_point(|&it| it < index)..];
            solution.broken.extend((broken.first() == Some(&index)).then_some(local));
        }
        problem.nodes = nodes.len();
        for (&node, local) in nodes.iter().zip(0..) {
            solution.colours.push(answer.colours[node as usize]);
            let Some(removal) = roles.of(node).map(|role| role.removal) else { continue };
            if answer.removed.binary_search(&removal).is_ok() {
                solution.removed.push(problem.removals.len() as u32);
            }
            let cost = whole.removals[removal as usize].cost;
            problem.removals.push(Removal { nodes: vec![local], leaves: Vec::new(), cost });
        }
        Self { problem, solution, nodes, edges }
    }

    /// In the graph's numbers.
    pub fn renumbered(&self, mut evidence: Evidence) -> Evidence {
        match &mut evidence {
            Evidence::Cycle(_, cycle) => {
                cycle.iter_mut().for_each(|it| *it = self.edges[*it as usize])
            }
            Evidence::Core(_, case) => renumber(case, &self.nodes, &self.edges),
        }
        evidence
    }
}

/// Replaces the number of each node and edge by its entry in these lists.
pub(super) fn renumber(case: &mut Case, nodes: &[Node], edges: &[u32]) {
    let (number, numbers, cases) = match case {
        Case::Pair(edge, cases) => (edge, edges, cases),
        Case::Node(node, cases) => (node, nodes, cases),
        Case::Packing(walks) => {
            return walks.iter_mut().for_each(|(_, walk)| match walk {
                Walk::Edges(cycle) => cycle.iter_mut().for_each(|it| *it = edges[*it as usize]),
                Walk::Removed(node) => *node = nodes[*node as usize],
            });
        }
    };
    *number = numbers[*number as usize];
    cases.iter_mut().for_each(|case| renumber(case, nodes, edges));
}
