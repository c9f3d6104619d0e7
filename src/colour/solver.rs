//! Cuts a problem into blocks, solves them in parallel and joins the answers.

use std::borrow::Cow;
use std::sync::mpsc;

use rayon::prelude::*;

use super::adjacency::Adjacency;
use super::block::{Block, Source};
use super::blocks::{Blocks, Tree};
use super::exact::Exact;
use super::forest::Forest;
use super::memo::Memo;
use super::network::{ABSENT, Answer, FORBIDDEN, Network, State};
use super::presence::{Roles, lowest_connected, presence};
use super::proof::Proof;
use super::{
    Cost, Edge, Lists, Method, Price, Problem, Solution, chains, cutting_planes, heuristics,
};

/// Fewer edges than this are not worth sharing between threads.
const PARALLEL_EDGES: usize = 2000;
/// Other threads start on blocks with this many edges in all, while the search finds more.
const BATCH_EDGES: usize = 1 << 14;
/// A larger block is not expected to come twice.
const REPEATING_EDGES: usize = 20_000;
/// The table entries that one step of effort buys for the exact methods.
const WORK_PER_BLOCK: u64 = 1 << 24;
const WORK_PER_EDGE: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Solver {
    pub method: Method,
    /// Multiplies the counted work spent on a hard block. At 0 only the steps that take little time run.
    pub effort: u32,
}

impl Default for Solver {
    fn default() -> Self {
        Self { method: Method::default(), effort: 10 }
    }
}

/// What some blocks came to.
#[derive(Default)]
struct Outcome {
    /// Edges that their block's colouring does not satisfy, where an absent node counts as `false`.
    unsatisfied: Vec<u32>,
    removed: Vec<u32>,
    proof: Proof,
    handed_over: usize,
}

impl Outcome {
    fn merge(mut self, mut other: Self) -> Self {
        self.unsatisfied.append(&mut other.unsatisfied);
        self.removed.append(&mut other.removed);
        self.proof.merge(other.proof);
        self.handed_over += other.handed_over;
        self
    }
}

/// Solves block after block in the same buffers.
#[derive(Default)]
struct Worker {
    block: Block,
    /// By edge of the block, the edge of the problem that breaks with it.
    indices: Vec<u32>,
    network: Network,
    exact: Exact,
    outcome: Outcome,
}

impl Worker {
    fn best_answer(&mut self, effort: u32, memo: &Memo) -> Answer {
        let Self { block, network, exact, .. } = self;
        let proved = |states: Vec<State>| Answer { bound: network.cost(&states), states };
        let may_repeat = block.edges.len() <= REPEATING_EDGES;
        if may_repeat && let Some(states) = exact.solve(network, 0) {
            return proved(states);
        }
        let work = u64::from(effort)
            .saturating_mul(WORK_PER_BLOCK + WORK_PER_EDGE * block.edges.len() as u64);
        let solve = || {
            // Its buffers are as large as the block, and are freed before any search.
            let states = Exact::default().solve(network, work);
            states.map_or_else(|| cutting_planes::search(block, network, effort), proved)
        };
        if may_repeat { memo.answer(block, network, solve) } else { solve() }
    }

    fn solve(
        &mut self,
        solver: Solver,
        source: &Source,
        memo: &Memo,
        edges: impl Iterator<Item = (Edge, u32)>,
    ) {
        self.indices.clear();
        let edges = edges.inspect(|&(_, index)| self.indices.push(index));
        self.block.load(source, edges.map(|(edge, _)| edge));
        self.block.write_network(&mut self.network);
        let Answer { mut states, bound } = self.best_answer(solver.effort, memo);
        let Self { block, indices, network, outcome, .. } = self;
        // A paper's method proves nothing, so its answer is held against the exact solver's bound.
        if solver.method != Method::Exact {
            match heuristics::solve(solver, block)
                .filter(|states| network.cost(states) != FORBIDDEN)
            {
                Some(heuristic) => states = heuristic,
                None => outcome.handed_over += 1,
            }
        }

        let mut unfixable = 0;
        for (edge, &index) in block.edges.iter().zip(&*indices) {
            let ends: [State; 2] = [edge.a, edge.b].map(|node| states[node as usize]);
            if ((ends[0] ^ ends[1]) & 1 == 1) != edge.differ {
                outcome.unsatisfied.push(index);
                unfixable += u64::from(edge.price == Price::NoFix && !ends.contains(&ABSENT));
            }
        }
        outcome.removed.extend(
            block
                .offers
                .iter()
                .filter(|offer| block.is_taken(offer, &states))
                .map(|offer| offer.removal),
        );
        outcome.proof.merge(Proof::new(block, bound, unfixable));
    }
}

impl Solver {
    pub(crate) fn solve(&self, problem: &Problem) -> Solution {
        let roles = Roles::new(problem);
        let (edges, followers) = contract_fixed(problem, &roles);
        let adjacency = Adjacency::signed_in_parallel(problem.nodes, &edges);
        let (tree, Outcome { unsatisfied: mut broken, mut removed, proof, handed_over }) =
            self.solve_blocks(problem, &edges, &adjacency, &roles);
        let is_worth_keeping = followers.is_none() && edges.len() >= PARALLEL_EDGES;
        let lists = Lists(is_worth_keeping.then(|| (adjacency.into(), edges.len())));
        broken.sort_unstable();
        removed.sort_unstable();

        let mut marked = vec![false; edges.len()];
        broken.iter().for_each(|&edge| marked[edge as usize] = true);
        let mut colours = tree.colours(problem.nodes, &edges, &marked);
        if let Some(followers) = followers {
            colours = followers.expanded(&colours);
        }
        if !problem.removals.is_empty() {
            let present = presence(problem, &removed);
            broken.retain(|&edge| {
                present[edges[edge as usize].a as usize] && present[edges[edge as usize].b as usize]
            });
            let lowest = lowest_connected(problem, &present);
            colours = colours
                .iter()
                .zip(lowest)
                .map(|(colour, lowest)| colour ^ colours[lowest as usize])
                .collect();
        }

        let mut cost: Cost = removed
            .iter()
            .map(|&removal| Cost::from(problem.removals[removal as usize].cost))
            .sum();
        let mut unfixable = 0;
        for &edge in &broken {
            match edges[edge as usize].price {
                Price::Fix(price) => cost += Cost::from(price),
                Price::NoFix | Price::Fixed => unfixable += 1,
            }
        }
        let lower_bound = proof.lower_bound();
        let optimal = unfixable == proof.fewest_unfixable() && cost == lower_bound;
        Solution {
            colours,
            broken,
            removed,
            unfixable,
            cost,
            lower_bound,
            optimal,
            handed_over,
            lists,
        }
    }

    fn solve_blocks(
        self,
        problem: &Problem,
        edges: &[Edge],
        adjacency: &Adjacency,
        roles: &Roles,
    ) -> (Tree, Outcome) {
        let (source, memo) = (Source::new(problem, roles), Memo::default());
        let removals = problem.removals.len();
        // A removal can take a chain's end away, and the papers' methods work on the graph as it is.
        let may_shorten = removals == 0 && self.method == Method::Exact;
        let is_passed_through = |node| may_shorten && adjacency.of(node).len() == 2;
        let is_small = edges.len() < PARALLEL_EDGES;
        let solve_batch = |mut blocks: Blocks| {
            if removals > 0 {
                blocks = blocks.unite(edges, roles, removals, &problem.exclusions);
            }
            let solve = |mut worker: Box<Worker>, block| {
                let edges = chains::shortened(edges, blocks.edges(block), is_passed_through);
                worker.solve(self, &source, &memo, edges);
                worker
            };
            if is_small {
                return (0..blocks.count()).fold(Box::default(), solve).outcome;
            }
            // Short stretches, so that a few hard blocks side by side do not all fall to one thread.
            let stretches =
                (0..blocks.count()).into_par_iter().with_max_len(blocks.count() / 64 + 1);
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
}

/// Moves every edge to the lowest node that its ends must follow, which leaves fixed edges only
/// between nodes that can be present without each other.
fn contract_fixed<'a>(problem: &'a Problem, roles: &Roles) -> (Cow<'a, [Edge]>, Option<Forest>) {
    let binding = problem
        .edges
        .iter()
        .filter(|edge| edge.price == Price::Fixed && roles.of(edge.a) == roles.of(edge.b));
    if binding.clone().next().is_none() {
        return (Cow::Borrowed(&problem.edges), None);
    }
    let forest = Forest::new(problem.nodes, binding.map(|edge| (edge.a, edge.b, edge.differ)));
    (problem.edges.iter().map(|&edge| forest.contracted(edge)).collect(), Some(forest))
}
