//! A cell as a repair sees it: every layer merged, in an order that depends on the geometry alone.

use std::sync::Arc;

use crate::db::{CellId, Label, Layout, LayoutError};
use crate::deck::{Deck, LayerId};
use crate::engine::{Artwork, Context, PassError, Settings};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Point, Rect, Region, Shape};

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
pub(super) struct Sheet {
    pub layer: GdsLayer,
    pub figures: Vec<Figure>,
}

#[derive(Clone, Debug)]
pub(super) struct Drawing {
    /// Ascending by layer.
    pub sheets: Vec<Sheet>,
    /// The cell's own, in the order of the file.
    pub labels: Vec<Label>,
}

impl Drawing {
    pub fn of(layout: &Layout, cell: CellId) -> Result<Self, LayoutError> {
        let mut sheets = Vec::new();
        for layer in layout.cells[cell].layers() {
            let (merged, placed) =
                (layout.flatten(cell, layer.into())?.merged(), placed(layout, cell, layer)?);
            let pins = merged.neighbours_in(&placed, 0, |a, b| a.touches(b));
            let figures = merged.iter().zip(pins.iter()).map(|(shape, pins)| Figure {
                shape: Arc::new(shape.to_shape()),
                origins: Vec::new(),
                pinned: !pins.is_empty(),
            });
            sheets.push(Sheet { layer, figures: figures.collect() });
        }
        let mut drawing = Self { sheets, labels: layout.cells[cell].labels.clone() }.sorted();
        for sheet in &mut drawing.sheets {
            sheet.figures.iter_mut().zip(0..).for_each(|(figure, id)| figure.origins.push(id));
        }
        Ok(drawing)
    }

    pub fn sorted(mut self) -> Self {
        self.sheets.retain(|sheet| !sheet.figures.is_empty());
        self.sheets.sort_by_key(|sheet| sheet.layer);
        for sheet in &mut self.sheets {
            sheet.figures.sort_by(|a, b| a.shape.points().cmp(b.shape.points()));
        }
        self
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.sheets.iter().flat_map(|sheet| &sheet.figures)
    }

    pub fn draws_as(&self, other: &Self) -> bool {
        let [mine, theirs] = [self, other].map(|drawing| {
            let sheets = drawing.sheets.iter();
            sheets.flat_map(|sheet| sheet.figures.iter().map(|figure| (sheet.layer, &figure.shape)))
        });
        mine.eq(theirs) && self.labels == other.labels
    }

    pub fn layer(&self, selector: LayerSelector) -> Layer {
        let mut builder = LayerBuilder::default();
        let sheets = self.sheets.iter().filter(|sheet| selector.matches(sheet.layer));
        for figure in sheets.flat_map(|sheet| &sheet.figures) {
            let part = builder.intern(figure.shape.clone());
            builder.place(part, Point::ORIGIN);
        }
        builder.finish()
    }

    pub fn context<'a>(&self, settings: Settings<'a>) -> Context<'a, '_> {
        Context::of(settings, self)
    }

    /// The sheets that these layers are computed from.
    pub fn under(&self, deck: &Deck, ids: impl IntoIterator<Item = LayerId>) -> Vec<usize> {
        let drawn = deck.drawn_under(ids);
        let is_under = |sheet: &Sheet| drawn.iter().any(|drawn| drawn.1.matches(sheet.layer));
        (0..self.sheets.len()).filter(|&sheet| is_under(&self.sheets[sheet])).collect()
    }

    /// The outline, or failing that the bounds of everything.
    pub fn extent(&self, context: &Context) -> Result<Rect, PassError> {
        let all = || self.figures().map(|figure| figure.shape.bounds()).reduce(Rect::hull);
        Ok(outline(context)?.or_else(all).unwrap_or_default())
    }

    /// Takes `erased` out of a layer, then draws `added` on it. `None` if a placed cell is in the way.
    pub fn redraw(&mut self, layer: GdsLayer, erased: &Region, added: &Region) -> Option<()> {
        let known = self.sheets.iter().position(|sheet| sheet.layer == layer);
        let sheet = known.unwrap_or_else(|| {
            self.sheets.push(Sheet { layer, figures: Vec::new() });
            self.sheets.len() - 1
        });
        let figures = &mut self.sheets[sheet].figures;
        let is_met = |figure: &mut Figure| {
            erased.placed().chain(added.placed()).any(|new| new.touches(figure.shape.placed()))
        };
        let met: Vec<Figure> = figures.extract_if(.., is_met).collect();
        met.iter().all(|figure| !figure.pinned).then_some(())?;
        let old = Region::of(met.iter().map(|figure| figure.shape.placed()));
        figures.extend(old.not(erased).or(added).into_shapes().into_iter().map(|shape| {
            let sources =
                met.iter().filter(|figure| figure.shape.placed().overlaps(shape.placed()));
            let origins = sources.flat_map(|figure| figure.origins.clone()).collect();
            Figure { shape: Arc::new(shape), origins, pinned: false }
        }));
        Some(())
    }
}

impl Artwork for &Drawing {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        Ok(self.layer(selector))
    }

    fn layers(&self) -> Vec<GdsLayer> {
        self.sheets.iter().map(|sheet| sheet.layer).collect()
    }

    fn label_places(&self, layer: u16) -> Result<Vec<Point>, LayoutError> {
        let labels = self.labels.iter().filter(|label| label.layer.layer == layer);
        Ok(labels.map(|label| label.at).collect())
    }
}

pub(super) fn outline(context: &Context) -> Result<Option<Rect>, PassError> {
    let layer = context.settings.deck.outline.map(|outline| context.layer(outline.layer));
    Ok(layer.transpose()?.and_then(|layer| layer.bounds()))
}

/// What the cells placed in this one draw on a layer.
fn placed(layout: &Layout, cell: CellId, layer: GdsLayer) -> Result<Layer, LayoutError> {
    let mut shapes = Vec::new();
    for instance in &layout.cells[cell].instances {
        let (below, [columns, rows]) =
            (layout.flatten(instance.cell, layer.into())?, instance.counts());
        for placed in below.iter() {
            for member in (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row])) {
                shapes.extend(instance.member(member).apply_to_shape(placed));
            }
        }
    }
    Ok(Layer::from_shapes(shapes))
}
