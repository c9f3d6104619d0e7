//! Masks on which the features themselves are coloured.

use std::sync::Arc;

use super::graph::Graph;
use super::polygons::{self, Polygons, colour_conflicts};
use super::verdict::{Verdict, price};
use super::{cover, cuts};
use crate::deck::{Colouring, Rule, Spaces, Spanned};
use crate::definitions::{FixCosts, Spacing, guard_band, self_conflicts};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Boolean, Layer, Point};

/// The graph is built only if there is a certificate to check against it.
pub(super) fn judge<'a>(
    context: &Context<'a, '_>,
    (rule, colouring): (&Rule, &'a Colouring),
    deck: &Spaces,
    masks: &[Arc<Layer>],
    is_certified: bool,
) -> Result<(Verdict<'a>, Graph), PassError> {
    let (settings, unit) = (context.settings, context.settings.unit);
    let (spacing, space) =
        (Spacing::of(settings, colouring)?, FixCosts::new(context, colouring, "space")?);
    let least = Spanned::new(settings.length(deck.min_space)?, deck.min_space.span);
    let outlined = |layer: &Arc<Layer>| match spacing.needs_outlines(colouring, layer) {
        true => Arc::new(layer.merged()),
        false => layer.clone(),
    };
    let (layer, masks) =
        (outlined(&context.layer(colouring.layer)?), Vec::from_iter(masks.iter().map(outlined)));
    let printed = Arc::new(cover::joined(masks.iter().map(|mask| &**mask)));
    let (near, mut verdict) = (
        polygons::near(&printed, &spacing, *least),
        Verdict { is_whole: true, ..Verdict::default() },
    );
    let is_copy = rayon::join(
        || cover::not_copied(&layer, &printed).is_empty(),
        || cover::not_copied(&printed, &layer).is_empty(),
    );
    let is_copy = is_copy == (true, true) && layer.len() == printed.len();
    let drawn = if is_copy {
        // The masks are the drawn shapes, shared out.
        Polygons::new(printed.clone(), &near, layer.is_merged())
    } else {
        verdict.spoil(cover::mismatches(cover::uncovered(&layer, &printed), true, rule.span));
        verdict.spoil(cover::mismatches(cover::uncovered(&printed, &layer), false, rule.span));
        Polygons::new(layer.clone(), &polygons::near(&layer, &spacing, *least), layer.is_merged())
    };

    let gap = |parts| drawn.parts(parts)[0].gap_below(drawn.parts(parts)[1], *least);
    let too_close = drawn.conflicts.iter().filter(|it| it.1).filter_map(|it| gap(it.0)).collect();
    verdict.errors.push(Violations::narrow(
        Code::TooClose,
        too_close,
        unit,
        least,
        Finding::too_close,
    ));
    verdict.errors.extend(guard_band(context, colouring, || context.merged(colouring.layer))?);
    let notches = colouring.cut().map_or(0, |_| drawn.notches(*spacing.notch()).len());
    (verdict.summary.features, verdict.summary.conflicts) =
        (drawn.features.count, drawn.conflicts.len() + notches);

    let mut first = 0;
    for mask in &masks[..colouring.outputs.len()] {
        let own = polygons::among(&near, first..first + mask.len() as u32);
        first += mask.len() as u32;
        let mask = Polygons::new(mask.clone(), &own, mask.is_merged());
        let (pairs, notches) =
            (Vec::from_iter(mask.conflicts.iter().map(|it| it.0)), mask.notches(*spacing.notch()));
        for [a, b] in pairs.iter().map(|&pair| mask.parts(pair)) {
            verdict.charge(colouring, space.between(&spacing, a, b));
        }
        for (_, notch) in notches.iter().filter(|_| colouring.cut().is_some()) {
            verdict.charge(colouring, space.in_gaps(&[notch.at]));
        }
        verdict.errors.extend([
            colour_conflicts(mask.layer, pairs, spacing, unit),
            self_conflicts(notches, unit, spacing.notch()),
        ]);
    }
    cuts::judge(context, (rule, colouring), &spacing, (&masks, &printed, &near), &mut verdict)?;

    let mut claims = Vec::new();
    for (colour, &anchor) in colouring.anchor_layers().iter().enumerate() {
        let anchor = context.layer(anchor)?;
        let under = drawn.layer.neighbours_in(&anchor, 0, |a, b| a.overlaps(b));
        claims.extend(
            under
                .iter()
                .zip(&drawn.features.of_part)
                .filter(|it| !it.0.is_empty())
                .map(|it| (*it.1, colour)),
        );
        // A partial shifter belongs to both phases.
        let (own, steps) = masks.split_at(colouring.outputs.len());
        let allowed = cover::joined(steps.iter().chain([&masks[colour]]).map(|mask| &**mask));
        let anchored = drawn.layer.combine(Boolean::And, &anchor);
        let mut broken = cover::uncovered(&anchored, &allowed);
        // Only what lies under two anchors may be on both their masks.
        for other in (0..own.len()).filter(|&it| it != colour && colouring.cut().is_some()) {
            let anchor = colouring.anchor_layers().get(other).map(|&it| context.layer(it));
            let twice = anchored.combine(Boolean::And, &own[colour]);
            let twice = twice.combine(Boolean::And, &own[other]);
            broken.extend(cover::uncovered(&twice, &anchor.transpose()?.unwrap_or_default()));
        }
        let span = colouring.anchors.as_ref().map_or(rule.span, |anchors| anchors.span);
        verdict.spoil(Violations::at(Code::BrokenAnchor, broken, Finding::BrokenAnchor, span));
    }
    let graph = if is_certified {
        graph_of(&drawn, colouring, (&spacing, &space), claims)
    } else {
        Graph::default()
    };
    verdict.parts = Some((drawn.layer, drawn.features));
    Ok((verdict, graph))
}

fn graph_of(
    drawn: &Polygons,
    colouring: &Colouring,
    (spacing, space): (&Spacing, &FixCosts),
    claims: Vec<(u32, usize)>,
) -> Graph {
    let mut graph = Graph::default();
    let mut corners = vec![Point::new(i64::MAX, 0); drawn.features.count];
    for (part, &feature) in drawn.layer.iter().zip(&drawn.features.of_part) {
        corners[feature as usize] = corners[feature as usize].min(part.shape.points()[0] + part.at);
    }
    let removal = colouring.freeing_fixes().map(|fix| price(colouring, fix)).min();
    corners.into_iter().for_each(|corner| graph.add_feature(&[corner], removal));
    for &(parts, _) in &drawn.conflicts {
        let ([a, b], ends) =
            (drawn.parts(parts), parts.map(|part| drawn.features.of_part[part as usize]));
        graph.add_gap(ends, true, space.between(spacing, a, b).map(|fix| price(colouring, fix)));
    }

    match colouring.outputs.len() {
        2 => graph.add_anchors(claims),
        _ => graph.add_colours(claims),
    }
    graph
}
