//! Reads OASIS. Once the file is scanned, its names are looked up and its repetitions expanded.

use std::io::Read;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::contents::{Contents, Entry, Subject};
use super::encode::Encoder;
use super::input::{Fault, Input};
use super::repetition::Repetition;
use super::scan::scan;
use crate::db::attributes::{Attributes, CONTEXT_CELL, Opaque, Property};
use crate::db::build::Element;
use crate::db::cell::{Array, Cell, Figure, Instance, Label};
use crate::db::error::LayoutError;
use crate::db::format::Format;
use crate::db::layout::Layout;
use crate::db::limits::{Limits, Wanted};
use crate::db::name;
use crate::db::outline::Drawn;
use crate::geometry::{Point, Transform};

pub(in crate::db::io) fn read(
    source: &mut (dyn Read + Send),
    wanted: &Wanted,
    limits: Limits,
) -> Result<Layout, LayoutError> {
    let (unit, contents) = scan(Input::new(source, limits.bytes)?, wanted, limits)?;
    let is_whole = *wanted == Wanted::All;
    let layout = Layout { limits, is_whole, format: Format::Oasis, ..Layout::new(unit) };
    let mut assembly = Assembly { contents, layout, of_cells: FxHashMap::default() };
    for entry in std::mem::take(&mut assembly.contents.entries) {
        let (offset, cell) = (entry.offset, entry.cell);
        assembly.add(entry).map_err(|fault| assembly.contents.locate(fault, offset, cell))?;
    }
    assembly.finish()
}

struct Assembly {
    contents: Contents,
    layout: Layout,
    /// By a cell's name. They follow its CELL record or its CELLNAME.
    of_cells: FxHashMap<Vec<u8>, Vec<Property>>,
}

impl Assembly {
    fn add(&mut self, entry: Entry) -> Result<(), Fault> {
        let Contents { cells, tables, builder, allowance, .. } = &mut self.contents;
        let mut properties = Vec::new();
        for stated in &entry.properties {
            properties.extend(stated.resolve(tables, &mut |bytes| allowance.spend(bytes as u64))?);
        }
        let once = Repetition::lattice([1; 2], [Point::ORIGIN; 2]);
        let (repetition, order) = (entry.repetition.as_deref().unwrap_or(&once), entry.order);
        let attributes = |properties| Attributes::new(properties, Vec::new());
        match (entry.subject, entry.cell.map(|cell| &mut cells[cell])) {
            (Subject::File, _) => self.layout.attributes = attributes(properties),
            (Subject::Cell(name), _) => {
                let name = tables.cells.get(&name)?;
                allowance.spend(name.len() as u64)?;
                self.of_cells.entry(name.to_vec()).or_default().extend(properties);
            }
            (Subject::Opaque(bytes), cell) => {
                let mut out = Encoder(bytes);
                out.properties(&properties);
                let list = cell.map_or(&mut self.layout.opaque, |cell| &mut cell.opaque);
                list.push(Opaque { order, about: None, bytes: out.0 });
            }
            (Subject::Shape(layer, drawn), Some(cell)) => {
                let first =
                    builder.figure(order, Drawn { attributes: attributes(properties), ..drawn });
                let members = repetition.offsets().map(|by| Figure { at: first.at + by, ..first });
                cell.figures.entry(layer).or_default().extend(members);
            }
            (Subject::Label(layer, at, text), Some(cell)) => {
                let text = tables.texts.get(&text)?;
                allowance.spend(repetition.members().saturating_mul(text.len() as u64))?;
                let ((text, raw_text), attributes) = (name::decode(text), attributes(properties));
                let first = Label { raw_text, attributes, ..Label::new(layer, at, text) };
                for by in repetition.offsets() {
                    builder.add(
                        cell,
                        order,
                        Element::Label(Label { at: at + by, ..first.clone() }),
                    );
                }
            }
            (Subject::Instance(instance), Some(cell)) => {
                let first = Instance { order, attributes: attributes(properties), ..instance };
                place(cell, first, repetition)?;
            }
            (_, None) => unreachable!("an element outside a cell is refused"),
        }
        Ok(())
    }

    fn finish(self) -> Result<Layout, LayoutError> {
        let Self { mut contents, mut layout, mut of_cells } = self;
        let mut placed = Vec::new();
        for (name, parent, offset) in &contents.placed {
            let name = contents.tables.cells.get(name);
            let name = name.map_err(|fault| contents.locate(fault, *offset, Some(*parent)))?;
            placed.push(contents.builder.placed_cell(name.to_vec()));
        }
        for (mut cell, (name, offset)) in contents.cells.into_iter().zip(&contents.names) {
            let name = contents.tables.cells.get(name).and_then(|name| match name {
                [] => Err("a cell has no name".into()),
                _ => contents.allowance.spend(name.len() as u64).map(|()| name),
            });
            let name = name.map_err(|fault| fault.at(*offset, None))?;
            // Other tools than KLayout take it for a cell when they convert a file.
            if name == CONTEXT_CELL {
                continue;
            }
            (cell.name, cell.raw_name) = name::decode(name);
            cell.attributes =
                Attributes::new(of_cells.remove(name).unwrap_or_default(), Vec::new());
            cell.instances.iter_mut().for_each(|instance| instance.cell = placed[instance.cell]);
            cell.instances.sort_by_key(|instance| instance.order);
            for why in cell.oddities.values_mut() {
                Arc::make_mut(why).cell = Some(cell.name.clone());
            }
            layout.cells.push(cell);
        }
        contents.builder.finish(layout, std::iter::empty())
    }
}

/// A lattice stays one array, however large.
fn place(cell: &mut Cell, first: Instance, repetition: &Repetition) -> Result<(), Fault> {
    if let Repetition::Lattice { counts, steps } = *repetition {
        let [Ok(columns), Ok(rows)] = counts.map(u32::try_from) else {
            return Err(format!("an array has more than {} columns or rows", u32::MAX).into());
        };
        let spans = [steps[0] * columns.into(), steps[1] * rows.into()];
        let array = (counts != [1, 1]).then(|| Box::new(Array { counts: [columns, rows], spans }));
        cell.instances.push(Instance { array, ..first });
        return Ok(());
    }
    let [x, y] = first.transform.shift;
    cell.instances.extend(repetition.offsets().map(|by| {
        let transform = Transform { shift: [x + by.x as f64, y + by.y as f64], ..first.transform };
        Instance { transform, ..first.clone() }
    }));
    Ok(())
}
