//! Which nodes exist once some removals are taken, and the parts that they form.

use super::{Edge, Node, Problem, Solution};
use crate::partition::Features;

/// How a node depends on a removal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Role {
    pub removal: u32,
    /// Whether taking the removal brings the node in, and not out.
    pub leaf: bool,
}

/// Each node's role. Takes no memory in a problem without removals.
pub(crate) struct Roles(Vec<Option<Role>>);

impl Roles {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut roles = vec![None; if problem.removals.is_empty() { 0 } else { problem.nodes }];
        for (members, removal) in problem.removals.iter().zip(0..) {
            for (nodes, leaf) in [(&members.nodes, false), (&members.leaves, true)] {
                nodes.iter().for_each(|&node| roles[node as usize] = Some(Role { removal, leaf }));
            }
        }
        Self(roles)
    }

    pub(crate) fn of(&self, node: Node) -> Option<Role> {
        self.0.get(node as usize).copied().flatten()
    }
}

/// By node, whether it exists when exactly the given removals are taken.
pub(crate) fn presence(problem: &Problem, removed: &[u32]) -> Vec<bool> {
    let mut present = vec![true; problem.nodes];
    problem
        .removals
        .iter()
        .flat_map(|removal| &removal.leaves)
        .for_each(|&leaf| present[leaf as usize] = false);
    for removal in removed.iter().map(|&index| &problem.removals[index as usize]) {
        removal
            .nodes
            .iter()
            .chain(&removal.leaves)
            .for_each(|&node| present[node as usize] ^= true);
    }
    present
}

fn connected(problem: &Problem, present: &[bool]) -> Features {
    let is_present = |edge: &&Edge| present[edge.a as usize] && present[edge.b as usize];
    Features::new(problem.nodes, problem.edges.iter().filter(is_present).map(|it| (it.a, it.b)))
}

/// By node, the lowest node that edges between present nodes connect it to.
pub(crate) fn lowest_connected(problem: &Problem, present: &[bool]) -> Vec<Node> {
    let parts = connected(problem, present);
    let mut lowest = vec![Node::MAX; parts.count];
    let first_of = |(part, node): (u32, Node)| {
        lowest[part as usize] = lowest[part as usize].min(node);
        lowest[part as usize]
    };
    parts.of_part.into_iter().zip(0..).map(first_of).collect()
}

/// By node, the group whose colours can be swapped as a whole at no cost.
/// Groups are numbered from 0 in the order of their lowest nodes; an absent node is a group of its own.
pub(crate) fn parts(problem: &Problem, solution: &Solution) -> Vec<u32> {
    connected(problem, &presence(problem, &solution.removed)).of_part
}
