//! What a deck means once its names and units are resolved: plain data for the passes.

mod check;
mod colouring;
mod fix;
mod layers;
mod optics;

pub(crate) use check::*;
pub(crate) use colouring::*;
pub(crate) use fix::*;
pub(crate) use layers::*;
pub(crate) use optics::*;

use super::{Sources, Span, Spanned};
use crate::gds_layer::LayerSelector;

/// An exact number. Lengths are nanometres (at most 10 mm), areas are nm², and a percentage is a
/// fraction of one. No denominator exceeds 10^9.
pub(crate) type Exact = num_rational::Ratio<i128>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Deck {
    pub title: Option<String>,
    pub sources: Sources,
    pub grid: Option<Exact>,
    pub layers: Layers,
    pub rules: Vec<Rule>,
    pub connects: Vec<Connect>,
    pub devices: Vec<LayerId>,
    pub outline: Option<Outline>,
    /// Every `optics` block, whether or not a rule names it.
    pub optics: Vec<Optics>,
    pub routings: Vec<Routing>,
}

impl Deck {
    /// The drawn layers that these layers are computed from, in the order of their ids.
    pub fn drawn_under(
        &self,
        ids: impl IntoIterator<Item = LayerId>,
    ) -> Vec<(LayerId, LayerSelector)> {
        let drawn = |id| match self.layers[id].op {
            LayerOp::Drawn(selector) => Some((id, selector)),
            _ => None,
        };
        self.layers.needed_for(ids).into_iter().filter_map(drawn).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// A check's statement, or the heading of a graph's block.
    pub span: Span,
    pub kind: RuleKind,
}

#[derive(Clone, Debug)]
pub(crate) enum RuleKind {
    Check(Box<Check>),
    TwoColour(Box<TwoColour>),
    BrightField(Box<BrightField>),
}

impl Rule {
    /// The settings that all graph kinds share, unless this is a check.
    pub fn colouring(&self) -> Option<&Colouring> {
        match &self.kind {
            RuleKind::Check(_) => None,
            RuleKind::TwoColour(graph) => Some(&graph.colouring),
            RuleKind::BrightField(graph) => Some(&graph.colouring),
        }
    }

    /// The word that begins the rule's statement.
    pub fn keyword(&self) -> &'static str {
        match &self.kind {
            RuleKind::Check(_) => "check",
            RuleKind::TwoColour(graph) => graph.process.keyword(),
            RuleKind::BrightField(_) => "bright-field",
        }
    }

    /// Every layer that the rule reads, once each.
    pub fn layers(&self) -> Vec<LayerId> {
        let mut layers = match &self.kind {
            RuleKind::Check(check) => check.measure.layers(),
            RuleKind::TwoColour(graph) => graph.colouring.layers(),
            RuleKind::BrightField(graph) => {
                graph.colouring.layers().into_iter().chain(graph.within.map(|w| w.value)).collect()
            }
        };
        layers.sort();
        layers.dedup();
        layers
    }
}

/// `connect lower, cut, upper`: the three conduct where they overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Connect {
    pub lower: LayerId,
    pub cut: LayerId,
    pub upper: LayerId,
}

/// The cell boundary, and how a repair may grow it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub layer: LayerId,
    pub grow_x: bool,
    pub grow_y: bool,
    pub step: Option<Spanned<Exact>>,
}
