//! What decides how one section is cut.

use super::markers::add_covered;
use super::posed::{Pose, Posed};
use super::slanted::Surroundings;
use super::{Kind, Knife, Markers, Plan, Sections, boxes, given, slanted, zones};
use crate::decompose::colouring::Offer;
use crate::geometry::{Placed, Point, Rect, Region};

pub(super) struct Planner {
    pub knife: Knife,
    pub sections: Sections,
    pub markers: Markers,
}

/// All that a rectilinear section's plan depends on, seen from the grid point at its lower left.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Situation {
    shape: u32,
    off_grid: Point,
    zones: Vec<Rect>,
    may_be_rail: bool,
}

pub(super) enum Case {
    Whole,
    Common(Situation),
    Unique(Box<Plan>),
}

impl Planner {
    /// Where the origin of the section's plan lies.
    pub fn origin(&self, section: usize) -> Point {
        let at = self.sections.layer.parts()[section].at;
        Point::new(self.knife.down(at.x), self.knife.down(at.y))
    }

    pub fn case(&self, section: usize, offer: &Offer) -> Case {
        let anchors: Vec<(bool, Placed)> = self.markers.anchors_on(section).collect();
        if anchors.is_empty() {
            return self.free_case(section, &[], offer);
        }
        let (origin, drawn) = (self.origin(section), self.sections.get(section));
        let local: Vec<_> =
            anchors.iter().map(|&(colour, shape)| (colour, seen_from(origin, shape))).collect();
        let drawn = seen_from(origin, drawn);
        let covering = Region::clipped(local.iter().map(|anchor| anchor.1), drawn.bounds());
        let is_covered = Region::of([drawn]).not(&covering).is_empty();
        let is_torn = anchors.iter().any(|anchor| anchor.0 != anchors[0].0);
        if is_covered && !is_torn {
            return self.free_case(section, &[], offer);
        }
        // Masks are checked on the pieces that made them, so that conflicts are counted alike.
        let own = || match self.free_case(section, &[], offer) {
            Case::Whole => None,
            Case::Common(situation) => self.plan(&situation),
            Case::Unique(plan) => Some(*plan),
        };
        let plan = match self.knife.is_split {
            true => is_torn.then(own).flatten().filter(|plan| given::is_followed(plan, &local)),
            false => is_covered.then(|| given::plan(&self.knife, drawn, &local, own())).flatten(),
        };
        plan.map_or_else(
            || self.free_case(section, &anchors, offer),
            |plan| Case::Unique(Box::new(plan)),
        )
    }

    /// Joints keep off the `anchors`, so that each of those lies in one piece.
    fn free_case(&self, section: usize, anchors: &[(bool, Placed)], offer: &Offer) -> Case {
        let kind = self.sections.kinds[section];
        let feet = usize::from(matches!(kind, Kind::Branch { .. }));
        if kind == Kind::Trunk || self.sections.neighbours[section].len() + anchors.len() + feet < 2
        {
            return Case::Whole;
        }
        let (origin, drawn) = (self.origin(section), self.sections.get(section));
        if !drawn.shape.is_rectilinear() {
            let markers = anchors.iter().map(|anchor| anchor.1);
            let markers = markers
                .chain(self.markers.avoided_on(section))
                .chain(self.markers.within_on(section));
            let allows = |band: Placed| {
                let band = seen_from(-origin, band);
                offer.on(band).is_some() && !anchors.iter().any(|anchor| anchor.1.overlaps(band))
            };
            let around = Surroundings {
                neighbours: self
                    .sections
                    .neighbours_of(section)
                    .map(|shape| seen_from(origin, shape))
                    .collect(),
                markers: markers.map(|shape| seen_from(origin, shape)).collect(),
                allows: &allows,
            };
            let plan = slanted::plan(&self.knife, &seen_from(origin, drawn).to_shape(), &around);
            return plan.map_or(Case::Whole, |plan| Case::Unique(Box::new(plan)));
        }
        let mut zones = self.zones(section, drawn, self.sections.neighbours_of(section));
        anchors.iter().for_each(|anchor| add_covered(drawn, anchor.1, &mut zones));
        zones.iter_mut().for_each(|zone| *zone = self.knife.outward(zone.moved(-origin)));
        boxes::tidy(&mut zones);
        let shape = self.sections.layer.parts()[section].shape;
        let may_be_rail = kind != Kind::Feature;
        Case::Common(Situation { shape, off_grid: drawn.at - origin, zones, may_be_rail })
    }

    /// The zones that these neighbours, a trunk, `avoid` and `within` make in a rectilinear part of the section.
    pub fn zones<'p>(
        &self,
        section: usize,
        part: Placed,
        neighbours: impl Iterator<Item = Placed<'p>>,
    ) -> Vec<Rect> {
        let mut zones = Vec::with_capacity(16);
        neighbours
            .for_each(|neighbour| zones::reached_in(&self.knife, part, neighbour, &mut zones));
        zones.iter_mut().for_each(|zone| *zone = zone.grown(self.knife.margin));
        zones.extend(self.sections.foot(section));
        self.markers.add_zones(section, part, &mut zones);
        zones
    }

    pub fn posed(&self, situation: &Situation) -> (Posed, Pose) {
        let shape =
            self.sections.layer.shapes()[situation.shape as usize].moved(situation.off_grid);
        Posed::new(&self.knife, &shape, &situation.zones, situation.may_be_rail)
    }

    fn plan(&self, situation: &Situation) -> Option<Plan> {
        let (posed, pose) = self.posed(situation);
        posed.plan(&self.knife).map(|plan| pose.undo(&plan))
    }
}

fn seen_from(origin: Point, shape: Placed) -> Placed {
    Placed { at: shape.at - origin, ..shape }
}
