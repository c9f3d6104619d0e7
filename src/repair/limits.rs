//! What the user forbids a repair beyond the deck's rules: moving frozen shapes, and what a LEF macro could not follow.

use super::compactor::Reason;
use super::drawing::Drawing;
use super::pins::{self, Pin};
use crate::engine::{PassError, Settings};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Rect, Region};

/// What a cell's LEF macros ask.
#[derive(Default)]
pub(super) struct Abstracted {
    pub pins: Vec<Pin>,
    /// No obstruction could be written for a new shape on these layers.
    pub unnamed: Vec<GdsLayer>,
}

pub(super) struct Limits<'p> {
    drawn: &'p Drawing,
    abstracted: &'p Abstracted,
    extent: Rect,
    frozen: Vec<Region>,
}

impl<'p> Limits<'p> {
    pub fn new(
        settings: Settings,
        drawn: &'p Drawing,
        abstracted: &'p Abstracted,
    ) -> Result<Self, PassError> {
        let extent = drawn.extent(&drawn.context(settings))?;
        Ok(Self { drawn, abstracted, extent, frozen: frozen(settings, drawn, extent)? })
    }

    /// The first that a drawing breaks, and where.
    pub fn broken(
        &self,
        settings: Settings,
        drawing: &Drawing,
    ) -> Result<Option<(Reason, Vec<Rect>)>, PassError> {
        let mut moved = Vec::new();
        for (old, new) in self.frozen.iter().zip(frozen(settings, drawing, self.extent)?) {
            moved.extend(old.not(&new).or(&new.not(old)).placed().map(|it| it.bounds()));
        }
        let Abstracted { pins, unnamed } = self.abstracted;
        let spoiled = pins.iter().flat_map(|pin| pin.harmed([self.drawn, drawing], self.extent));
        let added = unnamed.iter().flat_map(|&layer| pins::added(drawing, &[layer.into()]));
        let added = added.map(|figure| figure.shape.bounds());
        Ok([
            (Reason::Frozen, moved),
            (Reason::Pin, spoiled.collect()),
            (Reason::Unnamed, added.collect()),
        ]
        .into_iter()
        .find(|it| !it.1.is_empty()))
    }
}

/// Beyond the right side and the top, a frozen shape may lengthen with the cell.
fn frozen(settings: Settings, drawing: &Drawing, extent: Rect) -> Result<Vec<Region>, PassError> {
    let context = drawing.context(settings);
    let clipped = |&id| {
        let layer = context.layer(id)?;
        let low = layer.bounds().map_or(extent, |all| all.hull(extent)).low();
        let window = Rect::spanning(low, extent.high());
        Ok(Region::of(layer.iter()).and(&Region::from_rects([window])))
    };
    settings.deck.frozen.iter().map(clipped).collect()
}
