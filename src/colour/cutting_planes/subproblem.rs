//! A block with some choices made. It keeps the block's numbering, so known odd cycles carry over.

use crate::colour::graph::Forest;
use crate::colour::two::{Block, FORBIDDEN, State, Weight};
use crate::colour::{Edge, Node};

/// Where no fraction is in doubt, this lets the costs decide.
const LEAST_DOUBT: f32 = 0.001;

#[derive(Clone, Copy)]
pub(super) enum Choice {
    /// Two nodes that are sure to be present, and whether their colours differ.
    Colours(Node, Node, bool),
    /// An offer, and whether it is taken.
    Offer(u32, bool),
}

pub(super) struct Subproblem {
    /// Nodes whose colours are tied are one. An edge of a node that is gone is a loop that holds.
    pub block: Block,
    /// By offer, whether it is taken, if that is chosen.
    taken: Vec<Option<bool>>,
    tied: Forest,
}

impl Subproblem {
    pub(super) fn new(whole: &Block, choices: &[Choice]) -> Self {
        let mut taken = vec![None; whole.offers.len()];
        let mut ties = Vec::new();
        for &choice in choices {
            match choice {
                Choice::Colours(a, b, differ) => ties.push((a, b, differ)),
                Choice::Offer(offer, is_taken) => taken[offer as usize] = Some(is_taken),
            }
        }
        for (a, b) in whole.exclusions.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if taken[a as usize] == Some(true) {
                taken[b as usize] = Some(false);
            }
        }
        let is_present = |node: Node| match whole.roles[node as usize] {
            Some(role) => taken[role.removal as usize].map(|is_taken| is_taken == role.leaf),
            None => Some(true),
        };
        let presence = |edge: &Edge<Weight>| [edge.a, edge.b].map(is_present);
        let is_binding =
            |it: &&Edge<Weight>| it.price == FORBIDDEN && presence(it) == [Some(true); 2];
        ties.extend(whole.edges.iter().filter(is_binding).map(|it| (it.a, it.b, it.differ)));
        let tied = Forest::new(whole.nodes(), ties.into_iter());

        let is_open = |offer: u32| taken[offer as usize].is_none();
        let mut block = whole.clone();
        for edge in &mut block.edges {
            *edge = match presence(edge).contains(&Some(false)) {
                true => Edge { b: edge.a, differ: false, ..*edge },
                false => tied.contracted(*edge),
            };
        }
        block.roles.iter_mut().for_each(|role| *role = role.filter(|role| is_open(role.removal)));
        block.exclusions.retain(|&(a, b)| is_open(a) && is_open(b));
        Self { block, taken, tied }
    }

    /// Whether the column's offer is taken, if that is chosen. `block` then no longer charges for it.
    pub(super) fn is_taken(&self, column: u32) -> Option<bool> {
        self.taken[(column as usize).checked_sub(self.block.edges.len())?]
    }

    /// The states in the whole block that those in this one stand for.
    pub(super) fn widen(&self, whole: &Block, states: &[State]) -> Vec<State> {
        let colours: Vec<bool> = states.iter().map(|&state| state == 1).collect();
        let offers = self.block.offers.iter().zip(&self.taken);
        let taken =
            offers.map(|(it, taken)| taken.unwrap_or_else(|| self.block.is_taken(it, states)));
        whole.states(&self.tied.expanded(&colours), &taken.collect::<Vec<_>>())
    }

    /// Both sides of the choice on which the fractions, by column, are least sure. Ties never close
    /// a cycle of fixed edges, so each side has an answer. `None` if nothing is left to choose.
    pub(super) fn fork(&self, fractions: &[f32]) -> Option<[Choice; 2]> {
        let block = &self.block;
        let (mut load, mut is_held) = (vec![0.0; block.nodes()], vec![false; block.nodes()]);
        let doubt = |fraction: f32| fraction.min(1.0 - fraction) + LEAST_DOUBT;
        let links = block.edges.iter().zip(fractions).filter(|(edge, _)| edge.a != edge.b);
        for (edge, &fraction) in links.clone() {
            for end in [edge.a, edge.b].map(|end| end as usize) {
                match edge.price {
                    FORBIDDEN => is_held[end] = true,
                    price => load[end] += price as f32 * doubt(fraction),
                }
            }
        }
        let ties = links.filter_map(|(edge, &fraction)| {
            let [a, b] = [edge.a, edge.b].map(|end| end as usize);
            let is_free =
                block.roles[a].or(block.roles[b]).is_none() && !(is_held[a] && is_held[b]);
            let sides = [false, true].map(|differ| Choice::Colours(edge.a, edge.b, differ));
            is_free.then(|| (doubt(fraction) * (load[a] * load[b]).sqrt(), sides))
        });
        let offers = block.offers.iter().zip(&fractions[block.edges.len()..]).zip(0..);
        let offers = offers.filter(|&(_, index)| self.taken[index as usize].is_none());
        let offers = offers.map(|((offer, &fraction), index)| {
            let sides = [false, true].map(|is_taken| Choice::Offer(index, is_taken));
            (doubt(fraction) * (offer.cost as f32 + load[offer.witness as usize]), sides)
        });
        ties.chain(offers).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sides)| sides)
    }
}
