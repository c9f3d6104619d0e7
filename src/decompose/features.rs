//! The graph in which features nearer than `B` differ in colour.

use std::sync::Arc;

use rayon::prelude::*;

use super::colouring::{ConflictGraph, Counts, Near};
use super::cuts::Cuts;
use super::moves;
use crate::deck::{Colouring, Fix, FixKind, Spaces, Spanned};
use crate::definitions::{Spacing, guard_band, notches, self_conflicts};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Batches, Features, Gap, Layer, Length};

pub(super) fn reach(settings: Settings, colouring: &Colouring) -> Result<Reach, PassError> {
    let spacing = Spacing::of(settings, colouring)?;
    let is_plain =
        |fix: &Fix| matches!(fix.kind, FixKind::Space { .. }) && fix.within.or(fix.avoid).is_none();
    let is_plain = colouring.fixes.iter().all(is_plain) && colouring.anchors.is_none();
    Ok(Reach {
        distance: spacing.widest().max(*spacing.notch()).ceil()
            + spacing.tip().map_or(0, |tip| tip.ceil()),
        spread: if is_plain { Spread::Cycles } else { Spread::Chains },
    })
}

/// A layer's features, and how they lie to each other.
pub(super) struct Neighbours {
    pub features: Features,
    /// The nearest two parts for each pair of features.
    pub conflicts: Batches<Near>,
    /// The near parts of one feature.
    pub within: Vec<[u32; 2]>,
}

impl Neighbours {
    pub fn new(layer: &Layer, spacing: &Spacing, least: Length) -> Self {
        let mut near = spacing.near_parts(layer, least);
        // Merged parts touch only where rounding has closed a gap, and that is still a gap too narrow.
        let touching = near.iter().filter(|near| near.touches() && !layer.is_merged());
        let features = Features::new(layer.len(), touching.map(|near| near.parts.into()));
        let feature = |part: u32| features.of_part[part as usize];
        let within = near.extract(|near| feature(near.parts[0]) == feature(near.parts[1]));
        let within = within.iter().map(|near| near.parts).collect();
        Self { conflicts: Near::nearest_between(&near, &features.of_part), features, within }
    }
}

pub(super) fn least_space(settings: Settings, deck: &Spaces) -> Result<Spanned<Length>, PassError> {
    Ok(Spanned::new(settings.length(deck.min_space)?, deck.min_space.span))
}

pub(super) fn too_close(layer: &Layer, conflicts: &Batches<Near>, least: Length) -> Vec<Gap> {
    let gap = |near: &Near| {
        let [a, b] = near.parts.map(|part| layer.get(part as usize));
        a.gap_below(b, least)
    };
    conflicts.iter().filter(|near| near.is_too_close()).filter_map(gap).collect()
}

/// Returns the candidate cuts, if the deck allows any.
pub(super) fn build<'a>(
    context: &Context<'a, '_>,
    graph: &mut ConflictGraph<'a>,
    deck: &'a Spaces,
) -> Result<Option<Cuts<'a>>, PassError> {
    let (colouring, spacing, unit) = (graph.colouring, graph.spacing, graph.settings.unit);
    let least = least_space(graph.settings, deck)?;
    let (cut, mut layer) = (colouring.cut(), context.layer(colouring.layer)?);
    if spacing.needs_outlines(colouring, &layer) {
        layer = context.merged(colouring.layer)?;
    }
    let Neighbours { features, conflicts, within } = Neighbours::new(&layer, &spacing, *least);
    let notches = notches(&layer, &features, &within, *spacing.notch());
    graph.drawn = Counts {
        features: features.count,
        conflicts: conflicts.len() + cut.map_or(0, |_| notches.len()),
    };

    let gaps = too_close(&layer, &conflicts, *least);
    graph.other.push(Violations::narrow(Code::TooClose, gaps, unit, least, Finding::too_close));
    graph.other.extend(guard_band(context, colouring, || context.merged(colouring.layer))?);
    if let Some(border) = graph.border {
        graph.other.push(border.errors(context, &*context.merged(colouring.layer)?));
    }

    let mut cuts = None;
    if let Some(fix) = cut {
        let features_of = |near: &Near| near.parts.map(|part| features.of_part[part as usize]);
        let near = match deck.tips {
            // A cut makes new line ends, so even a neighbour that is no conflict yet matters.
            Some(_) => spacing.within_reach(&layer),
            None => conflicts.par_iter().map(features_of).collect(),
        };
        drop(conflicts);
        if !layer.is_merged() {
            layer = Arc::new(layer.united(features.members().iter()));
            assert_eq!(layer.len(), features.count, "a rectilinear feature merges into one shape");
        }
        let cuts = cuts.insert(Cuts::new(context, colouring, fix, &spacing, layer, near, notches)?);
        graph.set_nodes(cuts.pieces.clone(), cuts.nodes());
        cuts.add_edges(graph);
    } else {
        graph.set_nodes(layer, features);
        graph.add_conflicts(conflicts);
        graph.other.push(self_conflicts(notches, unit, spacing.notch()));
    }
    moves::offer(context, graph, |_| None)?;
    graph.add_anchors(context, |part| cuts.as_ref()?.precolour(part))?;
    Ok(cuts)
}
