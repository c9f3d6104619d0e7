//! Kahng, Wang and Zelikovsky, "Automated Layout and Phase Assignment Techniques for Dark Field Alternating PSM":
//! odd faces are matched in the graph of their Voronoi regions, not over all shortest paths of the dual.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::signed::{SignedGraph, faces};
use crate::colour::two::matching::least_join;
use crate::colour::two::{Dual, FORBIDDEN, Weight};

/// A face's way to the nearest odd face.
#[derive(Clone, Copy)]
struct Nearest {
    centre: u32,
    distance: Weight,
    first_edge: u32,
}

pub(super) fn bipartize(graph: &mut SignedGraph, work: u64) -> Option<()> {
    let (faces, odd) = faces(graph)?;
    let dual = Dual::new(faces.beside, graph.edge_weights().map(|it| it.weight).collect(), odd);
    let nearest = regions(&dual);

    // An edge between two regions stands for the path between their centres that crosses it.
    let borders = dual.beside.iter().zip(&dual.weights).map(|(faces, &weight)| {
        let [a, b] = faces.map(|face| nearest[face as usize]);
        ([a.centre, b.centre], weight.saturating_add(a.distance).saturating_add(b.distance))
    });
    let (centres, lengths) = borders.unzip();
    let join = least_join(&Dual::new(centres, lengths, dual.odd.clone()), work)?;

    let mut deleted = join.clone();
    for (faces, _) in dual.beside.iter().zip(join).filter(|border| border.1) {
        for mut face in *faces {
            while !dual.odd[face as usize] {
                let edge = nearest[face as usize].first_edge as usize;
                deleted[edge] ^= true;
                face ^= dual.beside[edge][0] ^ dual.beside[edge][1];
            }
        }
    }
    graph.retain_edges(|_, edge| !deleted[edge.index()]);
    Some(())
}

fn regions(dual: &Dual) -> Vec<Nearest> {
    let own = dual.odd.iter().zip(0..).map(|(&odd, centre)| Nearest {
        centre,
        distance: if odd { 0 } else { FORBIDDEN },
        first_edge: 0,
    });
    let mut nearest: Vec<Nearest> = own.collect();
    let centres = nearest.iter().filter(|it| it.distance == 0);
    let mut heap: BinaryHeap<_> = centres.map(|it| Reverse((0, it.centre))).collect();
    while let Some(Reverse((distance, face))) = heap.pop() {
        let here = nearest[face as usize];
        for arc in dual.adjacency.of(face).iter().filter(|_| distance == here.distance) {
            let distance = distance + dual.weights[arc.label as usize];
            if distance < nearest[arc.to as usize].distance {
                nearest[arc.to as usize] = Nearest { distance, first_edge: arc.label, ..here };
                heap.push(Reverse((distance, arc.to)));
            }
        }
    }
    nearest
}
