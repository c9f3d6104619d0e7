//! The other layers that bear on where a section is cut: `anchors`, `avoid` and `within`.

use std::sync::Arc;

use super::boxes;
use crate::deck::{Colouring, LayerId};
use crate::engine::{Context, PassError};
use crate::geometry::{Groups, Layer, Part, Placed, Rect, Region};

/// A layer, and by section its parts that touch the section.
struct Marker {
    layer: Arc<Layer>,
    on: Groups,
}

impl Marker {
    fn on(&self, section: usize) -> impl Iterator<Item = Placed<'_>> {
        self.on[section].iter().map(|&part| self.layer.get(part as usize))
    }
}

#[derive(Default)]
pub(super) struct Markers {
    /// None, or both.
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
        let anchors = colouring.anchors.iter().flat_map(|anchors| anchors.value).collect();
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

    /// The anchor shapes that overlap the section, each with the colour that it gives.
    pub fn anchors_on(&self, section: usize) -> impl Iterator<Item = (bool, Placed<'_>)> {
        let layers = self.anchors.iter().zip([false, true]);
        layers
            .flat_map(move |(marker, colour)| marker.on(section).map(move |shape| (colour, shape)))
    }

    pub fn avoided_on(&self, section: usize) -> impl Iterator<Item = Placed<'_>> {
        self.avoided.iter().flat_map(move |marker| marker.on(section))
    }

    pub fn within_on(&self, section: usize) -> impl Iterator<Item = Placed<'_>> {
        self.within.iter().flat_map(move |marker| marker.on(section))
    }

    /// For each of the layers, its parts that bear on the section.
    pub fn parts_on(
        &self,
        section: usize,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = Part>> {
        self.anchors.iter().chain(&self.avoided).chain(&self.within).map(move |marker| {
            marker.on[section].iter().map(|&part| marker.layer.parts()[part as usize])
        })
    }

    pub fn is_confined(&self) -> bool {
        self.is_confined
    }

    /// Adds the zones of `avoid` and `within` in a rectilinear part of the section.
    pub fn add_zones(&self, section: usize, part: Placed, zones: &mut Vec<Rect>) {
        self.avoided_on(section).for_each(|shape| add_covered(part, shape, zones));
        // A line across each wire where its price changes, so that both sides get a candidate.
        for shape in self.within_on(section) {
            shape.each_edge_in(part.bounds(), |_, edge| {
                let line = edge.bounds();
                part.each_rect_in(line, |tile| {
                    let is_across = (line.width() == 0) == (tile.width() > tile.height());
                    zones.extend(tile.intersection(line).filter(|_| is_across && line.area() == 0));
                });
            });
        }
        if self.is_confined {
            part.each_rect_in(part.bounds(), |tile| {
                let mut offered = Vec::new();
                for shape in self.within_on(section) {
                    shape.each_rect_in(tile, |rect| offered.push(rect));
                }
                zones.extend(boxes::less(&[tile], &offered));
            });
        }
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
