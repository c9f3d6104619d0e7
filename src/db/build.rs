//! Gathers the elements that a reader finds, in any format, into a layout.

use std::hash::Hash;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::{Cell, CellId, Figure, Instance, Label};
use super::error::LayoutError;
use super::layout::Layout;
use super::outline::{Drawn, Form, Outline};
use super::{hierarchy, name};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect};

pub(super) enum Element {
    Shape(GdsLayer, Drawn),
    /// The bounds of a shape that is not wanted.
    Unloaded(Option<Rect>),
    Label(Label),
    /// With the name of its cell, to which it does not refer yet.
    Instance(Vec<u8>, Instance),
}

/// An element that no longer needs the builder.
pub(super) enum Numbered {
    Figure(GdsLayer, Figure),
    Unloaded(Option<Rect>),
    Label(Label),
    Instance(Instance),
}

impl Numbered {
    /// Adds a copy, moved by so much.
    pub fn add_to(&self, cell: &mut Cell, order: u32, by: Point) {
        match self {
            &Self::Figure(layer, figure) => {
                let figure = Figure { order, at: figure.at + by, ..figure };
                cell.figures.entry(layer).or_default().push(figure);
            }
            Self::Unloaded(bounds) => cell.cover_unloaded(bounds.map(|it| it.moved(by))),
            Self::Label(label) => {
                let is_blank = label.text.trim_ascii().is_empty();
                let labels = if is_blank { &mut cell.blank_labels } else { &mut cell.labels };
                labels.push(Label { order, at: label.at + by, ..label.clone() });
            }
            Self::Instance(instance) => {
                let (mut instance, [x, y]) = (instance.clone(), instance.transform.shift);
                instance.transform.shift = [x + by.x as f64, y + by.y as f64];
                cell.instances.push(Instance { order, ..instance });
            }
        }
    }
}

/// Numbers outlines, and the names of placed cells, in the order that they are first seen.
#[derive(Default)]
pub(super) struct Builder {
    outlines: FxHashMap<Drawn, u32>,
    placed_names: FxHashMap<Vec<u8>, u32>,
}

impl Builder {
    /// Adds to a cell, or to a piece of one.
    pub fn add(&mut self, cell: &mut Cell, order: u32, element: Element) {
        self.numbered(element).add_to(cell, order, Point::ORIGIN);
    }

    pub fn numbered(&mut self, element: Element) -> Numbered {
        match element {
            Element::Shape(layer, drawn) => Numbered::Figure(layer, self.figure(0, drawn)),
            Element::Unloaded(bounds) => Numbered::Unloaded(bounds),
            Element::Label(label) => Numbered::Label(label),
            Element::Instance(name, instance) => {
                Numbered::Instance(Instance { cell: self.placed_cell(name), ..instance })
            }
        }
    }

    pub fn figure(&mut self, order: u32, mut drawn: Drawn) -> Figure {
        let at = drawn.points[0];
        drawn.points.iter_mut().for_each(|point| *point = *point - at);
        Figure { outline: number(&mut self.outlines, drawn), order, at }
    }

    /// What an instance holds in place of its cell until the layout is finished.
    pub fn placed_cell(&mut self, name: Vec<u8>) -> CellId {
        number(&mut self.placed_names, name) as CellId
    }

    /// `pieces` are runs of the cells' elements, in the order of the file.
    pub fn finish(
        self,
        mut layout: Layout,
        pieces: impl Iterator<Item = (CellId, Cell)>,
    ) -> Result<Layout, LayoutError> {
        let cells = &mut layout.cells;
        pieces.for_each(|(id, piece)| cells[id].append(piece));
        name::tell_apart(cells.iter_mut().map(|cell| (&mut cell.name, &cell.raw_name)));
        let labels = cells.iter_mut().flat_map(|cell| &mut cell.labels);
        name::tell_apart(labels.map(|label| (&mut label.text, &label.raw_text)));
        cells.iter_mut().for_each(|cell| cell.labels.sort_by(Label::by_place));
        resolve(cells, &listed(self.placed_names))?;
        layout.bottom_up = hierarchy::link(cells)?;
        let outline = |mut drawn: Drawn| {
            let shapes = drawn.shapes().into_iter().map(Arc::new).collect();
            if !layout.is_whole && !matches!(drawn.form, Form::Path(_)) {
                drawn.points = Vec::new();
            }
            Outline::new(drawn, shapes)
        };
        layout.outlines = listed(self.outlines).into_par_iter().map(outline).collect();
        Ok(layout)
    }
}

fn number<T: Hash + Eq>(numbers: &mut FxHashMap<T, u32>, thing: T) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(thing).or_insert(next)
}

fn listed<T>(numbers: FxHashMap<T, u32>) -> Vec<T> {
    let mut numbered: Vec<(T, u32)> = numbers.into_iter().collect();
    numbered.sort_unstable_by_key(|entry| entry.1);
    numbered.into_iter().map(|entry| entry.0).collect()
}

/// Instances arrive holding an index into `placed_names`.
fn resolve(cells: &mut [Cell], placed_names: &[Vec<u8>]) -> Result<(), LayoutError> {
    if cells.is_empty() {
        return Err(LayoutError::NoCells);
    }
    let mut by_name = FxHashMap::default();
    for (id, cell) in cells.iter().enumerate() {
        if by_name.insert(cell.name_bytes(), id).is_some() {
            return Err(LayoutError::DefinedTwice(cell.name.clone()));
        }
    }
    let placed: Vec<_> = placed_names.iter().map(|name| by_name.get(&name[..]).copied()).collect();
    for cell in cells {
        for instance in &mut cell.instances {
            instance.cell = placed[instance.cell].ok_or_else(|| LayoutError::MissingCell {
                parent: cell.name.clone(),
                child: name::decode(&placed_names[instance.cell]).0,
            })?;
        }
    }
    Ok(())
}
