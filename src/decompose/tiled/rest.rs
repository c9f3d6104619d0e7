//! What a piece leaves to the one above it.

use serde::{Deserialize, Serialize};

use crate::colour::Colour;
use crate::geometry::{Layer, LayerBuilder, Point};

/// The features whose conflicts with each other are not yet solved.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rest {
    pub layer: Layer,
    /// By part, its tie and its colour in that. What is solved binds the colours within a tie, but
    /// each tie's may be renamed. Empty for a tile as it is drawn.
    pub claims: Vec<(u32, Colour)>,
    pub ties: u32,
}

impl Rest {
    /// The parts, and the ties, of one rest after another.
    pub fn joined<'r>(rests: impl Iterator<Item = (&'r Self, Point)>) -> Self {
        let (mut builder, mut claims, mut ties) = (LayerBuilder::default(), Vec::new(), 0);
        for (rest, by) in rests {
            builder.add_layer(&rest.layer.moved(by));
            claims.extend(rest.claims.iter().map(|&(tie, colour)| (ties + tie, colour)));
            ties += rest.ties;
        }
        Self { layer: builder.finish(), claims, ties }
    }
}
