//! A part of a block, cut out and repaired as if it were a cell.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::cell;
use super::drawing::{Cutout, Drawing, DrawingLayer, Extent, Scope, as_layer};
use super::limits::Abstracted;
use crate::db::Label;
use crate::engine::{PassError, Settings, Surroundings};
use crate::findings::Applied;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Point, Rect, Region, Shape};

/// The width of the rim that is held still, in distances of the colouring.
const RIM: i64 = 3;

pub(super) struct Window {
    pub error: Rect,
    /// What may move.
    pub core: Rect,
    pub bounds: Rect,
}

/// A block, indexed for cutting windows from.
pub(super) struct Surveyed<'b> {
    own: Vec<(GdsLayer, Layer)>,
    placed: &'b [(GdsLayer, Layer)],
    labels: &'b [Label],
    extent: Extent,
    masks: Vec<Layer>,
}

impl<'b> Surveyed<'b> {
    pub fn new(
        own: &'b Drawing,
        placed: &'b [(GdsLayer, Layer)],
        extent: Extent,
        masks: Vec<Layer>,
    ) -> Self {
        let layers = own.layers.iter().map(|layer| (layer.gds, as_layer(&layer.figures)));
        Self { own: layers.collect(), placed, labels: &own.labels, extent, masks }
    }
}

/// What a window's repair changes in the block.
pub(super) struct Mended {
    pub applied: Vec<Applied>,
    /// By layer, what is erased and what is added.
    edits: Vec<(GdsLayer, [Region; 2])>,
    labels: Vec<(usize, Point)>,
}

impl Window {
    pub fn new(error: Rect, radius: i64, scale: i64) -> Self {
        Self { error, core: error.grown(radius), bounds: error.grown(radius + RIM * scale) }
    }

    fn clipped(&self, layer: &Layer) -> Region {
        let near = layer.parts_in(self.bounds).map(|part| layer.get(part));
        Region::clipped(near, self.bounds).and(&Region::from_rects([self.bounds]))
    }

    fn cutout(&self, block: &Surveyed) -> Cutout {
        let (inside, mut abutting) = (block.extent.bounds.grown(-1), Vec::new());
        for (gds, layer) in block.own.iter().filter(|_| block.extent.is_outline) {
            let near = layer.parts_in(self.core).map(|part| layer.get(part));
            let edges = near.filter(|it| !inside.covers(it.bounds())).flat_map(|it| it.edges());
            let edges = edges.filter(|edge| edge.is_axis_parallel()).map(|edge| edge.bounds());
            abutting.extend(edges.filter(|&at| !inside.covers(at)).map(|at| (*gds, at)));
        }
        Cutout { core: self.core, block: block.extent, abutting }
    }

    /// The error says what was in the way.
    pub fn repair(
        &self,
        settings: Settings,
        block: &Surveyed,
        rule: usize,
    ) -> Result<Result<Mended, String>, PassError> {
        let layers =
            block.own.iter().map(|it| (it, false)).chain(block.placed.iter().map(|it| (it, true)));
        let layers = layers.map(|((gds, layer), pinned)| {
            DrawingLayer::new(*gds, self.clipped(layer).into_shapes(), pinned)
        });
        let (numbers, labels): (Vec<usize>, _) = block
            .labels
            .iter()
            .cloned()
            .enumerate()
            .filter(|it| self.bounds.contains(it.1.at))
            .unzip();
        let drawn =
            Drawing::new(layers.collect(), labels, Scope::Window(self.cutout(block).into()));

        let mut rims = vec![Vec::new(); settings.deck.rules.len()];
        rims[rule] = self.rim_colours(&block.masks);
        let settings = Settings { surroundings: Surroundings::Block(&rims), ..settings };
        let (repair, change) =
            cell::repair(settings, drawn, &Abstracted::default(), &[rule], [false; 2])?;
        let Some([old, new]) = change else {
            let [x, y, ..] = settings.unit.place(self.error);
            let away = |at: Option<[f64; 4]>| {
                at.map_or(f64::MAX, |at| (at[0] - x).abs() + (at[1] - y).abs())
            };
            let nearest =
                repair.blocked.into_iter().min_by(|a, b| away(a.at).total_cmp(&away(b.at)));
            return Ok(Err(
                nearest.map_or_else(|| "held by the wires around".into(), |it| it.reason)
            ));
        };
        let edit = |gds: GdsLayer| {
            let [old, new] = [&old, &new].map(|drawing| {
                let figures =
                    drawing.layers.iter().filter(|it| it.gds == gds).flat_map(|it| &it.figures);
                Region::of(figures.filter(|it| !it.pinned).map(|it| it.shape.placed()))
            });
            (gds, [old.not(&new), new.not(&old)])
        };
        let own = new.layers.iter().filter(|layer| !layer.figures[0].pinned);
        let edits = own
            .map(|layer| edit(layer.gds))
            .filter(|it| !it.1.iter().all(Region::is_empty))
            .collect();
        let labels = numbers.into_iter().zip(old.labels.iter().zip(&new.labels));
        let labels = labels
            .filter(|(_, (old, new))| old != new)
            .map(|(number, (_, new))| (number, new.at))
            .collect();
        Ok(Ok(Mended { applied: repair.applied, edits, labels }))
    }

    /// By mask, what it alone has of the rim. A stitch's overlap would tie a piece to two colours.
    fn rim_colours(&self, masks: &[Layer]) -> Vec<Arc<Layer>> {
        let core = Region::from_rects([self.core]);
        let rims: Vec<Region> = masks.iter().map(|mask| self.clipped(mask).not(&core)).collect();
        let alone = |mask: usize| {
            let others = (0..rims.len()).filter(|&it| it != mask).flat_map(|it| rims[it].placed());
            Arc::new(Layer::from_shapes(rims[mask].not(&Region::of(others)).into_shapes()))
        };
        (0..rims.len()).map(alone).collect()
    }
}

impl Mended {
    pub fn apply<'m>(all: impl Iterator<Item = &'m Self>, block: &Drawing) -> Drawing {
        let (mut block, mut edits) = (block.clone(), BTreeMap::<GdsLayer, [Vec<&Shape>; 2]>::new());
        for mended in all {
            mended.labels.iter().for_each(|&(label, at)| block.labels[label].at = at);
            for (gds, regions) in &mended.edits {
                let lists = edits.entry(*gds).or_default().iter_mut();
                lists.zip(regions).for_each(|(list, region)| list.extend(region.shapes()));
            }
        }
        for (gds, lists) in edits {
            let [erased, added] =
                lists.map(|shapes| Region::of(shapes.into_iter().map(Shape::placed)));
            block.redraw(gds, &erased, &added).expect("a cell's own shapes are not pinned");
        }
        block.sorted()
    }
}
