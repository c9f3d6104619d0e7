use std::cell::OnceCell;
use std::sync::Arc;

use super::{PassError, Settings};
use crate::deck::{LayerId, LayerOp, LayerOperator, Spanned};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Boolean, Layer};
use crate::layout::{CellId, Layout, LayoutError};

type Drawing<'d> = Box<dyn Fn(LayerSelector) -> Result<Layer, LayoutError> + 'd>;

/// One cell's layers, each computed when first needed and then kept.
/// Findings may borrow for `'a`, and so outlive the context and its drawing.
pub(crate) struct Context<'a, 'd> {
    pub settings: Settings<'a>,
    /// Where the layers came from, for naming features by their labels.
    pub origin: Option<(&'a Layout, CellId)>,
    drawing: Drawing<'d>,
    layers: Vec<OnceCell<Arc<Layer>>>,
    merged: Vec<OnceCell<Arc<Layer>>>,
}

impl<'a> Context<'a, 'a> {
    pub fn of_cell(settings: Settings<'a>, layout: &'a Layout, cell: CellId) -> Self {
        Self {
            origin: Some((layout, cell)),
            ..Self::of_drawing(settings, move |selector| layout.flatten(cell, selector))
        }
    }
}

impl<'a, 'd> Context<'a, 'd> {
    /// For geometry that is in no file: a repair in the making, or two cells side by side.
    pub fn of_drawing(
        settings: Settings<'a>,
        drawing: impl Fn(LayerSelector) -> Result<Layer, LayoutError> + 'd,
    ) -> Self {
        let unset = vec![OnceCell::new(); settings.deck.layers.len()];
        Self {
            settings,
            origin: None,
            drawing: Box::new(drawing),
            layers: unset.clone(),
            merged: unset,
        }
    }

    /// Its parts may overlap.
    pub fn layer(&self, id: LayerId) -> Result<Arc<Layer>, PassError> {
        if let Some(layer) = self.layers[id.index()].get() {
            return Ok(layer.clone());
        }
        for needed in self.settings.deck.layers.needed_for([id]) {
            if self.layers[needed.index()].get().is_none() {
                _ = self.layers[needed.index()].set(Arc::new(self.compute(needed)?));
            }
        }
        self.layer(id)
    }

    /// One part per feature.
    pub fn merged(&self, id: LayerId) -> Result<Arc<Layer>, PassError> {
        let layer = self.layer(id)?;
        Ok(self.merged[id.index()]
            .get_or_init(|| if layer.is_merged() { layer } else { Arc::new(layer.merged()) })
            .clone())
    }

    /// The operands must be there already.
    fn compute(&self, id: LayerId) -> Result<Layer, PassError> {
        let node = &self.settings.deck.layers[id];
        let whole = |by| self.settings.whole(Spanned::new(by, node.span));
        Ok(match node.op {
            LayerOp::Drawn(selector) => (self.drawing)(selector)?,
            LayerOp::Grow(layer, by) => self.layer(layer)?.sized(whole(by)?),
            LayerOp::Shrink(layer, by) => self.merged(layer)?.sized(-whole(by)?),
            LayerOp::Binary(operator, left, right) => {
                let (left, right) = (self.layer(left)?, self.layer(right)?);
                match operator {
                    LayerOperator::And => left.combine(Boolean::And, &right),
                    LayerOperator::Or => left.combine(Boolean::Or, &right),
                    LayerOperator::Not => left.combine(Boolean::Not, &right),
                    LayerOperator::Xor => left.combine(Boolean::Xor, &right),
                    LayerOperator::Interacting => left.interacting(&right),
                    LayerOperator::Inside => left.inside(&right),
                    LayerOperator::Outside => left.outside(&right),
                }
            }
        })
    }
}
