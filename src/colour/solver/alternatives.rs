//! Restates a problem so that every removal is allowed, and no node is in two.
//!
//! Of two ways to take a node away, the one that excludes nothing keeps the node, at the other's cost. The
//! other keeps its exclusions and takes away a token. The two costs differ by a surcharge, which is paid
//! where the node goes and the token stays.

use super::blocks;
use super::proof::Proof;
use crate::colour::{Edge, Node, Price, Problem, Removal, Solution, Solver};

pub(super) fn solve(solver: Solver, problem: &Problem) -> (Solution, Proof) {
    let count = problem.removals.len();
    let (mut is_open, mut excludes) = (vec![true; count], vec![false; count]);
    for &(a, b) in &problem.exclusions {
        is_open[a as usize] &= a != b;
        (excludes[a as usize], excludes[b as usize]) = (true, true);
    }
    let mut by_node: Vec<usize> = (0..count).filter(|&index| is_open[index]).collect();
    by_node.retain(|&index| !problem.removals[index].nodes.is_empty());
    let first_node = |index: usize| problem.removals[index].nodes[0];
    by_node
        .sort_by_key(|&index| (first_node(index), excludes[index], problem.removals[index].cost));
    let mut pairs: Vec<[usize; 2]> = by_node.array_windows().copied().collect();
    pairs.retain(|&[free, other]| first_node(free) == first_node(other));
    if pairs.is_empty() && !is_open.contains(&false) {
        return blocks::solve(solver, problem);
    }

    let mut plain = problem.clone();
    pairs.retain(|&[free, other]| {
        let (dear, cheap) = (problem.removals[free].cost, problem.removals[other].cost);
        is_open[other] = cheap < dear;
        if is_open[other] {
            let [leaf, token] = [0, 1].map(|offset| plain.nodes as Node + offset);
            plain.nodes += 2;
            plain.removals[free].leaves.push(leaf);
            plain.removals[free].cost = cheap;
            plain.removals[other] = Removal { nodes: vec![token], leaves: Vec::new(), cost: 0 };
            // Whatever the colours, one of the two breaks.
            let price = Price::Fix(dear - cheap);
            plain.edges.extend([false, true].map(|differ| Edge {
                a: leaf,
                b: token,
                differ,
                price,
            }));
        }
        is_open[other]
    });
    close(&mut plain, &is_open);

    let (mut solution, proof) = blocks::solve(solver, &plain);
    let mut is_taken = vec![false; count];
    solution.removed.iter().for_each(|&removal| is_taken[removal as usize] = true);
    for [free, other] in pairs {
        is_taken[other] &= is_taken[free];
        is_taken[free] &= !is_taken[other];
    }
    solution.removed.retain(|&removal| is_taken[removal as usize]);
    solution.broken.retain(|&edge| (edge as usize) < problem.edges.len());
    solution.colours.truncate(problem.nodes);
    solution.adjacency = None;
    (solution, proof)
}

/// Empties the removals that are not open, and turns the edges of their leaves into loops that hold.
fn close(problem: &mut Problem, is_open: &[bool]) {
    let mut is_gone = vec![false; problem.nodes];
    for (removal, _) in problem.removals.iter_mut().zip(is_open).filter(|(_, open)| !**open) {
        removal.nodes.clear();
        removal.leaves.drain(..).for_each(|leaf| is_gone[leaf as usize] = true);
    }
    for edge in
        problem.edges.iter_mut().filter(|it| is_gone[it.a as usize] || is_gone[it.b as usize])
    {
        (edge.b, edge.differ) = (edge.a, false);
    }
    if !is_open.contains(&true) {
        problem.removals.clear();
        problem.exclusions.clear();
    }
}
