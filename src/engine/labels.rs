//! The label that names a shape in a finding.

use super::Settings;
use crate::db::{CellId, Layout};
use crate::deck::LayerId;
use crate::geometry::{Placed, Rect};

impl Settings<'_> {
    /// The highest label in the hierarchy that lies on a shape of the layer, inside the window.
    pub fn label_on(
        &self,
        (layout, cell): (&Layout, CellId),
        layer: LayerId,
        shape: Placed,
        window: Rect,
    ) -> Option<String> {
        let drawn = self.deck.drawn_under([layer]);
        layout.occurrences_in(cell, shape.bounds().intersection(window)?).iter().find_map(|found| {
            let label = found.labels.iter().find(|label| {
                drawn.iter().any(|(_, selector)| selector.layer == label.layer.layer)
                    && shape.contains(found.transform.apply(label.at))
            });
            label.map(|label| label.text.clone())
        })
    }
}
