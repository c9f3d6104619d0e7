//! What the user forbids a repair beyond the deck's rules: moving frozen shapes, and spoiling pins.

use super::compactor::Reason;
use super::drawing::Drawing;
use super::pins::Pin;
use crate::engine::{PassError, Settings};
use crate::geometry::{Rect, Region};

pub(super) struct Limits<'p> {
    drawn: &'p Drawing,
    pins: &'p [Pin],
    extent: Rect,
    frozen: Vec<Region>,
}

impl<'p> Limits<'p> {
    pub fn new(settings: Settings, drawn: &'p Drawing, pins: &'p [Pin]) -> Result<Self, PassError> {
        let extent = drawn.extent(&drawn.context(settings))?;
        Ok(Self { drawn, pins, extent, frozen: frozen(settings, drawn, extent)? })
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
        let spoiled =
            self.pins.iter().flat_map(|pin| pin.harmed([self.drawn, drawing], self.extent));
        Ok([(Reason::Frozen, moved), (Reason::Pin, spoiled.collect())]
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
