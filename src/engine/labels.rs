//! The label that names a shape in a finding.

use super::Settings;
use crate::db::{CellId, Layout};
use crate::deck::LayerId;
use crate::geometry::{Placed, Rect};

/// The labels of one layer of a cell.
pub(crate) struct Labels<'a> {
    origin: Option<(&'a Layout, CellId)>,
    numbers: Vec<u16>,
}

impl<'a> Labels<'a> {
    pub fn new(settings: Settings, origin: Option<(&'a Layout, CellId)>, layer: LayerId) -> Self {
        let drawn = settings.deck.drawn_under([layer]);
        Self { origin, numbers: drawn.into_iter().map(|(_, selector)| selector.layer).collect() }
    }

    /// The highest label in the hierarchy that lies on the shape, inside the window. Of several, it is the leftmost.
    pub fn on(&self, shape: Placed, window: Rect) -> Option<String> {
        let (layout, cell) = self.origin?;
        let found = layout.occurrences_in(cell, shape.bounds().intersection(window)?);
        let labels = found.iter().flat_map(|found| {
            let own = found.labels.iter().filter(|label| self.numbers.contains(&label.layer.layer));
            own.map(|label| (found.depth, found.transform.apply(label.at), &label.text))
        });
        labels.filter(|label| shape.contains(label.1)).min().map(|label| label.2.clone())
    }
}
