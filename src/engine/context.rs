use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Artwork, Given, PassError, Reach, Reuse, Settings, Tiler};
use crate::db::{CellId, Layout, Overlaps};
use crate::deck::{Colouring, Deck, LayerId, LayerOp, Rule};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;
use crate::geometry::{EdgeLayer, Layer, Rect};

/// All that the engine knows of a rule.
pub(crate) trait Pass {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError>;

    /// Runs the rules on a whole cell, in tiles where that pays. `done` is told of each as it
    /// finishes. A task leaves out what is not its share.
    fn run_on_cell<'a>(
        rules: &[&'a Self],
        context: Context<'a, '_>,
        done: &dyn Fn(&RuleFindings),
    ) -> Result<Vec<RuleFindings<'a>>, PassError>;

    /// On the layers that the rule names, as if they were drawn. `None` if it judges a cell as a whole.
    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError>;

    /// What it reads beyond the layers that it names.
    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector>;

    /// Whether it passes only where its layer is empty.
    fn forbids_its_layer(&self) -> bool;
}

/// One cell's layers, each computed when first needed and then kept for the rules to come.
/// Findings may borrow for `'a`, and so outlive the context and its artwork.
pub(crate) struct Context<'a, 'd> {
    pub settings: Settings<'a>,
    /// Where the layers came from, for naming features by their labels.
    pub origin: Option<(&'a Layout, CellId)>,
    pub artwork: Rc<dyn Artwork + 'd>,
    pub reuse: Option<&'d Reuse>,
    layers: Vec<OnceCell<Arc<Layer>>>,
    /// By the address of a layer that is kept, since one with an empty operand may be another's twin.
    merged: RefCell<FxHashMap<*const Layer, Arc<Layer>>>,
    edges: Vec<OnceCell<Arc<EdgeLayer>>>,
    pub(super) overlaps: RefCell<FxHashMap<[LayerId; 2], Overlaps>>,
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
        let count = settings.deck.layers.len();
        let (layers, edges) = (vec![OnceCell::new(); count], vec![OnceCell::new(); count]);
        let (merged, overlaps) = Default::default();
        Self { settings, origin: None, artwork, reuse: None, layers, merged, edges, overlaps }
    }

    /// The same artwork, had one layer been drawn like this.
    pub fn with_layer(&self, id: LayerId, layer: Layer) -> Self {
        let mut changed = Self::sharing(self.settings, self.artwork.clone());
        changed.layers[id.index()] = Arc::new(layer).into();
        changed
    }

    /// Its parts may overlap.
    pub fn layer(&self, id: LayerId) -> Result<Arc<Layer>, PassError> {
        if self.layers[id.index()].get().is_none() {
            self.prepare(id)?;
        }
        Ok(self.layers[id.index()].get().expect("it is a layer of polygons").clone())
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
        if layer.is_merged() {
            return Ok(layer);
        }
        Ok(self
            .merged
            .borrow_mut()
            .entry(Arc::as_ptr(&layer))
            .or_insert_with(|| layer.merged().into())
            .clone())
    }

    /// Of a layer of edges or of polygons.
    pub fn edges(&self, id: LayerId) -> Result<Arc<EdgeLayer>, PassError> {
        if self.edges[id.index()].get().is_none() {
            self.prepare(id)?;
        }
        match self.edges[id.index()].get() {
            Some(edges) => Ok(edges.clone()),
            None => self.derive_edges(id).map(Arc::new),
        }
    }

    /// The bounds of each feature or edge.
    pub fn places(&self, id: LayerId) -> Result<Vec<Rect>, PassError> {
        Ok(match self.settings.deck.layers[id].is_edges {
            true => self.edges(id)?.0.iter().map(|edge| edge.bounds()).collect(),
            false => self.merged(id)?.iter().map(|feature| feature.bounds()).collect(),
        })
    }

    /// Whether the cell has enough shapes for memory to matter.
    pub fn is_large(&self) -> bool {
        self.origin.is_some_and(|origin| Tiler::may_pay(self.settings.tiling, origin))
    }

    /// Frees the layers that none of these rules will ask for. One that is asked for even so is computed again.
    pub fn keep_for(&mut self, rules: &[&Rule]) {
        let (deck, named) = (self.settings.deck, rules.iter().flat_map(|rule| rule.layers()));
        let graphs = deck.graphs_under(named.clone()).into_iter().flat_map(Rule::layers);
        let mut is_kept = vec![false; self.layers.len()];
        for id in deck.layers.needed_unless(named.chain(graphs), |id| self.is_known(id)) {
            let operands = deck.layers.operands(id).filter(|_| !self.is_known(id));
            operands.chain([id]).for_each(|id| is_kept[id.index()] = true);
        }
        for at in (0..is_kept.len()).filter(|&at| !is_kept[at]) {
            (self.layers[at], self.edges[at]) = Default::default();
        }
        let kept =
            FxHashSet::from_iter(self.layers.iter().filter_map(OnceCell::get).map(Arc::as_ptr));
        self.merged.get_mut().retain(|layer, _| kept.contains(layer));
    }

    fn is_known(&self, id: LayerId) -> bool {
        self.layers[id.index()].get().is_some() || self.edges[id.index()].get().is_some()
    }

    /// Operands come first, so that a long chain of them takes no stack.
    fn prepare(&self, id: LayerId) -> Result<(), PassError> {
        let (deck, is_known) = (self.settings.deck, |id| self.is_known(id));
        for needed in deck.layers.needed_unless([id], is_known) {
            let (node, at) = (&deck.layers[needed], needed.index());
            match node.op {
                _ if is_known(needed) => {}
                LayerOp::Mask { rule, .. } => _ = self.run(&deck.rules[rule])?,
                _ if node.is_edges => _ = self.edges[at].set(self.derive_edges(needed)?.into()),
                _ => _ = self.layers[at].set(self.derive_polygons(needed)?),
            }
        }
        Ok(())
    }
}
