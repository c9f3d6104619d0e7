//! Sections: what is planned in one go. Each is a feature, or else a rail's trunk or one of its branches.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Knife;
use super::rails::{RAIL_NEIGHBOURS, Rail};
use crate::geometry::{
    Batches, Features, Groups, Layer, LayerBuilder, Part, Placed, Point, Rect, Runs, places_in_runs,
};

/// Fewer pairs are not worth sharing between threads.
const AT_ONCE: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Feature,
    /// A feature with enough neighbours to hold rails.
    Crowded,
    Trunk,
    Branch {
        trunk: u32,
    },
}

/// A layer's features, before any is merged.
pub(crate) struct Drawn<'d> {
    /// Rectilinear, or else with one part to each feature.
    pub layer: &'d Layer,
    pub features: Features,
    /// The pairs of features that are within reach.
    pub near: Vec<[u32; 2]>,
    /// Whether the graph must hold each feature's true outline and area, so that no rail is taken apart.
    pub keeps_outlines: bool,
}

pub(super) struct Sections {
    /// One part per section.
    pub layer: Arc<Layer>,
    pub kinds: Vec<Kind>,
    /// The pairs, lower first, that are within reach and belong to different features, and the same by section.
    pub near: Batches<[u32; 2]>,
    pub neighbours: Groups,
}

impl Sections {
    /// A rail is taken apart if `may_part` allows it for its trunk.
    pub fn new(knife: &Knife, drawn: &Drawn, may_part: impl Fn(Rect) -> bool + Sync) -> Self {
        let (members, neighbours) = rayon::join(|| drawn.features.members(), || drawn.degrees());
        let is_crowded = |feature: usize| neighbours[feature] as usize >= RAIL_NEIGHBOURS;
        let crowded = (0..members.len()).filter(|&it| is_crowded(it) && !drawn.keeps_outlines);
        let crowded: Vec<usize> = crowded.collect();
        let rail = |feature: usize| {
            let parts = members[feature].iter().map(|&part| drawn.layer.get(part as usize));
            Some((feature, Rail::new(knife, parts).filter(|rail| may_part(rail.trunk))?))
        };
        let rails: FxHashMap<usize, Rail> = crowded.into_par_iter().filter_map(rail).collect();
        let rail_of = |feature: usize| is_crowded(feature).then(|| rails.get(&feature)).flatten();

        let needs_merging =
            |&feature: &usize| members[feature].len() > 1 && rail_of(feature).is_none();
        let merging: Vec<usize> = (0..members.len()).filter(needs_merging).collect();
        let merged = drawn.layer.united(merging.iter().map(|&feature| &members[feature]));
        assert_eq!(merged.len(), merging.len(), "a rectilinear feature merges into one shape");
        let mut builder = LayerBuilder::default();
        let [single_shapes, merged_shapes] =
            [drawn.layer, &merged].map(|layer| builder.intern_all(layer));
        let (mut known, mut rail_shapes) = (FxHashMap::default(), FxHashMap::default());
        let mut starts = vec![0];
        for feature in 0..members.len() {
            let rail = rail_of(feature);
            rail_shapes.extend(rail.map(|rail| (feature, rail.intern(&mut builder, &mut known))));
            starts.push(starts[feature] + 1 + rail.map_or(0, |rail| rail.branches.len() as u32));
        }

        let section = |(feature, index): (usize, usize)| {
            let moved = |part: Part, by: Point| Part { at: part.at + by, ..part };
            if let Some(rail) = rail_of(feature) {
                let (trunk, forms) = &rail_shapes[&feature];
                let Some(branch) = index.checked_sub(1) else { return (*trunk, Kind::Trunk) };
                let (form, at) = rail.branches[branch];
                return (moved(forms[form], at), Kind::Branch { trunk: starts[feature] });
            }
            let (shapes, part) = match members[feature] {
                [part] => (&single_shapes, drawn.layer.parts()[part as usize]),
                _ => (&merged_shapes, merged.parts()[merging.partition_point(|&it| it < feature)]),
            };
            let kind = if is_crowded(feature) { Kind::Crowded } else { Kind::Feature };
            (moved(shapes[part.shape as usize], part.at), kind)
        };
        let sections = places_in_runs(members.len(), |feature| starts[feature] as usize);
        let (parts, kinds): (Vec<Part>, Vec<Kind>) = sections.map(section).unzip();
        drop((rails, members));
        let layer = Arc::new(Layer::new(builder.finish().shapes().to_vec(), parts));
        let near = near_sections(knife, &layer, &kinds, &starts, &drawn.near);
        let neighbours = Groups::new(layer.len(), near.iter().flat_map(|&[a, b]| [(a, b), (b, a)]));
        Self { layer, kinds, near, neighbours }
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn get(&self, section: usize) -> Placed<'_> {
        self.layer.get(section)
    }

    pub fn neighbours_of(&self, section: usize) -> impl Iterator<Item = Placed<'_>> {
        self.neighbours[section].iter().map(|&other| self.get(other as usize))
    }

    /// What a branch shares with its trunk.
    pub fn foot(&self, section: usize) -> Option<Rect> {
        let Kind::Branch { trunk } = self.kinds[section] else { return None };
        Some(self.get(section).bounds().between(self.get(trunk as usize).bounds()))
    }
}

/// `starts` gives each feature's run of sections, and `features` the pairs of those that are near.
fn near_sections(
    knife: &Knife,
    layer: &Layer,
    kinds: &[Kind],
    starts: &[u32],
    features: &[[u32; 2]],
) -> Batches<[u32; 2]> {
    let bounds = |section: u32| layer.get(section as usize).bounds();
    // What is near a foot alone is near the trunk, so it is no neighbour of the branch.
    let runs = Runs::new(starts, |section| match kinds[section as usize] {
        Kind::Branch { trunk } => beside(bounds(section), bounds(trunk)),
        _ => bounds(section),
    });
    let search = |pairs: &[[u32; 2]]| {
        let mut near = Vec::with_capacity(2 * pairs.len());
        for &pair in pairs {
            let [a, b] = pair.map(|feature| runs.items(feature));
            if a.len() + b.len() == 2 {
                near.push([a.start.min(b.start), a.start.max(b.start)]);
                continue;
            }
            let first = near.len();
            runs.each_near_pair(pair, knife.reach.reach(), |a, b| {
                let [first, second] = [a, b].map(|section| layer.get(section as usize));
                near.extend(first.distance_below(second, knife.reach).map(|_| [a, b]));
            });
            // In one order, so that a repeated cell's neighbours are listed alike.
            near[first..].sort_unstable();
        }
        near.shrink_to_fit();
        near
    };
    Batches(features.par_chunks(AT_ONCE).with_max_len(1).map(search).collect())
}

/// The bounds of a branch without its foot.
fn beside(branch: Rect, trunk: Rect) -> Rect {
    let span = |[low, high]: [i64; 2], [from, to]: [i64; 2]| match (low < from, high > to) {
        (true, false) => [low, from],
        (false, true) => [to, high],
        _ => [low, high],
    };
    let [left, right] = span([branch.left, branch.right], [trunk.left, trunk.right]);
    let [bottom, top] = span([branch.bottom, branch.top], [trunk.bottom, trunk.top]);
    Rect::new(left, bottom, right, top)
}

impl Drawn<'_> {
    fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.features.count];
        self.near.iter().flatten().for_each(|&feature| degrees[feature as usize] += 1);
        degrees
    }
}
