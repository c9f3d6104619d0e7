//! Turns a shape to a standard pose, so that turned and mirrored copies are cut alike and planned once.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::rules::StitchRules;
use crate::geometry::{Edge, Orientation, Point, Rect, Shape};

/// Turning about the origin, and then moving by `shift`. Both keep the grid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pose {
    orientation: Orientation,
    shift: Point,
}

/// A shape lying on its long side at the origin, and each way of bringing it there.
pub(super) struct Standard {
    pub shape: Shape,
    poses: SmallVec<[Pose; 8]>,
}

impl Standard {
    pub fn new(rules: &StitchRules, shape: &Shape) -> Self {
        let lying = (0..8).filter_map(|index| {
            let orientation = Orientation { mirrored: index >= 4, quarter_turns: index % 4 };
            let bounds = orientation.apply_to_rect(shape.bounds());
            let pose = Pose { orientation, shift: -rules.outward(bounds).low() };
            // A sum of squares, which does not depend on the order of the corners.
            let hashes = shape.points().iter().map(|&it| FxBuildHasher.hash_one(pose.point(it)));
            let key = || hashes.map(|hash| hash.wrapping_mul(hash)).fold(0, u64::wrapping_add);
            (bounds.width() >= bounds.height()).then(|| (key(), pose))
        });
        let mut lying: SmallVec<[(u64, Pose); 8]> = lying.collect();
        lying.sort_by_key(|it| it.0);
        let (least, first) = lying[0];
        let standard = first.shape(shape);
        let others = lying[1..].iter().filter(|it| it.0 == least && it.1.shape(shape) == standard);
        Self { poses: others.map(|it| it.1).chain([first]).collect(), shape: standard }
    }

    /// Of a symmetric shape's poses, the one from which its surroundings look least.
    pub fn least<T: Ord>(&self, look: impl Fn(Pose) -> T) -> (T, Pose) {
        let looks = self.poses.iter().map(|&pose| (look(pose), pose));
        looks.min_by(|a, b| a.0.cmp(&b.0)).expect("there is a pose")
    }
}

impl Pose {
    pub const UNTURNED: Self = Self {
        orientation: Orientation { mirrored: false, quarter_turns: 0 },
        shift: Point::ORIGIN,
    };

    pub fn inverse(self) -> Self {
        let Orientation { mirrored, quarter_turns } = self.orientation;
        let quarter_turns = if mirrored { quarter_turns } else { (4 - quarter_turns) % 4 };
        let orientation = Orientation { mirrored, quarter_turns };
        Self { orientation, shift: orientation.apply(-self.shift) }
    }

    fn point(self, point: Point) -> Point {
        self.orientation.apply(point) + self.shift
    }

    /// The inside stays on its left.
    pub fn edge(self, edge: Edge) -> Edge {
        let [from, to] = [edge.from, edge.to].map(|end| self.point(end));
        if self.orientation.mirrored { Edge::new(to, from) } else { Edge::new(from, to) }
    }

    pub fn rect(self, rect: Rect) -> Rect {
        self.orientation.apply_to_rect(rect).moved(self.shift)
    }

    pub fn shape(self, shape: &Shape) -> Shape {
        self.orientation.apply_to_shape(shape).moved(self.shift)
    }
}
