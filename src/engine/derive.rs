//! Each layer from its operands.

use std::sync::Arc;

use super::properties::{Tests, of_edge, of_outline};
use super::{Context, PassError};
use crate::db::part_at;
use crate::deck::{Condition, Exact, LayerId, LayerOp, LayerOperator, Span, Spanned};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Boolean, EdgeLayer, Layer, LayerBuilder, Point, Rect, Shape};
use crate::threads;

impl Context<'_, '_> {
    fn whole<const N: usize>(
        &self,
        lengths: [Exact; N],
        id: LayerId,
    ) -> Result<[i64; N], PassError> {
        let (span, mut units) = (self.settings.deck.layers[id].span, [0; N]);
        for (units, length) in units.iter_mut().zip(lengths) {
            *units = self.settings.whole(Spanned::new(length, span))?;
        }
        Ok(units)
    }

    pub(super) fn derive_polygons(&self, id: LayerId) -> Result<Arc<Layer>, PassError> {
        let node = &self.settings.deck.layers[id];
        let swept = |layer, operation, by: &[Exact; 4]| {
            let [left, bottom, right, top] = self.whole(*by, id)?;
            let brush = Rect::new(-left, -bottom, right, top);
            Ok::<_, PassError>(self.merged(layer)?.mapped(|shape| shape.swept(operation, brush)))
        };
        Ok(Arc::new(match node.op {
            LayerOp::Drawn(selector) => self.artwork.shapes(selector)?,
            LayerOp::Binary(operator, left, right) => return self.combined(operator, left, right),
            LayerOp::Grow(layer, by) => self.layer(layer)?.sized(self.whole([by], id)?[0]),
            LayerOp::Shrink(layer, by) => self.merged(layer)?.sized(-self.whole([by], id)?[0]),
            LayerOp::GrowSides(layer, ref by) => swept(layer, Boolean::Or, by)?,
            LayerOp::ShrinkSides(layer, ref by) => swept(layer, Boolean::Not, by)?,
            LayerOp::Select(layer, ref conditions) => {
                self.selected(layer, conditions, node.span)?
            }
            LayerOp::Bands(edges, ref by) => self.edges(edges)?.bands(self.whole(**by, id)?),
            LayerOp::Corners(layer, by, ref conditions) => {
                let (tests, [by]) =
                    (Tests::new(self.settings, conditions, node.span)?, self.whole([by], id)?);
                self.merged(layer)?.mapped(|shape| {
                    let corners = shape.points().iter().enumerate();
                    let corners = corners
                        .filter(|it| tests.hold(|property| of_outline(shape, it.0, property)));
                    corners
                        .filter_map(|(_, &at)| Shape::rectangle(Rect::spanning(at, at).grown(by)))
                        .collect()
                })
            }
            LayerOp::Holes(layer) => {
                self.merged(layer)?.mapped(|it| it.holes().flat_map(Shape::from_ring).collect())
            }
            LayerOp::Boxes(layer) => {
                self.merged(layer)?.mapped(|it| Vec::from_iter(Shape::rectangle(it.bounds())))
            }
            LayerOp::Labelled(layer, ref glob, ref on) => self.labelled(layer, glob, on)?,
            LayerOp::Printed(ref printing) => self.printed(printing)?,
            LayerOp::Faults(probe) => {
                let (found, mut boxes) =
                    (self.run(&self.settings.deck.probes[probe])?, LayerBuilder::default());
                for at in found.groups.iter().flat_map(|group| group.places()) {
                    let by = Point::new((at.width() == 0).into(), (at.height() == 0).into());
                    Shape::rectangle(Rect::spanning(at.low() - by, at.high() + by))
                        .into_iter()
                        .for_each(|it| boxes.add(it));
                }
                boxes.finish()
            }
            LayerOp::Mask { .. } | LayerOp::Edges(..) => {
                unreachable!("a graph sets its masks, and edges are no polygons")
            }
        }))
    }

    fn combined(
        &self,
        operator: LayerOperator,
        left: LayerId,
        right: LayerId,
    ) -> Result<Arc<Layer>, PassError> {
        use LayerOperator::*;
        let is_boolean = matches!(operator, And | Or | Not | Xor);
        let own = self.layer(left)?;
        if self.settings.deck.layers[right].is_edges {
            let touched = self.edges(right)?.touched(&own);
            return Ok(own.features_where(operator == Interacting, |part| touched[part]).into());
        }
        // Most layers of a whole process are empty in most cells.
        let other = self.layer(right)?;
        match (operator, own.is_empty(), other.is_empty()) {
            (Or | Xor, true, _) => return Ok(other),
            (Or | Xor | Not | Outside | ClearOf, _, true) | (_, true, _) => return Ok(own),
            (_, _, true) => return Ok(other),
            _ => {}
        }
        // Finding the features is most of the work of a selection, and they may be known.
        let own = if !is_boolean && own.is_rectilinear() { self.merged(left)? } else { own };
        Ok(Arc::new(match operator {
            And => own.combine(Boolean::And, &other),
            Or => own.combine(Boolean::Or, &other),
            Not => own.combine(Boolean::Not, &other),
            Xor => own.combine(Boolean::Xor, &other),
            Interacting | ClearOf => own.interacting(&other, operator == Interacting),
            Overlapping | Outside => own.overlapping(&other, operator == Overlapping),
            Inside => own.inside(&other),
            Covering => own.overlapping(&other.inside(&own), true),
            Touching => own.interacting(&other, true).overlapping(&other, false),
        }))
    }

    fn selected(
        &self,
        id: LayerId,
        conditions: &[Condition],
        span: Span,
    ) -> Result<Layer, PassError> {
        conditions.iter().try_fold(self.merged(id)?.filtered(|_| true), |layer, condition| {
            let values = self.gauged(&layer, condition.gauge, span)?;
            let limit = self.settings.in_units(condition.limit, condition.gauge.unit);
            Ok(layer.filtered(|part| condition.relation.holds(values[part].total_cmp(&limit))))
        })
    }

    fn labelled(
        &self,
        id: LayerId,
        glob: &glob::Pattern,
        on: &[LayerSelector],
    ) -> Result<Layer, PassError> {
        let layer = self.merged(id)?;
        let mut is_named = vec![false; layer.len()];
        for selector in on {
            let labels = self.artwork.labels(selector.layer)?;
            let labels = labels
                .iter()
                .filter(|it| selector.matches(it.layer) && glob.matches(it.text.trim()));
            labels.filter_map(|it| part_at(&layer, it.at)).for_each(|part| is_named[part] = true);
        }
        Ok(layer.filtered(|part| is_named[part]))
    }

    /// For a layer of polygons, all its edges.
    pub(super) fn derive_edges(&self, id: LayerId) -> Result<EdgeLayer, PassError> {
        let node = &self.settings.deck.layers[id];
        let tests = |conditions| Tests::new(self.settings, conditions, node.span);
        Ok(match node.op {
            _ if !node.is_edges => EdgeLayer::of(&*self.merged(id)?, |_, _| true),
            LayerOp::Edges(layer, ref conditions) => {
                let tests = tests(conditions)?;
                EdgeLayer::of(&*self.merged(layer)?, |shape, index| {
                    tests.hold(|it| of_outline(shape, index, it))
                })
            }
            LayerOp::Select(layer, ref conditions) => {
                let (tests, edges) = (tests(conditions)?, self.edges(layer)?);
                EdgeLayer(
                    edges
                        .0
                        .iter()
                        .copied()
                        .filter(|&edge| tests.hold(|it| of_edge(edge, it)))
                        .collect(),
                )
            }
            LayerOp::Binary(LayerOperator::Or, left, right) => {
                self.edges(left)?.or(&*self.edges(right)?)
            }
            LayerOp::Binary(LayerOperator::Xor, left, right) => {
                let not = |a, b| self.combined_edges(LayerOperator::Not, a, b);
                not(left, right)?.or(&not(right, left)?)
            }
            LayerOp::Binary(operator, left, right) => self.combined_edges(operator, left, right)?,
            _ => unreachable!("nothing else gives edges"),
        })
    }

    fn combined_edges(
        &self,
        operator: LayerOperator,
        left: LayerId,
        right: LayerId,
    ) -> Result<EdgeLayer, PassError> {
        use LayerOperator::*;
        let edges = self.edges(left)?;
        let meeting = match self.settings.deck.layers[right].is_edges {
            true => edges.meet_edges(&*self.edges(right)?),
            false => edges.meet(&*self.merged(right)?),
        };
        Ok(EdgeLayer(threads::flat_each(edges.0.len(), |edge| {
            let overlaps = || !meeting.parts(edge, true).is_empty();
            let is_kept = match operator {
                And | Not => return meeting.parts(edge, operator == And),
                Interacting | ClearOf => meeting.touches(edge) == (operator == Interacting),
                Overlapping | Outside => overlaps() == (operator == Overlapping),
                Inside => meeting.parts(edge, false).is_empty(),
                Touching => meeting.touches(edge) && !overlaps(),
                Or | Xor | Covering => unreachable!("the deck or the caller has dealt with it"),
            };
            Vec::from_iter(is_kept.then_some(edges.0[edge]))
        })))
    }
}
