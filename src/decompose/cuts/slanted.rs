//! Cuts straight across the wires of a feature that is not rectilinear: those at 45 degrees too.

use std::cmp::Reverse;

use super::lane::Lane;
use super::plan::{Candidate, Plan};
use super::prune::{Contact, prune};
use super::rules::StitchRules;
use super::zones::free_stretches;
use crate::geometry::{Edge, Groups, Region, Shape, near_pairs, near_pairs_between};

/// A clear stretch of a lane, and the band in it.
struct Stretch {
    lane: Lane,
    free: [i64; 2],
    band: [i64; 2],
}

/// The edges of a feature's neighbours, and those of the layers that anchor it, or forbid or price a cut.
type Surroundings = [Vec<Edge>; 2];

/// Narrow lanes come first: a wide one runs along a wire rather than across it.
fn stretches(rules: &StitchRules, feature: &Shape, around: &Surroundings) -> Vec<Stretch> {
    let lanes = Lane::all(rules, feature);
    let mut blocked = Vec::new();
    for (edges, reach) in around.iter().zip([rules.reach.approximate() + rules.margin as f64, 0.0])
    {
        blocked.extend(near_pairs_between(
            (lanes.len(), |lane| lanes[lane].0.bounds(lanes[lane].1)),
            (edges.len(), |edge| edges[edge].bounds()),
            (2.0 * reach).ceil() as i64,
            |lane, edge| Some((lane, lanes[lane as usize].0.near(edges[edge as usize], reach)?)),
        ));
    }
    let mut found = Vec::new();
    for (&(lane, ends), blocked) in
        lanes.iter().zip(Groups::new(lanes.len(), blocked.iter().copied()).iter())
    {
        let mut length = lane.steps(rules, rules.length) + rules.up(lane.chamfer());
        if rules.is_split {
            length = length.max(2 * rules.up(lane.chamfer() + 1));
        }
        // Each piece runs on for its least width behind its cut end.
        let behind = (lane.steps(rules, rules.straight_length()) - length).max(0) + rules.grid;
        let widened = |[low, high]: [i64; 2]| [low - behind, high + behind];
        let mut blocked = blocked.to_vec();
        feature.placed().each_edge_in(lane.bounds(widened(ends)), |_, edge| {
            blocked.extend(lane.near(edge, 0.0).map(widened));
        });
        blocked.sort_unstable();
        for [low, high] in free_stretches(ends, blocked) {
            let free = [rules.up(low), rules.down(high)];
            let start = rules.down((free[0] + free[1] - length) >> 1);
            let stretch = Stretch { lane, free, band: [start, start + length] };
            found.extend((free[1] - free[0] >= length).then_some(stretch));
        }
    }
    found.sort_by_key(|Stretch { lane, free, .. }| {
        (lane.depth() as i64, Reverse(free[1] - free[0]))
    });
    found
}

/// Bands that cross would meet between whole units, so the later one goes.
fn drop_crossing(bands: &mut Vec<(Shape, Stretch)>) {
    let cross = |a: u32, b: u32| {
        bands[a as usize].0.placed().touches(bands[b as usize].0.placed()).then_some((a, b))
    };
    let mut crossing = near_pairs(bands.len(), |band| bands[band].0.bounds(), 0, cross);
    crossing.sort_unstable();
    let mut is_kept = vec![true; bands.len()];
    crossing.into_iter().for_each(|(a, b)| is_kept[b as usize] &= !is_kept[a as usize]);
    let mut is_kept = is_kept.into_iter();
    bands.retain(|_| is_kept.next() == Some(true));
}

/// By fragment, whether anything around the feature bears on it.
fn zoned(rules: &StitchRules, fragments: &[Shape], around: &Surroundings) -> Vec<bool> {
    let (edges, reach) = (around.concat(), rules.reach.reach());
    let near = near_pairs_between(
        (fragments.len(), |fragment| fragments[fragment].bounds()),
        (edges.len(), |edge| edges[edge].bounds()),
        reach,
        |fragment, edge| Some((fragment, edge)),
    );
    let meets = |fragment: &Shape, edge: Edge| {
        let mut is_near = false;
        fragment.placed().each_edge_in(edge.bounds().grown(reach), |_, own| {
            is_near = is_near || own.distance_to(edge).is_below(rules.reach);
        });
        is_near || fragment.placed().contains(edge.from)
    };
    let near = Groups::new(fragments.len(), near.iter().copied());
    let near = fragments.iter().zip(near.iter());
    near.map(|(fragment, near)| near.iter().any(|&it| meets(fragment, edges[it as usize])))
        .collect()
}

pub(super) fn plan(
    rules: &StitchRules,
    feature: &Shape,
    around: &Surroundings,
    allows: impl Fn(&Shape) -> bool,
) -> Option<Plan> {
    let band = |it: Stretch| Some((it.lane.part(it.band).filter(&allows)?, it));
    let mut bands = stretches(rules, feature, around).into_iter().filter_map(band).collect();
    drop_crossing(&mut bands);
    let (bands, stretches): (Vec<Shape>, Vec<Stretch>) = bands.into_iter().unzip();
    if bands.is_empty() {
        return None;
    }
    let all_bands = Region::of(bands.iter().map(Shape::placed));
    let mut items = Region::from(feature.clone()).not(&all_bands).into_shapes();
    let zoned = zoned(rules, &items, around);
    items.extend(bands);
    let range = Contact::range(rules);
    let contact = |a: u32, b: u32| {
        let distance =
            items[a as usize].placed().distance_below(items[b as usize].placed(), range)?;
        Some(Contact::new(rules, [a, b], distance))
    };
    let contacts = near_pairs(items.len(), |item| items[item].bounds(), range.reach(), contact);
    let pruned = prune(&zoned, None, stretches.len(), &contacts)?;

    let unite = |members: &[u32]| {
        let mut shapes =
            Region::of(members.iter().map(|&item| items[item as usize].placed())).into_shapes();
        shapes.pop().filter(|_| shapes.is_empty())
    };
    let pieces = pruned.members().iter().map(unite).collect::<Option<Vec<_>>>()?;
    let candidate = |((band, &(mut sides)), stretch): ((Shape, &[u32; 2]), Stretch)| {
        let Stretch { lane, free, band: [low, high] } = stretch;
        // The first side is the one at the band's start.
        if !pieces[sides[0] as usize].placed().contains(lane.point(low - 1)) {
            sides.reverse();
        }
        let middle = low + rules.down((high - low) / 2);
        let along = match rules.is_split {
            true => [[low, middle], [middle, high]],
            false => {
                let room = [low - free[0], free[1] - high];
                let spare = rules.spare.map_or(i64::MAX, |spare| lane.steps_within(rules, spare));
                let before = room[0].min((spare - room[1]).max(rules.down(spare / 2)));
                [[low, high + room[1].min(spare - before)], [low - before, high]]
            }
        };
        let [first, second] = along.map(|ends| lane.part(ends));
        Some(Candidate { band, sides, along: Some(Box::new([first?, second?])) })
    };
    let bands = items.into_iter().zip(&pruned.holders).skip(zoned.len()).zip(stretches);
    let kept = bands.filter(|((_, sides), _)| sides[0] != sides[1]);
    let candidates = kept.map(candidate).collect::<Option<_>>()?;
    Plan { pieces, candidates, ..Plan::default() }.finished(rules, &pruned.ties)
}
