//! Which layers must keep their places relative to each other.

use std::sync::Arc;

use crate::deck::{Deck, LayerId, LayerOp, RuleKind};
use crate::geometry::Layer;
use crate::repair::drawing::Drawing;

/// Metal and its cuts may slide over whatever the deck does not tie them to. All other layers,
/// and above all those that the deck does not explain, keep their edges in order.
pub(super) struct Kinship {
    related: Vec<Vec<bool>>,
}

impl Kinship {
    /// `devices` are the deck's, as this drawing has them.
    pub fn new(deck: &Deck, drawing: &Drawing, devices: &[Arc<Layer>]) -> Self {
        let count = drawing.sheets.len();
        let under = |ids: &[LayerId]| drawing.under(deck, ids.iter().copied());
        let is_drawn = |id: LayerId| matches!(deck.layers[id].op, LayerOp::Drawn(_));
        let vias = deck.connects.iter().filter(|connect| is_drawn(connect.cut));
        let mut wiring = under(&vias.flat_map(|via| [via.cut, via.upper]).collect::<Vec<_>>());
        let cuts = under(&deck.connects.iter().map(|connect| connect.cut).collect::<Vec<_>>());
        let device_sheets = under(&deck.devices);
        wiring.retain(|sheet| !device_sheets.contains(sheet));
        let stack = deck.connects.iter().flat_map(|via| [via.lower, via.cut, via.upper]);
        let explained = under(&stack.chain(deck.devices.iter().copied()).collect::<Vec<_>>());

        let loose = |a: usize, b: usize| {
            let (wire, other) = (&drawing.sheets[a], &drawing.sheets[b]);
            // What lies wholly on a wire may be a pin or a via that the deck does not name, and
            // what lies round a cut may be an opening for it, unless it holds devices as a well does.
            let belongs = || {
                let [wire, other] = [wire, other].map(|sheet| drawing.layer(sheet.layer.into()));
                !other.inside(&wire).is_empty()
                    || cuts.contains(&a)
                        && !wire.inside(&other).is_empty()
                        && devices.iter().all(|devices| devices.inside(&other).is_empty())
            };
            wiring.contains(&a)
                && wire.layer.layer != other.layer.layer
                && (explained.contains(&b) || !belongs())
        };
        let is_free = |a: usize, b: usize| match [a, b].map(|sheet| wiring.contains(&sheet)) {
            [true, true] => loose(a, b) && loose(b, a),
            _ => loose(a, b) || loose(b, a),
        };
        let related = (0..count).map(|a| (0..count).map(|b| !is_free(a, b)).collect());
        let mut this = Self { related: related.collect() };

        for connect in &deck.connects {
            this.join(&under(&[connect.cut, connect.lower]));
            this.join(&under(&[connect.cut, connect.upper]));
        }
        deck.layers.ids().for_each(|id| this.join(&under(&[id])));
        for rule in &deck.rules {
            match (&rule.kind, rule.colouring()) {
                (RuleKind::Check(_), _) => this.join(&under(&rule.layers())),
                (_, Some(colouring)) => {
                    for anchor in colouring.anchors.iter().flat_map(|anchors| anchors.value) {
                        this.join(&under(&[colouring.layer, anchor]));
                    }
                }
                (_, None) => {}
            }
        }
        // The outline has rules of its own.
        let outline = deck.outline.map(|outline| outline.layer).filter(|&id| is_drawn(id));
        for sheet in under(outline.as_slice()) {
            for other in (0..count).filter(|&other| other != sheet) {
                (this.related[sheet][other], this.related[other][sheet]) = (false, false);
            }
        }
        this
    }

    fn join(&mut self, sheets: &[usize]) {
        sheets.iter().for_each(|&a| sheets.iter().for_each(|&b| self.related[a][b] = true));
    }

    pub fn are_related(&self, a: u32, b: u32) -> bool {
        self.related[a as usize][b as usize]
    }

    pub fn relatives(&self, sheet: usize) -> Vec<usize> {
        (0..self.related.len()).filter(|&other| self.related[sheet][other]).collect()
    }
}
