//! What lies at a place in the hierarchy, found without flattening it.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::cell::{CellId, Instance, Label};
use super::layout::Layout;
use crate::geometry::{Found, Rect, Transform};

/// Keeps a query's cost bounded where it covers a whole array.
const MOST_OCCURRENCES: usize = 1000;

/// One placement of a cell, at any depth below the cell searched.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence<'a> {
    pub cell: CellId,
    /// From the cell's coordinates to those of the cell searched.
    pub transform: Transform,
    /// Where in the result its parent is; `None` for the cell searched, which comes first.
    pub parent: Option<usize>,
    /// How many placements lie between it and the cell searched, itself included.
    pub depth: usize,
    /// Its own labels that may lie in the window, in its own coordinates.
    pub labels: SmallVec<[&'a Label; 2]>,
}

impl Layout {
    /// The cell and the placements below it whose bounds touch the window, shallowest first.
    /// At most about a thousand are given.
    pub fn occurrences_in(&self, cell: CellId, window: Rect) -> Vec<Occurrence<'_>> {
        self.occurrences_below(cell, self.extents()[cell].touching(window), window)
    }

    /// `first` stands for the cell's own places that touch the window.
    pub(super) fn occurrences_below(
        &self,
        cell: CellId,
        first: Found,
        window: Rect,
    ) -> Vec<Occurrence<'_>> {
        let mut first = Some(first);
        let (mut found, labels) = (Vec::with_capacity(8), SmallVec::new());
        found.push(Occurrence {
            cell,
            transform: Transform::IDENTITY,
            parent: None,
            depth: 0,
            labels,
        });
        let mut next = 0;
        while let Some(&Occurrence { cell, transform, depth, .. }) = found.get(next) {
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
                let below = |member: Transform| Occurrence {
                    cell: instance.cell,
                    transform: transform.after(&member),
                    parent: Some(next),
                    depth: depth + 1,
                    labels: SmallVec::new(),
                };
                match MOST_OCCURRENCES.saturating_sub(found.len()) {
                    1.. if instance.array.is_none() => found.push(below(instance.transform)),
                    room => found.extend(self.members_in(instance, local).take(room).map(below)),
                }
            }
            next += 1;
        }
        found
    }

    /// The columns and rows of the members that may touch the window.
    pub(super) fn ranges_in(&self, instance: &Instance, window: Rect) -> [RangeInclusive<u32>; 2] {
        let bounds = self.extents()[instance.cell].loaded.unwrap_or_default();
        let first = instance.transform.apply_to_rect(bounds);
        let shifts = Rect::new(
            window.left - first.right,
            window.bottom - first.top,
            window.right - first.left,
            window.top - first.bottom,
        );
        member_ranges(instance, shifts.grown(2))
    }

    fn members_in(&self, instance: &Instance, window: Rect) -> impl Iterator<Item = Transform> {
        let bounds = self.extents()[instance.cell].loaded.unwrap_or_default();
        let [columns, rows] = self.ranges_in(instance, window);
        let members = rows
            .flat_map(move |row| columns.clone().map(move |column| instance.member([column, row])));
        members
            .take(64 * MOST_OCCURRENCES)
            .filter(move |member| member.apply_to_rect(bounds).touches(window))
    }
}

/// The columns and rows whose shift from the first member may lie in `shifts`.
fn member_ranges(instance: &Instance, shifts: Rect) -> [RangeInclusive<u32>; 2] {
    let counts = instance.counts();
    let Some(array) = &instance.array else { return [0..=0, 0..=0] };
    let [mut a, mut b] = array.steps();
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
