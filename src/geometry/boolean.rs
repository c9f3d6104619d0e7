//! Booleans at any angle. Where slanted edges cross between whole units, the corner is rounded,
//! and in the same way however the figure is turned, mirrored or moved.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::convex::Convex;
use super::edge::ring_edges;
use super::orientation::mapped;
use super::point::scrambled;
use super::scanline::{self, Side};
use super::{Edge, Layer, Orientation, Placed, Point, Rect, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Boolean {
    And,
    Or,
    Not,
    Xor,
}

/// The rings of one side of a boolean. A place is inside where they wind around it.
#[derive(Default)]
pub(super) struct Operand {
    points: Vec<Point>,
    ends: Vec<usize>,
    /// If there is one, the rings mean nothing outside it.
    window: Option<Convex>,
}

impl Operand {
    pub fn of<'a>(shapes: impl IntoIterator<Item = Placed<'a>>) -> Self {
        let mut operand = Self::default();
        shapes.into_iter().for_each(|shape| operand.add(shape));
        operand
    }

    pub fn valid_in(window: Convex) -> Self {
        Self { window: Some(window), ..Self::default() }
    }

    pub fn add_ring(&mut self, ring: impl IntoIterator<Item = Point>) {
        self.points.extend(ring);
        self.ends.push(self.points.len());
    }

    pub fn add(&mut self, placed: Placed) {
        for contour in placed.shape.contours() {
            self.add_ring(contour.iter().map(|&point| point + placed.at));
        }
    }

    fn rings(&self) -> impl Iterator<Item = &[Point]> {
        std::iter::once(&0)
            .chain(&self.ends)
            .zip(&self.ends)
            .map(|(&start, &end)| &self.points[start..end])
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        self.rings().flat_map(ring_edges)
    }

    pub fn merged(&self) -> Vec<Shape> {
        self.combine(Boolean::Or, &Self::default())
    }

    /// The result's connected shapes.
    pub fn combine(&self, operation: Boolean, other: &Self) -> Vec<Shape> {
        if !self.edges().chain(other.edges()).all(Edge::is_axis_parallel) {
            return self.overlay(operation, other, FillRule::NonZero);
        }
        let mut sides = Vec::with_capacity((self.points.len() + other.points.len()) / 2);
        for (index, operand) in [self, other].into_iter().enumerate() {
            sides.extend(operand.edges().filter_map(|edge| Side::of(edge, index)));
        }
        let shapes = scanline::shapes(sides, |cover| {
            let [a, b] = cover.map(|times| times != 0);
            match operation {
                Boolean::And => a && b,
                Boolean::Or => a || b,
                Boolean::Not => a && !b,
                Boolean::Xor => a != b,
            }
        });
        shapes.into_iter().map(Shape::from_contours).collect()
    }

    /// Only the places that the rings wind around anticlockwise.
    pub fn wound_anticlockwise(&self) -> Vec<Shape> {
        self.overlay(Boolean::Or, &Self::default(), FillRule::Positive)
    }

    /// Of the eight orientations, the one that the figure itself picks, and its lower left in that.
    /// Copies that lie differently get the same coordinates from it, and so round alike.
    fn standard_pose(&self, other: &Self) -> (Orientation, Point) {
        let mut edges = Vec::new();
        for (operand, role) in [(self, 0), (other, 1)] {
            let counts = |&edge: &Edge| operand.window.is_none_or(|it| it.is_near(&edge.into(), 0));
            edges.extend(operand.edges().filter(counts).map(|edge| (edge, role)));
        }
        let bounds = edges.iter().map(|(edge, _)| edge.bounds()).reduce(Rect::hull);
        let poses = Orientation::all()
            .map(|turn| (turn, turn.apply_to_rect(bounds.unwrap_or_default()).low()));
        let fingerprint = |&(turn, low): &(Orientation, Point)| {
            let of_edge = |&(edge, role): &(Edge, u64)| {
                let ends = [edge.from, edge.to].map(|end| turn.apply(end) - low);
                let [a, b] =
                    ends.map(|end| scrambled((end.x as u64).rotate_left(32) ^ end.y as u64));
                scrambled(a.wrapping_add(b) ^ role)
            };
            edges.iter().map(of_edge).fold(0, u64::wrapping_add)
        };
        poses.min_by_key(fingerprint).expect("there are eight")
    }

    fn overlay(&self, operation: Boolean, other: &Self, fill: FillRule) -> Vec<Shape> {
        let (turn, low) = self.standard_pose(other);
        let posed = |&point: &Point| {
            let Point { x, y } = turn.apply(point) - low;
            IntPoint::new(x, y)
        };
        let mut overlay = Overlay::<i64>::new(self.points.len() + other.points.len());
        for (operand, role) in [(self, ShapeType::Subject), (other, ShapeType::Clip)] {
            for ring in operand.rings().filter(|ring| ring.len() >= 3) {
                overlay.add_path_iter(mapped(ring, turn.mirrored, posed).into_iter(), role);
            }
        }
        let rule = match operation {
            Boolean::And => OverlayRule::Intersect,
            Boolean::Or => OverlayRule::Union,
            Boolean::Not => OverlayRule::Difference,
            Boolean::Xor => OverlayRule::Xor,
        };
        let back = |point: &IntPoint<i64>| turn.undone().apply(Point::new(point.x, point.y) + low);
        let lobe = |contours: Vec<Vec<IntPoint<i64>>>| {
            Shape::from_contours(
                contours.iter().map(|it| mapped(it, turn.mirrored, back)).collect(),
            )
        };
        join_touching(overlay.overlay(rule, fill).into_iter().map(lobe).collect())
    }
}

/// The overlay leaves apart what meets at a single point.
fn join_touching(mut lobes: Vec<Shape>) -> Vec<Shape> {
    if lobes.len() <= 1 {
        return lobes;
    }
    // As the scanline orders its shapes, whatever the pose was.
    lobes.sort_by(|a, b| a.points().cmp(b.points()));
    let joined = |members: &[u32]| {
        let contours = members.iter().flat_map(|&lobe| lobes[lobe as usize].contours());
        Shape::from_contours(contours.map(<[Point]>::to_vec).collect())
    };
    Layer::from_shapes(lobes.clone()).features().members().iter().map(joined).collect()
}

impl Shape {
    /// What a ring of points encloses. It may run either way round, and touch or cross itself.
    pub fn from_ring(ring: &[Point]) -> Vec<Self> {
        if let &[a, b, c, d] = ring
            && a + c == b + d
            && Edge::new(a, b).is_axis_parallel()
            && (b - a).dot(c - b) == 0
            && a != b
        {
            return Self::rectangle(Rect::spanning(a, c)).filter(|_| b != c).into_iter().collect();
        }
        let mut operand = Operand::default();
        operand.add_ring(ring.iter().copied());
        operand.merged()
    }
}
