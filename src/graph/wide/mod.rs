//! Blocks that are neither planar nor narrow. A linear program over odd cycles gives a bound and a
//! guess; small exact solves then work on the few places where the two disagree.

mod blend;
mod columns;
mod improve;
mod packing;
mod program;
mod separate;
mod window;

use super::adjacency::Adjacency;
use super::block::Block;
use super::exact::Exact;
use super::network::{Answer, Network, State};
use blend::blend;
use columns::Columns;
use improve::improve;
use packing::Packing;
use program::Program;
use separate::Separator;
use window::Window;

/// The work that one step of effort buys: so much per block, and so much per link up to a limit.
/// A unit is about the time that elimination takes for one table entry.
const WORK_PER_BLOCK: u64 = 1 << 23;
const WORK_PER_LINK: u64 = 256;
const LINKS_PAID_FOR: u64 = 1 << 19;
/// The program runs for this many rounds between two attempts to close the gap.
const ROUNDS_PER_REVIEW: u32 = 4;

/// The best answer and bound that the effort finds. Reductions hide the removals that the program
/// prices, so the kernel is searched only where none is left and it is much smaller, as with stitches.
pub(super) fn search(block: &Block, network: &Network, effort: u32) -> Answer {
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
pub(super) fn close_gap(block: &Block, network: &Network, effort: u32) -> Answer {
    let links = network.links.len() as u64;
    let budget = u64::from(effort) * (WORK_PER_BLOCK + WORK_PER_LINK * links.min(LINKS_PAID_FOR));
    let (columns, adjacency) = (Columns::new(block, network), network.adjacency());
    let mut search = Search::new(&columns, &adjacency);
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
    search.best
}

struct Search<'a> {
    columns: &'a Columns<'a>,
    program: Program<'a>,
    separator: Separator<'a>,
    repairs: Window<'a>,
    proofs: Window<'a>,
    /// The program's fractions, rounded.
    colours: Vec<bool>,
    best: Answer,
    /// By node, whether it is one of the worst places of disagreement, from which to look further for cycles.
    urgent: Vec<bool>,
    /// Apart from what the parts count themselves.
    work: u64,
}

impl<'a> Search<'a> {
    fn new(columns: &'a Columns, adjacency: &'a Adjacency) -> Self {
        let (program, mut separator) = (Program::new(&columns.costs), Separator::new(columns));
        let colours = separator.measure(&program.fractions);
        let best = Answer { states: columns.guess(&program.fractions, &colours), bound: 0 };
        let (repairs, proofs, urgent) =
            (Window::new(adjacency), Window::new(adjacency), vec![false; colours.len()]);
        Self { columns, program, separator, repairs, proofs, colours, best, urgent, work: 0 }
    }

    fn work(&self) -> u64 {
        self.work + self.separator.work() + self.repairs.work + self.proofs.work
    }

    fn links(&self) -> u64 {
        self.columns.network.links.len() as u64
    }

    /// Adds cycles and solves the program again. Later rounds need more precision, and take more steps.
    fn advance(&mut self, round: u32) {
        self.separator.add_cycles(&mut self.program, &self.colours, round, &self.urgent);
        let steps = (50 + 5 * round as usize).min(1000);
        self.program.iterate(steps);
        self.program.prune();
        self.colours = self.separator.measure(&self.program.fractions);
        self.work += (steps * self.program.size() / 3) as u64 + 20 * self.links() + 10_000;
    }

    /// Improves the answer and the bound, with at most so much work on windows for each.
    fn review(&mut self, work: u64) {
        self.take_in_guess();
        let mut packing = Packing::new(self.columns, self.program.cycles());
        let seeds = packing.unexplained(&self.best.states);
        improve(self.columns.network, &mut self.repairs, &mut self.best.states, &seeds, work);
        let seeds = packing.unexplained(&self.best.states);
        let gain = packing.gain(&mut self.proofs, &seeds, work);
        self.best.bound = self.best.bound.max(self.columns.weight_from(packing.total() + gain));

        self.urgent.fill(false);
        seeds
            .iter()
            .take(1 + self.columns.costs.len() / 500)
            .for_each(|&seed| self.urgent[seed as usize] = true);
        self.repairs.enlarge(work);
        self.proofs.enlarge(work);
        self.work += 60 * self.links();
    }

    /// Blends the program's guess with the best answer, if possible leaving open all that the program is unsure of.
    fn take_in_guess(&mut self) {
        let (columns, fractions) = (self.columns, &self.program.fractions);
        let guess = columns.guess(fractions, &self.colours);
        let (network, both, work) =
            (columns.network, [&self.best.states[..], &guess[..]], 64 * self.links());
        let unsure = |column: usize| (0.02..0.98).contains(&fractions[column]);
        let open_variable =
            |node| columns.of_node(node).is_some_and(|column| unsure(column as usize));
        let open_link = |link| link < columns.block.edges.len() && unsure(link);
        let blended = blend(network, both, open_variable, open_link, work)
            .or_else(|| blend(network, both, |_| false, |_| false, work));
        let candidate: Vec<State> = blended.unwrap_or(guess);
        if network.cost(&candidate) <= network.cost(&self.best.states) {
            self.best.states = candidate;
        }
    }
}
