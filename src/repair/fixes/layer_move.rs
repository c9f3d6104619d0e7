//! `fix layer-move`: a stretch of wire is erased, and drawn on another layer between two vias.

use std::collections::BTreeMap;

use crate::decompose::colouring::Move;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Rect, Region};
use crate::repair::drawing::Drawing;

/// `homes` are the layers that the wires lie on. The error is where a placed cell is in the way.
pub(in crate::repair) fn move_wires(
    drawing: &Drawing,
    homes: &[usize],
    moves: &[&Move],
) -> Result<Drawing, Rect> {
    // By layer, what is erased and what is added.
    let mut edits: BTreeMap<GdsLayer, (Vec<_>, Vec<Rect>)> = BTreeMap::new();
    for home in homes.iter().map(|&home| drawing.layers[home].gds) {
        let wires = drawing.layer(home.into());
        for (route, erased) in moves.iter().map(|route| (route, route.erased.placed())) {
            if wires.parts_in(erased.bounds()).any(|wire| wires.get(wire).overlaps(erased)) {
                let edit = edits.entry(home).or_default();
                edit.0.push(erased);
                edit.1.extend(route.pads);
            }
        }
    }
    for route in moves {
        edits.entry(route.via.gds).or_default().1.extend(route.vias);
        edits.entry(route.to.gds).or_default().1.extend(&route.wire);
    }
    let mut drawing = drawing.clone();
    for (gds, (erased, added)) in edits {
        drawing.redraw(gds, &Region::of(erased), &Region::from_rects(added))?;
    }
    Ok(drawing.sorted())
}
