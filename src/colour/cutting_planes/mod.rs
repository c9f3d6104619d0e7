//! Blocks that are neither planar nor narrow. A linear program over odd cycles gives a bound and a
//! guess; small exact solves then work on the few places where the two disagree. Branching
//! takes on the gap that is left.

mod branch;
mod columns;
mod crossover;
mod improve;
mod packing;
mod program;
mod search;
mod separate;
mod subproblem;
mod window;

use crate::colour::two::{Answer, Block, Exact, Network};
use branch::branch;
use columns::Columns;
use program::Program;
use search::Search;

/// The work that one step of effort buys: so much per block, and so much per link up to a limit.
/// A unit is about the time that elimination takes for one table entry.
const WORK_PER_BLOCK: u64 = 1 << 23;
const WORK_PER_LINK: u64 = 256;
const LINKS_PAID_FOR: u64 = 1 << 19;
/// The program runs for this many rounds between two attempts to close the gap.
const ROUNDS_PER_REVIEW: u32 = 4;

/// The best answer and bound that the effort finds. Reductions hide the removals that the program
/// prices, so the kernel is searched only where none is left and it is much smaller, as with stitches.
pub(crate) fn search(block: &Block, network: &Network, effort: u32) -> Answer {
    let reduced = Exact::default().through_kernel(network, |kernel| {
        let block = (2 * kernel.links.len() <= network.links.len())
            .then(|| Block::from_network(kernel))??;
        let mut plain = Network::default();
        block.write_network(&mut plain);
        let Answer { states, bound } = close_gap(&block, &plain, effort);
        let gap = plain.cost(&states) - bound;
        Some((states, gap))
    });
    reduced.unwrap_or_else(|| close_gap(block, network, effort))
}

/// Stops as soon as answer and bound meet.
pub(crate) fn close_gap(block: &Block, network: &Network, effort: u32) -> Answer {
    let links = network.links.len() as u64;
    let budget = u64::from(effort) * (WORK_PER_BLOCK + WORK_PER_LINK * links.min(LINKS_PAID_FOR));
    let (columns, adjacency) = (Columns::new(block, network), network.adjacency());
    let mut search = Search::new(&columns, &adjacency, Program::new(&columns.costs));
    for round in 0.. {
        search.advance(round);
        let last = search.work() >= budget;
        if last || (round + 1) % ROUNDS_PER_REVIEW == 0 {
            search.review(budget / 16);
            if last || search.best.bound == network.cost(&search.best.states) {
                break;
            }
        }
    }
    branch(&columns, search.program, search.best, budget)
}

/// Branching alone, with no cycles to start from.
#[cfg(test)]
pub(crate) fn branch_from(block: &Block, network: &Network, answer: Answer, budget: u64) -> Answer {
    let columns = Columns::new(block, network);
    branch(&columns, Program::new(&columns.costs), answer, budget)
}
