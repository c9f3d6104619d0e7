//! What the values of a model's variables come to in the problem itself.

use super::tables::Value;
use super::weight::{self, COST, FORBIDDEN, OVERRULED, Weight};
use crate::colour::{Colour, Cost, Node, Price, Problem, Solution, presence, same_polygons};
use crate::partition::Features;

/// Priced edge by edge, and without a bound.
pub(super) fn solution(problem: &Problem, values: &[Value]) -> Solution {
    let is_absent = |node: Node| usize::from(values[node as usize]) == problem.colours.count();
    let removals = 0..problem.removals.len() as u32;
    let removed =
        Vec::from_iter(removals.filter(|&it| is_absent(problem.removals[it as usize].nodes[0])));
    let colour =
        |node: Node| Colour::new(if is_absent(node) { 0 } else { values[node as usize].into() });
    let (colours, present) =
        (Vec::from_iter((0..problem.nodes as Node).map(colour)), presence(problem, &removed));
    let broken = problem.edges.iter().zip(0..).filter(|&(edge, index)| {
        let [a, b] = [edge.a, edge.b].map(|node| colours[node as usize]);
        let is_broken = problem.dictated(index).map_or((a != b) != edge.differ, |it| it != b);
        is_broken && present[edge.a as usize] && present[edge.b as usize]
    });
    let broken: Vec<u32> = broken.map(|it| it.1).collect();
    let overruled = problem.exclusive_paths.iter().zip(0..).filter(|(path, _)| {
        let cuts = path.edges.iter().map(|&it| problem.edges[it as usize]);
        cuts.filter(|cut| values[cut.a as usize] != values[cut.b as usize]).count() > 1
    });
    let overruled = overruled.map(|it| it.1).collect();
    let mut cost: Cost =
        removed.iter().map(|&it| Cost::from(problem.removals[it as usize].cost)).sum();
    let mut unfixable = 0;
    for &edge in &broken {
        match problem.edges[edge as usize].price {
            Price::Fix(price) => cost += Cost::from(price),
            Price::NoFix | Price::Fixed => unfixable += 1,
        }
    }
    Solution { colours, broken, removed, overruled, unfixable, cost, ..Solution::default() }
}

pub(super) fn values(problem: &Problem, solution: &Solution) -> Vec<Value> {
    let colours = solution.colours.iter().zip(presence(problem, &solution.removed));
    colours.map(|(it, is_present)| if is_present { it.index() } else { problem.colours.count() } as Value).collect()
}

/// The nodes that bear on each other. Anchors join none.
pub(super) fn components(problem: &Problem) -> Features {
    let edges = problem.edges.iter().zip(0..).filter(|it| problem.dictated(it.1).is_none());
    let removals = problem.removals.iter().flat_map(|removal| {
        removal.nodes.iter().chain(&removal.leaves).map(|&node| (removal.nodes[0], node))
    });
    let first = |removal: u32| problem.removals[removal as usize].nodes[0];
    let exclusions = problem.exclusions.iter().map(|&(a, b)| (first(a), first(b)));
    Features::new(problem.nodes, edges.map(|it| (it.0.a, it.0.b)).chain(removals).chain(exclusions))
}

/// Each weight of the answer, counted between polygons, with a node that it belongs to.
pub(super) fn weights(problem: &Problem, solution: &Solution) -> Vec<(Node, Weight)> {
    let Solution { broken, removed, overruled, .. } = solution;
    let sets = same_polygons(problem, broken, broken.iter().copied());
    let mut repeats = Vec::from_iter(sets.iter().flat_map(|set| &set[1..]));
    repeats.sort_unstable();
    let paid = broken.iter().filter(|it| repeats.binary_search(it).is_err());
    let paid = paid.map(|&it| problem.edges[it as usize]).map(|it| (it.b, weight::of(it.price)));
    let first = |removal: u32| problem.removals[removal as usize].nodes[0];
    let removals = removed
        .iter()
        .map(|&it| (first(it), COST * Weight::from(problem.removals[it as usize].cost)));
    let clashes = problem
        .exclusions
        .iter()
        .filter(|it| [it.0, it.1].iter().all(|it| removed.binary_search(it).is_ok()));
    let paths =
        overruled.iter().map(|&it| (problem.exclusive_paths[it as usize].ends[0], OVERRULED));
    paid.chain(removals).chain(clashes.map(|it| (first(it.0), FORBIDDEN))).chain(paths).collect()
}

pub(super) fn weight(problem: &Problem, solution: &Solution) -> Weight {
    weight::sum(weights(problem, solution).into_iter().map(|it| it.1))
}

/// Each component takes the other values if they weigh less or, failing that, have fewer of the nodes that are `unwished`.
pub(super) fn take_better(
    problem: &Problem,
    best: &mut [Value],
    other: &[Value],
    unwished: impl Fn(usize, Value) -> bool,
) {
    let components = components(problem);
    let [mine, theirs] = [best, other].map(|values| {
        let mut ranks = vec![(0 as Weight, 0); components.count];
        for (node, weight) in weights(problem, &solution(problem, values)) {
            let sum = &mut ranks[components.of_part[node as usize] as usize].0;
            *sum = sum.saturating_add(weight);
        }
        for (node, &part) in components.of_part.iter().enumerate() {
            ranks[part as usize].1 += usize::from(unwished(node, values[node]));
        }
        ranks
    });
    for (node, &part) in components.of_part.iter().enumerate() {
        if theirs[part as usize] < mine[part as usize] {
            best[node] = other[node];
        }
    }
}
