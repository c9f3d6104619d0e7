//! `dark-field` and `double-patterning`: features nearer than `B` differ in colour.

use std::sync::Arc;

use rayon::prelude::*;

use super::colouring::{Coloured, ConflictGraph, FixCosts, Near, Spacing, Style, moves};
use super::cuts::Cuts;
use crate::deck::{FixKind, Process, Rule, TwoColour};
use crate::engine::{Context, PassError};
use crate::findings::{Mask, Measurement, Severity, Violation, Violations};
use crate::geometry::{Batches, Features, Layer, Length};

pub(crate) fn graph<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    deck: &'a TwoColour,
) -> Result<ConflictGraph<'a>, PassError> {
    let (settings, colouring) = (context.settings, &deck.colouring);
    let spacing = Spacing::with_tips(settings, deck.same_colour_space, deck.tips)?;
    let least = settings.length(deck.min_space)?;
    let space = FixCosts::new(context, colouring, "space")?;

    // Distances alone need no merging: two features are as near as their nearest parts.
    let needs_outlines = deck.tips.is_some()
        || colouring.balance
        || space.varies()
        || colouring.fixes.iter().any(|fix| matches!(fix.kind, FixKind::LayerMove { .. }));
    let cut = colouring
        .fixes
        .iter()
        .find(|fix| matches!(fix.kind, FixKind::Stitch { .. } | FixKind::Split { .. }));
    let mut layer = context.layer(colouring.layer)?;
    // Cuts merge each feature later, which must not round a slanted edge nearer to a neighbour.
    if needs_outlines || (cut.is_some() && !layer.is_rectilinear()) {
        layer = context.merged(colouring.layer)?;
    }
    let near = spacing.near_parts(&layer, least);
    // Merged parts touch only where rounding has closed a gap, and that is still a gap too narrow.
    let touching = near.iter().filter(|near| near.touches() && !layer.is_merged());
    let features = Features::new(layer.len(), touching.map(|near| near.parts.into()));
    let conflicts = Near::nearest_between(near, &features.of_part);

    let too_close = too_close(context, deck, layer.clone(), least, &conflicts);

    let whole = Box::new(Whole(deck.process));
    let mut graph;
    if let Some(fix) = cut {
        let features_of = |near: &Near| near.parts.map(|part| features.of_part[part as usize]);
        let near = match deck.tips {
            // A cut makes new line ends, so even a neighbour that is no conflict yet matters.
            Some(_) => spacing.within_reach(&layer),
            None => conflicts.par_iter().map(features_of).collect(),
        };
        let uncut = (features.count, conflicts.len());
        drop(conflicts);
        if !layer.is_merged() {
            layer = Arc::new(layer.united(features.members().iter()));
            assert_eq!(layer.len(), features.count, "a rectilinear feature merges into one shape");
        }
        let cuts = Cuts::new(context, deck, fix, &spacing, layer, near)?;
        graph =
            ConflictGraph::new(context, rule, cuts.pieces.clone(), cuts.nodes(), spacing, whole);
        cuts.add_edges(&mut graph, space);
        ((graph.features, graph.conflicts), graph.style) = (uncut, Box::new(cuts));
    } else {
        graph = ConflictGraph::new(context, rule, layer, features, spacing, whole);
        graph.add_conflicts(conflicts, space);
    }
    graph.other.insert(0, too_close);
    graph.check_guard_band(context, || context.merged(colouring.layer))?;
    moves::offer(context, &mut graph, |_| None)?;
    graph.add_anchors(context)?;
    Ok(graph)
}

/// Every feature lies whole on one mask.
struct Whole(Process);

impl Style for Whole {
    fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        coloured.parts_by_colour().into()
    }

    fn colour_noun(&self) -> &'static str {
        if self.0 == Process::DarkField { "phase" } else { "mask" }
    }
}

fn too_close<'a>(
    context: &Context<'a, '_>,
    deck: &'a TwoColour,
    layer: Arc<Layer>,
    least: Length,
    conflicts: &Batches<Near>,
) -> Violations<'a> {
    let (unit, name) =
        (context.settings.unit, &context.settings.deck.layers[deck.colouring.layer].name);
    let gap = |near: &Near| {
        layer.get(near.parts[0] as usize).gap_below(layer.get(near.parts[1] as usize), least)
    };
    let gaps = conflicts.iter().filter(|near| near.is_too_close()).filter_map(gap).collect();
    Violations::of(
        "too-close",
        Severity::Error,
        gaps,
        |gap| gap.at,
        move |gap, at| {
            let (measured, required) = (gap.distance.approximate(), least.approximate());
            let message = format!(
                "two {name} features are {} apart, less than {} whatever their colours",
                unit.length_text(measured),
                unit.length_text(required)
            );
            let measurement = Some(Measurement::of_lengths(unit, measured, required));
            Violation {
                measurement,
                ..Violation::new(
                    at,
                    message,
                    deck.min_space.span,
                    "any two features must be this far apart",
                )
            }
        },
    )
}
