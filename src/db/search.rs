//! What lies at a place in the hierarchy, found without flattening it.

mod holder;

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::{Cell, CellId, Instance, Label, Layout};
use crate::gds_layer::LayerSelector;
use crate::geometry::{LazyIndex, Rect, Transform};

/// Keeps a query's cost bounded where it covers a whole array.
const MOST_OCCURRENCES: usize = 1000;

/// By cell: its bounds, and the places of its instances and labels.
pub(super) type Extents = Vec<Extent>;

#[derive(Debug, Default)]
pub(super) struct Extent {
    /// Of the shapes on every layer.
    drawn: Option<Rect>,
    /// Of the loaded shapes and labels.
    bounds: Option<Rect>,
    /// The instances that hold anything, and then the labels.
    places: Vec<Rect>,
    instances: Vec<u32>,
    index: LazyIndex,
    figures: OnceLock<holder::Figures>,
}

impl Cell {
    /// Whether the cell itself, and not only one below it, has a shape there.
    pub fn draws_on(&self, selector: LayerSelector) -> bool {
        self.figures.iter().any(|(&layer, own)| selector.matches(layer) && !own.is_empty())
    }
}

impl Extent {
    fn touching(&self, window: Rect) -> Vec<usize> {
        self.index.touching(self.places.len(), |place| self.places[place], window)
    }
}

/// One placement of a cell, at any depth below the cell searched.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence<'a> {
    pub cell: CellId,
    /// From the cell's coordinates to those of the cell searched.
    pub transform: Transform,
    /// Where in the result its parent is; `None` for the cell searched, which comes first.
    pub parent: Option<usize>,
    /// Its own labels that may lie in the window, in its own coordinates.
    pub labels: Vec<&'a Label>,
}

impl Layout {
    /// Of the shapes of the cell and of all below it, on every layer, loaded or not.
    /// Under placements at odd angles, it may be too large.
    #[allow(dead_code)]
    pub fn bounds(&self, cell: CellId) -> Option<Rect> {
        self.extents()[cell].drawn
    }

    /// The cell and the placements below it whose bounds touch the window, shallowest first.
    /// At most about a thousand are given.
    pub fn occurrences_in(&self, cell: CellId, window: Rect) -> Vec<Occurrence<'_>> {
        self.occurrences_below(cell, self.extents()[cell].touching(window), window)
    }

    /// `first` stands for the cell's own places that touch the window.
    fn occurrences_below(
        &self,
        cell: CellId,
        first: Vec<usize>,
        window: Rect,
    ) -> Vec<Occurrence<'_>> {
        let mut first = Some(first);
        let mut found = vec![Occurrence {
            cell,
            transform: Transform::IDENTITY,
            parent: None,
            labels: Vec::new(),
        }];
        let mut next = 0;
        while let Some(&Occurrence { cell, transform, .. }) = found.get(next) {
            let (extent, local) =
                (&self.extents()[cell], transform.inverse().apply_to_rect(window));
            for place in first.take().unwrap_or_else(|| extent.touching(local)) {
                let Some(&instance) = extent.instances.get(place) else {
                    found[next]
                        .labels
                        .push(&self.cells[cell].labels[place - extent.instances.len()]);
                    continue;
                };
                let instance = &self.cells[cell].instances[instance as usize];
                let members = self
                    .members_in(instance, local)
                    .take(MOST_OCCURRENCES.saturating_sub(found.len()));
                found.extend(members.map(|member| Occurrence {
                    cell: instance.cell,
                    transform: transform.after(&member),
                    parent: Some(next),
                    labels: Vec::new(),
                }));
            }
            next += 1;
        }
        found
    }

    fn members_in(&self, instance: &Instance, window: Rect) -> impl Iterator<Item = Transform> {
        let bounds = self.extents()[instance.cell].bounds.unwrap_or_default();
        let first = instance.transform.apply_to_rect(bounds);
        let shifts = Rect::new(
            window.left - first.right,
            window.bottom - first.top,
            window.right - first.left,
            window.top - first.bottom,
        );
        let [columns, rows] = member_ranges(instance, shifts.grown(2));
        let members = rows
            .flat_map(move |row| columns.clone().map(move |column| instance.member([column, row])));
        members
            .take(64 * MOST_OCCURRENCES)
            .filter(move |member| member.apply_to_rect(bounds).touches(window))
    }

    /// Built without waiting on other threads' work, since a report's threads call this inside their own.
    fn extents(&self) -> &Extents {
        if let Some(extents) = self.search.get() {
            return extents;
        }
        let mut extents: Extents = self.cells.iter().map(|_| Extent::default()).collect();
        for &id in &self.bottom_up {
            let cell = &self.cells[id];
            let place = |(index, instance): (usize, &Instance)| {
                Some((index as u32, instance.cover(extents[instance.cell].bounds?)))
            };
            let (instances, mut places): (Vec<u32>, Vec<Rect>) =
                cell.instances.par_iter().with_min_len(4096).enumerate().filter_map(place).unzip();
            places.extend(cell.labels.iter().map(|label| Rect::spanning(label.at, label.at)));
            let shapes = cell.figures.values().flatten().flat_map(|figure| {
                self.outlines[figure.outline as usize]
                    .iter()
                    .map(|shape| shape.at(figure.at).bounds())
            });
            let own = shapes.reduce(Rect::hull);
            let bounds = places.iter().copied().chain(own).reduce(Rect::hull);
            let placed = cell.instances.iter();
            let placed = placed.filter_map(|it| Some(it.cover(extents[it.cell].drawn?)));
            let drawn = placed.chain(own).chain(cell.unloaded).reduce(Rect::hull);
            extents[id] = Extent { drawn, bounds, places, instances, ..Extent::default() };
        }
        self.search.get_or_init(|| extents)
    }
}

/// The columns and rows whose shift from the first member may lie in `shifts`.
fn member_ranges(instance: &Instance, shifts: Rect) -> [RangeInclusive<u32>; 2] {
    let counts = instance.counts();
    let Some(array) = &instance.array else { return [0..=0, 0..=0] };
    let [mut a, mut b] = array.steps;
    match counts {
        [1, _] => a = [b[1], -b[0]],
        [_, 1] => b = [a[1], -a[0]],
        _ => {}
    }
    let determinant = a[0] * b[1] - a[1] * b[0];
    [(0, [b[1], -b[0]]), (1, [-a[1], a[0]])].map(|(axis, [x, y])| {
        let along = shifts
            .corners()
            .map(|corner| (corner.x as f64 * x + corner.y as f64 * y) / determinant);
        let (low, high) = (
            along.into_iter().fold(f64::INFINITY, f64::min),
            along.into_iter().fold(0.0, f64::max),
        );
        if determinant == 0.0 {
            0..=counts[axis] - 1
        } else {
            low as u32..=(high as u32).min(counts[axis] - 1)
        }
    })
}
