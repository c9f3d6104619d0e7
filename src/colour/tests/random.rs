//! Random problems.

use fastrand::Rng;

use crate::colour::{Edge, ExclusivePath, Node, Price, Problem, Removal};

pub(super) fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    (0..count).map(Rng::with_seed)
}

/// Random signs, and costs up to `dearest`.
pub(super) fn signed(rng: &mut Rng, nodes: usize, pairs: &[(Node, Node)], dearest: u32) -> Problem {
    let edges = pairs.iter().map(|&(a, b)| Edge {
        a,
        b,
        differ: rng.u8(..3) > 0,
        price: Price::Fix(rng.u32(1..=dearest)),
    });
    Problem { nodes, edges: edges.collect(), ..Problem::default() }
}

/// Any graph, with loops and parallel edges.
pub(super) fn tangle(rng: &mut Rng, most_nodes: usize) -> Problem {
    let nodes = rng.usize(1..=most_nodes);
    let pairs: Vec<_> = (0..rng.usize(..5 * nodes))
        .map(|_| (rng.u32(..nodes as u32), rng.u32(..nodes as u32)))
        .collect();
    let dearest = [1, 4, 100, u32::MAX][rng.usize(..4)];
    signed(rng, nodes, &pairs, dearest)
}

/// A grid with shuffled numbers, thinned, where each square has one diagonal or, `crossed` times in 100, both.
pub(super) fn grid(rng: &mut Rng, width: u32, height: u32, crossed: u8) -> Vec<(Node, Node)> {
    let mut numbers: Vec<Node> = (0..width * height).collect();
    rng.shuffle(&mut numbers);
    let at = |x, y| numbers[(y * width + x) as usize];
    let mut pairs = Vec::new();
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        pairs.extend((x > 0).then(|| (at(x - 1, y), at(x, y))));
        pairs.extend((y > 0).then(|| (at(x, y - 1), at(x, y))));
        if x > 0 && y > 0 {
            let mut diagonals = [(at(x - 1, y - 1), at(x, y)), (at(x, y - 1), at(x - 1, y))];
            rng.shuffle(&mut diagonals);
            pairs.extend(&diagonals[..if rng.u8(..100) < crossed { 2 } else { 1 }]);
        }
    }
    rng.shuffle(&mut pairs);
    pairs.truncate(pairs.len() * rng.usize(70..=100) / 100);
    pairs
}

/// Takes the fix from some edges, and fixes others so that they agree with one hidden colouring.
pub(super) fn harden(rng: &mut Rng, problem: &mut Problem) {
    let hidden: Vec<bool> = (0..problem.nodes).map(|_| rng.bool()).collect();
    let (unfixable, fixed) = (rng.u8(..12), rng.u8(..4));
    for edge in &mut problem.edges {
        if rng.u8(..12) < fixed {
            (edge.price, edge.differ) =
                (Price::Fixed, hidden[edge.a as usize] != hidden[edge.b as usize]);
        } else if rng.u8(..12) < unfixable {
            edge.price = Price::NoFix;
        }
    }
}

/// Lets each of the first nodes go on its own.
pub(super) fn single_removals(rng: &mut Rng, problem: &mut Problem, count: usize, dearest: u32) {
    let nodes = 0..count.min(problem.nodes) as Node;
    problem.removals = nodes
        .map(|node| Removal { nodes: vec![node], leaves: vec![], cost: rng.u32(1..=dearest) })
        .collect();
}

/// Removals of several nodes, with leaves and exclusions.
pub(super) fn moves(rng: &mut Rng, problem: &mut Problem, count: u32) {
    let mut free: Vec<Node> = (0..problem.nodes as Node).collect();
    rng.shuffle(&mut free);
    let mut take = |count: usize| free.split_off(free.len().saturating_sub(count));
    for _ in 0..count {
        problem.removals.push(Removal {
            nodes: take(rng.usize(1..3)),
            leaves: take(rng.usize(..3)),
            cost: rng.u32(1..5),
        });
    }
    problem.exclusions =
        (0..rng.u32(..=count)).map(|_| (rng.u32(..count), rng.u32(..count))).collect();
}

/// Gives some removals without leaves a second one, of any cost, that takes the same nodes.
pub(super) fn alternatives(rng: &mut Rng, problem: &mut Problem) {
    for mut removal in problem.removals.clone() {
        if removal.leaves.is_empty() && !removal.nodes.is_empty() && rng.u8(..4) > 0 {
            removal.cost = rng.u32(1..8);
            problem.removals.push(removal);
        }
    }
}

/// Up to so many random walks that repeat no edge, among nodes that are present together.
pub(super) fn exclusive_paths(rng: &mut Rng, problem: &mut Problem, count: usize) {
    let is_leaf = |node| problem.removals.iter().any(|it| it.leaves.contains(&node));
    let removal_of = |node| problem.removals.iter().position(|it| it.nodes.contains(&node));
    for _ in 0..count {
        let start = rng.u32(..problem.nodes as Node);
        let mut path = ExclusivePath { ends: [start; 2], edges: Default::default() };
        for _ in 0..rng.u8(2..5) {
            let onward = problem.edges.iter().zip(0..).filter(|&(edge, index)| {
                let is_alike = |node| !is_leaf(node) && removal_of(node) == removal_of(start);
                [edge.a, edge.b].contains(&path.ends[1])
                    && [edge.a, edge.b].into_iter().all(is_alike)
                    && !path.edges.contains(&index)
            });
            if let Some((edge, index)) = rng.choice(onward.collect::<Vec<_>>()) {
                path.ends[1] ^= edge.a ^ edge.b;
                path.edges.push(index);
            }
        }
        problem.exclusive_paths.extend((path.edges.len() > 1).then_some(path));
    }
}

/// A small problem with any mixture of the above.
pub(super) fn anything(rng: &mut Rng) -> Problem {
    let mut problem = tangle(rng, 9);
    if rng.bool() {
        harden(rng, &mut problem);
    }
    match rng.u8(..3) {
        0 => single_removals(rng, &mut problem, 4, 5),
        1 => moves(rng, &mut problem, 3),
        _ => {}
    }
    problem
}

/// Problems without removals, as one.
pub(super) fn side_by_side(parts: impl IntoIterator<Item = Problem>) -> Problem {
    let mut problem = Problem::default();
    for part in parts {
        let first = problem.nodes as Node;
        let moved = |edge: &Edge| Edge { a: edge.a + first, b: edge.b + first, ..*edge };
        problem.edges.extend(part.edges.iter().map(moved));
        problem.nodes += part.nodes;
    }
    problem
}
