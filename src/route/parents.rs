//! Whether the new wires of a placed cell keep clear of what surrounds it.

use crate::db::{CellId, Layout};
use crate::deck::Routing;
use crate::engine::{PassError, Settings};
use crate::geometry::LayerBuilder;

/// The first cell above the routed ones in which a new wire comes nearer than its space to a shape
/// from outside its own cell. There, more near pairs are new than the cells below account for.
pub(crate) fn crowded_parent(
    [before, after]: [&Layout; 2],
    routed: &[CellId],
    is_above: &[bool],
    (settings, routing): (Settings, &Routing),
) -> Result<Option<CellId>, PassError> {
    let deck = settings.deck;
    let near_pairs = |layout: &Layout, cell| -> Result<i128, PassError> {
        let mut count = 0;
        for (index, layer) in routing.layers.iter().enumerate().step_by(2) {
            let (metal, space) = (layer.drawn, settings.length(layer.space)?.ceil());
            let own = routing.layers.iter().take(index + 2).skip(index.saturating_sub(1));
            let mut shapes = LayerBuilder::default();
            let joined = deck.connects.iter().filter(|it| [it.lower, it.upper].contains(&metal.id));
            let layers = joined.map(|it| it.cut).chain(own.map(|it| it.drawn.id));
            for (_, selector) in deck.drawn_under(layers) {
                shapes.add_layer(&layout.flatten(cell, selector)?);
            }
            count += shapes.finish().near_pairs((space - 1).max(0), |_, _| Some(())).len();
        }
        Ok(count as i128)
    };
    let mut gained = vec![0; before.cells.len()];
    let gain = |cell| Ok::<_, PassError>(near_pairs(after, cell)? - near_pairs(before, cell)?);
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
