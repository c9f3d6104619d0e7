use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::{Artwork, PassError, Reuse, Settings};
use crate::db::{CellId, Layout};
use crate::deck::{LayerId, LayerOp, LayerOperator, Spanned};
use crate::geometry::{Boolean, Layer};

/// One cell's layers, each computed when first needed and then kept.
/// Findings may borrow for `'a`, and so outlive the context and its artwork.
pub(crate) struct Context<'a, 'd> {
    pub settings: Settings<'a>,
    /// Where the layers came from, for naming features by their labels.
    pub origin: Option<(&'a Layout, CellId)>,
    pub artwork: Rc<dyn Artwork + 'd>,
    pub reuse: Option<&'d Reuse>,
    layers: Vec<OnceCell<Arc<Layer>>>,
    merged: Vec<OnceCell<Arc<Layer>>>,
}

impl<'a> Context<'a, 'a> {
    pub fn of_cell(settings: Settings<'a>, layout: &'a Layout, cell: CellId) -> Self {
        Self { origin: Some((layout, cell)), ..Self::of(settings, (layout, cell)) }
    }
}

impl<'a, 'd> Context<'a, 'd> {
    pub fn of(settings: Settings<'a>, artwork: impl Artwork + 'd) -> Self {
        Self::sharing(settings, Rc::new(artwork))
    }

    fn sharing(settings: Settings<'a>, artwork: Rc<dyn Artwork + 'd>) -> Self {
        let unset = vec![OnceCell::new(); settings.deck.layers.len()];
        Self { settings, origin: None, artwork, reuse: None, layers: unset.clone(), merged: unset }
    }

    /// The same artwork, had one layer been drawn like this.
    pub fn with_layer(&self, id: LayerId, layer: Layer) -> Self {
        let mut changed = Self::sharing(self.settings, self.artwork.clone());
        changed.layers[id.index()] = Arc::new(layer).into();
        changed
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
            LayerOp::Drawn(selector) => self.artwork.shapes(selector)?,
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
