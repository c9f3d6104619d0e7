//! The properties that features, edges and corners are chosen by, in database units.
//! They are floats, which hold every whole length, area and half exactly.

use super::{Context, PassError, Settings};
use crate::deck::{Condition, Gauge, Property, Span, Spanned};
use crate::geometry::{Edge, Layer, Shape};

/// Conditions on edges or corners.
pub(super) struct Tests(Vec<(Condition, Option<f64>, f64)>);

impl Tests {
    pub fn new(
        settings: Settings,
        conditions: &[Condition],
        span: Span,
    ) -> Result<Self, PassError> {
        let test = |&it: &Condition| {
            Ok((it, modulo(settings, it.gauge, span)?, settings.in_units(it.limit, it.gauge.unit)))
        };
        conditions.iter().map(test).collect::<Result<_, _>>().map(Self)
    }

    pub fn hold(&self, value: impl Fn(Property) -> f64) -> bool {
        self.0.iter().all(|&(condition, modulo, limit)| {
            let value = value(condition.gauge.property);
            condition.relation.holds(modulo.map_or(value, |it| value % it).total_cmp(&limit))
        })
    }
}

fn modulo(settings: Settings, gauge: Gauge, span: Span) -> Result<Option<f64>, PassError> {
    gauge.modulo.map(|it| Ok(settings.whole(Spanned::new(it, span))? as f64)).transpose()
}

impl Context<'_, '_> {
    /// For each feature of a merged layer.
    pub fn gauged(&self, layer: &Layer, gauge: Gauge, span: Span) -> Result<Vec<f64>, PassError> {
        if let Property::Neighbours(other) = gauge.property {
            let neighbours = layer.neighbours_in(&*self.merged(other)?, 0, |a, b| a.touches(b));
            return Ok(neighbours.iter().map(|it| it.len() as f64).collect());
        }
        let modulo = modulo(self.settings, gauge, span)?;
        let values = layer.per_shape(|_, shape| of_feature(shape, gauge.property));
        let values = layer.parts().iter().map(|part| values[part.shape as usize]);
        Ok(values.map(|value| modulo.map_or(value, |it| value % it)).collect())
    }
}

fn of_feature(shape: &Shape, property: Property) -> f64 {
    let [width, height] = [shape.bounds().width(), shape.bounds().height()].map(|it| it as f64);
    match property {
        Property::Area => shape.twice_area() as f64 / 2.0,
        Property::Perimeter => shape.edges().map(Edge::length).sum(),
        Property::BoxWidth => width,
        Property::BoxHeight => height,
        Property::ShortSide => width.min(height),
        Property::LongSide => width.max(height),
        Property::Corners => shape.points().len() as f64,
        Property::Holes => shape.holes().count() as f64,
        Property::Rectangle => shape.is_rectangle().into(),
        Property::Square => (shape.is_rectangle() && width == height).into(),
        _ => unreachable!("the deck admits no {property:?} of a feature"),
    }
}

/// Of the edge of this index, or of the corner that it starts at.
pub(super) fn of_outline(shape: &Shape, index: usize, property: Property) -> f64 {
    let (edge, before) = (shape.edge(index), || shape.edge(shape.previous(index)));
    match property {
        Property::ConvexEnds => {
            [index, shape.next(index)].map(|it| f64::from(shape.is_convex_at(it))).iter().sum()
        }
        Property::Shoulder => before().length().min(shape.edge(shape.next(index)).length()),
        Property::Convex => shape.is_convex_at(index).into(),
        Property::Concave => (!shape.is_convex_at(index)).into(),
        Property::Angle => {
            let turn = before().vector().degrees_to(edge.vector());
            if shape.is_convex_at(index) { 180.0 - turn } else { 180.0 + turn }
        }
        _ => of_edge(edge, property),
    }
}

pub(super) fn of_edge(edge: Edge, property: Property) -> f64 {
    match property {
        Property::Length => edge.length(),
        Property::Slope => edge.slope(),
        Property::Horizontal => (edge.vector().y == 0).into(),
        Property::Vertical => (edge.vector().x == 0).into(),
        _ => unreachable!("the deck admits no {property:?} of an edge"),
    }
}
