//! The most overlap that is free: once the colours are known, each side of a stitch runs on into
//! the other's piece for as long as that brings it within reach of nothing.

use petgraph::unionfind::UnionFind;

use super::boxes::{has_room, less, narrow_places, rooms_in, rooms_without};
use super::{Cuts, Joint, Plan, given, zones};
use crate::decompose::colouring::Coloured;
use crate::geometry::{Groups, Placed, Point, Rect, Region, Shape, near_pairs, near_pairs_between};

/// A piece of more tiles is entered only this many reaches deep, or failing that not at all.
const MOST_TILES: usize = 64;
const SHALLOW: i64 = 8;

/// What one section's stitches add to the masks. Coordinates are the plan's.
#[derive(Default)]
pub(super) struct Overlaps {
    /// By joint and side, what that side's mask gains in the other side's piece.
    gains: Vec<[Option<Shape>; 2]>,
}

/// One section, as it was coloured.
struct Stitched<'c> {
    cuts: &'c Cuts<'c>,
    section: usize,
    plan: &'c Plan,
    at: Point,
    colours: Vec<Option<bool>>,
    /// By piece, its polygon on its mask.
    polygon: Vec<u32>,
    /// By piece: those of the section that may be within reach, its joints, and the sections that may be.
    near: Groups,
    joints_of: Groups,
    neighbours: Groups,
}

impl Cuts<'_> {
    fn overlaps(&self, coloured: &Coloured, section: usize) -> &Overlaps {
        let all =
            self.overlaps.get_or_init(|| self.planned.iter().map(|_| Default::default()).collect());
        // Not `get_or_init`: the work may run other rayon jobs, and one of them may ask for this section.
        if all[section].get().is_none() {
            let stitched = Stitched::new(self, coloured, section);
            _ = all[section].set(Box::new(stitched.map(|it| it.overlaps()).unwrap_or_default()));
        }
        all[section].get().expect("it is set")
    }

    /// What the two sides of a stitch gain, each with the piece whose mask gains it.
    pub(super) fn gains(&self, coloured: &Coloured, joint: u32) -> Vec<(u32, Placed<'_>)> {
        let (section, index, band) = self.locate(joint);
        let gains = self.overlaps(coloured, section).gains.get(index).into_iter().flatten();
        let sides =
            self.plan_of(section).into_iter().flat_map(|(plan, _)| plan.joints[index].sides);
        let first = self.first_piece[section];
        gains
            .zip(sides)
            .filter_map(|(gain, side)| Some((first + side, gain.as_ref()?.at(band.at))))
            .collect()
    }

    /// The least distance, across a stitch, between what lies on one mask only and on the other only.
    pub(super) fn overlap(&self, coloured: &Coloured, joint: u32) -> f64 {
        let (section, index, band) = self.locate(joint);
        let Some((plan, at)) = self.plan_of(section) else { return 0.0 };
        if let Some(given) = &plan.given {
            return given.overlaps[index];
        }
        let shared =
            Region::of(self.gains(coloured, joint).into_iter().map(|gain| gain.1).chain([band]));
        let window = shared.bounds().unwrap_or_default().grown(1);
        let alone = plan.joints[index].sides.map(|side| {
            let piece = plan.pieces[side as usize].at(at);
            if piece.shape.is_rectilinear() {
                Region::clipped([piece], window)
            } else {
                Region::of([piece])
            }
            .not(&shared)
        });
        given::overlap(&alone.each_ref().map(|alone| alone.placed().collect()), window)
    }
}

impl<'c> Stitched<'c> {
    fn new(cuts: &'c Cuts<'c>, coloured: &Coloured, section: usize) -> Option<Self> {
        let (plan, at) = cuts.plan_of(section).filter(|(plan, _)| plan.given.is_none())?;
        let (count, reach) = (plan.pieces.len(), cuts.planner.knife.reach.reach());
        let pieces = cuts.first_piece[section]..cuts.first_piece[section + 1];
        let colours: Vec<Option<bool>> = pieces.map(|piece| coloured.colour_of(piece)).collect();
        let mut polygons = UnionFind::new(count);
        for &Joint { sides: [a, b], .. } in &plan.joints {
            if colours[a as usize] == colours[b as usize] {
                polygons.union(a, b);
            }
        }
        let bounds = |piece: usize| plan.pieces[piece].bounds();
        let near = near_pairs(count, bounds, reach, |a, b| Some([(a, b), (b, a)]));
        let ends =
            plan.joints.iter().zip(0..).flat_map(|(joint, n)| joint.sides.map(|side| (side, n)));
        let (others, drawn) = (&cuts.planner.sections.neighbours[section], &cuts.planner.sections);
        let theirs = (others.len(), |n: usize| drawn.get(others[n] as usize).bounds().moved(-at));
        let reach = reach + cuts.planner.knife.margin;
        let neighbours = near_pairs_between((count, bounds), theirs, reach, |a, n| {
            Some((a, others[n as usize]))
        });
        Some(Self {
            cuts,
            section,
            plan,
            at,
            colours,
            polygon: polygons.into_labeling(),
            near: Groups::new(count, near.iter().flatten().copied()),
            joints_of: Groups::new(count, ends),
            neighbours: Groups::new(count, neighbours.iter().copied()),
        })
    }

    fn is_cut(&self, joint: &Joint) -> bool {
        let [a, b] = joint.sides.map(|side| self.colours[side as usize]);
        a != b
    }

    fn overlaps(&self) -> Overlaps {
        let mut gains: Vec<[Option<Shape>; 2]> =
            self.plan.joints.iter().map(|_| [None, None]).collect();
        for (index, joint) in
            self.plan.joints.iter().enumerate().filter(|joint| self.is_cut(joint.1))
        {
            for side in 0..2 {
                let rivals = self.rivals(index, side, &gains);
                gains[index][side] = match &joint.stretch {
                    Some(stretch) => stretch.reaching(side == 0).filter(|gain| {
                        let reach = self.cuts.planner.knife.reach;
                        rivals
                            .iter()
                            .all(|rival| rival.distance_below(gain.placed(), reach).is_none())
                    }),
                    None => self.flood(joint, side, &rivals),
                };
            }
        }
        Overlaps { gains }
    }

    /// What else of the section lies on this side's mask, near the piece that it would enter.
    fn rivals<'g>(
        &'g self,
        index: usize,
        side: usize,
        gains: &'g [[Option<Shape>; 2]],
    ) -> Vec<Placed<'g>> {
        let sides = self.plan.joints[index].sides;
        let (from, into) = (sides[side] as usize, sides[1 - side] as usize);
        let mut rivals = Vec::new();
        for piece in self.near[into].iter().map(|&piece| piece as usize).chain([into]) {
            if self.colours[piece] == self.colours[from] {
                if self.polygon[piece] != self.polygon[from] {
                    rivals.push(self.plan.pieces[piece].placed());
                }
                continue;
            }
            for &other in self.joints_of[piece].iter().filter(|&&other| other as usize != index) {
                let joint = &self.plan.joints[other as usize];
                let gain = &gains[other as usize][usize::from(joint.sides[0] as usize == piece)];
                rivals.extend(
                    gain.iter()
                        .chain([&joint.band])
                        .filter(|_| self.is_cut(joint))
                        .map(Shape::placed),
                );
            }
        }
        rivals
    }

    /// From the band through every clear rectangle of the other piece that is a full width across.
    fn flood(&self, joint: &Joint, side: usize, rivals: &[Placed]) -> Option<Shape> {
        let (planner, knife) = (&self.cuts.planner, &self.cuts.planner.knife);
        let [from, into] = [side, 1 - side].map(|side| joint.sides[side] as usize);
        let (band, mut window) = (joint.band.bounds(), self.plan.pieces[into].bounds());
        if self.plan.pieces[into].rects()?.len() > MOST_TILES {
            window = knife.outward(band.grown(SHALLOW * knife.reach.ceil()));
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
        let behind = tiles_in(from, band.grown(knife.width));

        let part = Region::from_rects(ahead.iter().copied());
        let mut blocked = Vec::new();
        for part in part.shapes().iter().map(|part| part.at(self.at)) {
            let neighbours =
                self.neighbours[into].iter().map(|&other| planner.sections.get(other as usize));
            blocked.extend(planner.zones(self.section, part, neighbours));
            for (_, anchor) in planner.markers.anchors_on(self.section) {
                super::markers::add_covered(part, anchor, &mut blocked);
            }
        }
        blocked.iter_mut().for_each(|zone| *zone = zone.moved(-self.at));
        let first_own = blocked.len();
        for (&tile, &rival) in
            ahead.iter().flat_map(|tile| rivals.iter().map(move |rival| (tile, rival)))
        {
            zones::reached(knife, tile, rival, &mut blocked);
        }
        blocked[first_own..].iter_mut().for_each(|zone| *zone = zone.grown(knife.margin));
        // The other joints stay as they are, each with both its ends on one mask alone.
        let others = self.joints_of[into]
            .iter()
            .map(|&other| self.plan.joints[other as usize].band.bounds());
        blocked.extend(others.filter(|&other| other != band).map(|other| other.grown(knife.grid)));
        blocked.iter_mut().for_each(|zone| *zone = knife.outward(*zone));

        let mut rooms = rooms_without(
            &rooms_in(&[&ahead[..], &behind].concat(), knife.width),
            &blocked,
            knife.width,
        );
        let mut taken = rooms_in(&behind, knife.width);
        let (start, mut next) = (taken.len(), 0);
        while let Some(&reached) = taken.get(next) {
            let is_joined = |room: &mut Rect| {
                room.overlaps(reached) && has_room(room.between(reached), knife.width)
            };
            taken.extend(rooms.extract_if(.., is_joined));
            next += 1;
        }
        // A neck can still form between rectangles far apart on the way, and then fewer are taken.
        let narrow = |rects: &[Rect]| {
            let mask = Region::from_rects(
                tiles_in(from, window.grown(knife.width)).into_iter().chain(rects.iter().copied()),
            );
            mask.shapes().iter().map(|shape| narrow_places(shape, knife.width).len()).sum::<usize>()
        };
        let as_cut = narrow(&[]);
        let mut ends = (start + 1..=taken.len()).rev();
        let end = ends.find(|&end| {
            !less(&ahead, &taken[start..end]).is_empty() && narrow(&taken[start..end]) <= as_cut
        })?;
        let gained = less(&ahead, &less(&less(&ahead, &taken[start..end]), joint.band.rects()?));
        Region::from_rects(gained)
            .into_shapes()
            .into_iter()
            .find(|gain| gain.placed().overlaps(joint.band.placed()))
    }
}
