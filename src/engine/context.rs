use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::{Artwork, Given, PassError, Reach, Reuse, Settings};
use crate::db::{CellId, Layout};
use crate::deck::{Colouring, Deck, LayerId, LayerOp, LayerOperator, Rule, Spanned};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;
use crate::geometry::{Boolean, Layer};

/// All that the engine knows of a rule.
pub(crate) trait Pass {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError>;

    /// On the layers that the rule names, as if they were drawn. `None` if it judges a cell as a whole.
    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError>;

    /// What it reads beyond the layers that it names.
    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector>;

    /// Whether it passes only where its layer is empty.
    fn forbids_its_layer(&self) -> bool;
}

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
            if let LayerOp::Mask { rule, .. } = self.settings.deck.layers[needed].op
                && self.layers[needed.index()].get().is_none()
            {
                self.run(&self.settings.deck.rules[rule])?;
            }
            if self.layers[needed.index()].get().is_none() {
                _ = self.layers[needed.index()].set(Arc::new(self.compute(needed)?));
            }
        }
        self.layer(id)
    }

    /// A graph's masks are kept for the rules that name them.
    pub fn run(&self, rule: &'a Rule) -> Result<RuleFindings<'a>, PassError> {
        let (deck, findings) = (self.settings.deck, rule.run(self)?);
        let Some((_, decomposition)) = &findings.graph else { return Ok(findings) };
        let mut masks = None;
        for id in deck.layers.ids() {
            if let LayerOp::Mask { rule: graph, nth } = deck.layers[id].op
                && std::ptr::eq(&deck.rules[graph], rule)
            {
                let masks = masks.get_or_insert_with(|| decomposition.masks());
                _ = self.layers[id.index()].set(masks[nth].layer.clone());
            }
        }
        Ok(findings)
    }

    /// The cell's given masks on the layers that the graph writes. Empty if the run has none.
    pub fn given_masks(&self, graph: &Colouring) -> Result<Vec<Layer>, PassError> {
        let (Given::Earlier(file) | Given::Written(file, _), Some(cell)) =
            (self.settings.given, self.cell_name())
        else {
            return Ok(Vec::new());
        };
        graph
            .written()
            .into_iter()
            .map(|layer| file.shapes(cell, layer).map_err(PassError::Masks))
            .collect()
    }

    pub fn cell_name(&self) -> Option<&'a str> {
        self.origin.map(|(layout, cell)| layout.cells[cell].name.as_str())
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
            LayerOp::Mask { .. } => unreachable!("running a graph sets its masks"),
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
