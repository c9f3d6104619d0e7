//! A constraint-graph compactor over all layers, in x and y at once. It starts from the drawn
//! layout, takes further constraints one at a time, and then moves as little as it can.

mod clause;
mod coupling;
mod displacement;
mod distances;
mod edge_model;
mod redraw;
mod rules;
mod system;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

pub(super) use clause::{Clause, Frame, GROUND, Reason, SIZE, Separation, Term};
pub(super) use distances::colour_space;
pub(super) use edge_model::{EdgeModel, Face};
pub(super) use system::{CriticalPath, System};

use super::drawing::Drawing;
use crate::engine::{Context, PassError};
use crate::geometry::{Rect, RectIndex};
use rules::Rules;

pub(super) struct Compactor {
    pub model: EdgeModel,
    pub system: System,
    rules: Rules,
    /// Of `rules.devices`.
    devices: RectIndex,
    /// The system has every clause that a relative move this long could break.
    margin: i64,
    /// A longer move, and the further clauses that it could break.
    distant: (i64, Vec<Clause>),
}

impl Compactor {
    /// `scale` is the distance that the colouring is about. Edges on the `jogging` layers may bend.
    pub fn new(
        context: &Context,
        drawing: &Drawing,
        scale: i64,
        growable: [bool; 2],
        jogging: &[usize],
    ) -> Result<Self, PassError> {
        let (settings, extent) = (context.settings, drawing.extent(context)?);
        let step = settings.deck.outline.and_then(|outline| outline.step);
        let step = step.map_or(Ok(1), |step| settings.whole(step))?;
        let step = num_integer::lcm(step.max(1), settings.grid());
        let model = EdgeModel::new(drawing, extent, scale.max(1), settings.grid(), jogging);
        let steps = growable.map(|grows| grows.then_some(step));
        let mut system = System::new(model.variables.len(), extent, steps);
        let rules = Rules::new(context, drawing, &model, scale, &mut system)?;
        let near = rules.near(&model, 0..scale);
        let devices = RectIndex::new(rules.devices.iter().map(|device| device.0));
        let mut this =
            Self { model, system, rules, devices, margin: scale, distant: (scale, Vec::new()) };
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
        for (place, ties) in self.devices.touching(feature).map(|at| &self.rules.devices[at]) {
            if place.overlaps(feature) {
                ties[axis].iter().for_each(|&tie| self.system.release(tie));
            }
        }
    }

    pub fn devices_under(&self, feature: Rect) -> usize {
        self.devices
            .touching(feature)
            .filter(|&at| self.rules.devices[at].0.overlaps(feature))
            .count()
    }

    /// Adds the clauses that these moves break, between things that seemed too far apart to
    /// matter. Returns whether there were any.
    pub fn keep_overlooked(&mut self, moves: &[i64]) -> bool {
        if spread(moves) > self.distant.0 {
            let most = spread(moves) + self.margin / 4;
            self.distant = (most, self.rules.near(&self.model, self.margin..most));
        }
        let broken = self.distant.1.extract_if(.., |clause| !clause.holds(moves)).collect();
        self.forbid(broken, moves)
    }

    fn forbid(&mut self, clauses: Vec<Clause>, moves: &[i64]) -> bool {
        let forbids = clauses.iter().any(|clause| !clause.holds(moves));
        self.keep(clauses.into_iter().filter(|_| forbids));
        forbids
    }

    /// Ties together, as drawn, the edges of these layers that the moves bring to each place where
    /// a rule is then broken, taking in more until that forbids the moves. Returns whether it does.
    pub fn hold(
        &mut self,
        is_area: bool,
        places: &[Rect],
        layers: &[usize],
        moves: &[i64],
        reason: Reason,
    ) -> bool {
        // Without a halo, each shape that lies wholly in a place is tied by itself.
        let halos = [None, Some(0), Some(self.margin), Some(4 * self.margin)];
        let (spread, variable) = (spread(moves), |face: &&Face| (face.axis, face.term().var));
        halos.into_iter().skip(usize::from(!is_area)).any(|halo| {
            let mut ties = Vec::new();
            for window in places.iter().map(|place| place.grown(halo.unwrap_or(0))) {
                let mut faces = self.model.faces_in(window.grown(spread), layers);
                let is_in = if halo.is_some() { Rect::touches } else { Rect::covers };
                faces.retain(|face| is_in(window, face.frame.rect(moves)));
                for group in faces
                    .chunk_by(|a, b| halo.is_some() || (a.layer, a.shape) == (b.layer, b.shape))
                {
                    let mut variables: Vec<_> = group.iter().map(variable).collect();
                    if halo > Some(0) {
                        variables.extend(self.model.variables_in(window, layers));
                    }
                    ties.extend(Clause::ties(variables, reason));
                }
            }
            self.forbid(ties, moves)
        })
    }
}

/// The most by which any two things move relative to each other.
pub(super) fn spread(moves: &[i64]) -> i64 {
    moves.iter().max().unwrap_or(&0) - moves.iter().min().unwrap_or(&0)
}
