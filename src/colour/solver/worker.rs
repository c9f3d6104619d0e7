//! Solves one block by the first method that reaches it.

use super::penalties::Penalties;
use super::proof::Proof;
use crate::colour::presence::Role;
use crate::colour::two::{
    Answer, Block, Exact, FORBIDDEN, Network, Source, State, Variable, Weight,
};
use crate::colour::{Edge, Method, Solver, cutting_planes, heuristics};
use crate::memo::Memo;

/// A larger block is not expected to come twice.
const REPEATING_EDGES: usize = 20_000;
/// The table entries that one step of effort buys for the exact methods.
const WORK_PER_BLOCK: u64 = 1 << 24;
const WORK_PER_EDGE: u64 = 32;
/// Heavy penalties slow the linear program, so they grow by this factor only while it pays to break a path twice.
const PENALTY_GROWTH: Weight = 16;

/// All that an answer depends on, so it does not matter which thread finds it first.
type Key = (Vec<Edge<Weight>>, Vec<Option<Role>>, Vec<(u32, u32)>, Vec<Variable>, Penalties);

/// What the blocks of one problem share.
pub(super) struct Shared<'a> {
    pub solver: Solver,
    pub source: Source<'a>,
    /// The index of the first penalty edge, and by penalty edge its path.
    pub first_penalty: u32,
    pub paths: &'a [u32],
    /// Answers to hard blocks, kept because a layout repeats its cells and via arrays.
    pub known: Memo<Key, Answer>,
}

/// What some blocks came to.
#[derive(Default)]
pub(super) struct Outcome {
    /// Edges that their block's colouring does not satisfy, where an absent node has the first colour.
    pub unsatisfied: Vec<u32>,
    pub removed: Vec<u32>,
    pub proof: Proof,
    pub handed_over: usize,
}

impl Outcome {
    pub(super) fn merge(mut self, mut other: Self) -> Self {
        self.unsatisfied.append(&mut other.unsatisfied);
        self.removed.append(&mut other.removed);
        self.proof.merge(other.proof);
        self.handed_over += other.handed_over;
        self
    }
}

/// Solves block after block in the same buffers.
#[derive(Default)]
pub(super) struct Worker {
    /// The block's edges, each with the edge of the problem that breaks with it.
    listed: Vec<(Edge, u32)>,
    penalty_edges: Vec<(u32, u32)>,
    block: Block,
    penalties: Penalties,
    network: Network,
    exact: Exact,
    pub outcome: Outcome,
}

impl Worker {
    pub(super) fn solve(&mut self, shared: &Shared, edges: impl Iterator<Item = (Edge, u32)>) {
        self.load(shared, edges);
        let weights = self.penalties.weights(&self.block);
        let Answer { mut states, bound } = self.best_answer(shared, weights);
        // A paper's method proves nothing, so its answer is held against the exact solver's bound.
        if shared.solver.method != Method::Exact {
            self.set_penalty(weights[0]);
            let excess = |states: &[State]| self.penalties.excess(&self.block, states);
            match heuristics::solve(shared.solver, &self.block)
                .filter(|it| self.network.cost(it) != FORBIDDEN && excess(it) == excess(&states))
            {
                Some(heuristic) => states = heuristic,
                None => self.outcome.handed_over += 1,
            }
        }

        let Self { block, listed, outcome, .. } = self;
        for (edge, &(_, index)) in block.edges.iter().zip(&*listed) {
            if ((states[edge.a as usize] ^ states[edge.b as usize]) & 1 == 1) != edge.differ {
                outcome.unsatisfied.push(index);
            }
        }
        let taken = block.offers.iter().filter(|offer| block.is_taken(offer, &states));
        outcome.removed.extend(taken.map(|offer| offer.removal));
        outcome.proof.merge(Proof::new(block, bound));
    }

    fn load(&mut self, shared: &Shared, edges: impl Iterator<Item = (Edge, u32)>) {
        self.listed.clear();
        self.listed.extend(edges);
        self.block.load(&shared.source, self.listed.iter().map(|&(edge, _)| edge));
        self.penalty_edges.clear();
        self.penalty_edges.extend(self.listed.iter().zip(0..).filter_map(|(&(_, index), edge)| {
            Some((shared.paths[index.checked_sub(shared.first_penalty)? as usize], edge))
        }));
        self.penalties.load(&self.block, &mut self.penalty_edges);
    }

    fn set_penalty(&mut self, weight: Weight) {
        self.penalties.set_weight(&mut self.block, weight);
        self.block.write_network(&mut self.network);
    }

    fn best_answer(&mut self, shared: &Shared, weights: [Weight; 2]) -> Answer {
        self.set_penalty(weights[1]);
        if self.block.edges.len() > REPEATING_EDGES {
            return self.hard_answer(shared.solver.effort, weights);
        }
        if let Some(states) = self.exact.solve(&self.network, 0) {
            return self.proved(states);
        }
        let Block { edges, roles, exclusions, .. } = self.block.clone();
        let key =
            (edges, roles, exclusions, self.network.variables.clone(), self.penalties.clone());
        shared.known.get(&key, || self.hard_answer(shared.solver.effort, weights))
    }

    fn proved(&self, states: Vec<State>) -> Answer {
        self.penalties.deducted(&self.block, Answer { bound: self.network.cost(&states), states })
    }

    fn hard_answer(&mut self, effort: u32, [mut penalty, strict]: [Weight; 2]) -> Answer {
        let work = WORK_PER_BLOCK + WORK_PER_EDGE * self.block.edges.len() as u64;
        // Its buffers are as large as the block, and are freed before any search.
        let exact = Exact::default().solve(&self.network, work.saturating_mul(effort.into()));
        if let Some(states) = exact {
            return self.proved(states);
        }
        loop {
            self.set_penalty(penalty);
            let answer = cutting_planes::search(&self.block, &self.network, effort);
            if penalty == strict || self.penalties.excess(&self.block, &answer.states) == 0 {
                return self.penalties.deducted(&self.block, answer);
            }
            penalty = strict.min(penalty.saturating_mul(PENALTY_GROWTH));
        }
    }
}
