//! A layer's critical features with all their shifters, and what is wrong with them whatever the phases.

use std::sync::Arc;

use super::critical::{Critical, Lines};
use super::guard_band::guard_band;
use super::shifters::{self, Shifter, Sizes};
use crate::deck::{Colouring, ShifterRules};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Layer, LayerBuilder};
use crate::threads;

pub(crate) struct ShifterLayer<'a> {
    /// Merged.
    pub drawn: Arc<Layer>,
    pub features: Vec<Critical>,
    /// The features' shapes.
    pub bodies: Arc<Layer>,
    /// The pieces of the shifters.
    pub layer: Arc<Layer>,
    /// By piece, its shifter: twice its feature, plus its side.
    pub owners: Vec<u32>,
    pub errors: Vec<Violations<'a>>,
}

impl<'a> ShifterLayer<'a> {
    pub fn new(
        context: &Context,
        colouring: &Colouring,
        deck: &ShifterRules,
    ) -> Result<Self, PassError> {
        let settings = context.settings;
        let (drawn, sizes) = (context.merged(colouring.layer)?, Sizes::new(settings, deck)?);
        let within = deck.within.map(|within| context.layer(within.value)).transpose()?;
        let Lines { features, bodies, unshifted } = Lines::new(
            &drawn,
            settings.length(deck.critical_width)?,
            settings.grid(),
            within.as_deref(),
        );
        let beside = |index| Shifter::beside(&features[index / 2], index % 2, sizes, &drawn);
        let mut shifters: Vec<Shifter> = threads::each(2 * features.len(), beside);
        let (mut layer, mut owners) = (LayerBuilder::default(), Vec::new());
        for (shifter, index) in shifters.iter_mut().zip(0..) {
            owners.resize(owners.len() + shifter.shapes.len(), index);
            std::mem::take(&mut shifter.shapes).into_iter().for_each(|shape| layer.add(shape));
        }
        let (layer, bodies) = (Arc::new(layer.finish()), Arc::new(bodies));
        let blocked = shifters.iter().filter_map(|shifter| shifter.blocked).collect();
        let (slivers, room) =
            (shifters::slivers(shifters, &layer, sizes.sliver), deck.shifter_width.span);
        let mut errors = guard_band(context, colouring, || Ok(bodies.clone()))?;
        errors.extend([
            Violations::at(
                Code::Unshifted,
                unshifted,
                Finding::Unshifted,
                deck.critical_width.span,
            ),
            Violations::at(
                Code::NoShifterRoom,
                blocked,
                Finding::NoShifterRoom { width: sizes.width },
                room,
            ),
            Violations::at(
                Code::SliverShifter,
                slivers,
                Finding::SliverShifter { least: sizes.sliver },
                room,
            ),
        ]);
        Ok(Self { drawn, features, bodies, layer, owners, errors })
    }
}
