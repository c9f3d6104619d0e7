//! The elements in a strip, as the hierarchy holds them.

use crate::db::cell::{CellId, Figure};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Strip, Transform};

/// A small cell, placed once or at whole steps.
pub(super) struct Run {
    pub cell: CellId,
    pub first: Transform,
    pub counts: [u32; 2],
    pub steps: [Point; 2],
}

impl Run {
    pub fn members(&self) -> impl Iterator<Item = Transform> {
        let member = move |column: u32, row: u32| {
            let by = self.steps[0] * column.into() + self.steps[1] * row.into();
            let [x, y] = self.first.shift;
            Transform { shift: [x + by.x as f64, y + by.y as f64], ..self.first }
        };
        (0..self.counts[1])
            .flat_map(move |row| (0..self.counts[0]).map(move |column| member(column, row)))
    }
}

/// It may hold more than meets the strip.
pub(crate) struct Slice {
    pub(super) strip: Strip,
    pub(super) runs: Vec<Run>,
    /// Whether the cell of a run holds a placement that is not exact.
    pub(super) has_rounded_cells: bool,
    /// Of each large cell, under its placement.
    pub(super) figures: Vec<(Transform, Vec<(GdsLayer, Figure)>)>,
}

impl Slice {
    /// Its elements, seen from the start of the strip. Slices whose lists are equal, in any order,
    /// hold the same shapes. `None` if a placement is rounded, and so may depend on where it lies.
    pub fn signature(&self) -> Option<Vec<[i64; 6]>> {
        let origin = self.strip.direction.step(self.strip.low);
        let mut elements = vec![[-1, self.strip.high - self.strip.low, 0, 0, 0, 0]];
        let mut add = |what: usize, (turns, mirrored): (u8, bool), at: Point, more: [i64; 3]| {
            let what = (what as i64) << 3 | i64::from(turns) << 1 | i64::from(mirrored);
            let Point { x, y } = at - origin;
            elements.push([what, x, y, more[0], more[1], more[2]]);
        };
        for Run { cell, first, counts, steps } in &self.runs {
            let (turn, at) = first.exact()?;
            let counts = i64::from(counts[0]) << 32 | i64::from(counts[1]);
            let [a, b] = steps.map(|step| step.x << 33 ^ step.y & ((1 << 33) - 1));
            add(2 * cell, (turn.quarter_turns, turn.mirrored), at, [counts, a, b]);
        }
        for (transform, figures) in &self.figures {
            let (turn, shift) = transform.exact()?;
            for (layer, figure) in figures {
                let (what, at) = (2 * figure.outline as usize + 1, turn.apply(figure.at) + shift);
                let layer = [layer.layer.into(), layer.datatype.into(), 0];
                add(what, (turn.quarter_turns, turn.mirrored), at, layer);
            }
        }
        (!self.has_rounded_cells).then_some(elements)
    }
}
