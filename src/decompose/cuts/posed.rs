//! A feature and its zones, turned to a standard pose, so that mirrored and turned copies are cut
//! alike and planned once.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Joint, Knife, Plan, bent, boxes, straight};
use crate::geometry::{Orientation, Point, Rect, Shape};

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Posed {
    shape: Shape,
    zones: Vec<Rect>,
    may_be_rail: bool,
}

/// Turning about the origin and then moving by `shift` leads to the pose. Both keep the grid.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    orientation: Orientation,
    shift: Point,
}

impl Posed {
    pub fn new(knife: &Knife, shape: &Shape, zones: &[Rect], may_be_rail: bool) -> (Self, Pose) {
        // Large shapes seldom repeat.
        let orientations = (0..if bent::is_small(shape) { 8 } else { 1 })
            .map(|index| Orientation { mirrored: index >= 4, quarter_turns: index % 4 });
        let keyed = orientations.map(|orientation| {
            let low = orientation.apply_to_rect(shape.bounds()).low();
            let pose =
                Pose { orientation, shift: -Point::new(knife.down(low.x), knife.down(low.y)) };
            let mut corners: Vec<Point> = shape
                .points()
                .iter()
                .map(|&corner| orientation.apply(corner) + pose.shift)
                .collect();
            corners.sort_unstable();
            (corners, pose)
        });
        let keyed: Vec<(Vec<Point>, Pose)> = keyed.collect();
        let least = keyed.iter().map(|(corners, _)| corners).min();
        let zoned = keyed.iter().filter(|(corners, _)| Some(corners) == least).map(|&(_, pose)| {
            let turn = |&zone: &Rect| pose.orientation.apply_to_rect(zone).moved(pose.shift);
            let mut zones: Vec<Rect> = zones.iter().map(turn).collect();
            boxes::tidy(&mut zones);
            (zones, pose)
        });
        let (zones, pose) = zoned.min_by(|a, b| a.0.cmp(&b.0)).expect("there is an orientation");
        let shape = pose.orientation.apply_to_shape(shape).moved(pose.shift);
        (Self { shape, zones, may_be_rail }, pose)
    }

    pub fn plan(&self, knife: &Knife) -> Option<Plan> {
        straight::plan(knife, &self.shape, &self.zones, self.may_be_rail)
    }
}

type SharedPlan = Arc<Option<Plan>>;

/// Plans that outlast a graph, for a caller that builds many graphs of the same few cells.
#[derive(Default)]
pub(crate) struct KnownPlans(Mutex<FxHashMap<(Knife, Posed), SharedPlan>>);

impl KnownPlans {
    pub(super) fn of(&self, knife: Knife, posed: Posed) -> SharedPlan {
        let (key, plans) =
            ((knife, posed), || self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(plan) = plans().get(&key) {
            return plan.clone();
        }
        let plan = Arc::new(key.1.plan(&knife));
        plans().insert(key, plan.clone());
        plan
    }
}

impl Pose {
    /// The plan of the posed feature, for the feature as it lies.
    pub fn undo(self, plan: &Plan) -> Plan {
        let Orientation { mirrored, quarter_turns } = self.orientation;
        let quarter_turns = if mirrored { quarter_turns } else { (4 - quarter_turns) % 4 };
        let back = |shape: &Shape| {
            Orientation { mirrored, quarter_turns }.apply_to_shape(&shape.moved(-self.shift))
        };
        Plan {
            pieces: plan.pieces.iter().map(back).collect(),
            joints: plan
                .joints
                .iter()
                .map(|joint| Joint::new(back(&joint.band), joint.sides))
                .collect(),
            rivals: plan.rivals.clone(),
            given: None,
        }
    }
}
