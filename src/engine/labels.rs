//! The label that names a shape in a finding.

use super::Settings;
use crate::db::{CellId, Layout};
use crate::deck::LayerId;
use crate::geometry::{Placed, Rect};

impl Settings<'_> {
    /// The highest label in the hierarchy that lies on a shape of the layer, inside the window.
    /// Of several, it is the leftmost.
    pub fn label_on(
        &self,
        (layout, cell): (&Layout, CellId),
        layer: LayerId,
        shape: Placed,
        window: Rect,
    ) -> Option<String> {
        let drawn = self.deck.drawn_under([layer]);
        let found = layout.occurrences_in(cell, shape.bounds().intersection(window)?);
        let labels = found.iter().flat_map(|found| {
            let own = found.labels.iter().filter(|label| {
                drawn.iter().any(|(_, selector)| selector.layer == label.layer.layer)
            });
            own.map(|label| (found.depth, found.transform.apply(label.at), &label.text))
        });
        labels.filter(|label| shape.contains(label.1)).min().map(|label| label.2.clone())
    }
}
