//! Which layers must keep their places relative to each other.

use std::sync::Arc;

use crate::deck::{Deck, LayerId, LayerOp, Measure, RuleKind};
use crate::geometry::Layer;
use crate::repair::drawing::Drawing;

/// Metal and its cuts may slide over whatever the deck does not tie them to. All other layers,
/// and above all those that the deck does not explain, keep their edges in order.
pub(super) struct Coupling {
    coupled: Vec<Vec<bool>>,
}

impl Coupling {
    /// `devices` are the deck's, as this drawing has them.
    pub fn new(deck: &Deck, drawing: &Drawing, devices: &[Arc<Layer>]) -> Self {
        let count = drawing.layers.len();
        let under = |ids: &[LayerId]| drawing.under(deck, ids.iter().copied());
        let is_drawn = |id: LayerId| matches!(deck.layers[id].op, LayerOp::Drawn(_));
        let vias = deck.connects.iter().filter(|connect| is_drawn(connect.cut));
        let mut wiring = under(&vias.flat_map(|via| [via.cut, via.upper]).collect::<Vec<_>>());
        let cuts = under(&deck.connects.iter().map(|connect| connect.cut).collect::<Vec<_>>());
        let device_layers = under(&deck.devices);
        wiring.retain(|layer| !device_layers.contains(layer));
        let stack = deck.connects.iter().flat_map(|via| [via.lower, via.cut, via.upper]);
        let explained = under(&stack.chain(deck.devices.iter().copied()).collect::<Vec<_>>());

        let loose = |a: usize, b: usize| {
            let (wire, other) = (&drawing.layers[a], &drawing.layers[b]);
            // What lies wholly on a wire may be a pin or a via that the deck does not name, and
            // what lies round a cut may be an opening for it, unless it holds devices as a well does.
            let belongs = || {
                let [wire, other] = [wire, other].map(|layer| drawing.layer(layer.gds.into()));
                !other.inside(&wire).is_empty()
                    || cuts.contains(&a)
                        && !wire.inside(&other).is_empty()
                        && devices.iter().all(|devices| devices.inside(&other).is_empty())
            };
            wiring.contains(&a)
                && wire.gds.layer != other.gds.layer
                && (explained.contains(&b) || !belongs())
        };
        let is_free = |a: usize, b: usize| match [a, b].map(|layer| wiring.contains(&layer)) {
            [true, true] => loose(a, b) && loose(b, a),
            _ => loose(a, b) || loose(b, a),
        };
        let coupled = (0..count).map(|a| (0..count).map(|b| !is_free(a, b)).collect());
        let mut this = Self { coupled: coupled.collect() };

        for connect in &deck.connects {
            this.join(&under(&[connect.cut, connect.lower]));
            this.join(&under(&[connect.cut, connect.upper]));
        }
        deck.layers.ids().for_each(|id| this.join(&under(&[id])));
        for rule in &deck.rules {
            let Some(colouring) = rule.colouring() else {
                // Nets stay as they are, however their layers slide.
                if let RuleKind::Check(check) = &rule.kind
                    && !matches!(check.measure, Measure::Antenna(_))
                {
                    this.join(&under(&check.measure.layers()));
                }
                continue;
            };
            for &anchor in colouring.anchor_layers() {
                this.join(&under(&[colouring.layer, anchor]));
            }
        }
        // The outline has rules of its own.
        let outline = deck.outline.map(|outline| outline.layer).filter(|&id| is_drawn(id));
        for layer in under(outline.as_slice()) {
            for other in (0..count).filter(|&other| other != layer) {
                (this.coupled[layer][other], this.coupled[other][layer]) = (false, false);
            }
        }
        this
    }

    fn join(&mut self, layers: &[usize]) {
        layers.iter().for_each(|&a| layers.iter().for_each(|&b| self.coupled[a][b] = true));
    }

    pub fn are_coupled(&self, a: u32, b: u32) -> bool {
        self.coupled[a as usize][b as usize]
    }

    pub fn coupled_to(&self, layer: usize) -> Vec<usize> {
        (0..self.coupled.len()).filter(|&other| self.coupled[layer][other]).collect()
    }
}
