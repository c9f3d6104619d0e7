//! A cell with everything below it, as flat layers.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cell::{Cell, CellId, Label};
use super::error::LayoutError;
use super::layout::Layout;
use super::limits::PLANE;
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Orientation, Part, Placed, Transform};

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
        self.admit_for(cell, |layer, is_label| !is_label && selector.matches(layer))?;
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
        let layer = flat.builder.finish().sorted().without_piles();
        if flat.in_range && layer.iter().all(|placed| PLANE.covers(placed.bounds())) {
            return Ok(layer);
        }
        Err(LayoutError::OutOfRange(self.cells[cell].name.clone()))
    }

    /// The labels of the cell and of all below it, on any datatype of the layer.
    pub fn flat_labels(&self, cell: CellId, layer: u16) -> Result<Vec<Label>, LayoutError> {
        self.admit_for(cell, |gds, is_label| is_label && gds.layer == layer)?;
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
        labels.sort_by(Label::by_place);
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
            for figure in layout.cells[id].figures_on(*selector) {
                let fits = |placed: Placed| PLANE.covers(transform.apply_to_rect(placed.bounds()));
                self.in_range &= layout.shapes_of(figure).all(fits);
                if self.in_range {
                    let outline = &layout.outlines[figure.outline as usize];
                    outline
                        .transformed(figure.at, transform)
                        .into_iter()
                        .for_each(|it| builder.add(it));
                }
            }
            return;
        };
        let mut each_part =
            |builder: &mut LayerBuilder, visit: &mut dyn FnMut(&mut LayerBuilder, Part)| {
                for figure in layout.cells[id].figures_on(*selector) {
                    let parts = turned.entry((figure.outline, orientation)).or_insert_with(|| {
                        let shapes = layout.outlines[figure.outline as usize].shapes.iter();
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
