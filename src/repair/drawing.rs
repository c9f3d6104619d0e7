//! A cell as a repair sees it: every layer merged, in an order that depends on the geometry alone.

use std::sync::Arc;

use crate::db::{CellId, Label, Layout, LayoutError};
use crate::deck::{Deck, LayerId, LayerOp};
use crate::engine::{Artwork, Context, PassError, Settings};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Placed, Point, Rect, RectIndex, Region, Shape};

#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub shape: Arc<Shape>,
    /// The figures as drawn, on the same layer, that this one comes from.
    pub origins: Vec<u32>,
    /// It is, or touches, a shape of a placed cell, and so cannot change.
    pub pinned: bool,
}

/// One GDS layer.
#[derive(Clone, Debug)]
pub(super) struct DrawingLayer {
    pub gds: GdsLayer,
    pub figures: Vec<Figure>,
}

impl DrawingLayer {
    pub fn new(gds: GdsLayer, shapes: impl IntoIterator<Item = Shape>, pinned: bool) -> Self {
        let figure = |shape| Figure { shape: Arc::new(shape), origins: Vec::new(), pinned };
        Self { gds, figures: shapes.into_iter().map(figure).collect() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Drawing {
    /// Ascending by layer.
    pub layers: Vec<DrawingLayer>,
    /// The cell's own, in the order of the file.
    pub labels: Vec<Label>,
    pub scope: Scope,
}

/// How much of a cell a drawing holds.
#[derive(Clone, Debug)]
pub(super) enum Scope {
    Whole,
    /// Nothing of the cells that it places.
    Own,
    /// What is in and around a box. What placed cells draw on a layer is a second, pinned layer.
    Window(Arc<Cutout>),
}

/// A cell's outline, or failing that the bounds of everything.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub bounds: Rect,
    pub is_outline: bool,
}

/// What a window knows of its block.
#[derive(Debug)]
pub(super) struct Cutout {
    /// Only inside it may anything move.
    pub core: Rect,
    pub block: Extent,
    /// The edges that reach the block's outline, even beyond the window.
    pub abutting: Vec<(GdsLayer, Rect)>,
}

impl Drawing {
    pub fn of(layout: &Layout, cell: CellId) -> Result<Self, LayoutError> {
        let mut layers = Vec::new();
        for layer in layout.cells[cell].layers() {
            let (merged, placed) =
                (layout.flatten(cell, layer.into())?.merged(), placed(layout, cell, layer)?);
            let pins = merged.neighbours_in(&placed, 0, |a, b| a.touches(b));
            let figures = merged.iter().zip(pins.iter()).map(|(shape, pins)| Figure {
                shape: Arc::new(shape.to_shape()),
                origins: Vec::new(),
                pinned: !pins.is_empty(),
            });
            layers.push(DrawingLayer { gds: layer, figures: figures.collect() });
        }
        Ok(Self::new(layers, layout.cells[cell].labels.clone(), Scope::Whole))
    }

    /// The cell's own shapes, and the layout without them.
    pub fn own(layout: &Layout, cell: CellId) -> Result<(Self, Layout), LayoutError> {
        let mut layers = Vec::new();
        let bare = layout.edited(|editor| {
            for gds in layout.cells[cell].layers() {
                let mut own = LayerBuilder::default();
                editor.erase(cell, gds, |shapes, _| {
                    shapes.into_iter().for_each(|shape| own.add(shape.to_shape()));
                    true
                });
                layers.push(DrawingLayer::new(
                    gds,
                    own.finish().merged().iter().map(Placed::to_shape),
                    false,
                ));
            }
        })?;
        Ok((Self::new(layers, layout.cells[cell].labels.clone(), Scope::Own), bare))
    }

    /// Each figure is its own origin.
    pub fn new(layers: Vec<DrawingLayer>, labels: Vec<Label>, scope: Scope) -> Self {
        let mut drawing = Self { layers, labels, scope }.sorted();
        for layer in &mut drawing.layers {
            layer.figures.iter_mut().zip(0..).for_each(|(figure, id)| figure.origins.push(id));
        }
        drawing
    }

    pub fn sorted(mut self) -> Self {
        self.layers.retain(|layer| !layer.figures.is_empty());
        self.layers.sort_by_key(|layer| (layer.gds, layer.figures[0].pinned));
        for layer in &mut self.layers {
            layer.figures.sort_by(|a, b| a.shape.points().cmp(b.shape.points()));
        }
        self
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.layers.iter().flat_map(|layer| &layer.figures)
    }

    pub fn draws_as(&self, other: &Self) -> bool {
        let [mine, theirs] = [self, other].map(|drawing| {
            let layers = drawing.layers.iter();
            layers.flat_map(|layer| layer.figures.iter().map(|figure| (layer.gds, &figure.shape)))
        });
        mine.eq(theirs) && self.labels == other.labels
    }

    pub fn layer(&self, selector: LayerSelector) -> Layer {
        let layers = self.layers.iter().filter(|layer| selector.matches(layer.gds));
        as_layer(layers.flat_map(|layer| &layer.figures))
    }

    pub fn context<'a>(&self, settings: Settings<'a>) -> Context<'a, '_> {
        Context::of(settings, self)
    }

    /// The layers that these layers are computed from.
    pub fn under(&self, deck: &Deck, ids: impl IntoIterator<Item = LayerId>) -> Vec<usize> {
        let drawn = deck.drawn_under(ids);
        let is_under = |layer: &DrawingLayer| drawn.iter().any(|drawn| drawn.1.matches(layer.gds));
        (0..self.layers.len()).filter(|&layer| is_under(&self.layers[layer])).collect()
    }

    /// The outline, or failing that the bounds of everything.
    pub fn extent(&self, context: &Context) -> Result<Rect, PassError> {
        let all = || self.figures().map(|figure| figure.shape.bounds()).reduce(Rect::hull);
        Ok(outline(context)?.or_else(all).unwrap_or_default())
    }

    /// Takes `erased` out of a layer, then draws `added` on it. The error is where a placed cell is in the way.
    pub fn redraw(&mut self, gds: GdsLayer, erased: &Region, added: &Region) -> Result<(), Rect> {
        let is_placed = |layer: &DrawingLayer| {
            !matches!(self.scope, Scope::Whole) && layer.figures.iter().any(|figure| figure.pinned)
        };
        let known = self.layers.iter().position(|layer| layer.gds == gds && !is_placed(layer));
        let layer = known.unwrap_or_else(|| {
            self.layers.push(DrawingLayer { gds, figures: Vec::new() });
            self.layers.len() - 1
        });
        let figures = &mut self.layers[layer].figures;
        let new = Layer::from_shapes(erased.shapes().iter().chain(added.shapes()).cloned());
        let met_at = |figure: &Figure| {
            let mut near = new.parts_in(figure.shape.bounds()).map(|part| new.get(part));
            near.find(|new| new.touches(figure.shape.placed())).map(|new| new.bounds())
        };
        figures.iter().filter(|figure| figure.pinned).find_map(met_at).map_or(Ok(()), Err)?;
        let met: Vec<Figure> = figures.extract_if(.., |figure| met_at(figure).is_some()).collect();
        let index = RectIndex::new(met.iter().map(|figure| figure.shape.bounds()));
        let old = Region::of(met.iter().map(|figure| figure.shape.placed()));
        figures.extend(old.not(erased).or(added).into_shapes().into_iter().map(|shape| {
            let near = index.touching(shape.bounds()).map(|figure| &met[figure]);
            let sources = near.filter(|figure| figure.shape.placed().overlaps(shape.placed()));
            let origins = sources.flat_map(|figure| figure.origins.clone()).collect();
            Figure { shape: Arc::new(shape), origins, pinned: false }
        }));
        Ok(())
    }

    /// The labels, and one on each cut that tells which drawn cut it is. With those, two circuits
    /// agree only if the very same cuts are joined, however alike their parts look.
    pub fn labels_with_cuts(&self, deck: &Deck) -> Vec<Label> {
        let mut labels = self.labels.clone();
        let cuts = deck.connects.iter().map(|connect| connect.cut);
        let drawn = cuts.filter(|&cut| matches!(deck.layers[cut].op, LayerOp::Drawn(_)));
        for layer in self.under(deck, drawn).into_iter().map(|layer| &self.layers[layer]) {
            for (origin, figure) in
                layer.figures.iter().filter_map(|it| Some((it.origins.first()?, it)))
            {
                labels.push(Label::new(layer.gds, figure.shape.points()[0], origin.to_string()));
            }
        }
        labels
    }
}

impl Artwork for &Drawing {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        Ok(self.layer(selector))
    }

    fn layers(&self) -> Vec<GdsLayer> {
        self.layers.iter().map(|layer| layer.gds).collect()
    }

    fn labels(&self, layer: u16) -> Result<Vec<Label>, LayoutError> {
        Ok(self.labels.iter().filter(|label| label.layer.layer == layer).cloned().collect())
    }
}

pub(super) fn as_layer<'f>(figures: impl IntoIterator<Item = &'f Figure>) -> Layer {
    let mut builder = LayerBuilder::default();
    for figure in figures {
        let part = builder.intern(figure.shape.clone());
        builder.place(part, Point::ORIGIN);
    }
    builder.finish()
}

pub(super) fn outline(context: &Context) -> Result<Option<Rect>, PassError> {
    let layer = context.settings.deck.outline.map(|outline| context.layer(outline.layer));
    Ok(layer.transpose()?.and_then(|layer| layer.bounds()))
}

/// What the cells placed in this one draw on a layer.
fn placed(layout: &Layout, cell: CellId, layer: GdsLayer) -> Result<Layer, LayoutError> {
    let mut shapes = Vec::new();
    for instance in &layout.cells[cell].instances {
        for placed in layout.flatten(instance.cell, layer.into())?.iter() {
            shapes.extend(instance.transforms().flat_map(|member| member.apply_to_shape(placed)));
        }
    }
    Ok(Layer::from_shapes(shapes))
}
