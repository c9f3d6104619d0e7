//! The two phase masks and the trim mask, with their slits closed.

use crate::decompose::colouring::Coloured;
use crate::definitions::{Critical, Slit, phase_slits, trim_slits};
use crate::geometry::{Boolean, Layer, LayerBuilder, Length, Placed, Shape};
use crate::threads;

/// Closing a slit can leave another beside it. What is left after so many rounds is reported.
const ROUNDS: usize = 8;

/// Merged, with the slits that remain. Those that `may_close` are filled, until there are none.
fn closed(
    mask: &Layer,
    slits: &dyn Fn(&Layer) -> Vec<Slit>,
    may_close: &dyn Fn(&Layer, &Slit) -> bool,
) -> (Layer, Vec<Slit>) {
    let (mut mask, mut rounds) = (mask.merged(), 0..ROUNDS);
    loop {
        let found = slits(&mask);
        let fills: Vec<&Slit> = found.iter().filter(|slit| may_close(&mask, slit)).collect();
        if fills.is_empty() || rounds.next().is_none() {
            return (mask, found);
        }
        let mut filled = LayerBuilder::default();
        filled.add_layer(&mask);
        fills.into_iter().for_each(|slit| filled.add(slit.shape.clone()));
        mask = filled.finish().merged();
    }
}

/// Shifters are not joined where that would bring them too near one of the other phase, or nearer than they were.
pub(super) fn joined(
    phase: &Layer,
    other: &Layer,
    drawn: &Layer,
    space: Length,
) -> (Layer, Vec<Slit>) {
    let may_close = |phase: &Layer, slit: &Slit| {
        let fill = slit.shape.placed();
        let around = other.parts_in(fill.bounds().grown(space.reach())).map(|part| other.get(part));
        let mut near = around.filter_map(|it| Some((it, fill.distance_below(it, space)?)));
        near.all(|(opposite, gap)| {
            let is_as_near =
                |it: Placed| it.distance_below(opposite, space).is_some_and(|it| it <= gap);
            let mut sides = phase.parts_touching(fill).map(|part| phase.get(part));
            sides.any(|side| side.touches(fill) && is_as_near(side))
        })
    };
    closed(phase, &|mask| phase_slits(mask, drawn, space), &may_close)
}

/// The layer, and the first `margin` of each shifter.
pub(super) fn trim(
    coloured: &Coloured,
    (drawn, features): (&Layer, &[Critical]),
    margin: i64,
    phases: [&Layer; 2],
) -> (Layer, Vec<Slit>) {
    let graph = &coloured.graph;
    let margin = |part: u32| {
        coloured.colour_of(part)?;
        let feature = &features[graph.node_of[part as usize] as usize];
        let strip = feature.flank(usize::from(graph.is_inverted(part)), margin, 0)?;
        Some(strip.placed().clipped(Boolean::And, [graph.part(part)]))
    };
    let margins: Vec<Shape> =
        threads::flat_each(graph.layer.len(), |it| margin(it as u32).unwrap_or_default());
    let mut trim = LayerBuilder::default();
    trim.add_layer(drawn);
    margins.into_iter().for_each(|shape| trim.add(shape));
    closed(&trim.finish(), &|trim| trim_slits(trim, phases, *graph.spacing.plain()), &|_, _| true)
}
