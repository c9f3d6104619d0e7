//! What lies round the artwork of a run, and so dictates some of its colours.

use std::sync::Arc;

use crate::deck::{Colouring, Deck};
use crate::geometry::Layer;

/// The masks of the bottom rail and of the top one.
pub(crate) type RailColours = [usize; 2];

/// Each list is by rule of the deck.
#[derive(Clone, Copy, Default)]
pub(crate) enum Surroundings<'a> {
    #[default]
    Nothing,
    /// The artwork is a cell among any others in rows. `None` for a rule that is not asked about that.
    Rows(&'a [Option<RailColours>]),
    /// The artwork is a window on a block. By mask, what holds the colours at its rim.
    Block(&'a [Vec<Arc<Layer>>]),
}

impl<'a> Surroundings<'a> {
    pub fn rail_colours(self, deck: &Deck, graph: &Colouring) -> Option<RailColours> {
        let Self::Rows(colours) = self else { return None };
        colours[index_of(deck, graph)?]
    }

    pub fn rim(self, deck: &Deck, graph: &Colouring) -> &'a [Arc<Layer>] {
        match (self, index_of(deck, graph)) {
            (Self::Block(rims), Some(rule)) => &rims[rule],
            _ => &[],
        }
    }
}

fn index_of(deck: &Deck, graph: &Colouring) -> Option<usize> {
    deck.rules.iter().position(|rule| rule.colouring().is_some_and(|it| std::ptr::eq(it, graph)))
}
