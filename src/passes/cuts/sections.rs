//! Sections: what is planned in one go. Each is a feature, or else a rail's trunk or one of its branches.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rails::{RAIL_NEIGHBOURS, Rail};
use super::{AT_ONCE, Knife};
use crate::geometry::{
    Features, Groups, Layer, LayerBuilder, Part, Placed, Point, Rect, Region, Runs, Shape,
};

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
pub(in crate::passes) struct Drawn<'d> {
    /// Rectilinear, or else with one part to each feature.
    pub layer: &'d Layer,
    pub features: &'d Features,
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
    pub near: Vec<[u32; 2]>,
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
        let merged =
            drawn.layer.united((0..members.len()).filter(needs_merging).map(|it| &members[it]));
        let count = members.len() + rails.values().map(|rail| rail.branches.len()).sum::<usize>();
        let (mut builder, mut starts) =
            (Builder::new(count), Vec::with_capacity(members.len() + 1));
        let [single_shapes, merged_shapes] =
            [drawn.layer, &merged].map(|layer| builder.layer.intern_all(layer));
        let mut merged = merged.parts().iter();
        for (feature, parts) in members.iter().enumerate() {
            starts.push(builder.kinds.len() as u32);
            let kind = if is_crowded(feature) { Kind::Crowded } else { Kind::Feature };
            if let Some(rail) = rail_of(feature) {
                builder.add_rail(rail);
            } else if let [part] = *parts {
                let part = drawn.layer.parts()[part as usize];
                builder.add(single_shapes[part.shape as usize], part.at, kind);
            } else {
                let part = merged.next().expect("a rectilinear feature merges into one shape");
                builder.add(merged_shapes[part.shape as usize], part.at, kind);
            }
        }
        starts.push(count as u32);

        let (layer, kinds) = (Arc::new(builder.layer.finish()), builder.kinds);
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
) -> Vec<[u32; 2]> {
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
        near
    };
    features.par_chunks(AT_ONCE).with_max_len(1).map(search).collect::<Vec<_>>().concat()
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

struct Builder<'r> {
    layer: LayerBuilder,
    kinds: Vec<Kind>,
    branches: FxHashMap<&'r [Rect], Part>,
}

impl<'r> Builder<'r> {
    fn new(sections: usize) -> Self {
        let mut layer = LayerBuilder::default();
        layer.reserve(sections);
        Self { layer, kinds: Vec::with_capacity(sections), branches: FxHashMap::default() }
    }

    fn add(&mut self, shape: Part, at: Point, kind: Kind) {
        self.layer.place(shape, at);
        self.kinds.push(kind);
    }

    fn add_rail(&mut self, rail: &'r Rail) {
        let trunk = self.kinds.len() as u32;
        self.layer.add(Shape::rectangle(rail.trunk).expect("a trunk has area"));
        self.kinds.push(Kind::Trunk);
        let shape = |rects: &'r Vec<Rect>| {
            *self.branches.entry(rects).or_insert_with(|| {
                let shape = Region::from_rects(rects.iter().copied()).into_shapes().pop();
                self.layer.intern(shape.expect("a branch has area"))
            })
        };
        let shapes: Vec<Part> = rail.forms.iter().map(shape).collect();
        for &(form, at) in &rail.branches {
            self.add(shapes[form], at, Kind::Branch { trunk });
        }
    }
}
