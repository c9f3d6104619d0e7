//! The whole design with its masks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::placements::bears;
use super::variants::{Variant, Variants};
use crate::db::{CellId, Editor, Layout, LayoutError};
use crate::gds_layer::GdsLayer;
use crate::geometry::{LayerBuilder, Part};

impl Variants<'_> {
    /// A cell's one variant is drawn in the cell itself. Of several, each is a new cell, which
    /// places the plain one if nothing below differs, and is otherwise a copy.
    pub fn design(&self) -> Result<Layout, LayoutError> {
        let (cells, in_place) = (&self.layout.cells, self.drawn_in_place());
        let mut names: FxHashSet<String> = cells.iter().map(|cell| cell.name.clone()).collect();
        let (mut cell_of, mut counts) = (Vec::<CellId>::new(), vec![0; cells.len()]);
        self.layout.edited(|editor| {
            for (index, (variant, _)) in self.all.iter().enumerate() {
                let (cell, is_own) = (variant.cell, in_place[variant.cell] == Some(index));
                let is_plain = in_place[cell].is_none()
                    && variant.children.iter().all(|&it| cell_of[it] == self.all[it].0.cell);
                if is_own || is_plain && variant.parts.is_empty() {
                    cell_of.push(cell);
                    continue;
                }
                let name = loop {
                    counts[cell] += 1;
                    let name = format!("{}${}", cells[cell].name, counts[cell]);
                    if names.insert(name.clone()) {
                        break name;
                    }
                };
                cell_of.push(if is_plain {
                    editor.wrap_cell(cell, name)
                } else {
                    editor.copy_cell(cell, name)
                });
                if !is_plain {
                    self.place_children(editor, variant, cell_of[index], &cell_of);
                }
                self.draw(editor, cell_of[index], &variant.parts);
            }
            // Only now, since the copies were made from these cells.
            for (variant, _) in in_place.iter().flatten().map(|&index| &self.all[index]) {
                self.place_children(editor, variant, variant.cell, &cell_of);
                self.draw(editor, variant.cell, &variant.parts);
            }
        })
    }

    /// By cell, the variant that takes its place.
    fn drawn_in_place(&self) -> Vec<Option<usize>> {
        let cells = &self.layout.cells;
        let (mut in_place, mut count) = (vec![None; cells.len()], vec![0; cells.len()]);
        self.roots.iter().for_each(|&root| in_place[self.all[root].0.cell] = Some(root));
        self.all.iter().for_each(|(variant, _)| count[variant.cell] += 1);
        // What an unchecked cell places must stay as it is.
        let mut is_outside: Vec<bool> = cells.iter().map(|cell| cell.is_top).collect();
        for &cell in self.layout.bottom_up.iter().rev() {
            if is_outside[cell] && in_place[cell].is_none() {
                cells[cell].instances.iter().for_each(|child| is_outside[child.cell] = true);
            }
        }
        for (index, (Variant { cell, children, .. }, _)) in self.all.iter().enumerate() {
            if !is_outside[*cell] && (count[*cell] == 1 || !children.is_empty()) {
                in_place[*cell].get_or_insert(index);
            }
        }
        in_place
    }

    fn place_children(
        &self,
        editor: &mut Editor,
        variant: &Variant,
        cell: CellId,
        cell_of: &[CellId],
    ) {
        let mut children = variant.children.iter().map(|&child| cell_of[child]);
        editor.replace_placed(cell, |child, members| {
            match bears(self.layout, child, &self.layers) {
                true => children.by_ref().take(members).collect(),
                false => vec![child],
            }
        });
    }

    fn draw(&self, editor: &mut Editor, cell: CellId, parts: &[(GdsLayer, Part)]) {
        for own in parts.chunk_by(|a, b| a.0 == b.0) {
            let (mut layer, mut numbers) = (LayerBuilder::default(), FxHashMap::default());
            for (_, part) in own {
                let shape = *numbers.entry(part.shape).or_insert_with(|| {
                    layer.intern(self.shapes.shapes()[part.shape as usize].clone())
                });
                layer.place(shape, part.at);
            }
            editor.draw(cell, own[0].0, &layer.finish(), &[]);
        }
    }

    /// The design with each cell coloured everywhere as it is most often, on the `wanted` masks.
    pub fn commonest(&self, wanted: &[GdsLayer]) -> Result<Layout, LayoutError> {
        let mut best: Vec<Option<&(Variant, usize)>> = vec![None; self.layout.cells.len()];
        for entry in &self.all {
            let best = &mut best[entry.0.cell];
            *best = best.filter(|best| best.1 >= entry.1).or(Some(entry));
        }
        self.layout.edited(|editor| {
            for (variant, _) in best.into_iter().flatten() {
                let parts = variant.parts.iter().filter(|part| wanted.contains(&part.0));
                self.draw(editor, variant.cell, &Vec::from_iter(parts.copied()));
            }
        })
    }
}
