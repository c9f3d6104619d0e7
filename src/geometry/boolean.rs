//! Booleans at any angle. Where slanted edges cross between whole units, the corner is rounded.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::merge::Features;
use super::scanline::{self, Side};
use super::shape::ring_edges;
use super::{Edge, Placed, Point, Rect, Shape, near_pairs};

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
}

impl Operand {
    pub fn of<'a>(shapes: impl IntoIterator<Item = Placed<'a>>) -> Self {
        let mut operand = Self::default();
        shapes.into_iter().for_each(|shape| operand.add(shape));
        operand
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

    /// Adds what the shape covers of the window, and perhaps more of it, without walking all of a large shape.
    pub fn add_around(&mut self, placed: Placed, window: Rect) {
        if placed.shape.is_small() || window.covers(placed.bounds()) {
            return self.add(placed);
        }
        if placed.shape.is_rectilinear() {
            return placed
                .each_rect_in(window, |rect| self.add_ring(rect.between(window).corners()));
        }
        let mut outline_enters = false;
        placed.each_edge_in(window, |_, _| outline_enters = true);
        if outline_enters {
            match placed.exact_excerpt(window) {
                Some(shapes) => shapes.iter().for_each(|shape| self.add(shape.placed())),
                None => self.add(placed),
            }
        } else if placed.contains(window.low()) {
            self.add_ring(window.corners());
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
        scanline::shapes(sides, |cover| {
            let [a, b] = cover.map(|times| times != 0);
            match operation {
                Boolean::And => a && b,
                Boolean::Or => a || b,
                Boolean::Not => a && !b,
                Boolean::Xor => a != b,
            }
        })
    }

    /// Only the places that the rings wind around anticlockwise.
    pub fn wound_anticlockwise(&self) -> Vec<Shape> {
        self.overlay(Boolean::Or, &Self::default(), FillRule::Positive)
    }

    fn overlay(&self, operation: Boolean, other: &Self, fill: FillRule) -> Vec<Shape> {
        let mut overlay = Overlay::<i64>::new(self.points.len() + other.points.len());
        for (operand, role) in [(self, ShapeType::Subject), (other, ShapeType::Clip)] {
            for ring in operand.rings().filter(|ring| ring.len() >= 3) {
                overlay
                    .add_path_iter(ring.iter().map(|point| IntPoint::new(point.x, point.y)), role);
            }
        }
        let rule = match operation {
            Boolean::And => OverlayRule::Intersect,
            Boolean::Or => OverlayRule::Union,
            Boolean::Not => OverlayRule::Difference,
            Boolean::Xor => OverlayRule::Xor,
        };
        let contour = |ring: Vec<IntPoint<i64>>| {
            ring.iter().map(|point| Point::new(point.x, point.y)).collect()
        };
        let lobes = overlay.overlay(rule, fill).into_iter();
        join_touching(
            lobes
                .map(|lobe| Shape::from_contours(lobe.into_iter().map(contour).collect()))
                .collect(),
        )
    }
}

/// The overlay leaves apart what meets at a single point.
fn join_touching(lobes: Vec<Shape>) -> Vec<Shape> {
    let touch = |a: u32, b: u32| {
        lobes[a as usize].placed().touches(lobes[b as usize].placed()).then_some((a, b))
    };
    let touching = near_pairs(lobes.len(), |index| lobes[index].bounds(), 0, touch);
    if touching.is_empty() {
        return lobes;
    }
    let joined = |members: &[u32]| {
        let contours = members.iter().flat_map(|&lobe| lobes[lobe as usize].contours());
        Shape::from_contours(contours.map(<[Point]>::to_vec).collect())
    };
    Features::new(lobes.len(), touching).members().iter().map(joined).collect()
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
