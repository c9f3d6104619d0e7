//! Stitches and splits in words, and why a cycle has none.

use super::pieces::Cuts;
use super::zones::{edges_near, reached};
use crate::deck::FixKind;
use crate::decompose::colouring::Coloured;
use crate::decompose::colouring::wording::remedy;
use crate::engine::Settings;
use crate::findings::{Measurement, Remedy, Severity, Violation, Violations};
use crate::geometry::{Distance, Rect};

/// A long cycle is explained this far.
const PIECES_EXPLAINED: usize = 7;

impl Cuts<'_> {
    /// `stitch` or `split`.
    pub fn kind(&self) -> &'static str {
        self.fix.kind.keyword()
    }

    pub fn place(&self, candidate: u32) -> Rect {
        self.locate(candidate).2.bounds()
    }

    pub fn note(&self, coloured: &Coloured, candidate: u32, name: &str) -> Violation {
        let (band, unit) = (self.locate(candidate).2, coloured.graph.settings.unit);
        let (at, fix) = (band.bounds(), self.fix_at(band));
        let place = unit.point_text(at.centre());
        if self.planner.rules.is_split {
            let length = unit.length_text(self.planner.rules.length as f64);
            let detail =
                format!("change phase at {place}, through {length} of 60° and 120° shifters");
            let message = format!("the feature {name} is split between the phases");
            let demand = "a feature may change phase where it is clear of its neighbours";
            return Violation {
                fix: Some(remedy(fix, detail)),
                ..Violation::new(at, message, fix.span, demand)
            };
        }
        let overlap = self.overlap(coloured, candidate);
        let detail = format!("overlap the two masks by {} at {place}", unit.length_text(overlap));
        let message = format!("the feature {name} is stitched from both masks");
        let demand = "a feature may change mask where it is clear of its neighbours";
        Violation {
            fix: Some(Remedy { overlap: Some(unit.to_nanometres(overlap)), ..remedy(fix, detail) }),
            ..Violation::new(at, message, fix.span, demand)
        }
    }

    /// Why no cut breaks the cycle, whose edges are given in order.
    pub fn why_uncut(&self, coloured: &Coloured, cycle: &[u32]) -> Vec<String> {
        let (graph, kind) = (&coloured.graph, self.fix.kind.keyword());
        let candidate = cycle.iter().find_map(|&edge| graph.cut(edge)).map(|cut| self.locate(cut));
        if let Some((feature, _, band)) = candidate {
            let place = graph.settings.unit.point_text(band.bounds().centre());
            return vec![match self.planner.markers.anchors_on(feature).next() {
                Some(_) => format!("no {kind}: one fits at {place}, but that feature is anchored"),
                None => format!(
                    "no {kind}: one fits at {place}, but any answer that uses it to resolve this conflict leaves others, or costs no less"
                ),
            }];
        }
        let conflicts = || cycle.iter().map(|&edge| graph.conflict(edge));
        let turns = conflicts().zip(conflicts().cycle().skip(1)).filter_map(|(first, second)| {
            let (first, second) = (first?, second?);
            let piece = first.into_iter().find(|piece| second.contains(piece))?;
            let name = coloured.name(piece, Some(piece), graph.narrowest_gap(first).gap.at);
            let reason =
                self.obstacle(coloured, piece, [first, second].map(|[a, b]| a ^ b ^ piece))?;
            Some(format!("no {kind} in {name}: {reason}"))
        });
        turns.take(PIECES_EXPLAINED).collect()
    }
}

impl<'a> Cuts<'a> {
    /// Why no cut of a piece parts two of its neighbours.
    fn obstacle(&self, coloured: &Coloured, piece: u32, neighbours: [u32; 2]) -> Option<String> {
        let (graph, rules, markers) = (&coloured.graph, &self.planner.rules, &self.planner.markers);
        let feature = self.feature_of(piece)?;
        let (shape, text) =
            (graph.part(piece), |length: f64| graph.settings.unit.length_text(length));
        let [first, second] = neighbours.map(|other| {
            reached(rules, shape, edges_near(rules, shape.bounds(), [graph.part(other)]))
        });
        let gaps = first
            .iter()
            .flat_map(|a| second.iter().map(|b| (Distance::of(a.gaps(*b)), a.between(*b))));
        let length = text(rules.length as f64);
        Some(match gaps.min() {
            Some((gap, at)) if gap.is_zero() => {
                format!(
                    "its neighbours' reaches overlap at {}",
                    graph.settings.unit.point_text(at.centre())
                )
            }
            Some((gap, _)) if gap.approximate() < rules.length as f64 => {
                format!(
                    "its neighbours' reaches leave {} between them, and it takes {length}",
                    text(gap.approximate())
                )
            }
            _ if markers.avoided_on(feature).any(|avoided| avoided.overlaps(shape)) => {
                "between its neighbours, no place off `avoid` has room".into()
            }
            _ if markers.is_confined() => {
                "between its neighbours, no place on `within` has room".into()
            }
            _ if rules.is_split => {
                format!("no {length} between its neighbours is clear of every reach")
            }
            _ => format!(
                "no {length} between its neighbours is clear of every reach and leaves both pieces {} wide",
                text(rules.width as f64)
            ),
        })
    }

    /// Stitches that the anchors dictate and that break the deck's rules for them.
    pub(super) fn faulty_stitches(&self, settings: Settings<'a>) -> Violations<'a> {
        let (unit, mut faults) = (settings.unit, Vec::new());
        let cut = (0..self.planned.len()).filter_map(|feature| self.plan_of(feature));
        for (plan, at) in cut {
            let (Some(given), FixKind::Stitch { overlap, width }) =
                (&plan.precoloured, self.fix.kind)
            else {
                continue;
            };
            let required = settings.length(overlap).map_or(0.0, |length| length.approximate());
            for (candidate, &measured) in plan.candidates.iter().zip(&given.overlaps) {
                let band = candidate.band.at(at);
                if measured < required {
                    let message = format!(
                        "a stitch overlaps by {}, less than {}",
                        unit.length_text(measured),
                        unit.length_text(required)
                    );
                    faults.push(Violation {
                        measurement: Some(Measurement::of_lengths(unit, measured, required)),
                        ..Violation::new(
                            band.bounds(),
                            message,
                            overlap.span,
                            "the pieces must overlap this far",
                        )
                    });
                }
                if self.planner.costs.on(band).is_none() {
                    let message = "a stitch lies where the deck allows none";
                    faults.push(Violation::new(
                        band.bounds(),
                        message,
                        self.fix.span,
                        "this says where stitches may lie",
                    ));
                }
            }
            faults.extend(given.narrow.iter().map(|place| {
                let message = format!(
                    "a stitched piece is narrower than {}",
                    unit.length_text(self.planner.rules.width as f64)
                );
                Violation::new(place.moved(at), message, width.span, "no piece may be narrower")
            }));
        }
        Violations::of(
            "bad-stitch",
            Severity::Error,
            faults,
            |fault| fault.at,
            |fault, _| fault.clone(),
        )
    }
}
