//! A block's fixes as the columns of a linear program: its edges, then its offers.

use num_integer::Integer;

use crate::colour::Node;
use crate::colour::two::{Block, FORBIDDEN, Network, State, Weight};

/// Costs are multiplied by up to this, so that whole numbers can stand for fractions of them.
const FINEST: Weight = 1 << 20;

pub(super) struct Columns<'a> {
    pub block: &'a Block,
    pub network: &'a Network,
    /// Each weight, over `unit`, times `scale`. A fixed edge has 0, and is in no row.
    pub costs: Vec<Weight>,
    /// Divides the weight of every answer.
    unit: Weight,
    scale: Weight,
}

impl<'a> Columns<'a> {
    pub(super) fn new(block: &'a Block, network: &'a Network) -> Self {
        let edges =
            block.edges.iter().map(|edge| if edge.price == FORBIDDEN { 0 } else { edge.price });
        let mut costs: Vec<Weight> =
            edges.chain(block.offers.iter().map(|offer| offer.cost)).collect();
        let unit = costs.iter().fold(0, |unit: Weight, cost| unit.gcd(cost)).max(1);
        let scale =
            (Weight::MAX / 4 / (costs.iter().sum::<Weight>() / unit).max(1)).clamp(1, FINEST);
        costs.iter_mut().for_each(|cost| *cost = *cost / unit * scale);
        Self { block, network, costs, unit, scale }
    }

    /// The least weight that an answer can have, if it costs at least so much in `costs`.
    pub(super) fn weight_from(&self, cost: Weight) -> Weight {
        cost.div_ceil(self.scale) * self.unit
    }

    pub(super) fn of_node(&self, node: Node) -> Option<u32> {
        self.block.roles[node as usize].map(|role| self.block.edges.len() as u32 + role.removal)
    }

    /// The nodes whose states decide whether the column is paid for.
    pub(super) fn nodes(&self, column: u32) -> [Node; 2] {
        match self.block.edges.get(column as usize) {
            Some(edge) => [edge.a, edge.b],
            None => [self.block.offers[column as usize - self.block.edges.len()].witness; 2],
        }
    }

    /// The colours, with the removals that the fractions mostly take, as far as those are allowed.
    pub(super) fn guess(&self, fractions: &[f32], colours: &[bool]) -> Vec<State> {
        let offers = fractions[self.block.edges.len()..].iter();
        let mut taken: Vec<bool> = offers.map(|&fraction| fraction > 0.5).collect();
        for &(a, b) in &self.block.exclusions {
            taken[b as usize] &= !taken[a as usize];
        }
        self.block.states(colours, &taken)
    }

    pub(super) fn is_paid(&self, column: u32, states: &[State]) -> bool {
        match (column as usize).checked_sub(self.block.edges.len()) {
            Some(offer) => self.block.is_taken(&self.block.offers[offer], states),
            None => self.network.links[column as usize].cost(states) > 0,
        }
    }
}
