//! A shape apart from its layer and place, stored once however often it is drawn.

use std::sync::Arc;

use smallvec::SmallVec;

use super::attributes::Attributes;
use super::path::Stroke;
use crate::geometry::{Placed, Point, Rect, Shape, Transform};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Polygon,
    Box,
    Path(Stroke),
}

/// A shape as a file states it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Drawn {
    pub form: Form,
    /// A polygon's last point does not repeat its first. One without points is known by its shapes alone.
    pub points: Vec<Point>,
    pub attributes: Attributes,
}

impl Drawn {
    pub fn shapes(&self) -> Vec<Shape> {
        match self.form {
            Form::Polygon | Form::Box => Shape::from_ring(&self.points),
            Form::Path(stroke) => {
                Shape::from_ring(&stroke.ring(&self.points, Point::ORIGIN, &Transform::IDENTITY))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub drawn: Drawn,
    /// What it encloses.
    pub shapes: SmallVec<[Arc<Shape>; 1]>,
    pub bounds: Option<Rect>,
}

impl Outline {
    pub fn new(drawn: Drawn, shapes: SmallVec<[Arc<Shape>; 1]>) -> Self {
        let bounds = shapes.iter().map(|shape| shape.bounds()).reduce(Rect::hull);
        Self { drawn, shapes, bounds }
    }

    pub fn at(&self, at: Point) -> impl Iterator<Item = Placed<'_>> {
        self.shapes.iter().map(move |shape| shape.at(at))
    }

    /// Moved by `at`, then placed.
    pub fn transformed(&self, at: Point, transform: &Transform) -> Vec<Shape> {
        match self.drawn.form {
            Form::Path(stroke) if !self.shapes.is_empty() => {
                Shape::from_ring(&stroke.ring(&self.drawn.points, at, transform))
            }
            _ => self.at(at).flat_map(|placed| transform.apply_to_shape(placed)).collect(),
        }
    }
}
