//! A cell with everything below it, as flat layers.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cell::{Cell, CellId, Figure, Label};
use super::error::LayoutError;
use super::layout::Layout;
use super::limits::PLANE;
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{
    Layer, LayerBuilder, Orientation, Part, Placed, Point, Shape, Strip, Transform,
};
use crate::memo::Memo;

impl Layout {
    /// Fails if flattening the cell would pass the limit. Costs next to nothing.
    pub fn admit(&self, cell: CellId) -> Result<(), LayoutError> {
        let cell = &self.cells[cell];
        let total = cell
            .flat_figures
            .iter()
            .fold(cell.flat_labels, |sum, entry| sum.saturating_add(entry.1));
        if total > self.limits.shapes {
            return Err(LayoutError::TooManyShapes {
                cell: cell.name.clone(),
                limit: self.limits.shapes,
            });
        }
        Ok(())
    }

    /// Fails too if any of the elements asked for, by layer and by being labels, is unreadable.
    fn admit_for(
        &self,
        cell: CellId,
        asked: impl Fn(GdsLayer, bool) -> bool,
    ) -> Result<(), LayoutError> {
        match self.cells[cell].oddities.iter().find(|(key, _)| asked(key.0, key.1)) {
            Some((_, why)) => Err(LayoutError::Malformed((**why).clone())),
            None => self.admit(cell),
        }
    }

    /// Sorted, since converting a file reorders its elements, and must not change a report.
    pub fn flatten(&self, cell: CellId, selector: LayerSelector) -> Result<Layer, LayoutError> {
        let turned = Turned::default();
        let mut flat = Flattener::new(self, cell, selector, &turned)?;
        flat.builder.reserve(self.cells[cell].count_on(selector) as usize);
        flat.add_cell(cell, &Transform::IDENTITY);
        flat.finish(None)
    }

    /// The labels of the cell and of all below it, on any datatype of the layer.
    pub fn flat_labels(&self, cell: CellId, layer: u16) -> Result<Vec<Label>, LayoutError> {
        self.admit_for(cell, |gds, is_label| is_label && gds.layer == layer)?;
        let mut labels = Vec::new();
        self.walk(
            (cell, &Transform::IDENTITY),
            |below| below.flat_labels > 0,
            |id, transform| {
                let own = self.cells[id].labels.iter().filter(|label| label.layer.layer == layer);
                labels.extend(
                    own.map(|label| Label { at: transform.apply(label.at), ..label.clone() }),
                );
            },
        );
        labels.sort_by(Label::by_place);
        Ok(labels)
    }

    /// Visits the cell and each placement below it of a cell that is `relevant`, depth first.
    fn walk(
        &self,
        (top, placement): (CellId, &Transform),
        relevant: impl Fn(&Cell) -> bool,
        mut visit: impl FnMut(CellId, &Transform),
    ) {
        visit(top, placement);
        if self.cells[top].instances.is_empty() {
            return;
        }
        // Each level holds its placement, the instances still to do, and the next member of the first.
        let mut levels = vec![(*placement, self.cells[top].instances.as_slice(), 0)];
        while let Some((parent, instances, member)) = levels.last_mut() {
            let Some(instance) = instances.first() else {
                levels.pop();
                continue;
            };
            let child = &self.cells[instance.cell];
            if *member == instance.members() || (*member == 0 && !relevant(child)) {
                (*instances, *member) = (&instances[1..], 0);
                continue;
            }
            let columns = u64::from(instance.counts()[0]);
            let transform = parent
                .after(&instance.member([(*member % columns) as u32, (*member / columns) as u32]));
            *member += 1;
            visit(instance.cell, &transform);
            if !child.instances.is_empty() {
                levels.push((transform, &child.instances, 0));
            }
        }
    }
}

/// By outline and orientation, its shapes moved to the origin, and from where. Layers that share
/// these share what each shape has worked out about itself.
pub(super) type Turned = Memo<(u32, Orientation), SmallVec<[(Arc<Shape>, Point); 1]>>;

/// Gathers one flat layer of a cell.
pub(super) struct Flattener<'a> {
    layout: &'a Layout,
    top: CellId,
    selector: LayerSelector,
    builder: LayerBuilder,
    shapes: &'a Turned,
    turned: FxHashMap<(u32, Orientation), SmallVec<[Part; 1]>>,
    /// A cell's own parts in one orientation, ready to be placed again.
    stamps: FxHashMap<(CellId, Orientation), Vec<Part>>,
    in_range: bool,
}

impl<'a> Flattener<'a> {
    pub fn new(
        layout: &'a Layout,
        top: CellId,
        selector: LayerSelector,
        shapes: &'a Turned,
    ) -> Result<Self, LayoutError> {
        layout.admit_for(top, |layer, is_label| !is_label && selector.matches(layer))?;
        let (builder, turned, stamps) = Default::default();
        Ok(Self { layout, top, selector, builder, shapes, turned, stamps, in_range: true })
    }

    /// With everything below it.
    pub fn add_cell(&mut self, cell: CellId, transform: &Transform) {
        let (layout, selector) = (self.layout, self.selector);
        let is_relevant = |below: &Cell| below.count_on(selector) > 0;
        layout.walk((cell, transform), is_relevant, |id, transform| self.add_own(id, transform));
    }

    fn add_own(&mut self, id: CellId, transform: &Transform) {
        let figures = self.layout.cells[id].figures_on(self.selector);
        let Some((orientation, shift)) = transform.exact().filter(|_| id != self.top) else {
            return self.add_figures(figures, transform);
        };
        if !self.stamps.contains_key(&(id, orientation)) {
            let mut stamp = Vec::new();
            figures.for_each(|figure| self.each_part(figure, orientation, |_, it| stamp.push(it)));
            self.stamps.insert((id, orientation), stamp);
        }
        self.stamps[&(id, orientation)].iter().for_each(|&part| self.builder.place(part, shift));
    }

    pub fn add_figures<'f>(
        &mut self,
        figures: impl Iterator<Item = &'f Figure>,
        transform: &Transform,
    ) {
        let exact = transform.exact();
        for figure in figures {
            if let Some((orientation, shift)) = exact {
                self.each_part(figure, orientation, |builder, part| builder.place(part, shift));
                continue;
            }
            let fits = |placed: Placed| PLANE.covers(transform.apply_to_rect(placed.bounds()));
            self.in_range &= self.layout.shapes_of(figure).all(fits);
            if self.in_range {
                let outline = &self.layout.outlines[figure.outline as usize];
                let shapes = outline.transformed(figure.at, transform);
                shapes.into_iter().for_each(|shape| self.builder.add(shape));
            }
        }
    }

    fn each_part(
        &mut self,
        figure: &Figure,
        orientation: Orientation,
        mut visit: impl FnMut(&mut LayerBuilder, Part),
    ) {
        let (Self { layout, builder, shapes, turned, .. }, key) =
            (self, (figure.outline, orientation));
        let turn = |shape: &Arc<Shape>| {
            let shape = orientation.apply_to_shape(shape);
            let at = shape.bounds().low();
            (Arc::new(shape.moved(-at)), at)
        };
        let parts = turned.entry(key).or_insert_with(|| {
            let own = shapes
                .get(&key, || layout.outlines[key.0 as usize].shapes.iter().map(turn).collect());
            own.into_iter().map(|(shape, at)| Part { at, ..builder.intern(shape) }).collect()
        });
        let by = orientation.apply(figure.at);
        parts.iter().for_each(|&part| visit(builder, Part { at: part.at + by, ..part }));
    }

    /// With a strip, only the parts that meet it.
    pub fn finish(self, strip: Option<Strip>) -> Result<Layer, LayoutError> {
        let mut in_range = self.in_range;
        let layer = self.builder.finish().retained(|bounds| {
            in_range &= PLANE.covers(bounds);
            strip.is_none_or(|strip| strip.meets(bounds))
        });
        if !in_range {
            return Err(LayoutError::OutOfRange(self.layout.cells[self.top].name.clone()));
        }
        Ok(layer.sorted().without_piles())
    }
}
