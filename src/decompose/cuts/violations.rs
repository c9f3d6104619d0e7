//! The stitches and splits that were made, those that are faulty, and why a cycle has none.

use super::pieces::Cuts;
use super::zones::{edges_near, reached};
use crate::deck::FixKind;
use crate::decompose::colouring::Coloured;
use crate::engine::Settings;
use crate::findings::{
    Action, Code, Finding, Measurement, Name, Obstacle, Remedy, Uncut, Violation, Violations,
};
use crate::geometry::{Distance, Rect};

/// A long cycle is explained this far.
const PIECES_EXPLAINED: usize = 7;

impl<'a> Cuts<'a> {
    pub fn code(&self) -> Code {
        if self.planner.rules.is_split { Code::Split } else { Code::Stitch }
    }

    pub fn place(&self, candidate: u32) -> Rect {
        self.locate(candidate).2.bounds()
    }

    pub fn note(&self, coloured: &Coloured, candidate: u32, name: Name) -> Violation {
        let (band, rules) = (self.locate(candidate).2, &self.planner.rules);
        let (at, fix) = (band.bounds().centre(), self.fix_at(band));
        let (finding, action) = match rules.is_split {
            true => (Finding::Split(name), Action::Split { at, length: rules.length }),
            false => (
                Finding::Stitch(name),
                Action::Stitch { at, overlap: self.overlap(coloured, candidate) },
            ),
        };
        Violation {
            fix: Some(Remedy::new(fix, action)),
            ..Violation::new(band.bounds(), finding, fix.span)
        }
    }

    /// Why no cut breaks the cycle, whose edges are given in order.
    pub fn why_uncut(&self, coloured: &Coloured, cycle: &[u32]) -> Vec<Uncut> {
        let graph = &coloured.graph;
        let candidate = cycle.iter().find_map(|&edge| graph.cut(edge)).map(|cut| self.locate(cut));
        if let Some((feature, _, band)) = candidate {
            return vec![match self.planner.markers.anchors_on(feature).next() {
                Some(_) => Uncut::Anchored(band.bounds().centre()),
                None => Uncut::NoBetter(band.bounds().centre()),
            }];
        }
        let conflicts = || cycle.iter().map(|&edge| graph.conflict(edge));
        let turns = conflicts().zip(conflicts().cycle().skip(1)).filter_map(|(first, second)| {
            let (first, second) = (first?, second?);
            let piece = first.into_iter().find(|piece| second.contains(piece))?;
            let name = coloured.name(piece, Some(piece), graph.narrowest_gap(first).gap.at);
            let neighbours = [first, second].map(|[a, b]| a ^ b ^ piece);
            Some(Uncut::NoRoom(name, self.obstacle(coloured, piece, neighbours)?))
        });
        turns.take(PIECES_EXPLAINED).collect()
    }

    /// With three or four masks: a candidate of each of these pieces, if it has one.
    pub fn unused_in(&self, pieces: [u32; 2]) -> Vec<Uncut> {
        let unused = |piece: u32| {
            let feature = self.feature_of(piece)?;
            let ((plan, at), piece) = (self.plan_of(feature)?, piece - self.first_piece[feature]);
            let candidate = plan.candidates.iter().find(|it| it.sides.contains(&piece))?;
            Some(Uncut::NoBetter(candidate.band.at(at).bounds().centre()))
        };
        pieces.into_iter().filter_map(unused).collect()
    }

    fn obstacle(&self, coloured: &Coloured, piece: u32, neighbours: [u32; 2]) -> Option<Obstacle> {
        let (graph, rules, markers) = (&coloured.graph, &self.planner.rules, &self.planner.markers);
        let (feature, shape, length) = (self.feature_of(piece)?, graph.part(piece), rules.length);
        let [first, second] = neighbours.map(|other| {
            reached(rules, shape, edges_near(rules, shape.bounds(), [graph.part(other)]))
        });
        let gaps = first
            .iter()
            .flat_map(|a| second.iter().map(|b| (Distance::of(a.gaps(*b)), a.between(*b))));
        Some(match gaps.min() {
            Some((gap, at)) if gap.is_zero() => Obstacle::ReachesOverlap(at.centre()),
            Some((gap, _)) if gap.approximate() < length as f64 => {
                Obstacle::ReachesLeave { gap: gap.approximate(), length }
            }
            _ if markers.avoided_on(feature).any(|avoided| avoided.overlaps(shape)) => {
                Obstacle::Avoided
            }
            _ if markers.is_confined() => Obstacle::NotWithin,
            _ => Obstacle::NoClearPlace { length, width: (!rules.is_split).then_some(rules.width) },
        })
    }

    /// Stitches that the anchors dictate and that break the deck's rules for them.
    pub(super) fn faulty_stitches(&self, settings: Settings<'a>) -> Violations<'a> {
        let mut faults = Vec::new();
        for (plan, at) in (0..self.planned.len()).filter_map(|feature| self.plan_of(feature)) {
            let (Some(given), FixKind::Stitch { overlap: asked, width, .. }) =
                (&plan.precoloured, self.fix.kind)
            else {
                continue;
            };
            let least = settings.length(asked).map_or(0.0, |length| length.approximate());
            for (candidate, &overlap) in plan.candidates.iter().zip(&given.overlaps) {
                let band = candidate.band.at(at);
                if overlap < least {
                    faults.push(Violation {
                        measurement: Some(Measurement::of_lengths(settings.unit, overlap, least)),
                        ..Violation::new(
                            band.bounds(),
                            Finding::ShortStitch { overlap, least },
                            asked.span,
                        )
                    });
                }
                if self.planner.costs.on(band).is_none() {
                    faults.push(Violation::new(
                        band.bounds(),
                        Finding::MisplacedStitch,
                        self.fix.span,
                    ));
                }
            }
            let narrow = Finding::NarrowPiece { least: self.planner.rules.width };
            faults.extend(
                given
                    .narrow
                    .iter()
                    .map(|it| Violation::new(it.moved(at), narrow.clone(), width.span)),
            );
        }
        Violations::listed(Code::BadStitch, faults)
    }
}
