//! A library cell in one orientation, and what some features of several such draw together.

use crate::db::{CellId, Label, Layout, LayoutError};
use crate::deck::{Deck, Rule};
use crate::engine::{Artwork, Pass};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Orientation, Part, Point, Rect};

/// What one rule reads of a cell. The lower left of the cell's outline is at the origin.
pub(super) struct OrientedCell {
    /// The features of one layer after another, in the same order in every orientation.
    pub features: Layer,
    /// Each layer, and where its features end.
    layers: Vec<(LayerSelector, u32)>,
    /// The outline, where a graph reads it only to stay inside it. It joins no features.
    frame: Vec<(LayerSelector, Layer)>,
    labels: Vec<Label>,
    pub bounds: Option<Rect>,
}

impl OrientedCell {
    /// As drawn, with the origin where the cell has it.
    pub fn read(
        deck: &Deck,
        layout: &Layout,
        cell: CellId,
        rule: &Rule,
    ) -> Result<Self, LayoutError> {
        let drawn = |ids: Vec<_>| deck.drawn_under(ids).into_iter().map(|(_, selector)| selector);
        let (mut selectors, mut labels): (Vec<_>, _) = (drawn(rule.layers()).collect(), Vec::new());
        for further in rule.also_reads(deck) {
            selectors.push(further);
            // Where a rule reads every datatype, it may ask for each one alone, and for the labels.
            if further.single().is_none() {
                let each = layout.cells[cell].layers().filter(|&layer| further.matches(layer));
                selectors.extend(each.map(LayerSelector::from));
                labels.extend(layout.flat_labels(cell, further.layer)?);
            }
        }
        selectors.sort_unstable();
        selectors.dedup();
        let is_frame = |selector| {
            rule.colouring().is_some_and(|graph| {
                drawn(deck.outline.iter().map(|it| it.layer).collect()).any(|it| it == selector)
                    && drawn(vec![graph.layer]).all(|it| it != selector)
            })
        };
        let (mut features, mut count) = (LayerBuilder::default(), 0);
        let (mut layers, mut frame) = (Vec::new(), Vec::new());
        for selector in selectors {
            let merged = layout.flatten(cell, selector)?.merged();
            if is_frame(selector) {
                frame.push((selector, merged));
            } else {
                features.add_layer(&merged);
                count += merged.len() as u32;
                layers.push((selector, count));
            }
        }
        let features = features.finish();
        Ok(Self { bounds: features.bounds(), features, layers, frame, labels })
    }

    pub fn turned(&self, outline: Rect, upside_down: bool, mirrored: bool) -> Self {
        let turn = Orientation {
            mirrored: upside_down != mirrored,
            quarter_turns: 2 * u8::from(mirrored),
        };
        let origin = turn.apply_to_rect(outline).low();
        let turned = |layer: &Layer| {
            let mut builder = LayerBuilder::default();
            let shapes = layer.shapes().iter().map(|it| builder.intern(turn.apply_to_shape(it)));
            let shapes: Vec<Part> = shapes.collect();
            for part in layer.parts() {
                builder.place(shapes[part.shape as usize], turn.apply(part.at) - origin);
            }
            builder.finish()
        };
        let features = turned(&self.features);
        Self {
            bounds: features.bounds(),
            features,
            layers: self.layers.clone(),
            frame: self.frame.iter().map(|(selector, layer)| (*selector, turned(layer))).collect(),
            labels: self
                .labels
                .iter()
                .map(|it| Label { at: turn.apply(it.at) - origin, ..it.clone() })
                .collect(),
        }
    }
}

/// Some features of a cell, ascending, and where the cell is put.
#[derive(Clone, Copy)]
pub(super) struct Placement<'p> {
    pub cell: &'p OrientedCell,
    pub features: &'p [u32],
    pub at: Point,
}

impl Artwork for &[Placement<'_>] {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        let (mut shapes, mut parts) = (Vec::new(), Vec::new());
        for &Placement { cell, features, at } in *self {
            let mut add = |layer: &Layer, part: Part| {
                parts.push(Part { shape: shapes.len() as u32, at: part.at + at });
                shapes.push(layer.shapes()[part.shape as usize].clone());
            };
            let mut left = features;
            for &(layer, end) in &cell.layers {
                let own;
                (own, left) = left.split_at(left.partition_point(|&feature| feature < end));
                for &feature in own.iter().filter(|_| layer == selector) {
                    add(&cell.features, cell.features.parts()[feature as usize]);
                }
            }
            for (_, layer) in cell.frame.iter().filter(|frame| frame.0 == selector) {
                layer.parts().iter().for_each(|&part| add(layer, part));
            }
        }
        Ok(Layer::new(shapes, parts))
    }

    fn layers(&self) -> Vec<GdsLayer> {
        let layers = self.iter().flat_map(|placement| &placement.cell.layers);
        let distinct: std::collections::BTreeSet<_> =
            layers.filter_map(|(selector, _)| selector.single()).collect();
        distinct.into_iter().collect()
    }

    fn labels(&self, layer: u16) -> Result<Vec<Label>, LayoutError> {
        let places = self.iter().flat_map(|&Placement { cell, at, .. }| {
            cell.labels
                .iter()
                .filter(|it| it.layer.layer == layer)
                .map(move |it| Label { at: it.at + at, ..it.clone() })
        });
        Ok(places.collect())
    }
}
