//! Where each cell's contents lie.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::cell::{Cell, CellId, Figure};
use super::outline::Outline;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Found, LazyIndex, Rect};

type Bounded = (GdsLayer, Figure, Rect);

#[derive(Debug, Default)]
pub(super) struct Extent {
    /// Of the shapes on every layer.
    pub drawn: Option<Rect>,
    /// Of the loaded shapes and labels.
    pub loaded: Option<Rect>,
    /// Of the instances that hold anything, and then of the labels.
    pub places: Vec<Rect>,
    pub instances: Vec<u32>,
    index: LazyIndex,
    /// The cell's own figures with their bounds, and an index of those.
    pub figures: OnceLock<(Vec<Bounded>, LazyIndex)>,
}

impl Extent {
    pub fn touching(&self, window: Rect) -> Found {
        self.index.touching(self.places.len(), |place| self.places[place], window)
    }
}

pub(super) fn measure(cells: &[Cell], bottom_up: &[CellId], outlines: &[Outline]) -> Vec<Extent> {
    let mut extents: Vec<Extent> = cells.iter().map(|_| Extent::default()).collect();
    for &id in bottom_up {
        let cell = &cells[id];
        let placed = || cell.instances.par_iter().with_min_len(4096);
        let (instances, mut places): (Vec<u32>, Vec<Rect>) = placed()
            .enumerate()
            .filter_map(|(index, it)| Some((index as u32, it.cover(extents[it.cell].loaded?))))
            .unzip();
        places.extend(cell.labels.iter().map(|label| Rect::spanning(label.at, label.at)));
        let own = cell.all_figures().filter_map(|(_, it)| it.bounds(outlines)).reduce(Rect::hull);
        let below = placed().filter_map(|it| Some(it.cover(extents[it.cell].drawn?)));
        let drawn = [below.reduce_with(Rect::hull), own, cell.unloaded];
        let drawn = drawn.into_iter().flatten().reduce(Rect::hull);
        let loaded = places.iter().copied().chain(own).reduce(Rect::hull);
        extents[id] = Extent { drawn, loaded, places, instances, ..Extent::default() };
    }
    extents
}
