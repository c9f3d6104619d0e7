//! `bright-field`: each critical feature lies between shifters of opposite phases, and shifters
//! that are near each other agree. After Kahng, Vaya and Zelikovsky, "New Graph Bipartizations for
//! Double-Exposure, Bright Field Alternating Phase-Shift Mask Layout". A feature is one node here,
//! whose colour is the phase of its first shifter.

mod critical;
mod narrows;
mod shifters;

use std::sync::Arc;

use super::colouring::{
    Change, Coloured, ConflictGraph, Counts, FixCosts, Near, Removable, Shifters,
};
use super::cuts::Cuts;
use super::moves;
use super::process::Process;
use crate::deck::{Colouring, Fix, FixKind, ShifterRules};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{Code, Finding, Mask, MaskRole, Violations};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Boolean, Features, Layer, LayerBuilder, Length, Shape};
use crate::threads;
use critical::{Critical, Lines};
use shifters::{Shifter, Sizes};

/// What the trim mask is drawn from.
pub(super) struct BrightField {
    drawn: Arc<Layer>,
    features: Vec<Critical>,
    trim: Option<GdsLayer>,
    margin: i64,
}

impl<'a> Process<'a> for BrightField {
    type Settings = ShifterRules;

    fn reach(settings: Settings, _: &Colouring, deck: &ShifterRules) -> Result<Reach, PassError> {
        let Sizes { width, extension, sliver } = Sizes::new(settings, deck)?;
        // On a slant, each of the two sizes may be rounded up by one and a half steps.
        let shifter = width + extension + 3 * settings.grid();
        let distance = 2 * shifter + settings.length(deck.shifter_space)?.ceil().max(sliver);
        Ok(Reach { distance, spread: Spread::Chains })
    }

    fn build(
        context: &Context<'a, '_>,
        graph: &mut ConflictGraph<'a>,
        deck: &'a ShifterRules,
    ) -> Result<Self, PassError> {
        let (settings, colouring) = (graph.settings, graph.colouring);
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
        let (mut layer, mut owners) = (LayerBuilder::default(), Vec::<u32>::new());
        for (shifter, index) in shifters.iter_mut().zip(0..) {
            owners.resize(owners.len() + shifter.shapes.len(), index);
            std::mem::take(&mut shifter.shapes).into_iter().for_each(|shape| layer.add(shape));
        }
        let (layer, bodies) = (Arc::new(layer.finish()), Arc::new(bodies));
        let blocked = shifters.iter().filter_map(|shifter| shifter.blocked).collect();
        let (slivers, room) =
            (shifters::slivers(shifters, &layer, sizes.sliver), deck.shifter_width.span);
        graph.check_guard_band(context, || Ok(bodies.clone()))?;
        graph.other.extend([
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

        let of_part: Vec<u32> = owners.iter().map(|owner| owner / 2).collect();
        let mut near = graph.spacing.near_parts(&layer, Length::whole(0));
        near.retain(|near| of_part[near.parts[0] as usize] != of_part[near.parts[1] as usize]);
        let links = Near::nearest_between(near, &owners);
        let inverted = owners.iter().map(|owner| owner % 2 == 1).collect();
        graph.shifters = Some(Shifters { features: bodies.clone(), inverted });
        graph.drawn = Counts { features: features.len(), conflicts: links.len() };
        graph.set_nodes(layer, Features { of_part, count: features.len() });
        graph.add_conflicts(links);

        let widen = FixCosts::new(context, colouring, "widen")?;
        moves::offer(context, graph, |node| widen.on(bodies.get(node as usize)))?;
        for ((body, feature), node) in bodies.iter().zip(&features).zip(0..) {
            if let Some(fix @ Fix { kind: FixKind::Widen { to }, .. }) = widen.on(body) {
                let change = Change::Widen { from: feature.width, to: *to };
                graph.add_removal(
                    vec![node],
                    Vec::new(),
                    Removable { fix, at: body.bounds(), change },
                );
            }
        }
        graph.add_anchors(context, |_| None)?;
        let (trim, margin) =
            (deck.trim.map(|trim| trim.value), settings.on_grid(deck.trim_margin)?);
        Ok(Self { drawn, features, trim, margin })
    }

    fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        let trim = |number| Mask { role: MaskRole::Trim, number, layer: self.trim_layer(coloured) };
        coloured.parts_by_colour().into_iter().chain(self.trim.map(trim)).collect()
    }

    fn cuts(&self) -> Option<&Cuts<'a>> {
        None
    }
}

impl BrightField {
    fn trim_layer(&self, coloured: &Coloured) -> Layer {
        let graph = &coloured.graph;
        let margin = |part: u32| {
            coloured.colour_of(part)?;
            let feature = &self.features[graph.node_of[part as usize] as usize];
            let strip = feature.flank(usize::from(graph.is_inverted(part)), self.margin, 0)?;
            Some(strip.placed().clipped(Boolean::And, [graph.part(part)]))
        };
        let margins: Vec<Option<Vec<Shape>>> =
            threads::each(graph.layer.len(), |part| margin(part as u32));
        let mut trim = LayerBuilder::default();
        trim.add_layer(&self.drawn);
        margins.into_iter().flatten().flatten().for_each(|shape| trim.add(shape));
        trim.finish()
    }
}
