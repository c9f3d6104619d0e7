//! Which features of a tile must wait for its neighbours.

use crate::colour::{self, Node};
use crate::decompose::features::Neighbours;
use crate::geometry::{Layer, Strip};

/// By feature. A conflict is solved here unless both its features wait.
pub(super) fn waiting(
    layer: &Layer,
    Neighbours { features, conflicts, .. }: &Neighbours,
    (strip, reach): (Strip, i64),
    has_two_colours: bool,
) -> Vec<bool> {
    // By feature, whether the tiles below and above may hold more of it, or a neighbour of it.
    let mut open = vec![[false; 2]; features.count];
    for (part, &feature) in layer.iter().zip(&features.of_part) {
        let (sides, own) = (strip.is_left_by(part.bounds(), reach), &mut open[feature as usize]);
        *own = [own[0] | sides[0], own[1] | sides[1]];
    }
    let ends = conflicts.iter().map(|near| near.parts.map(|part| features.of_part[part as usize]));
    let ends: Vec<[Node; 2]> = ends.collect();

    // Two open features may prove to be one, with which a third has one conflict and not two.
    let mut counts: Vec<u32> =
        open.iter().map(|&sides| 2 * u32::from(sides != [false; 2])).collect();
    for [a, b] in ends.iter().map(|ends| ends.map(|it| it as usize)) {
        counts[a] += u32::from(open[b] != [false; 2]);
        counts[b] += u32::from(open[a] != [false; 2]);
    }
    let mut waits: Vec<bool> = counts.into_iter().map(|count| count > 1).collect();

    for side in [0, 1] {
        let terminals = (0..features.count as Node).filter(|&it| open[it as usize][side]);
        let unsure = colour::on_cycles_through(features.count, &ends, &Vec::from_iter(terminals));
        // A lattice would pass all of the tile on. If it has no odd cycle here, it likely has none at all.
        let is_lattice = has_two_colours
            && 2 * unsure.len() > ends.len()
            && colour::takes_two_colours(features.count, &unsure);
        if !is_lattice {
            unsure.into_iter().flatten().for_each(|feature| waits[feature as usize] = true);
        }
    }
    waits
}
