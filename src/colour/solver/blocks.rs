//! Cuts a problem into blocks, solves them in parallel and joins the answers.

use std::borrow::Cow;
use std::sync::mpsc;

use rayon::prelude::*;

use super::chains;
use super::penalties::with_penalty_edges;
use super::proof::Proof;
use super::worker::{Outcome, Shared, Worker};
use crate::colour::graph::{Adjacency, Blocks, Forest, Tree};
use crate::colour::presence::{Roles, lowest_connected, presence};
use crate::colour::two::Source;
use crate::colour::{Colour, Cost, Edge, Method, Price, Problem, Solution, Solver};

/// Fewer edges than this are not worth sharing between threads.
const PARALLEL_EDGES: usize = 2000;
/// Other threads start on blocks with this many edges in all, while the search finds more.
const BATCH_EDGES: usize = 1 << 14;

/// For a problem in which every removal is allowed, and no node is in two. The solution has no bound yet.
pub(super) fn solve(solver: Solver, problem: &Problem) -> (Solution, Proof) {
    let (roles, (mut edges, paths)) = (Roles::new(problem), with_penalty_edges(problem));
    let followers = contract_fixed(problem.nodes, &mut edges, &roles);
    let mut adjacency = Adjacency::signed_in_parallel(problem.nodes, &edges);
    let (source, first_penalty) = (Source::new(problem, &roles), problem.edges.len() as u32);
    let shared = Shared { solver, source, first_penalty, paths: &paths, known: Default::default() };
    let (tree, Outcome { unsatisfied: mut broken, mut removed, proof, handed_over }) =
        solve_blocks(&shared, &edges, &adjacency);

    let mut is_broken = vec![false; edges.len()];
    broken.iter().for_each(|&edge| is_broken[edge as usize] = true);
    let mut colours = tree.colours(problem.nodes, &edges, &is_broken);
    if let Some(followers) = &followers {
        colours = followers.expanded(&colours);
    }
    broken.retain(|&edge| edge < first_penalty);
    if !problem.removals.is_empty() {
        let present = presence(problem, &removed);
        broken.retain(|&index| {
            let (edge, is_broken) = (edges[index as usize], &mut is_broken[index as usize]);
            *is_broken = present[edge.a as usize] && present[edge.b as usize];
            *is_broken
        });
        let lowest = lowest_connected(problem, &present);
        let relative = colours.iter().zip(lowest);
        colours = relative.map(|(colour, lowest)| colour ^ colours[lowest as usize]).collect();
    }
    broken.sort_unstable();
    removed.sort_unstable();

    let colours = colours.into_iter().map(|it| Colour::FIRST.swapped_if(it)).collect();
    let mut solution = Solution { colours, broken, removed, handed_over, ..Solution::default() };
    add_up(problem, &is_broken, &mut solution);
    if followers.is_none() && edges.len() >= PARALLEL_EDGES {
        if !paths.is_empty() {
            adjacency.truncate(problem.edges.len());
        }
        solution.adjacency = Some((adjacency.into(), problem.edges.len()));
    }
    (solution, proof)
}

/// Prices the answer from the problem itself, whatever the blocks made of it.
fn add_up(problem: &Problem, is_broken: &[bool], solution: &mut Solution) {
    let removals = solution.removed.iter().map(|&index| &problem.removals[index as usize]);
    (solution.unfixable, solution.cost) = problem.price_of(solution.broken.iter().copied());
    solution.cost += removals.map(|removal| Cost::from(removal.cost)).sum::<Cost>();
    for (path, index) in problem.exclusive_paths.iter().zip(0..) {
        if path.edges.iter().filter(|&&edge| is_broken[edge as usize]).count() > 1 {
            solution.overruled.push(index);
        }
    }
}

fn solve_blocks(shared: &Shared, edges: &[Edge], adjacency: &Adjacency) -> (Tree, Outcome) {
    let Source { problem, roles, .. } = shared.source;
    let removals = problem.removals.len();
    // A removal can take a chain's end away, and the papers' methods work on the graph as it is.
    // No chain holds a penalty edge, since each node of one has three edges or more.
    let may_shorten = removals == 0 && shared.solver.method == Method::Exact;
    let is_passed_through = |node| may_shorten && adjacency.of(node).len() == 2;
    let solve_batch = |mut blocks: Blocks| {
        if removals > 0 {
            let removal_of = |node| roles.of(node).map(|role| role.removal);
            blocks = blocks.unite(edges, removal_of, removals, &problem.exclusions);
        }
        let solve = |mut worker: Box<Worker>, block| {
            worker.solve(shared, chains::shortened(edges, blocks.edges(block), is_passed_through));
            worker
        };
        if edges.len() < PARALLEL_EDGES {
            return (0..blocks.count()).fold(Box::default(), solve).outcome;
        }
        // Short stretches, so that a few hard blocks side by side do not all fall to one thread.
        let stretches = (0..blocks.count()).into_par_iter().with_max_len(blocks.count() / 64 + 1);
        let outcomes = stretches.fold(Box::default, solve).map(|worker| worker.outcome);
        outcomes.reduce(Outcome::default, Outcome::merge)
    };
    // Removals tie blocks together, so none can be solved before all are known.
    if removals > 0 || edges.len() < BATCH_EDGES {
        let mut outcome = Outcome::default();
        let tree = Tree::search(adjacency, edges, usize::MAX, |all| outcome = solve_batch(all));
        return (tree, outcome);
    }
    let (done, outcomes) = mpsc::channel();
    let tree = rayon::in_place_scope(|scope| {
        Tree::search(adjacency, edges, BATCH_EDGES, |blocks| {
            scope.spawn(|_| _ = done.send(solve_batch(blocks)));
        })
    });
    (tree, outcomes.try_iter().fold(Outcome::default(), Outcome::merge))
}

/// Moves every edge to the lowest node that its ends must follow, which leaves fixed edges only
/// between nodes that can be present without each other.
fn contract_fixed(nodes: usize, edges: &mut Cow<[Edge]>, roles: &Roles) -> Option<Forest> {
    let is_binding = |it: &&Edge| it.price == Price::Fixed && roles.of(it.a) == roles.of(it.b);
    let binding = edges.iter().filter(is_binding);
    binding.clone().next()?;
    let forest = Forest::new(nodes, binding.map(|edge| (edge.a, edge.b, edge.differ)));
    edges.to_mut().iter_mut().for_each(|edge| *edge = forest.contracted(*edge));
    Some(forest)
}
