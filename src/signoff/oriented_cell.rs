//! A library cell in one orientation, and what some features of several such draw together.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::arrangement::Turn;
use crate::db::{CellId, Label, Layout, LayoutError};
use crate::deck::{Deck, Rule};
use crate::engine::{Artwork, Pass};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Part, Point, Rect, Region, Shape};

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

    pub fn turned(&self, outline: Rect, turn: Turn) -> Self {
        let turned = |layer| turn.layer(layer, outline);
        let features = turned(&self.features);
        Self {
            bounds: features.bounds(),
            features,
            layers: self.layers.clone(),
            frame: self.frame.iter().map(|(selector, layer)| (*selector, turned(layer))).collect(),
            labels: self
                .labels
                .iter()
                .map(|it| Label { at: turn.point(it.at, outline), ..it.clone() })
                .collect(),
        }
    }

    /// What lies in the window, moved `by`. A slanted shape stays whole, as a cut would round it.
    pub fn clipped(&self, window: Rect, by: Point) -> Clipping {
        let mut found = Vec::new();
        for part in self.features.parts_in(window) {
            let layer = self.layers[self.layers.partition_point(|it| it.1 <= part as u32)].0;
            let feature = self.features.get(part);
            let pieces = match feature.shape.is_rectilinear() {
                true => Region::of([feature]).and(&Region::from_rects([window])).into_shapes(),
                false => vec![feature.to_shape()],
            };
            found.extend(pieces.iter().map(|piece| (layer, Arc::new(piece.moved(by)))));
        }
        found.sort_by_key(|(layer, shape)| (*layer, shape.bounds()));
        found
    }
}

pub(super) type Clipping = Vec<(LayerSelector, Arc<Shape>)>;

impl Artwork for [&Clipping; 2] {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        let own = self.iter().copied().flatten().filter(|it| it.0 == selector);
        let shapes: Vec<_> = own.map(|it| it.1.clone()).collect();
        let parts = (0..shapes.len() as u32).map(|shape| Part { shape, at: Point::ORIGIN });
        Ok(Layer::new(shapes, parts.collect()))
    }

    fn layers(&self) -> Vec<GdsLayer> {
        let layers = self.iter().copied().flatten().filter_map(|it| it.0.single());
        BTreeSet::from_iter(layers).into_iter().collect()
    }

    fn labels(&self, _: u16) -> Result<Vec<Label>, LayoutError> {
        Ok(Vec::new())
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
        let distinct: BTreeSet<_> = layers.filter_map(|(selector, _)| selector.single()).collect();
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
