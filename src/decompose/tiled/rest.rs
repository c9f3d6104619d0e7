//! What a piece leaves to the one above it.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::colour::Colour;
use crate::geometry::{Layer, LayerBuilder, Placed, Point};

/// The features whose conflicts with each other are not yet solved.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rest {
    pub layer: Layer,
    /// Parts, each with a tie and its colour in that. What is solved binds the colours within a tie,
    /// but each tie's may be renamed. Empty for a tile as it is drawn.
    pub claims: Vec<(u32, u32, Colour)>,
    pub ties: u32,
}

impl Rest {
    /// The claims and the ties follow each other. The parts are sorted as those of the whole layer
    /// are, since their order decides between equal gaps.
    pub fn joined<'r>(rests: impl Iterator<Item = (&'r Self, Point)>) -> Self {
        let (mut builder, mut claims, [mut parts, mut ties]) =
            (LayerBuilder::default(), Vec::new(), [0; 2]);
        for (rest, by) in rests {
            builder.add_layer(&rest.layer.moved(by));
            claims.extend(
                rest.claims.iter().map(|&(part, tie, colour)| (parts + part, ties + tie, colour)),
            );
            parts += rest.layer.len() as u32;
            ties += rest.ties;
        }
        let unsorted = builder.finish();
        let layer = unsorted.moved(Point::ORIGIN).sorted();
        let key = |part: Placed| (std::ptr::from_ref(part.shape), part.at);
        let places: FxHashMap<_, u32> = layer.iter().map(key).zip(0..).collect();
        claims.iter_mut().for_each(|it| it.0 = places[&key(unsorted.get(it.0 as usize))]);
        Self { layer, claims, ties }
    }
}
