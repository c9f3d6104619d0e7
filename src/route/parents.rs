//! Whether the new wires of a placed cell keep clear of what surrounds it.

use crate::db::{CellId, Layout, LayoutError};
use crate::deck::{Deck, Routing};
use crate::geometry::LayerBuilder;

/// The first cell above the routed ones in which a new wire comes nearer than `space` to a shape
/// from outside its own cell. There, more near pairs are new than the cells below account for.
pub(crate) fn crowded_parent(
    [before, after]: [&Layout; 2],
    routed: &[CellId],
    is_above: &[bool],
    (deck, routing): (&Deck, &Routing),
    space: i64,
) -> Result<Option<CellId>, LayoutError> {
    let near_pairs = |layout: &Layout, cell| -> Result<i128, LayoutError> {
        let mut count = 0;
        for metal in [routing.horizontal, routing.vertical] {
            let mut shapes = LayerBuilder::default();
            let joined = deck.connects.iter().filter(|it| [it.lower, it.upper].contains(&metal.id));
            let layers = joined.map(|it| it.cut).chain([metal.id, routing.via.id]);
            for (_, selector) in deck.drawn_under(layers) {
                shapes.add_layer(&layout.flatten(cell, selector)?);
            }
            count += shapes.finish().near_pairs((space - 1).max(0), |_, _| Some(())).len();
        }
        Ok(count as i128)
    };
    let mut gained = vec![0; before.cells.len()];
    let gain = |cell| Ok::<_, LayoutError>(near_pairs(after, cell)? - near_pairs(before, cell)?);
    for &cell in routed.iter().filter(|_| is_above.contains(&true)) {
        gained[cell] = gain(cell)?;
    }
    for &cell in before.bottom_up.iter().filter(|&&cell| is_above[cell]) {
        gained[cell] = gain(cell)?;
        let below = before.cells[cell].instances.iter();
        if gained[cell] != below.map(|it| gained[it.cell] * i128::from(it.members())).sum::<i128>()
        {
            return Ok(Some(cell));
        }
    }
    Ok(None)
}
