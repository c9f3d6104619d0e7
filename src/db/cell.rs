//! A cell and its elements. Each element has an `order`, its place in the file.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::attributes::{Attributes, Opaque};
use super::error::Malformed;
use super::outline::Outline;
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Point, Rect, Transform};

/// An index into a layout's cells.
pub(crate) type CellId = usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub name: String,
    /// As read, they are sorted by place.
    pub labels: Vec<Label>,
    /// In the order of the file.
    pub instances: Vec<Instance>,
    pub is_top: bool,
    /// The name in the file, if that is not UTF-8.
    pub(super) raw_name: Option<Box<[u8]>>,
    pub(super) attributes: Attributes,
    /// These name nothing, and are only written back.
    pub(super) blank_labels: Vec<Label>,
    pub(super) figures: BTreeMap<GdsLayer, Vec<Figure>>,
    pub(super) opaque: Vec<Opaque>,
    /// The first unreadable element, in the cell or below it, by layer and by whether it is a label.
    /// It is an error only to those who ask for that layer.
    pub(super) oddities: BTreeMap<(GdsLayer, bool), Arc<Malformed>>,
    /// The bounds of its own shapes on the layers that were not loaded.
    pub(super) unloaded: Option<Rect>,
    /// How many figures each layer has once the cell is flattened. Saturates, as does the next.
    pub(super) flat_figures: Vec<(GdsLayer, u64)>,
    pub(super) flat_labels: u64,
}

impl Cell {
    /// The loaded layers on which the cell, or any below it, has something.
    pub fn layers(&self) -> impl Iterator<Item = GdsLayer> {
        self.flat_figures.iter().map(|entry| entry.0)
    }

    /// How many figures the flattened cell has on those layers.
    pub fn count_on(&self, selector: LayerSelector) -> u64 {
        self.count_on_any(&[selector])
    }

    pub fn count_on_any(&self, selectors: &[LayerSelector]) -> u64 {
        let counts = self.flat_figures.iter();
        let counts = counts.filter(|entry| selectors.iter().any(|it| it.matches(entry.0)));
        counts.fold(0, |sum, entry| sum.saturating_add(entry.1))
    }

    /// Whether the cell itself, and not only one below it, has a shape there.
    pub fn draws_on(&self, selector: LayerSelector) -> bool {
        self.figures_on(selector).next().is_some()
    }

    pub(super) fn figures_on(&self, selector: LayerSelector) -> impl Iterator<Item = &Figure> {
        let layers = self.figures.iter().filter(move |entry| selector.matches(*entry.0));
        layers.flat_map(|entry| entry.1)
    }

    pub(super) fn all_figures(&self) -> impl Iterator<Item = (GdsLayer, &Figure)> {
        self.figures.iter().flat_map(|(&layer, own)| own.iter().map(move |figure| (layer, figure)))
    }

    pub(super) fn name_bytes(&self) -> &[u8] {
        self.raw_name.as_deref().unwrap_or(self.name.as_bytes())
    }

    /// Takes the elements of a piece that follows its own.
    pub(super) fn append(&mut self, piece: Self) {
        fn append<T>(list: &mut Vec<T>, more: Vec<T>) {
            if list.is_empty() { *list = more } else { list.extend(more) }
        }
        for (layer, figures) in piece.figures {
            append(self.figures.entry(layer).or_default(), figures);
        }
        self.cover_unloaded(piece.unloaded);
        append(&mut self.labels, piece.labels);
        append(&mut self.blank_labels, piece.blank_labels);
        append(&mut self.instances, piece.instances);
    }

    pub(super) fn cover_unloaded(&mut self, bounds: Option<Rect>) {
        if let Some(bounds) = bounds {
            self.unloaded = Some(self.unloaded.map_or(bounds, |known| known.hull(bounds)));
        }
    }
}

/// One of the layout's outlines, moved by `at`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Figure {
    pub outline: u32,
    pub order: u32,
    pub at: Point,
}

impl Figure {
    /// In its cell.
    pub fn bounds(&self, outlines: &[Outline]) -> Option<Rect> {
        Some(outlines[self.outline as usize].bounds?.moved(self.at))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub layer: GdsLayer,
    pub at: Point,
    pub text: String,
    /// The text in the file, if that is not UTF-8.
    pub raw_text: Option<Box<[u8]>>,
    pub order: u32,
    pub attributes: Attributes,
}

impl Label {
    pub fn new(layer: GdsLayer, at: Point, text: String) -> Self {
        Self { layer, at, text, raw_text: None, order: 0, attributes: Attributes::default() }
    }

    /// An order that does not depend on that of the file.
    pub fn by_place(&self, other: &Self) -> Ordering {
        let [own, other] = [self, other].map(|it| (it.at.transposed(), it.layer, &it.text));
        own.cmp(&other)
    }

    pub(super) fn text_bytes(&self) -> &[u8] {
        self.raw_text.as_deref().unwrap_or(self.text.as_bytes())
    }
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
    pub(super) order: u32,
    pub(super) attributes: Attributes,
}

impl Instance {
    pub(super) fn new(cell: CellId, transform: Transform) -> Self {
        let attributes = Attributes::default();
        Self { cell, transform, array: None, absolute: [false; 2], order: 0, attributes }
    }

    /// Columns and rows.
    pub fn counts(&self) -> [u32; 2] {
        // Members on top of each other add nothing, and KLayout too takes a count of none for one.
        let count = |array: &Array, axis: usize| match array.spans[axis] {
            Point::ORIGIN => 1,
            _ => array.counts[axis].max(1),
        };
        self.array.as_ref().map_or([1, 1], |array| [0, 1].map(|axis| count(array, axis)))
    }

    pub fn members(&self) -> u64 {
        self.counts().map(u64::from).iter().product()
    }

    pub fn member(&self, [column, row]: [u32; 2]) -> Transform {
        let Some(array) = &self.array else { return self.transform };
        let [a, b] = array.steps();
        let shift = [0, 1].map(|axis| {
            self.transform.shift[axis]
                + (f64::from(column) * a[axis]).round()
                + (f64::from(row) * b[axis]).round()
        });
        Transform { shift, ..self.transform }
    }

    /// Of every member, row by row.
    pub fn transforms(&self) -> impl Iterator<Item = Transform> {
        let [columns, rows] = self.counts();
        (0..rows).flat_map(move |row| (0..columns).map(move |column| self.member([column, row])))
    }

    /// The bounds of all members, given those of the cell.
    pub fn cover(&self, bounds: Rect) -> Rect {
        let member = |at| self.member(at).apply_to_rect(bounds);
        match self.counts().map(|count| count - 1) {
            [0, 0] => member([0, 0]),
            [x, y] => {
                [[x, 0], [0, y], [x, y]].map(member).into_iter().fold(member([0, 0]), Rect::hull)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Array {
    pub counts: [u32; 2],
    /// From the first member to one past the last column, and the last row.
    pub spans: [Point; 2],
}

impl Array {
    /// From one column to the next, and one row to the next.
    pub fn steps(&self) -> [[f64; 2]; 2] {
        let step = |span: Point, count: u32| [span.x, span.y].map(|n| n as f64 / f64::from(count));
        [0, 1].map(|axis| step(self.spans[axis], self.counts[axis].max(1)))
    }
}
