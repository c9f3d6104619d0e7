//! A cell in one orientation, and what several such draw together.

use super::clashes::Alone;
use crate::db::{CellId, Layout, LayoutError};
use crate::deck::Rule;
use crate::engine::{Artwork, Context, PassError, Settings, drawn_for, run_rule};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, Orientation, Part, Point, Rect};

/// The lower left of its outline is at the origin.
pub(super) struct Pose {
    pub size: Point,
    layers: Vec<(LayerSelector, Layer)>,
    labels: Vec<(u16, Point)>,
    /// By rule.
    pub alone: Vec<Alone>,
    /// By rule, the bounds of the drawn layers that it reads.
    pub extents: Vec<Option<Rect>>,
}

impl Pose {
    pub fn new(
        settings: Settings,
        layout: &Layout,
        (cell, outline): (CellId, Rect),
        rules: &[&Rule],
        upside_down: bool,
        mirrored: bool,
    ) -> Result<Self, PassError> {
        let turn = Orientation {
            mirrored: upside_down != mirrored,
            quarter_turns: 2 * u8::from(mirrored),
        };
        let outline = turn.apply_to_rect(outline);
        let (mut selectors, mut labels) = (drawn_for(settings.deck, rules), Vec::new());
        // Where a rule reads every datatype, it may ask for each one alone, and for the labels.
        for all in selectors.clone().into_iter().filter(|selector| selector.single().is_none()) {
            let each = layout.cells[cell].layers().filter(|&layer| all.matches(layer));
            selectors.extend(each.map(LayerSelector::from));
            let places = (layout, cell).label_places(all.layer)?.into_iter();
            labels.extend(places.map(|at| (all.layer, turn.apply(at) - outline.low())));
        }
        selectors.sort_unstable();
        selectors.dedup();
        let mut layers = Vec::new();
        for selector in selectors {
            let drawn = layout.flatten(cell, selector)?.merged();
            let turned = drawn
                .iter()
                .map(|placed| turn.apply_to_shape(&placed.to_shape()).moved(-outline.low()));
            layers.push((selector, Layer::from_shapes(turned)));
        }
        let extent = |rule: &&Rule| {
            let read = settings.deck.drawn_under(rule.layers());
            let read = layers.iter().filter(|layer| read.iter().any(|drawn| drawn.1 == layer.0));
            read.filter_map(|layer| layer.1.bounds()).reduce(Rect::hull)
        };
        let (size, extents) = (outline.high() - outline.low(), rules.iter().map(extent).collect());
        let mut pose = Self { size, layers, labels, alone: Vec::new(), extents };
        let placed = [(&pose, Point::ORIGIN)];
        let context = Context::of(settings, Together { placed, window: None });
        let alone = rules.iter().map(|rule| Ok(Alone::new(&run_rule(&context, rule)?)));
        let alone = alone.collect::<Result<_, PassError>>()?;
        drop(context);
        pose.alone = alone;
        Ok(pose)
    }
}

pub(super) struct Together<'p, const N: usize> {
    pub placed: [(&'p Pose, Point); N],
    /// If there is one, only the features whose bounds touch it are drawn.
    pub window: Option<Rect>,
}

impl<const N: usize> Artwork for Together<'_, N> {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        let (mut shapes, mut parts) = (Vec::new(), Vec::new());
        for (pose, by) in self.placed {
            for (_, layer) in pose.layers.iter().filter(|layer| layer.0 == selector) {
                let is_wanted = |part: &&Part| {
                    let bounds = || layer.place(**part).bounds().moved(by);
                    self.window.is_none_or(|window| bounds().touches(window))
                };
                for part in layer.parts().iter().filter(is_wanted) {
                    parts.push(Part { shape: shapes.len() as u32, at: part.at + by });
                    shapes.push(layer.shapes()[part.shape as usize].clone());
                }
            }
        }
        Ok(Layer::new(shapes, parts))
    }

    fn layers(&self) -> Vec<GdsLayer> {
        let layers = self.placed.iter().flat_map(|(pose, _)| &pose.layers);
        let distinct: std::collections::BTreeSet<_> =
            layers.filter_map(|(selector, _)| selector.single()).collect();
        distinct.into_iter().collect()
    }

    fn label_places(&self, layer: u16) -> Result<Vec<Point>, LayoutError> {
        let places = self.placed.iter().flat_map(|&(pose, by)| {
            pose.labels.iter().filter(|label| label.0 == layer).map(move |label| label.1 + by)
        });
        Ok(places.collect())
    }
}
