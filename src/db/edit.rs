//! Changes a copy of a layout. Cells keep their ids, and what is not touched stays as it is.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::attributes::{Attributes, Property};
use super::cell::{Cell, CellId, Figure, Instance, Label};
use super::error::LayoutError;
use super::hierarchy;
use super::layout::Layout;
use super::outline::{Drawn, Form, Outline};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Placed, Point, Shape, Transform};

pub(crate) struct Editor {
    layout: Layout,
    changed: BTreeSet<CellId>,
}

impl Layout {
    pub fn edited(&self, edit: impl FnOnce(&mut Editor)) -> Result<Self, LayoutError> {
        let layout = Self {
            cells: self.cells.clone(),
            outlines: self.outlines.clone(),
            attributes: self.attributes.clone(),
            format: self.format,
            limits: self.limits,
            is_whole: self.is_whole,
            ..Self::new(self.unit)
        };
        let mut editor = Editor { layout, changed: BTreeSet::new() };
        edit(&mut editor);
        let Editor { mut layout, changed } = editor;
        layout.bottom_up = hierarchy::link(&mut layout.cells)?;
        // Told that a cell comes from a library, KLayout would fetch it and all below it afresh.
        let (is_stale, mut stale) = (layout.with_ancestors(changed), BTreeSet::new());
        for (cell, _) in layout.cells.iter_mut().zip(is_stale).filter(|it| it.1) {
            cell.attributes = cell.attributes.without_context();
            stale.insert(cell.name_bytes());
        }
        layout.opaque = self.opaque.clone();
        layout.opaque.retain(|it| it.about.as_deref().is_none_or(|name| !stale.contains(name)));
        Ok(layout)
    }
}

impl Editor {
    fn cell(&mut self, cell: CellId) -> &mut Cell {
        self.changed.insert(cell);
        &mut self.layout.cells[cell]
    }

    /// An empty cell, named as one of another layout is.
    pub fn add_cell(&mut self, namesake: &Cell) -> CellId {
        let (name, raw_name) = (namesake.name.clone(), namesake.raw_name.clone());
        self.layout.cells.push(Cell { name, raw_name, ..Cell::default() });
        self.layout.cells.len() - 1
    }

    pub fn copy_cell(&mut self, cell: CellId, name: String) -> CellId {
        let properties = self.layout.cells[cell].attributes.without_context().properties().to_vec();
        self.layout.cells.push(Cell {
            name,
            raw_name: None,
            attributes: Attributes::new(properties, Vec::new()),
            ..self.layout.cells[cell].clone()
        });
        self.layout.cells.len() - 1
    }

    /// A new cell that places this one where it is.
    pub fn wrap_cell(&mut self, cell: CellId, name: String) -> CellId {
        let instance = Instance::new(cell, Transform::IDENTITY);
        self.layout.cells.push(Cell { name, instances: vec![instance], ..Cell::default() });
        self.layout.cells.len() - 1
    }

    /// A new cell with these instances. Only the cells below it are kept, and their ids change.
    pub fn add_top_cell(&mut self, name: String, placed: Vec<(CellId, Transform)>) -> CellId {
        let instance = |(cell, transform)| {
            let attributes = Attributes::default();
            Instance { cell, transform, array: None, absolute: [false; 2], order: 0, attributes }
        };
        let (cells, instances) =
            (&mut self.layout.cells, placed.into_iter().map(instance).collect());
        cells.push(Cell { name, instances, ..Cell::default() });
        let (mut kept, mut waiting) = (BTreeSet::new(), vec![cells.len() - 1]);
        while let Some(cell) = waiting.pop() {
            if kept.insert(cell) {
                waiting.extend(cells[cell].instances.iter().map(|it| it.cell));
            }
        }
        let kept = Vec::from_iter(kept);
        let renumbered = |cell: &CellId| kept.binary_search(cell).ok();
        *cells = kept.iter().map(|&cell| std::mem::take(&mut cells[cell])).collect();
        for instance in cells.iter_mut().flat_map(|cell| &mut cell.instances) {
            instance.cell = renumbered(&instance.cell).expect("all below the top is kept");
        }
        self.changed = self.changed.iter().filter_map(renumbered).collect();
        kept.len() - 1
    }

    pub fn label(&mut self, cell: CellId, label: Label) {
        self.cell(cell).labels.push(label);
    }

    /// `cells` is given each instance's cell and number of members, and gives a cell for each member
    /// or one for all. An array whose members then differ is taken apart.
    pub fn replace_placed(
        &mut self,
        parent: CellId,
        mut cells: impl FnMut(CellId, usize) -> Vec<CellId>,
    ) {
        let mut instances = Vec::new();
        for instance in std::mem::take(&mut self.cell(parent).instances) {
            let cells = cells(instance.cell, instance.members() as usize);
            if cells.iter().all(|&cell| cell == cells[0]) {
                instances.push(Instance { cell: cells[0], ..instance });
            } else {
                let member = |(cell, transform)| Instance {
                    cell,
                    transform,
                    array: None,
                    ..instance.clone()
                };
                instances.extend(cells.into_iter().zip(instance.transforms()).map(member));
            }
        }
        self.cell(parent).instances = instances;
    }

    /// Adds the shapes after all that the cell has, each with these properties.
    pub fn draw(&mut self, cell: CellId, on: GdsLayer, shapes: &Layer, properties: &[Property]) {
        let attributes = Attributes::new(properties.to_vec(), Vec::new());
        let drawn = Drawn { form: Form::Polygon, points: Vec::new(), attributes };
        let outline = |shape: &Arc<Shape>| Outline::new(drawn.clone(), [shape.clone()].into());
        let first = self.layout.outlines.len() as u32;
        self.layout.outlines.extend(shapes.shapes().iter().map(outline));
        let figures = shapes.parts().iter();
        let figures =
            figures.map(|it| Figure { outline: first + it.shape, order: u32::MAX, at: it.at });
        if !shapes.is_empty() {
            self.cell(cell).figures.entry(on).or_default().extend(figures);
        }
    }

    /// Removes the elements for whose shapes and properties `goes` holds.
    pub fn erase(
        &mut self,
        cell: CellId,
        on: GdsLayer,
        mut goes: impl FnMut(Vec<Placed>, &[Property]) -> bool,
    ) {
        let mut figures = self.cell(cell).figures.remove(&on).unwrap_or_default();
        figures.retain(|figure| {
            let outline = &self.layout.outlines[figure.outline as usize];
            !goes(outline.at(figure.at).collect(), outline.drawn.attributes.properties())
        });
        self.cell(cell).figures.extend((!figures.is_empty()).then_some((on, figures)));
    }

    /// Gives each of the cell's labels, in order, a new place.
    pub fn move_labels(&mut self, cell: CellId, places: impl Iterator<Item = Point>) {
        self.cell(cell).labels.iter_mut().zip(places).for_each(|(label, at)| label.at = at);
    }

    /// By instance: how far it moves, and how much its columns and rows spread in all.
    pub fn move_instances(&mut self, cell: CellId, moves: &[[Point; 3]]) {
        for (instance, &[by, columns, rows]) in self.cell(cell).instances.iter_mut().zip(moves) {
            let [x, y] = instance.transform.shift;
            instance.transform.shift = [x + by.x as f64, y + by.y as f64];
            if let Some(array) = &mut instance.array {
                array.spans = [array.spans[0] + columns, array.spans[1] + rows];
            }
        }
    }
}
