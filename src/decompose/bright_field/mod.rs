//! `bright-field`: each critical feature lies between shifters of opposite phases, and shifters
//! that are near each other agree. After Kahng, Vaya and Zelikovsky, "New Graph Bipartizations for
//! Double-Exposure, Bright Field Alternating Phase-Shift Mask Layout". A feature is one node here,
//! whose colour is the phase of its first shifter.

mod masks;

use std::sync::Arc;

use super::colouring::{Change, Coloured, ConflictGraph, Counts, Near, Removable, Shifters};
use super::cuts::Cuts;
use super::moves;
use super::process::Process;
use crate::deck::{Colouring, Fix, FixKind, ShifterRules};
use crate::definitions::{Critical, FixCosts, ShifterLayer, Sizes, slit_errors};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{Mask, MaskRole};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Features, Layer, Length, Point};

pub(super) struct BrightField {
    drawn: Arc<Layer>,
    features: Vec<Critical>,
    trim: Option<GdsLayer>,
    margin: i64,
    /// Once the graph is solved.
    masks: Vec<Mask>,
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
        let ShifterLayer { drawn, features, bodies, layer, owners, errors } =
            ShifterLayer::new(context, colouring, deck)?;
        graph.other.extend(errors);
        if let Some(border) = graph.border {
            graph.other.extend([&drawn, &layer].map(|shapes| border.errors(context, shapes)));
        }

        let of_part: Vec<u32> = owners.iter().map(|owner| owner / 2).collect();
        let mut near = graph.spacing.near_parts(&layer, Length::whole(0));
        near.retain(|near| of_part[near.parts[0] as usize] != of_part[near.parts[1] as usize]);
        let links = Near::nearest_between(&near, &owners);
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
        Ok(Self { drawn, features, trim, margin, masks: Vec::new() })
    }

    fn finish(&mut self, coloured: &mut Coloured<'a>) {
        let (mut masks, mut slits) = (coloured.parts_by_colour(), Vec::new());
        let space = coloured.graph.spacing.plain();
        for phase in 0..2 {
            let (mask, left) =
                masks::joined(&masks[phase].layer, &masks[1 - phase].layer, &self.drawn, *space);
            masks[phase].layer = mask.into();
            slits.extend(left);
        }
        if let Some(number) = self.trim {
            let phases = [0, 1].map(|phase| &*masks[phase].layer);
            let (trim, left) =
                masks::trim(coloured, (&self.drawn, &self.features), self.margin, phases);
            masks.push(Mask { role: MaskRole::Trim, number, layer: trim.into() });
            slits.extend(left);
        }
        coloured.graph.other.push(slit_errors(slits, coloured.graph.settings.unit, space));
        self.masks = masks;
    }

    fn masks(&self, _: &Coloured) -> Vec<Mask> {
        self.masks.clone()
    }

    fn name_of(&self, Coloured { graph, .. }: &Coloured, part: u32) -> Option<Point> {
        let feature = self.features.get(graph.node_of[part as usize] as usize)?;
        Some(feature.middle(graph.is_inverted(part).into()))
    }

    fn cuts(&self) -> Option<&Cuts<'a>> {
        None
    }
}
