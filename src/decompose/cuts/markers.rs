//! The other layers that bear on where a feature is cut: `anchors`, `avoid` and `within`.

use std::sync::Arc;

use super::boxes;
use crate::deck::{Colouring, LayerId};
use crate::engine::{Context, PassError};
use crate::geometry::{Groups, Layer, Part, Placed, Rect, Region};

/// A layer, and by feature its parts that touch the feature.
struct Marker {
    layer: Arc<Layer>,
    on: Groups,
}

impl Marker {
    fn on(&self, feature: usize) -> impl Iterator<Item = Placed<'_>> {
        self.on[feature].iter().map(|&part| self.layer.get(part as usize))
    }
}

#[derive(Default)]
pub(super) struct Markers {
    /// By colour.
    anchors: Vec<Marker>,
    avoided: Vec<Marker>,
    within: Vec<Marker>,
    /// Whether cuts are offered only on the `within` layers.
    is_confined: bool,
}

impl Markers {
    pub fn new(
        context: &Context,
        colouring: &Colouring,
        keyword: &str,
        drawn: &Layer,
    ) -> Result<Self, PassError> {
        let mark = |mut ids: Vec<LayerId>, related: fn(Placed, Placed) -> bool, distinct: bool| {
            ids.dedup_by(|a, b| distinct && a == b);
            let marker = |id| {
                let layer = context.merged(id)?;
                Ok(Marker { on: drawn.neighbours_in(&layer, 0, related), layer })
            };
            ids.into_iter().map(marker).collect::<Result<Vec<_>, PassError>>()
        };
        let fixes = || colouring.fixes.iter().filter(|fix| fix.kind.keyword() == keyword);
        let anchors = colouring.anchor_layers().to_vec();
        Ok(Self {
            anchors: mark(anchors, |a, b| a.overlaps(b), false)?,
            avoided: mark(
                fixes().filter_map(|fix| fix.avoid).collect(),
                |a, b| a.overlaps(b),
                true,
            )?,
            within: mark(
                fixes().filter_map(|fix| fix.within).collect(),
                |a, b| a.touches(b),
                true,
            )?,
            is_confined: fixes().all(|fix| fix.within.is_some()),
        })
    }

    /// The anchor shapes that overlap the feature, each with its mask.
    pub fn anchors_on(&self, feature: usize) -> impl Iterator<Item = (usize, Placed<'_>)> {
        let layers = self.anchors.iter().enumerate();
        layers.flat_map(move |(mask, marker)| marker.on(feature).map(move |shape| (mask, shape)))
    }

    pub fn avoided_on(&self, feature: usize) -> impl Iterator<Item = Placed<'_>> {
        self.avoided.iter().flat_map(move |marker| marker.on(feature))
    }

    pub fn within_on(&self, feature: usize) -> impl Iterator<Item = Placed<'_>> {
        self.within.iter().flat_map(move |marker| marker.on(feature))
    }

    /// For each of the layers, its parts that bear on the feature.
    pub fn parts_on(
        &self,
        feature: usize,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = Part>> {
        self.anchors.iter().chain(&self.avoided).chain(&self.within).map(move |marker| {
            marker.on[feature].iter().map(|&part| marker.layer.parts()[part as usize])
        })
    }

    pub fn is_confined(&self) -> bool {
        self.is_confined
    }

    /// The zones of `avoid` and `within` in a rectilinear part of the feature.
    pub fn zones(&self, feature: usize, part: Placed) -> Vec<Rect> {
        let mut zones = Vec::new();
        self.avoided_on(feature).for_each(|shape| add_covered(part, shape, &mut zones));
        // A line where the price changes, so that both sides get a candidate.
        for shape in self.within_on(feature) {
            shape.each_edge_in(part.bounds(), |_, edge| {
                let line = edge.bounds();
                part.each_rect_in(line, |tile| {
                    zones.extend((line.area() == 0).then(|| tile.between(line)))
                });
            });
        }
        if self.is_confined {
            part.each_rect_in(part.bounds(), |tile| {
                let mut offered = Vec::new();
                for shape in self.within_on(feature) {
                    shape.each_rect_in(tile, |rect| offered.push(rect));
                }
                zones.extend(boxes::less(&[tile], &offered));
            });
        }
        zones
    }
}

/// Adds boxes that hold all that the shape covers of a rectilinear part.
pub(super) fn add_covered(part: Placed, shape: Placed, zones: &mut Vec<Rect>) {
    part.each_rect_in(shape.bounds(), |tile| {
        if shape.shape.is_rectilinear() {
            shape.each_rect_in(tile, |rect| {
                zones.extend(tile.overlaps(rect).then(|| tile.between(rect)))
            });
        } else {
            // The clip's corners are rounded, perhaps inwards.
            let covered = Region::clipped([shape], tile);
            zones.extend(covered.placed().map(|covered| covered.bounds().grown(1).between(tile)));
        }
    });
}
