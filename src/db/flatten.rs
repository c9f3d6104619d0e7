//! A cell with everything below it, as flat layers.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cell::Figure;
use super::{Cell, CellId, Label, Layout, LayoutError};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Orientation, Part, Rect, Transform};

/// The coordinates that GDSII can hold.
pub(super) const PLANE: Rect =
    Rect::new(i32::MIN as i64, i32::MIN as i64, i32::MAX as i64, i32::MAX as i64);

impl Cell {
    /// The loaded layers on which the cell, or any below it, has something.
    pub fn layers(&self) -> impl Iterator<Item = GdsLayer> {
        self.flat_figures.iter().map(|entry| entry.0)
    }

    /// How many figures the flattened cell has on those layers.
    pub fn count_on(&self, selector: LayerSelector) -> u64 {
        self.flat_figures
            .iter()
            .filter(|entry| selector.matches(entry.0))
            .fold(0, |sum, entry| sum.saturating_add(entry.1))
    }

    fn figures_on(&self, selector: LayerSelector) -> impl Iterator<Item = &Figure> {
        self.figures
            .iter()
            .filter(move |entry| selector.matches(*entry.0))
            .flat_map(|entry| entry.1)
    }
}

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

    pub fn flatten(&self, cell: CellId, selector: LayerSelector) -> Result<Layer, LayoutError> {
        self.admit(cell)?;
        let mut flat = Flattener {
            layout: self,
            selector,
            builder: LayerBuilder::default(),
            turned: Default::default(),
            stamps: Default::default(),
            in_range: true,
        };
        flat.builder.reserve(self.cells[cell].count_on(selector) as usize);
        self.walk(
            cell,
            |below| below.count_on(selector) > 0,
            |id, transform| flat.add(id, transform, id == cell),
        );
        let layer = flat.builder.finish();
        if flat.in_range && layer.iter().all(|placed| PLANE.covers(placed.bounds())) {
            return Ok(layer);
        }
        Err(LayoutError::OutOfRange(self.cells[cell].name.clone()))
    }

    /// The labels of the cell and of all below it, on any datatype of the layer.
    pub fn flat_labels(&self, cell: CellId, layer: u16) -> Result<Vec<Label>, LayoutError> {
        self.admit(cell)?;
        let mut labels = Vec::new();
        self.walk(
            cell,
            |below| below.flat_labels > 0,
            |id, transform| {
                let own = self.cells[id].labels.iter().filter(|label| label.layer.layer == layer);
                labels.extend(
                    own.map(|label| Label { at: transform.apply(label.at), ..label.clone() }),
                );
            },
        );
        Ok(labels)
    }

    /// Visits the cell and each placement below it of a cell that is `relevant`, depth first.
    fn walk(
        &self,
        top: CellId,
        relevant: impl Fn(&Cell) -> bool,
        mut visit: impl FnMut(CellId, &Transform),
    ) {
        visit(top, &Transform::IDENTITY);
        // Each level holds its placement, the instances still to do, and the next member of the first.
        let mut levels = vec![(Transform::IDENTITY, self.cells[top].instances.as_slice(), 0)];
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

struct Flattener<'a> {
    layout: &'a Layout,
    selector: LayerSelector,
    builder: LayerBuilder,
    turned: FxHashMap<(u32, Orientation), SmallVec<[Part; 1]>>,
    /// A cell's own parts in one orientation, ready to be placed again.
    stamps: FxHashMap<(CellId, Orientation), Vec<Part>>,
    in_range: bool,
}

impl Flattener<'_> {
    fn add(&mut self, id: CellId, transform: &Transform, only_once: bool) {
        let Self { layout, selector, builder, turned, stamps, .. } = self;
        let Some((orientation, shift)) = transform.exact() else {
            let figures = layout.cells[id].figures_on(*selector);
            for placed in figures.flat_map(|figure| {
                layout.outlines[figure.outline as usize].iter().map(|shape| shape.at(figure.at))
            }) {
                self.in_range &= PLANE.covers(transform.apply_to_rect(placed.bounds()));
                if self.in_range {
                    transform
                        .apply_to_shape(placed)
                        .into_iter()
                        .for_each(|shape| builder.add(shape));
                }
            }
            return;
        };
        let mut each_part =
            |builder: &mut LayerBuilder, visit: &mut dyn FnMut(&mut LayerBuilder, Part)| {
                for figure in layout.cells[id].figures_on(*selector) {
                    let parts = turned.entry((figure.outline, orientation)).or_insert_with(|| {
                        let shapes = layout.outlines[figure.outline as usize].iter();
                        shapes
                            .map(|shape| builder.intern(orientation.apply_to_shape(shape)))
                            .collect()
                    });
                    let by = orientation.apply(figure.at);
                    parts
                        .iter()
                        .for_each(|&part| visit(builder, Part { at: part.at + by, ..part }));
                }
            };
        if only_once {
            return each_part(builder, &mut |builder, part| builder.place(part, shift));
        }
        let stamp = stamps.entry((id, orientation)).or_insert_with(|| {
            let mut stamp = Vec::new();
            each_part(builder, &mut |_, part| stamp.push(part));
            stamp
        });
        stamp.iter().for_each(|&part| builder.place(part, shift));
    }
}
