use std::collections::BTreeMap;

use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, Transform};

/// An index into [`super::Layout::cells`].
pub(crate) type CellId = usize;

#[derive(Debug, Default)]
pub(crate) struct Cell {
    pub name: String,
    pub labels: Vec<Label>,
    /// In the order of the file.
    pub instances: Vec<Instance>,
    pub is_top: bool,
    /// The name's bytes as in the file, which need not be UTF-8.
    pub(super) raw_name: Vec<u8>,
    pub(super) figures: BTreeMap<GdsLayer, Vec<Figure>>,
    /// The bounds of its own shapes on the layers that were not loaded.
    pub(super) unloaded: Option<Rect>,
    /// How many figures each layer has once the cell is flattened. Saturates, as does the next.
    pub(super) flat_figures: Vec<(GdsLayer, u64)>,
    pub(super) flat_labels: u64,
}

/// One of the layout's outlines, moved by `at`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Figure {
    pub outline: u32,
    pub at: Point,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub layer: GdsLayer,
    pub at: Point,
    pub text: String,
}

/// A cell placed once, or as an array.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub cell: CellId,
    /// For an array, of its first member.
    pub transform: Transform,
    pub(super) array: Option<Box<Array>>,
    /// Whether the magnification, and the angle, ignore those of the cells above.
    pub(super) absolute: [bool; 2],
}

impl Instance {
    /// Columns and rows.
    pub fn counts(&self) -> [u32; 2] {
        self.array.as_ref().map_or([1, 1], |array| array.counts)
    }

    pub fn members(&self) -> u64 {
        self.counts().map(u64::from).iter().product()
    }

    /// The bounds of all members, given those of the cell.
    pub(super) fn cover(&self, bounds: Rect) -> Rect {
        let member = |at| self.member(at).apply_to_rect(bounds);
        match self.counts().map(|count| count - 1) {
            [0, 0] => member([0, 0]),
            [x, y] => {
                [[x, 0], [0, y], [x, y]].map(member).into_iter().fold(member([0, 0]), Rect::hull)
            }
        }
    }

    pub fn member(&self, [column, row]: [u32; 2]) -> Transform {
        let Some(array) = &self.array else { return self.transform };
        let [a, b] = array.steps;
        let shift = [0, 1].map(|axis| {
            self.transform.shift[axis]
                + (f64::from(column) * a[axis]).round()
                + (f64::from(row) * b[axis]).round()
        });
        Transform { shift, ..self.transform }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Array {
    counts: [u32; 2],
    /// From one column to the next, and one row to the next.
    pub steps: [[f64; 2]; 2],
}

impl Array {
    /// `spans` reach from the first member to one past the last column, and the last row.
    pub fn new(counts: [u16; 2], spans: [Point; 2]) -> Self {
        let steps =
            [0, 1].map(|i| [spans[i].x, spans[i].y].map(|span| span as f64 / f64::from(counts[i])));
        // Members on top of each other add nothing.
        Self {
            counts: [0, 1].map(|i| if spans[i] == Point::ORIGIN { 1 } else { counts[i].into() }),
            steps,
        }
    }
}
