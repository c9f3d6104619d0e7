//! Which placement of a cell each part of a flat mask belongs to. Any choice gives the same masks
//! once they are flattened again; a good one gives the placements of a cell the same parts.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::db::{CellId, Layout};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Layer, Rect, Transform, near_pairs_between};

pub(super) struct Placement {
    pub cell: CellId,
    pub transform: Transform,
    /// Those that it places, by instance and member.
    pub children: Range<usize>,
}

/// Whether the cell, or one below it, has a shape on these layers.
pub(super) fn bears(layout: &Layout, cell: CellId, layers: &[LayerSelector]) -> bool {
    layers.iter().any(|&on| layout.cells[cell].count_on(on) > 0)
}

/// The cell itself, and then every placement below it that bears one of the layers, parents first.
pub(super) fn below(layout: &Layout, top: CellId, layers: &[LayerSelector]) -> Vec<Placement> {
    let (mut all, mut next) =
        (vec![Placement { cell: top, transform: Transform::IDENTITY, children: 0..0 }], 0);
    while let Some(&Placement { cell, transform, .. }) = all.get(next) {
        let first = all.len();
        for instance in
            layout.cells[cell].instances.iter().filter(|it| bears(layout, it.cell, layers))
        {
            let placed = |it| Placement {
                cell: instance.cell,
                transform: transform.after(&it),
                children: 0..0,
            };
            all.extend(instance.transforms().map(placed));
        }
        all[next].children = first..all.len();
        next += 1;
    }
    all
}

/// The boxes of what the placements themselves draw of a graph's layer.
pub(super) struct Claims {
    /// Each with its placement, and the bounds of all that the placement draws.
    boxes: Vec<(Rect, u32, Rect)>,
    /// How far a mask can lie from the layer.
    reach: i64,
}

impl Claims {
    pub fn new(
        layout: &Layout,
        placements: &[Placement],
        layers: &[LayerSelector],
        reach: i64,
    ) -> Self {
        let (mut known, mut boxes) = (FxHashMap::<CellId, Vec<Rect>>::default(), Vec::new());
        // Under any other placement, a part could not be put back exactly.
        for (it, index) in
            placements.iter().zip(0..).skip(1).filter(|it| it.0.transform.exact().is_some())
        {
            let own = known.entry(it.cell).or_insert_with(|| {
                let shapes = layout
                    .own_shapes(it.cell)
                    .filter(|(on, _)| layers.iter().any(|it| it.matches(*on)));
                shapes.map(|(_, shape)| shape.bounds()).collect()
            });
            let hull = it
                .transform
                .apply_to_rect(own.iter().copied().reduce(Rect::hull).unwrap_or_default());
            boxes.extend(
                own.iter()
                    .map(|&rect| (it.transform.apply_to_rect(rect), index, hull.grown(reach))),
            );
        }
        Self { boxes, reach }
    }

    /// Pairs of a placement and a part. A part goes to each placement that draws its very bounds, or
    /// else to the one that it overlaps most and lies within, or else to the top cell.
    pub fn owners(&self, mask: &Layer) -> Vec<(u32, u32)> {
        let (parts, boxes) = (
            (mask.len(), |it| mask.get(it).bounds()),
            (self.boxes.len(), |it: usize| self.boxes[it].0),
        );
        let mut bids = near_pairs_between(parts, boxes, 0, |part, claim| {
            let (bounds, (rect, placement, hull)) =
                (mask.get(part as usize).bounds(), self.boxes[claim as usize]);
            let overlap = if bounds == rect {
                i128::MAX
            } else {
                bounds.grown(self.reach).between(rect).area()
            };
            hull.covers(bounds).then_some((part, -overlap, placement))
        });
        bids.extend((0..mask.len() as u32).map(|part| (part, 1, 0)));
        bids.sort_unstable();
        bids.dedup();
        let winners = bids.chunk_by(|a, b| a.0 == b.0).flat_map(|bids| {
            bids.iter().enumerate().take_while(|(rank, bid)| *rank == 0 || bid.1 == -i128::MAX)
        });
        winners.map(|(_, bid)| (bid.2, bid.0)).collect()
    }
}
