//! A whole deck, and its statements that are no rules.

use std::collections::BTreeSet;

use super::{Exact, Example, LayerId, LayerOp, Layers, Optics, Routing, Rule};
use crate::deck::{Sources, Spanned};
use crate::gds_layer::LayerSelector;

#[derive(Clone, Debug, Default)]
pub(crate) struct Deck {
    pub title: Option<String>,
    pub sources: Sources,
    pub grid: Option<Exact>,
    pub layers: Layers,
    pub rules: Vec<Rule>,
    /// The checks inside `faults()`, which are never reported.
    pub probes: Vec<Rule>,
    pub examples: Vec<Example>,
    pub connects: Vec<Connect>,
    pub devices: Vec<LayerId>,
    pub frozen: Vec<LayerId>,
    pub outline: Option<Outline>,
    /// Every `optics` block, whether or not a rule names it.
    pub optics: Vec<Optics>,
    pub routings: Vec<Routing>,
}

impl Deck {
    /// The graphs from whose masks these layers are computed.
    pub fn graphs_under(&self, ids: impl IntoIterator<Item = LayerId>) -> Vec<&Rule> {
        let graph = |id| match self.layers[id].op {
            LayerOp::Mask { rule, .. } => Some(&self.rules[rule]),
            _ => None,
        };
        self.layers.needed_for(ids).into_iter().filter_map(graph).collect()
    }

    /// The connected layer that this one is a part of.
    pub fn conductor_of(&self, id: LayerId) -> Option<LayerId> {
        let is_connected = |id| self.connects.iter().any(|it| it.layers().contains(&id));
        self.layers.superset(id, is_connected)
    }

    /// The layers that join where they overlap, lower first. With `up_to`, only those at or under it.
    pub fn joins(&self, up_to: Option<LayerId>) -> BTreeSet<[LayerId; 2]> {
        let all = self.connects.iter().flat_map(|it| [[it.lower, it.cut], [it.cut, it.upper]]);
        let Some(top) = up_to else { return all.collect() };
        let (mut waiting, mut above, mut under) =
            (vec![top], BTreeSet::from_iter(all), BTreeSet::new());
        while let Some(layer) = waiting.pop() {
            for pair in above.extract_if(.., |pair| pair[1] == layer) {
                waiting.push(pair[0]);
                under.insert(pair);
            }
        }
        under
    }

    /// The drawn layers that these layers are computed from, in the order of their ids.
    pub fn drawn_under(
        &self,
        ids: impl IntoIterator<Item = LayerId>,
    ) -> Vec<(LayerId, LayerSelector)> {
        let drawn = |id| Some((id, self.layers[id].op.drawn()?));
        self.layers.needed_for(ids).into_iter().filter_map(drawn).collect()
    }
}

/// `connect lower, cut, upper`: the three conduct where they overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Connect {
    pub lower: LayerId,
    pub cut: LayerId,
    pub upper: LayerId,
}

impl Connect {
    pub fn layers(&self) -> [LayerId; 3] {
        [self.lower, self.cut, self.upper]
    }
}

/// The cell boundary, and how a repair may grow it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub layer: LayerId,
    pub grow_x: bool,
    pub grow_y: bool,
    pub step: Option<Spanned<Exact>>,
}
