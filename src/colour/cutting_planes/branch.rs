//! Branch and bound, for a gap that the linear program cannot close. The branch with the lowest
//! bound goes first, so the proved bound rises as the work goes on.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::columns::Columns;
use super::program::Program;
use super::search::Search;
use super::subproblem::{Choice, Subproblem};
use crate::colour::two::{Answer, Network, State, Weight};

/// A branch starts from its parent's cycles, so it skips the search's first rounds.
const ROUNDS: std::ops::Range<u32> = 4..8;
/// About the work that a branch takes for each link, and the fewest branches that are worth starting.
const WORK_PER_LINK: u64 = 1000;
const FEWEST_BRANCHES: u64 = 16;
/// Once open branches may hold programs of this size in all, new ones share an ancestor's.
const MOST_KEPT: usize = 1 << 24;

struct Branch<'a> {
    choices: Vec<Choice>,
    start: Rc<Program<'a>>,
}

struct Tree<'a> {
    whole: &'a Columns<'a>,
    /// By a bound in the columns' costs, then by age. Any answer better than `best` lies in one of them.
    open: BTreeMap<(Weight, u64), Branch<'a>>,
    opened: u64,
    best: Vec<State>,
    best_weight: Weight,
    work: u64,
}

/// Improves the answer and its bound. `root` is the program of the whole block.
pub(super) fn branch<'a>(
    whole: &'a Columns,
    root: Program<'a>,
    answer: Answer,
    budget: u64,
) -> Answer {
    let best_weight = whole.network.cost(&answer.states);
    let least_work = FEWEST_BRANCHES * WORK_PER_LINK * whole.network.links.len() as u64;
    if answer.bound == best_weight || budget < least_work {
        return answer;
    }
    let open = BTreeMap::from([((0, 0), Branch { choices: Vec::new(), start: root.into() })]);
    let mut tree = Tree { whole, open, opened: 0, best: answer.states, best_weight, work: 0 };
    while tree.work < budget
        && tree.bound().max(answer.bound) < tree.best_weight
        && let Some(((bound, _), branch)) = tree.open.pop_first()
    {
        tree.explore(bound, branch);
    }
    Answer { bound: tree.bound().max(answer.bound), states: tree.best }
}

impl<'a> Tree<'a> {
    fn bound(&self) -> Weight {
        let lowest = self.open.keys().next().map(|&(bound, _)| self.whole.weight_from(bound));
        lowest.map_or(self.best_weight, |lowest| lowest.min(self.best_weight))
    }

    fn may_improve(&self, bound: Weight) -> bool {
        self.whole.weight_from(bound) < self.best_weight
    }

    /// Raises the branch's bound, tries its guess, and forks it if it may still hold a better answer.
    fn explore(&mut self, mut bound: Weight, Branch { choices, start }: Branch<'a>) {
        let (narrowed, mut network) =
            (Subproblem::new(self.whole.block, &choices), Network::default());
        narrowed.block.write_network(&mut network);
        let (columns, adjacency) = (Columns::new(&narrowed.block, &network), network.adjacency());
        let costs = columns.costs.iter().zip(0..);
        let taken = costs.filter(|&(_, column)| narrowed.is_taken(column) == Some(true));
        let spent: Weight = taken.map(|(cost, _)| cost).sum();

        let program = start.narrowed(|column| narrowed.is_taken(column));
        let mut search = Search::new(&columns, &adjacency, program);
        for round in ROUNDS {
            search.advance(round);
            bound = bound.max(spent + search.packed());
            if !self.may_improve(bound) {
                self.work += search.work();
                return;
            }
        }
        search.take_in_guess();
        self.work += search.work();
        let states = narrowed.widen(self.whole.block, &search.best.states);
        let weight = self.whole.network.cost(&states);
        if weight < self.best_weight {
            (self.best, self.best_weight) = (states, weight);
        }

        let sides = narrowed.fork(&search.program.fractions).filter(|_| self.may_improve(bound));
        let has_room = self.open.len() * search.program.size() < MOST_KEPT;
        let start = if has_room { search.program.into() } else { start };
        for side in sides.into_iter().flatten() {
            self.opened += 1;
            let branch = Branch { choices: [&choices[..], &[side]].concat(), start: start.clone() };
            self.open.insert((bound, self.opened), branch);
        }
    }
}
