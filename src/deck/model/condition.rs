//! What features, edges and corners are chosen by.

use super::{Exact, LayerId, Relation};
use crate::deck::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub gauge: Gauge,
    pub relation: Relation,
    pub limit: Exact,
}

/// A property, or its remainder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gauge {
    pub property: Property,
    pub unit: Unit,
    pub modulo: Option<Exact>,
}

/// One that is true or false counts as 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Area,
    Perimeter,
    BoxWidth,
    BoxHeight,
    ShortSide,
    LongSide,
    Corners,
    Holes,
    Rectangle,
    Square,
    /// The features of this layer that it shares a point with.
    Neighbours(LayerId),
    Length,
    /// From the x axis, below 180°.
    Slope,
    Horizontal,
    Vertical,
    ConvexEnds,
    /// The length of the shorter of the two edges that it joins.
    Shoulder,
    /// On the inside.
    Angle,
    Convex,
    Concave,
}

/// What a list of conditions is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Feature,
    Corner,
    /// It is still part of its polygon.
    Side,
    Edge,
}

/// A property's word, what has it, and its unit, unless it is true or false. A side has all that an edge has.
pub(crate) const PROPERTIES: &[(&str, Subject, Property, Option<Unit>)] = &[
    ("area", Subject::Feature, Property::Area, Some(Unit::Area)),
    ("perimeter", Subject::Feature, Property::Perimeter, Some(Unit::Length)),
    ("box-width", Subject::Feature, Property::BoxWidth, Some(Unit::Length)),
    ("box-height", Subject::Feature, Property::BoxHeight, Some(Unit::Length)),
    ("short-side", Subject::Feature, Property::ShortSide, Some(Unit::Length)),
    ("long-side", Subject::Feature, Property::LongSide, Some(Unit::Length)),
    ("corners", Subject::Feature, Property::Corners, Some(Unit::Number)),
    ("holes", Subject::Feature, Property::Holes, Some(Unit::Number)),
    ("rectangle", Subject::Feature, Property::Rectangle, None),
    ("square", Subject::Feature, Property::Square, None),
    ("length", Subject::Edge, Property::Length, Some(Unit::Length)),
    ("angle", Subject::Edge, Property::Slope, Some(Unit::Degrees)),
    ("horizontal", Subject::Edge, Property::Horizontal, None),
    ("vertical", Subject::Edge, Property::Vertical, None),
    ("convex-ends", Subject::Side, Property::ConvexEnds, Some(Unit::Number)),
    ("shoulder", Subject::Side, Property::Shoulder, Some(Unit::Length)),
    ("angle", Subject::Corner, Property::Angle, Some(Unit::Degrees)),
    ("convex", Subject::Corner, Property::Convex, None),
    ("concave", Subject::Corner, Property::Concave, None),
];

impl Condition {
    pub fn other_layer(&self) -> Option<LayerId> {
        if let Property::Neighbours(layer) = self.gauge.property { Some(layer) } else { None }
    }
}
