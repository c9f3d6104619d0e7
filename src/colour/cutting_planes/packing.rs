//! A lower bound that integers alone certify: amounts of odd cycles that together load no column beyond its cost.

use std::cmp::Reverse;

use super::columns::Columns;
use super::window::Window;
use crate::colour::Node;
use crate::colour::two::{FORBIDDEN, Link, Network, State, Table, Weight};

/// An amount, and the columns any one of which breaks the cycle.
pub(super) type Cycle<'a> = (Weight, &'a [u32]);

pub(super) struct Packing<'a> {
    columns: &'a Columns<'a>,
    /// Each with a node of its first column, by which they are sorted.
    cycles: Vec<(Node, Cycle<'a>)>,
    /// By column, the cost that the cycles leave.
    room: Vec<Weight>,
}

impl<'a> Packing<'a> {
    /// Packs as much of each wanted amount as fits, and then fills what room is left.
    pub(super) fn new(columns: &'a Columns<'a>, wanted: impl Iterator<Item = Cycle<'a>>) -> Self {
        let mut room = columns.costs.clone();
        let mut pack = |most: Weight, cycle: &[u32]| {
            let amount =
                cycle.iter().fold(most, |amount, &column| amount.min(room[column as usize]));
            cycle.iter().for_each(|&column| room[column as usize] -= amount);
            amount
        };
        let mut cycles: Vec<_> = wanted
            .map(|(amount, cycle)| (columns.nodes(cycle[0])[0], (pack(amount, cycle), cycle)))
            .collect();
        cycles.retain_mut(|(_, (amount, cycle))| {
            *amount += pack(Weight::MAX, cycle);
            *amount > 0
        });
        cycles.sort_by_key(|cycle| cycle.0);
        Self { columns, cycles, room }
    }

    pub(super) fn total(&self) -> Weight {
        self.cycles.iter().map(|(_, cycle)| cycle.0).sum()
    }

    /// Where an answer pays more than the packing accounts for, worst first: at a column that is
    /// not full, or on a cycle that it breaks more than once.
    pub(super) fn unexplained(&self, states: &[State]) -> Vec<Node> {
        let paid: Vec<bool> = (0..self.room.len() as u32)
            .map(|column| self.columns.is_paid(column, states))
            .collect();
        let mut excess = self.room.clone();
        for &(_, (amount, cycle)) in &self.cycles {
            let breaks =
                cycle.iter().filter(|&&column| paid[column as usize]).count().max(1) as Weight;
            cycle.iter().for_each(|&column| excess[column as usize] += amount - amount / breaks);
        }
        let mut worst: Vec<usize> = (0..paid.len())
            .filter(|&column| paid[column] && excess[column] > self.columns.costs[column] / 16)
            .collect();
        worst.sort_by_key(|&column| Reverse(excess[column]));
        worst.into_iter().map(|column| self.columns.nodes(column as u32)[0]).collect()
    }

    /// What can be added to the total by solving windows round the seeds exactly, each in place
    /// of the cycles inside it. Windows that add anything are disjoint, so no cost counts twice.
    pub(super) fn gain(&mut self, window: &mut Window, seeds: &[Node], work: u64) -> Weight {
        let mut used = vec![false; self.columns.block.nodes()];
        let (mut tried, mut gain, end) = (used.clone(), 0, window.work + work);
        for &seed in seeds {
            if used[seed as usize] || tried[seed as usize] || window.work >= end {
                continue;
            }
            let (network, states) =
                window.solve(seed, |node| !used[node as usize], |window| self.inside(window));
            let more = network
                .cost(&states)
                .saturating_sub(self.cycles_inside(window).iter().map(|cycle| cycle.0).sum());
            gain += more;
            window.core().iter().for_each(|&node| tried[node as usize] = true);
            window.nodes.iter().for_each(|&node| used[node as usize] = more > 0);
        }
        gain
    }

    fn cycles_inside(&self, window: &Window) -> Vec<Cycle<'a>> {
        let at = |&node: &Node| {
            self.cycles[self.cycles.partition_point(|cycle| cycle.0 < node)..]
                .iter()
                .take_while(move |cycle| cycle.0 == node)
        };
        let inside = |&column: &u32| {
            self.columns.nodes(column).iter().all(|&node| window.place(node).is_some())
        };
        window
            .nodes
            .iter()
            .flat_map(at)
            .map(|cycle| cycle.1)
            .filter(|cycle| cycle.1.iter().all(inside))
            .collect()
    }

    /// The window alone, with the costs that are left once the cycles inside it are unpacked.
    fn inside(&mut self, window: &Window) -> Network {
        let cycles = self.cycles_inside(window);
        let loads = || {
            cycles.iter().flat_map(|&(amount, cycle)| {
                cycle.iter().map(move |&column| (column as usize, amount))
            })
        };
        loads().for_each(|(column, amount)| self.room[column] += amount);
        // In a block's own network, any weight but these two is the whole cost of a column.
        let left = |weight, column: u32| {
            if weight == 0 || weight == FORBIDDEN { weight } else { self.room[column as usize] }
        };
        let mut inside = Network::default();
        for (&node, a) in window.nodes.iter().zip(0..) {
            let mut variable = self.columns.network.variables[node as usize];
            if let Some(column) = self.columns.of_node(node) {
                (variable.present, variable.absent) =
                    (left(variable.present, column), left(variable.absent, column));
            }
            inside.variables.push(variable);
            for arc in window.adjacency.of(node) {
                if let Some(b) = window.place(arc.to).filter(|&b| a < b) {
                    let Table(weights) =
                        self.columns.network.links[arc.label as usize].seen_from(node).table;
                    inside.links.push(Link {
                        a,
                        b,
                        table: Table(weights.map(|weight| left(weight, arc.label))),
                    });
                }
            }
        }
        loads().for_each(|(column, amount)| self.room[column] -= amount);
        inside
    }
}
