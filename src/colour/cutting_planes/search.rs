//! Rounds of the linear program, and the answer and bound that are drawn from it.

use super::columns::Columns;
use super::crossover::crossover;
use super::improve::improve;
use super::packing::Packing;
use super::program::Program;
use super::separate::Separator;
use super::window::Window;
use crate::colour::graph::Adjacency;
use crate::colour::two::{Answer, State, Weight};

pub(super) struct Search<'a, 'p> {
    columns: &'a Columns<'a>,
    pub program: Program<'p>,
    separator: Separator<'a>,
    repairs: Window<'a>,
    proofs: Window<'a>,
    /// The program's fractions, rounded.
    colours: Vec<bool>,
    pub best: Answer,
    /// By node, whether it is one of the worst places of disagreement, from which to look further for cycles.
    urgent: Vec<bool>,
    /// Apart from what the parts count themselves.
    work: u64,
}

impl<'a, 'p> Search<'a, 'p> {
    pub(super) fn new(
        columns: &'a Columns,
        adjacency: &'a Adjacency,
        program: Program<'p>,
    ) -> Self {
        let mut separator = Separator::new(columns);
        let colours = separator.measure(&program.fractions);
        let best = Answer { states: columns.guess(&program.fractions, &colours), bound: 0 };
        let (repairs, proofs, urgent) =
            (Window::new(adjacency), Window::new(adjacency), vec![false; colours.len()]);
        Self { columns, program, separator, repairs, proofs, colours, best, urgent, work: 0 }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.separator.work() + self.repairs.work + self.proofs.work
    }

    fn links(&self) -> u64 {
        self.columns.network.links.len() as u64
    }

    /// Adds cycles and solves the program again. Later rounds need more precision, and take more steps.
    pub(super) fn advance(&mut self, round: u32) {
        self.separator.add_cycles(&mut self.program, &self.colours, round, &self.urgent);
        let steps = (50 + 5 * round as usize).min(1000);
        self.program.iterate(steps);
        self.program.prune();
        self.colours = self.separator.measure(&self.program.fractions);
        self.work += (steps * self.program.size() / 3) as u64 + 20 * self.links() + 10_000;
    }

    /// The bound that the program's cycles prove, in the columns' costs.
    pub(super) fn packed(&self) -> Weight {
        Packing::new(self.columns, self.program.cycles()).total()
    }

    /// Improves the answer and the bound, with at most so much work on windows for each.
    pub(super) fn review(&mut self, work: u64) {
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
    }

    /// Crosses the program's guess with the best answer, if possible leaving open all that the program is unsure of.
    pub(super) fn take_in_guess(&mut self) {
        self.work += 60 * self.links();
        let (columns, fractions) = (self.columns, &self.program.fractions);
        let guess = columns.guess(fractions, &self.colours);
        let (network, both, work) =
            (columns.network, [&self.best.states[..], &guess[..]], 64 * self.links());
        let unsure = |column: usize| (0.02..0.98).contains(&fractions[column]);
        let open_variable =
            |node| columns.of_node(node).is_some_and(|column| unsure(column as usize));
        let open_link = |link| link < columns.block.edges.len() && unsure(link);
        let crossed = crossover(network, both, open_variable, open_link, work)
            .or_else(|| crossover(network, both, |_| false, |_| false, work));
        let candidate: Vec<State> = crossed.unwrap_or(guess);
        if network.cost(&candidate) <= network.cost(&self.best.states) {
            self.best.states = candidate;
        }
    }
}
