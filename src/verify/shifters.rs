//! The phase masks and the trim mask of a bright-field graph.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cover;
use super::graph::Graph;
use super::polygons::colour_conflicts;
use super::verdict::{Verdict, price};
use crate::deck::{Colouring, Rule, ShifterRules};
use crate::definitions::{FixCosts, ShifterLayer, Spacing, phase_slits, slit_errors, trim_slits};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Boolean, Features, Layer};
use crate::threads;

pub(super) fn judge<'a>(
    context: &Context<'a, '_>,
    (rule, colouring): (&Rule, &'a Colouring),
    deck: &ShifterRules,
    masks: &[Arc<Layer>],
) -> Result<(Verdict<'a>, Graph), PassError> {
    let ShifterLayer { drawn, features, bodies, layer, owners, errors } =
        ShifterLayer::new(context, colouring, deck)?;
    let (spacing, unit) = (Spacing::of(context.settings, colouring)?, context.settings.unit);
    let (space, widen) =
        (FixCosts::new(context, colouring, "space")?, FixCosts::new(context, colouring, "widen")?);
    let (limit, phases) = (spacing.plain(), [0, 1].map(|phase| masks[phase].merged()));
    let (mut verdict, mut graph) =
        (Verdict { errors, is_whole: true, ..Verdict::default() }, Graph::default());
    let (piece, owner) = (|it: u32| layer.get(it as usize), |it: u32| owners[it as usize]);

    // By shifter, the phases that hold all of it. Then by feature, the phase of its first shifter.
    let mut held = vec![[true; 2]; 2 * features.len()];
    for (phase, mask) in phases.iter().enumerate() {
        cover::covered(&layer, mask)
            .into_iter()
            .zip(&owners)
            .for_each(|(is, &it)| held[it as usize][phase] &= is);
    }
    let firsts: Vec<Option<usize>> =
        held.chunks(2).map(|it| (0..2).find(|&phase| it[0][phase] && it[1][1 - phase])).collect();
    let phase_of =
        |piece: u32| Some(firsts[owner(piece) as usize / 2]? ^ (owner(piece) as usize % 2));
    let mut missing = Vec::new();
    for ((feature, body), first) in features.iter().zip(bodies.iter()).zip(&firsts) {
        // A move takes several features at one price, so none can be charged for it.
        let removal = if colouring.may_move() {
            Some(0)
        } else {
            widen.on(body).map(|fix| price(colouring, fix))
        };
        graph.add_feature(&[feature.middle(0), feature.middle(1)], removal);
        if first.is_none() {
            verdict.charge(colouring, widen.on(body));
            missing.push(body.bounds());
        }
    }
    verdict.errors.push(Violations::at(
        Code::MissingShifters,
        missing,
        Finding::MissingShifters,
        deck.shifter_width.span,
    ));

    let mut links = layer.near_pairs(limit.reach(), |a, b| {
        let distance =
            piece(a).distance_below(piece(b), *limit).filter(|_| owner(a) / 2 != owner(b) / 2)?;
        Some(([owner(a), owner(b)], (distance.approximate() as f32).to_bits(), [a, b]))
    });
    links.sort_unstable();
    links.dedup_by_key(|link| link.0);
    (verdict.summary.features, verdict.summary.conflicts) = (features.len(), links.len());
    let mut broken = Vec::new();
    for (ends, _, [a, b]) in links {
        let fix = space.between(&spacing, piece(a), piece(b));
        graph.add_gap(ends, false, fix.map(|fix| price(colouring, fix)));
        if phase_of(a).zip(phase_of(b)).is_some_and(|(a, b)| a != b) {
            verdict.charge(colouring, fix);
            broken.push([a, b]);
        }
    }

    // Openings may be larger than their shifters. Two are too near unless a feature or a broken link
    // explains it, and even then they may come no nearer than those shifters.
    let openings = Arc::new(cover::joined(&phases));
    let holders = layer.neighbours_in(&openings, 0, |a, b| a.overlaps(b));
    let opening = |piece: u32| {
        let own = (phase_of(piece), phases[0].len());
        let is_own =
            move |&it: &u32| own.0.is_none_or(|phase| phase == usize::from(it as usize >= own.1));
        holders[piece as usize].iter().copied().filter(is_own)
    };
    let pieces: Vec<u32> = (0..layer.len() as u32).collect();
    let twins = pieces.chunk_by(|&a, &b| owner(a) / 2 == owner(b) / 2);
    let twins =
        twins.flat_map(|own| own.iter().flat_map(move |&a| own.iter().map(move |&b| [a, b])));
    let pairs = twins.chain(broken.iter().copied());
    let mut explained = FxHashMap::default();
    for [a, b] in pairs {
        let Some(gap) = piece(a).distance_below(piece(b), *limit) else { continue };
        for pair in opening(a).flat_map(|a| opening(b).map(move |b| [a.min(b), a.max(b)])) {
            let least = explained.entry(pair).or_insert(gap);
            *least = gap.min(*least);
        }
    }
    let others = phases[0].near_pairs_with(&phases[1], limit.reach(), |a, b| {
        let pair = [a, b + phases[0].len() as u32];
        let [a, b] = pair.map(|it| openings.get(it as usize));
        let rounding = if a.shape.is_rectilinear() && b.shape.is_rectilinear() { 0.0 } else { 1.5 };
        let gap = a.distance_below(b, *limit)?.approximate();
        explained.get(&pair).is_none_or(|it| gap + rounding < it.approximate()).then_some(pair)
    });
    let mut is_stray = vec![true; openings.len()];
    holders.iter().flatten().for_each(|&it| is_stray[it as usize] = false);
    let strays = openings.iter().zip(is_stray).filter(|it| it.1 && !it.0.shape.is_crumb());
    verdict.spoil(cover::mismatches(strays.map(|it| it.0.bounds()).collect(), false, rule.span));
    verdict.errors.push(colour_conflicts(layer.clone(), broken, spacing, unit));
    verdict.spoil(colour_conflicts(openings.clone(), others, spacing, unit));

    let mut slits: Vec<_> =
        phases.iter().flat_map(|mask| phase_slits(mask, &drawn, *limit)).collect();
    let exposed = drawn.combine(Boolean::And, &openings).merged();
    let exposed = exposed.iter().filter(|it| !it.shape.is_crumb()).map(|it| it.bounds());
    if let Some(trim) = masks.get(2) {
        let (margin, trim) = (context.settings.on_grid(deck.trim_margin)?, trim.merged());
        let strips = threads::flat_each(layer.len(), |it| {
            let (shifter, it) = (owners[it] as usize, it as u32);
            let strip =
                phase_of(it).and_then(|_| features[shifter / 2].flank(shifter % 2, margin, 0));
            strip.map(|strip| strip.placed().clipped(Boolean::And, [piece(it)])).unwrap_or_default()
        });
        let needed = cover::joined([&*drawn, &Layer::from_shapes(strips)]);
        verdict.spoil(cover::mismatches(cover::uncovered(&needed, &trim), true, rule.span));
        let allowed = cover::joined([&*drawn, &*openings]);
        verdict.spoil(cover::mismatches(cover::uncovered(&trim, &allowed), false, rule.span));
        slits.extend(trim_slits(&trim, [&phases[0], &phases[1]], *limit));
    }
    verdict.spoil(cover::mismatches(exposed.collect(), true, rule.span));
    verdict.errors.push(slit_errors(slits, unit, limit));

    let anchors = colouring
        .anchor_layers()
        .iter()
        .map(|&id| context.layer(id))
        .collect::<Result<Vec<_>, _>>()?;
    let covered: Vec<Vec<bool>> =
        anchors.iter().map(|anchor| cover::covered(&layer, anchor)).collect();
    let (mut claims, mut wrong) = (Vec::new(), Vec::new());
    for (phase, anchor) in anchors.iter().enumerate() {
        let under = layer.neighbours_in(anchor, 0, |a, b| a.overlaps(b));
        for &it in pieces.iter().filter(|&&it| !under[it as usize].is_empty()) {
            wrong.extend((phase_of(it) == Some(1 - phase)).then(|| piece(it).bounds()));
            // A shifter that meets both anchors follows the one that covers it.
            claims.extend((!covered[1 - phase][it as usize]).then(|| (owner(it), phase)));
        }
    }
    graph.add_anchors(claims);
    let span = colouring.anchors.as_ref().map_or(rule.span, |anchors| anchors.span);
    verdict.spoil(Violations::at(Code::BrokenAnchor, wrong, Finding::BrokenAnchor, span));
    let of_part = owners.iter().map(|owner| owner / 2).collect();
    verdict.parts = Some((layer, Features { of_part, count: features.len() }));
    Ok((verdict, graph))
}
