//! A constraint-graph compactor over all layers, in x and y at once. It starts from the drawn
//! layout, takes further constraints one at a time, and then moves as little as it can.

mod clause;
mod kinship;
mod rules;
mod settle;
mod skeleton;
mod stated;
mod system;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

pub(super) use clause::{Apart, Clause, Frame, Reason, Term};
pub(super) use skeleton::{Face, Jogs, Skeleton};
pub(super) use system::{CriticalPath, Growth, System};

use super::drawing::Drawing;
use crate::engine::{Context, PassError};
use crate::geometry::Rect;
use rules::Rules;

pub(super) struct Compactor {
    pub skeleton: Skeleton,
    pub system: System,
    rules: Rules,
    /// The system has every clause that a relative move this long could break.
    margin: i64,
    /// Where the rules' fixed clauses begin in the system.
    first_fixed: usize,
}

impl Compactor {
    /// `scale` is the distance that the colouring is about.
    pub fn new(
        context: &Context,
        drawing: &Drawing,
        scale: i64,
        growth: [Option<Growth>; 2],
        jogs: Option<&Jogs>,
    ) -> Result<Self, PassError> {
        let skeleton = Skeleton::new(drawing, drawing.extent(context)?, scale.max(1), jogs);
        let mut rules = Rules::new(context, drawing, &skeleton, scale)?;
        let mut system = System::new(skeleton.variables.len(), growth);
        let first_fixed = system.len();
        std::mem::take(&mut rules.fixed).into_iter().for_each(|clause| system.assume(clause));
        let near = rules.near(&skeleton, scale);
        let mut this = Self { skeleton, system, rules, margin: scale, first_fixed };
        this.keep(near);
        Ok(this)
    }

    /// Adds clauses that hold as drawn, once each. Nothing may have moved.
    pub fn keep(&mut self, clauses: impl IntoIterator<Item = Clause>) {
        let mut seen = FxHashSet::default();
        for clause in clauses.into_iter().filter(|clause| seen.insert(clause.key())) {
            self.system.assume(clause);
        }
    }

    /// Lets the devices under a feature widen along an axis.
    pub fn release_devices(&mut self, feature: Rect, axis: usize) {
        for &(clause, along, place) in &self.rules.devices {
            if along == axis && place.overlaps(feature) {
                self.system.release(self.first_fixed + clause);
            }
        }
    }

    /// The clauses that these moves break, between things that seemed too far apart to matter.
    pub fn overlooked(&self, moves: &[i64]) -> Vec<Clause> {
        let mut clauses = Vec::new();
        if spread(moves) > self.margin {
            clauses = self.rules.near(&self.skeleton, spread(moves));
            clauses.retain(|clause| !clause.holds(moves));
        }
        clauses
    }

    pub fn devices_under(&self, feature: Rect) -> usize {
        let under = self.rules.devices.iter().filter(|device| device.2.overlaps(feature));
        under.map(|device| device.2).collect::<FxHashSet<_>>().len()
    }

    /// Lets each shape that the moves bring wholly into a place move only as a whole. Returns
    /// whether that forbids the moves.
    pub fn stiffen(
        &mut self,
        places: &[Rect],
        sheets: &[usize],
        moves: &[i64],
        reason: Reason,
    ) -> bool {
        let mut ties = Vec::new();
        for &place in places {
            let mut faces = self.skeleton.faces_in(place.grown(spread(moves)), sheets);
            faces.retain(|face| place.covers(face.frame.rect(moves)));
            for shape in faces.chunk_by(|a, b| (a.sheet, a.shape) == (b.sheet, b.shape)) {
                let mut variables: Vec<_> =
                    shape.iter().map(|face| (face.axis, face.term().var)).collect();
                variables.sort_unstable();
                ties.extend(rules::ties(&variables, reason));
            }
        }
        self.forbid(ties, moves)
    }

    fn forbid(&mut self, ties: Vec<Clause>, moves: &[i64]) -> bool {
        let forbids = ties.iter().any(|tie| !tie.holds(moves));
        self.keep(ties.into_iter().filter(|_| forbids));
        forbids
    }

    /// Makes the edges of these sheets that the moves bring to each place keep their drawn
    /// distances. Returns whether that forbids the moves.
    pub fn freeze(
        &mut self,
        places: &[Rect],
        sheets: &[usize],
        moves: &[i64],
        reason: Reason,
    ) -> bool {
        for halo in [0, self.margin, 4 * self.margin] {
            let mut ties = Vec::new();
            for window in places.iter().map(|place| place.grown(halo)) {
                let near = self.skeleton.faces_in(window.grown(spread(moves)), sheets).into_iter();
                let near = near.filter(|face| face.frame.rect(moves).touches(window));
                let mut variables: Vec<_> = near.map(|face| (face.axis, face.term().var)).collect();
                if halo > 0 {
                    variables.extend(self.skeleton.variables_in(window, sheets));
                }
                variables.sort_unstable();
                variables.dedup();
                ties.extend(rules::ties(&variables, reason));
            }
            if self.forbid(ties, moves) {
                return true;
            }
        }
        false
    }
}

/// The most by which any two things move relative to each other.
pub(super) fn spread(moves: &[i64]) -> i64 {
    moves.iter().max().unwrap_or(&0) - moves.iter().min().unwrap_or(&0)
}
