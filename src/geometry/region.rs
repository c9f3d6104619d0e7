use super::boolean::Operand;
use super::edge::twice_signed_area;
use super::{Boolean, Placed, Point, Rect, Shape};

/// A few shapes that do not touch each other, for local work. A whole chip is a [`super::Layer`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    shapes: Vec<Shape>,
}

impl Region {
    /// The union of the shapes.
    pub fn of<'a>(shapes: impl IntoIterator<Item = Placed<'a>>) -> Self {
        Self { shapes: Operand::of(shapes).merged() }
    }

    pub fn from_rects(rects: impl IntoIterator<Item = Rect>) -> Self {
        Self::from_rings(rects.into_iter().map(Rect::corners))
    }

    /// The places that the rings wind around. A hole runs against the ring that holds it.
    pub fn from_rings(rings: impl IntoIterator<Item: IntoIterator<Item = Point>>) -> Self {
        let mut operand = Operand::default();
        rings.into_iter().for_each(|ring| operand.add_ring(ring));
        Self { shapes: operand.merged() }
    }

    /// What the shapes cover of the window. Quick even when they are far larger than it.
    pub fn clipped<'a>(shapes: impl IntoIterator<Item = Placed<'a>>, window: Rect) -> Self {
        let clip = |window: Shape| window.placed().clipped(Boolean::And, shapes);
        Self { shapes: Shape::rectangle(window).map(clip).unwrap_or_default() }
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub fn into_shapes(self) -> Vec<Shape> {
        self.shapes
    }

    /// All its contours as one shape, which may not be connected. It serves only to measure edges.
    pub fn outline(&self) -> Option<Shape> {
        let contours = self.shapes.iter().flat_map(Shape::contours).map(<[_]>::to_vec);
        (!self.is_empty()).then(|| Shape::from_contours(contours.collect()))
    }

    pub fn placed(&self) -> impl Iterator<Item = Placed<'_>> {
        self.shapes.iter().map(Shape::placed)
    }

    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    pub fn bounds(&self) -> Option<Rect> {
        self.shapes.iter().map(Shape::bounds).reduce(Rect::hull)
    }

    pub fn combine(&self, operation: Boolean, other: &Self) -> Self {
        Self { shapes: Operand::of(self.placed()).combine(operation, &Operand::of(other.placed())) }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(Boolean::And, other)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(Boolean::Or, other)
    }

    pub fn not(&self, other: &Self) -> Self {
        self.combine(Boolean::Not, other)
    }

    /// Grown with square corners, or shrunk if `by` is negative.
    pub fn sized(&self, by: i64) -> Self {
        let sized: Vec<Shape> = self.shapes.iter().flat_map(|shape| shape.sized(by)).collect();
        if by < 0 || self.shapes.len() == 1 {
            Self { shapes: sized }
        } else {
            Self::of(sized.iter().map(Shape::placed))
        }
    }
}

impl From<Shape> for Region {
    fn from(shape: Shape) -> Self {
        Self { shapes: vec![shape] }
    }
}

impl Shape {
    /// Whether rounding can leave this of a slanted shape: it is no more than about a unit wide.
    pub fn is_crumb(&self) -> bool {
        let bounds = self.bounds();
        !self.is_rectilinear()
            && self.twice_area() <= 2 * i128::from(bounds.width() + bounds.height())
    }

    /// The contours of its holes.
    pub fn holes(&self) -> impl Iterator<Item = &[Point]> {
        self.contours().filter(|it| twice_signed_area(it) < 0)
    }

    /// The shape, taken apart where it is joined at single points.
    pub fn lobes(&self) -> Vec<Self> {
        let outer: Vec<_> = self.contours().filter(|it| twice_signed_area(it) > 0).collect();
        if outer.len() == 1 {
            return vec![self.clone()];
        }
        let filled = outer.into_iter().flat_map(Self::from_ring);
        filled.flat_map(|lobe| lobe.placed().clipped(Boolean::And, [self.placed()])).collect()
    }
}
