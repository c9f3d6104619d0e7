//! The places where one polygon faces itself across the outside.

use std::sync::Arc;

use crate::checks::Facing;
use crate::db::Unit;
use crate::deck::Spanned;
use crate::findings::{Code, Finding, Measurement, Violation, Violations};
use crate::geometry::{
    Edge, Features, Layer, Length, Placed, Point, Rect, Region, Shape, near_pairs,
    near_pairs_between,
};
use crate::memo::Memo;
use crate::threads;

/// Pairs of edges whose boxes touch are one notch.
#[derive(Clone, Debug)]
pub(crate) struct Notch {
    pub pairs: Vec<Facing>,
    /// The narrowest.
    pub gap: f64,
    pub at: Rect,
}

impl Notch {
    fn of(pairs: Vec<Facing>) -> Self {
        let at = pairs.iter().map(|pair| pair.at).reduce(Rect::hull).unwrap_or_default();
        Self {
            gap: pairs.iter().map(|pair| pair.distance).fold(f64::INFINITY, f64::min),
            at,
            pairs,
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self::of(self.pairs.iter().map(|pair| pair.moved(by)).collect())
    }

    pub fn violation(&self, unit: Unit, limit: Spanned<Length>) -> Violation {
        let (gap, least) = (self.gap, limit.approximate());
        let measurement = Some(Measurement::of_lengths(unit, gap, least));
        Violation {
            measurement,
            ..Violation::new(self.at, Finding::SelfConflict { gap, least }, limit.span)
        }
    }
}

/// Those that stand outside a graph's cost.
pub(crate) fn self_conflicts<'a>(
    notches: Vec<(u32, Notch)>,
    unit: Unit,
    limit: Spanned<Length>,
) -> Violations<'a> {
    let code = Code::SelfConflict { is_weighed: false };
    Violations::of(code, notches, |it| it.1.at, move |it, _| it.1.violation(unit, limit))
}

pub(crate) fn notches_of(shape: &Shape, limit: Length) -> Vec<Notch> {
    grouped(Facing::notches(shape, limit))
}

fn grouped(pairs: Vec<Facing>) -> Vec<Notch> {
    if pairs.is_empty() {
        return Vec::new();
    }
    let touching = near_pairs(pairs.len(), |it| pairs[it].at, 0, |a, b| Some((a, b)));
    let notch = |members: &[u32]| Notch::of(members.iter().map(|&it| pairs[it as usize]).collect());
    let mut notches: Vec<Notch> =
        Features::new(pairs.len(), touching).members().iter().map(notch).collect();
    notches.sort_unstable_by_key(|notch| notch.at);
    notches
}

/// What is known of each shape under one limit, for the tiles of a cell to share.
#[derive(Default)]
pub(crate) struct KnownShapes(Memo<Arc<Shape>, Arc<Facts>>);

type Facts = (Vec<Notch>, Option<Sides>);

/// Each with its feature, in their order. `near` holds the pairs of parts of one feature that are
/// nearer than the limit. Merging every rail would take as long as the rest of a run, so parts are
/// merged only around those that face each other.
pub(crate) fn notches(
    layer: &Layer,
    features: &Features,
    near: &[[u32; 2]],
    limit: Length,
    known: Option<&KnownShapes>,
) -> Vec<(u32, Notch)> {
    if limit.ceil() == 0 {
        return Vec::new();
    }
    let facts = threads::map(layer.shapes(), |shape| {
        let sides = || (known.is_some() || !near.is_empty()).then(|| sides_of(shape)).flatten();
        let facts = || Arc::new((notches_of(shape, limit), sides()));
        known.map_or_else(facts, |known| known.0.get(shape, facts))
    });
    let mut is_alone = vec![true; layer.len()];
    near.iter().flatten().for_each(|&part| is_alone[part as usize] = false);
    let mut suspects = threads::flat_each(near.len(), |pair| {
        let [a, b] = near[pair].map(|part| layer.parts()[part as usize]);
        let own = [&facts[a.shape as usize].1, &facts[b.shape as usize].1];
        let places = exposed_gaps([layer.place(a), layer.place(b)], own, limit);
        places.into_iter().map(move |at| (near[pair], at))
    });
    let mut found = Vec::new();
    for (part, index) in layer.parts().iter().zip(0..) {
        for notch in facts[part.shape as usize].0.iter().map(|notch| notch.moved(part.at)) {
            match is_alone[index as usize] {
                true => found.push((features.of_part[index as usize], notch)),
                false => suspects.push(([index; 2], notch.at)),
            }
        }
    }
    if suspects.is_empty() {
        return found;
    }

    let mut is_suspect = vec![false; layer.len()];
    suspects.iter().flat_map(|it| it.0).for_each(|part| is_suspect[part as usize] = true);
    let around = near.iter().filter(|pair| pair.iter().any(|&part| is_suspect[part as usize]));
    let feature = |part: u32| features.of_part[part as usize];
    let mut parts: Vec<(u32, u32)> = around.flatten().map(|&part| (feature(part), part)).collect();
    parts.sort_unstable();
    parts.dedup();
    let mut places: Vec<(u32, Rect)> = suspects.iter().map(|it| (feature(it.0[0]), it.1)).collect();
    places.sort_unstable();
    let cases: Vec<_> =
        parts.chunk_by(|a, b| a.0 == b.0).zip(places.chunk_by(|a, b| a.0 == b.0)).collect();
    found.extend(threads::flat_each(cases.len(), |case| {
        let (parts, places) = cases[case];
        let outline = Region::of(parts.iter().map(|it| layer.get(it.1 as usize))).outline();
        let pairs = outline.map(|it| Facing::notches(&it, limit)).unwrap_or_default();
        // Away from the places, a gap may be one that a part which was left out fills.
        let (gaps, places) =
            ((pairs.len(), |it: usize| pairs[it].at), (places.len(), |it: usize| places[it].1));
        let mut real = near_pairs_between(gaps, places, 0, |pair, _| Some(pair));
        real.sort_unstable();
        real.dedup();
        grouped(real.iter().map(|&it| pairs[it as usize]).collect())
            .into_iter()
            .map(|it| (parts[0].0, it))
    }));
    found.sort_unstable_by_key(|(feature, notch)| (*feature, notch.at));
    found
}

/// A small rectilinear shape's edges, by whether they run right, left, up or down. Each has its
/// level and its two ends, so that most pairs are ruled out in a few steps.
type Sides = [Vec<([i64; 3], Edge)>; 4];

fn sides_of(shape: &Shape) -> Option<Sides> {
    const FEW_CORNERS: usize = 64;
    (shape.is_rectilinear() && shape.points().len() <= FEW_CORNERS).then(|| {
        let mut sides = Sides::default();
        for edge in shape.edges() {
            let is_upright = edge.from.x == edge.to.x;
            let span = if is_upright { edge.bounds().transposed() } else { edge.bounds() };
            let direction = 2 * usize::from(is_upright) + usize::from(edge.to < edge.from);
            sides[direction].push(([span.bottom, span.left, span.right], edge));
        }
        sides
    })
}

/// Where two parts face each other, unless one of them plainly covers the other's edge.
fn exposed_gaps([a, b]: [Placed; 2], sides: [&Option<Sides>; 2], limit: Length) -> Vec<Rect> {
    let mut places = Vec::new();
    let mut visit = |e: Edge, f: Edge| {
        let Some(pair) = Facing::across_gap(e, f, limit) else { return };
        let is_covered = |edge: Edge, part: Edge, by: Placed| {
            let out = edge.step_right();
            let (strip, mut is_covered) = (Rect::spanning(part.from, part.to + out), false);
            by.each_rect_in(strip, |rect| is_covered |= rect.covers(strip));
            is_covered && edge.is_axis_parallel()
        };
        if !is_covered(e, pair.parts[0], b) && !is_covered(f, pair.parts[1], a) {
            places.push(pair.at);
        }
    };
    let [Some(mine), Some(theirs)] = sides else {
        a.each_edge_pair(b, limit.reach(), visit);
        return places;
    };
    let reach = limit.ceil();
    for (direction, outwards) in [-1, 1, 1, -1].into_iter().enumerate() {
        let by = if direction < 2 { b.at - a.at } else { (b.at - a.at).transposed() };
        let zone = b.bounds().moved(-a.at).grown(reach);
        let zone = if direction < 2 { zone } else { zone.transposed() };
        for &([level, low, high], e) in &mine[direction] {
            if !zone.touches(Rect::new(low, level, high, level)) {
                continue;
            }
            for &([other, start, end], f) in &theirs[direction ^ 1] {
                let (across, run) = (
                    outwards * (other + by.y - level),
                    high.min(end + by.x) - low.max(start + by.x),
                );
                // Edges that lie on each other are inside the feature, unless they only meet at a corner.
                if (1..reach).contains(&across) && run > -reach || across == 0 && run == 0 {
                    visit(e.moved(a.at), f.moved(b.at));
                }
            }
        }
    }
    places
}
