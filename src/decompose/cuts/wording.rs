//! Stitches and splits in words, and why a cycle has none.

use super::rails::RAIL_REACHES;
use super::zones::reached_in;
use super::{Cuts, Kind};
use crate::deck::FixKind;
use crate::decompose::colouring::{Coloured, Meaning, Style, remedy};
use crate::engine::Settings;
use crate::findings::{Mask, Measurement, Remedy, Severity, Violation, Violations};
use crate::geometry::{Distance, Rect};

/// A long cycle is explained this far.
const PIECES_EXPLAINED: usize = 7;

impl Style for Cuts<'_> {
    fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        self.all_masks(coloured)
    }

    fn colour_noun(&self) -> &'static str {
        if self.planner.knife.is_split { "phase" } else { "mask" }
    }

    fn joint_kind(&self) -> &'static str {
        self.fix.kind.keyword()
    }

    fn joint_place(&self, joint: u32) -> Rect {
        self.locate(joint).2.bounds()
    }

    fn word_joint(&self, coloured: &Coloured, joint: u32, name: &str) -> Violation {
        let (band, unit) = (self.locate(joint).2, coloured.graph.settings.unit);
        let (at, fix) = (band.bounds(), self.fix_at(band));
        let place = unit.point_text(at.centre());
        if self.planner.knife.is_split {
            let length = unit.length_text(self.planner.knife.joint as f64);
            let detail =
                format!("change phase at {place}, through {length} of 60° and 120° shifters");
            let message = format!("the feature {name} is split between the phases");
            let demand = "a feature may change phase where it is clear of its neighbours";
            return Violation {
                fix: Some(remedy(fix, detail)),
                ..Violation::new(at, message, fix.span, demand)
            };
        }
        let overlap = self.overlap(coloured, joint);
        let detail = format!("overlap the two masks by {} at {place}", unit.length_text(overlap));
        let message = format!("the feature {name} is stitched from both masks");
        let demand = "a feature may change mask where it is clear of its neighbours";
        Violation {
            fix: Some(Remedy { overlap: Some(unit.to_nanometres(overlap)), ..remedy(fix, detail) }),
            ..Violation::new(at, message, fix.span, demand)
        }
    }

    fn dictated_colour(&self, part: u32) -> Option<bool> {
        self.dictated(part).map(|(colour, _)| colour)
    }

    fn why_uncut(&self, coloured: &Coloured, cycle: &[u32]) -> Vec<String> {
        let (graph, kind) = (&coloured.graph, self.fix.kind.keyword());
        let meanings = || cycle.iter().map(|&edge| graph.meanings[edge as usize]);
        let joint = meanings().find_map(|meaning| match meaning {
            Meaning::Joint(joint) => Some(self.locate(joint)),
            _ => None,
        });
        if let Some((section, _, band)) = joint {
            let place = graph.settings.unit.point_text(band.bounds().centre());
            return vec![match self.planner.markers.anchors_on(section).next() {
                Some(_) => format!("no {kind}: one fits at {place}, but that feature is anchored"),
                None => format!(
                    "no {kind}: one fits at {place}, but any answer that uses it to resolve this conflict leaves others, or costs no less"
                ),
            }];
        }
        let turns = meanings().zip(meanings().cycle().skip(1)).filter_map(|pair| {
            let (Meaning::Conflict(first), Meaning::Conflict(second)) = pair else { return None };
            let node = |piece: u32| graph.node_of[piece as usize];
            let piece = first.into_iter().find(|&piece| second.map(node).contains(&node(piece)))?;
            let other = |[a, b]: [u32; 2]| if node(a) == node(piece) { b } else { a };
            let name = coloured.name(node(piece), Some(piece), graph.breach(first).gap.at);
            let sides = [first, second].map(|pair| [pair[0] ^ pair[1] ^ other(pair), other(pair)]);
            let reason = self.obstacle(coloured, sides)?;
            Some(format!("no {kind} in {name}: {reason}"))
        });
        turns.take(PIECES_EXPLAINED).collect()
    }
}

impl<'a> Cuts<'a> {
    /// Why no cut of a node parts two of its conflicts, each given as its own piece and the other.
    fn obstacle(&self, coloured: &Coloured, conflicts: [[u32; 2]; 2]) -> Option<String> {
        let piece = conflicts[0][0];
        let (graph, knife, markers) = (&coloured.graph, &self.planner.knife, &self.planner.markers);
        let section = self.section_of(piece)?;
        let (shape, text) =
            (graph.part(piece), |length: f64| graph.settings.unit.length_text(length));
        let [first, second] = conflicts.map(|[own, neighbour]| {
            let mut zones = Vec::new();
            reached_in(knife, graph.part(own), graph.part(neighbour), &mut zones);
            zones
        });
        let gaps = first
            .iter()
            .flat_map(|a| second.iter().map(|b| (Distance::of(a.gaps(*b)), a.between(*b))));
        let joint = text(knife.joint as f64);
        let longest = graph.part(coloured.parts_of(graph.node_of[piece as usize])[0]).bounds();
        let is_rail = self.planner.sections.kinds[section] != Kind::Feature
            && shape.shape.is_rectilinear()
            && longest.width().max(longest.height()) >= RAIL_REACHES * knife.reach.ceil();
        Some(match gaps.min() {
            Some((gap, at)) if gap.is_zero() => {
                format!(
                    "its neighbours' reaches overlap at {}",
                    graph.settings.unit.point_text(at.centre())
                )
            }
            Some((gap, _)) if gap.approximate() < knife.joint as f64 => {
                format!(
                    "its neighbours' reaches leave {} between them, and it takes {joint}",
                    text(gap.approximate())
                )
            }
            _ if is_rail => "it is a rail, and only a rail's branches are cut".into(),
            _ if markers.avoided_on(section).any(|avoided| avoided.overlaps(shape)) => {
                "between its neighbours, no place off `avoid` has room".into()
            }
            _ if markers.is_confined() => {
                "between its neighbours, no place on `within` has room".into()
            }
            _ if knife.is_split => {
                format!("no {joint} between its neighbours is clear of every reach")
            }
            _ => format!(
                "no {joint} between its neighbours is clear of every reach and leaves both pieces {} wide",
                text(knife.width as f64)
            ),
        })
    }

    /// Stitches that the anchors dictate and that break the deck's rules for them.
    pub(super) fn faulty_stitches(&self, settings: Settings<'a>) -> Violations<'a> {
        let (unit, mut faults) = (settings.unit, Vec::new());
        let cut = (0..self.planned.len()).filter_map(|section| self.plan_of(section));
        for (plan, at) in cut {
            let (Some(given), FixKind::Stitch { overlap, width }) = (&plan.given, self.fix.kind)
            else {
                continue;
            };
            let required = settings.length(overlap).map_or(0.0, |length| length.approximate());
            for (joint, &measured) in plan.joints.iter().zip(&given.overlaps) {
                let band = joint.band.at(at);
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
                if self.offer.on(band).is_none() {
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
                    unit.length_text(self.planner.knife.width as f64)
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
