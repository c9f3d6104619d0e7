//! The overlap that is free: once the colours are known, each side of a stitch runs on into the
//! other's piece, up to `max-overlap`, for as long as that brings it within reach of nothing.

use petgraph::unionfind::UnionFind;

use super::boxes::{has_room, less, narrow_places, rooms_in, rooms_without};
use super::pieces::{Cuts, Gains};
use super::plan::{Candidate, Plan};
use super::{precoloured, zones};
use crate::checks::Facing;
use crate::decompose::colouring::Coloured;
use crate::geometry::{Groups, Placed, Rect, Region, Shape, near_pairs, near_pairs_between};

/// A piece of more tiles is entered only this many reaches deep, or failing that not at all.
const MOST_TILES: usize = 64;
const SHALLOW: i64 = 8;

/// One feature, as it was coloured.
struct Stitched<'c> {
    cuts: &'c Cuts<'c>,
    feature: usize,
    plan: &'c Plan,
    colours: Vec<Option<usize>>,
    /// By piece, its polygon on its mask.
    polygon: Vec<u32>,
    /// By piece: those of the feature that may be within reach, its candidates, and the features that may be.
    near: Groups,
    candidates_of: Groups,
    neighbours: Groups,
}

impl Cuts<'_> {
    fn gains_in(&self, coloured: &Coloured, feature: usize) -> &Gains {
        let all =
            self.gains.get_or_init(|| self.planned.iter().map(|_| Default::default()).collect());
        // Not `get_or_init`: the work may run other rayon jobs, and one of them may ask for this feature.
        if all[feature].get().is_none() {
            let stitched = Stitched::new(self, coloured, feature);
            _ = all[feature].set(stitched.map(|it| it.gains()).unwrap_or_default());
        }
        all[feature].get().expect("it is set")
    }

    /// What the two sides of a stitch gain, each with the piece whose mask gains it.
    pub(super) fn gains(&self, coloured: &Coloured, candidate: u32) -> Vec<(u32, Placed<'_>)> {
        let (feature, index, band) = self.locate(candidate);
        let gains = self.gains_in(coloured, feature).get(index).into_iter().flatten();
        let sides =
            self.plan_of(feature).into_iter().flat_map(|(plan, _)| plan.candidates[index].sides);
        let first = self.first_piece[feature];
        gains
            .zip(sides)
            .filter_map(|(gain, side)| Some((first + side, gain.as_ref()?.at(band.at))))
            .collect()
    }

    /// The least distance, across a stitch, between what lies on one mask only and on the other only.
    pub(super) fn overlap(&self, coloured: &Coloured, candidate: u32) -> f64 {
        let (feature, index, band) = self.locate(candidate);
        let Some((plan, at)) = self.plan_of(feature) else { return 0.0 };
        if let Some(given) = &plan.precoloured {
            return given.overlaps[index];
        }
        let shared = Region::of(
            self.gains(coloured, candidate).into_iter().map(|gain| gain.1).chain([band]),
        );
        let window = shared.bounds().unwrap_or_default().grown(1);
        let alone = plan.candidates[index].sides.map(|side| {
            let piece = plan.pieces[side as usize].at(at);
            if piece.shape.is_rectilinear() {
                Region::clipped([piece], window)
            } else {
                Region::of([piece])
            }
            .not(&shared)
        });
        precoloured::overlap(&alone.each_ref().map(|alone| alone.placed().collect()), window)
    }
}

impl<'c> Stitched<'c> {
    fn new(cuts: &'c Cuts<'c>, coloured: &Coloured, feature: usize) -> Option<Self> {
        let (plan, at) = cuts.plan_of(feature).filter(|(plan, _)| plan.precoloured.is_none())?;
        let (count, reach) = (plan.pieces.len(), cuts.planner.rules.reach.reach());
        let pieces = cuts.first_piece[feature]..cuts.first_piece[feature + 1];
        let colours: Vec<Option<usize>> = pieces.map(|piece| coloured.mask_of(piece)).collect();
        let mut polygons = UnionFind::new(count);
        for &Candidate { sides: [a, b], .. } in &plan.candidates {
            if colours[a as usize] == colours[b as usize] {
                polygons.union(a, b);
            }
        }
        let bounds = |piece: usize| plan.pieces[piece].bounds();
        let near = near_pairs(count, bounds, reach, |a, b| Some([(a, b), (b, a)]));
        let (others, drawn) = (&cuts.planner.neighbours[feature], &cuts.planner.features);
        let theirs = (others.len(), |n: usize| drawn.get(others[n] as usize).bounds().moved(-at));
        let reach = reach + cuts.planner.rules.margin;
        let neighbours = near_pairs_between((count, bounds), theirs, reach, |a, n| {
            Some((a, others[n as usize]))
        });
        Some(Self {
            cuts,
            feature,
            plan,
            colours,
            polygon: polygons.into_labeling(),
            near: Groups::new(count, near.iter().flatten().copied()),
            candidates_of: plan.candidates_of(),
            neighbours: Groups::new(count, neighbours.iter().copied()),
        })
    }

    fn is_cut(&self, candidate: &Candidate) -> bool {
        let [a, b] = candidate.sides.map(|side| self.colours[side as usize]);
        a != b
    }

    fn gains(&self) -> Gains {
        let mut gains: Gains = self.plan.candidates.iter().map(|_| [None, None]).collect();
        for (index, candidate) in
            self.plan.candidates.iter().enumerate().filter(|candidate| self.is_cut(candidate.1))
        {
            let gain = |side: usize, depth: Option<i64>, gains: &Gains| {
                let same_mask = self.same_mask(index, side, gains);
                match &candidate.along {
                    Some(along) => Some(along[side].clone()).filter(|gain| {
                        let reach = self.cuts.planner.rules.reach;
                        same_mask.iter().all(|it| it.distance_below(gain.placed(), reach).is_none())
                    }),
                    None => self.flood(candidate, side, depth, &same_mask),
                }
            };
            // Each side has half of what is spare, and what the other leaves of its half.
            let rules = &self.cuts.planner.rules;
            let half = rules.spare.map(|spare| rules.down(spare / 2));
            let left_by = |gain: &Option<Shape>| {
                let (band, far) =
                    (candidate.band.bounds(), gain.as_ref().unwrap_or(&candidate.band).bounds());
                let (low, high) = (band.low() - far.low(), far.high() - band.high());
                rules.spare.map(|spare| {
                    rules.down(spare - low.x.max(low.y).max(high.x).max(high.y).max(0))
                })
            };
            gains[index][0] = gain(0, half, &gains);
            gains[index][1] = gain(1, left_by(&gains[index][0]), &gains);
            if left_by(&gains[index][1]) > rules.spare.zip(half).map(|(spare, half)| spare - half) {
                gains[index][0] = gain(0, left_by(&gains[index][1]), &gains);
            }
        }
        gains
    }

    /// What else of the feature lies on this side's mask, near the piece that it would enter.
    fn same_mask<'g>(
        &'g self,
        index: usize,
        side: usize,
        gains: &'g [[Option<Shape>; 2]],
    ) -> Vec<Placed<'g>> {
        let sides = self.plan.candidates[index].sides;
        let (from, into) = (sides[side] as usize, sides[1 - side] as usize);
        let mut same_mask = Vec::new();
        for piece in self.near[into].iter().map(|&piece| piece as usize).chain([into]) {
            if self.colours[piece] == self.colours[from] {
                if self.polygon[piece] != self.polygon[from] {
                    same_mask.push(self.plan.pieces[piece].placed());
                }
                continue;
            }
            for &other in self.candidates_of[piece].iter().filter(|&&other| other as usize != index)
            {
                let candidate = &self.plan.candidates[other as usize];
                let gain =
                    &gains[other as usize][usize::from(candidate.sides[0] as usize == piece)];
                same_mask.extend(
                    gain.iter()
                        .chain([&candidate.band])
                        .filter(|_| self.is_cut(candidate))
                        .map(Shape::placed),
                );
            }
        }
        same_mask
    }

    /// From the band through every clear rectangle of the other piece that is a full width across,
    /// at most `depth` far.
    fn flood(
        &self,
        candidate: &Candidate,
        side: usize,
        depth: Option<i64>,
        same_mask: &[Placed],
    ) -> Option<Shape> {
        (depth != Some(0)).then_some(())?;
        let (planner, rules) = (&self.cuts.planner, &self.cuts.planner.rules);
        let [from, into] = [side, 1 - side].map(|side| candidate.sides[side] as usize);
        let (band, mut window) = (candidate.band.bounds(), self.plan.pieces[into].bounds());
        if self.plan.pieces[into].rects()?.len() > MOST_TILES {
            window = rules.outward(band.grown(SHALLOW * rules.reach.ceil()));
        }
        if let Some(depth) = depth {
            window = window.intersection(band.grown(depth + rules.grid))?;
        }
        let tiles_in = |piece: usize, window: Rect| {
            let mut tiles = Vec::new();
            self.plan.pieces[piece]
                .placed()
                .each_rect_in(window, |tile| tiles.push(tile.between(window)));
            tiles.retain(|&tile| has_room(tile, 1));
            tiles
        };
        let ahead = Some(tiles_in(into, window)).filter(|tiles| tiles.len() <= MOST_TILES)?;
        let behind = tiles_in(from, band.grown(rules.width));

        let part = Region::from_rects(ahead.iter().copied());
        let mut blocked = Vec::new();
        for part in part.shapes() {
            blocked.extend(planner.zones(self.feature, part, &self.neighbours[into]));
            let own = zones::edges_near(rules, part.bounds(), same_mask.iter().copied());
            blocked.extend(
                zones::reached(rules, part.placed(), own)
                    .iter()
                    .map(|zone| zone.grown(rules.margin)),
            );
        }
        // The other candidates stay as they are, each with both its ends on one mask alone.
        let others = self.candidates_of[into]
            .iter()
            .map(|&other| self.plan.candidates[other as usize].band.bounds());
        blocked.extend(others.filter(|&other| other != band).map(|other| other.grown(rules.grid)));
        if let Some(depth) = depth {
            blocked.extend(less(
                &ahead,
                &Vec::from_iter(candidate.band.rects()?.iter().map(|it| it.grown(depth))),
            ));
        }
        blocked.iter_mut().for_each(|zone| *zone = rules.outward(*zone));

        let mut rooms = rooms_without(
            &rooms_in(&[&ahead[..], &behind].concat(), rules.width),
            &blocked,
            rules.width,
        );
        let mut taken = rooms_in(&behind, rules.width);
        let (start, mut next) = (taken.len(), 0);
        while let Some(&reached) = taken.get(next) {
            let is_joined = |room: &mut Rect| {
                room.overlaps(reached) && has_room(room.between(reached), rules.width)
            };
            taken.extend(rooms.extract_if(.., is_joined));
            next += 1;
        }
        // A neck or a notch can still form between rectangles far apart on the way, and then fewer are taken.
        let narrow = |rects: &[Rect]| {
            let mask = Region::from_rects(
                tiles_in(from, window.grown(rules.width.max(rules.notch.ceil())))
                    .into_iter()
                    .chain(rects.iter().copied()),
            );
            let necks = mask.shapes().iter().map(|shape| narrow_places(shape, rules.width).len());
            [necks.sum(), mask.outline().map_or(0, |it| Facing::notches(&it, rules.notch).len())]
        };
        let as_cut = narrow(&[]);
        let mut ends = (start + 1..=taken.len()).rev();
        let end = ends.find(|&end| {
            !less(&ahead, &taken[start..end]).is_empty()
                && narrow(&taken[start..end]).iter().zip(as_cut).all(|(&now, before)| now <= before)
        })?;
        let gained =
            less(&ahead, &less(&less(&ahead, &taken[start..end]), candidate.band.rects()?));
        Region::from_rects(gained)
            .into_shapes()
            .into_iter()
            .find(|gain| gain.placed().overlaps(candidate.band.placed()))
    }
}
