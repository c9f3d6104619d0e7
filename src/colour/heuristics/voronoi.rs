//! Kahng, Wang and Zelikovsky, "Automated Layout and Phase Assignment Techniques for Dark Field Alternating PSM":
//! odd faces are matched in the graph of their Voronoi regions, not over all shortest paths of the dual.

use petgraph::stable_graph::EdgeIndex;

use super::{SignedGraph, faces};
use crate::colour::planar::Dual;

pub(super) fn bipartize(graph: &mut SignedGraph, work: u64) -> Option<()> {
    let (faces, odd) = faces(graph)?;
    let dual = Dual::from_parts(
        faces.beside,
        graph.edge_weights().map(|sign| sign.weight).collect(),
        odd.clone(),
    );
    let regions = dual.regions((0..odd.len() as u32).filter(|&face| odd[face as usize]));

    // An edge between two regions stands for the path between their centres that crosses it.
    let centres = |faces: &[u32; 2]| {
        faces.map(|face| regions.centres[face as usize].min(odd.len() as u32 - 1))
    };
    let length = |(faces, &weight): (&[u32; 2], &u64)| {
        faces.iter().fold(weight, |sum, &face| sum.saturating_add(regions.distances[face as usize]))
    };
    let lengths = dual.beside.iter().zip(&dual.weights).map(length).collect();
    let voronoi = Dual::from_parts(dual.beside.iter().map(centres).collect(), lengths, odd.clone());

    let mut deleted = vec![false; graph.edge_count()];
    for border in voronoi.join(work)? {
        let halves = dual.beside[border as usize]
            .into_iter()
            .flat_map(|face| dual.way_to_centre(&regions, face));
        halves.chain([border]).for_each(|edge| deleted[edge as usize] ^= true);
    }
    graph.retain_edges(|_, edge: EdgeIndex| !deleted[edge.index()]);
    Some(())
}
