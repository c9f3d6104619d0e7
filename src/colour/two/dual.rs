//! The dual of a planar signed graph. Hadlock 1975: the cheapest edges to break pair up its odd faces.

use super::network::{FORBIDDEN, Network, Weight};
use crate::colour::Node;
use crate::colour::graph::Adjacency;
use crate::colour::planar::Faces;

/// Faces are its nodes. An edge crosses the link of the same index.
pub(crate) struct Dual {
    /// Labels are edges. A forbidden one is left out.
    pub adjacency: Adjacency,
    pub beside: Vec<[u32; 2]>,
    pub weights: Vec<Weight>,
    pub odd: Vec<bool>,
}

impl Dual {
    /// None unless the network is planar and every variable is permanent. It has no loops or parallel links.
    pub(crate) fn of(network: &Network) -> Option<Self> {
        if !network.variables.iter().all(|variable| variable.is_permanent()) {
            return None;
        }
        let ends: Vec<(Node, Node)> = network.links.iter().map(|link| (link.a, link.b)).collect();
        let faces = Faces::new(network.variables.len(), &ends)?;
        are_closed(&faces, &network.adjacency()).then_some(())?;
        let tables = network.links.iter().map(|link| link.table);
        let odd = faces.odd(tables.clone().map(|table| table.prefers_differ()));
        Some(Self::new(faces.beside, tables.map(|table| table.swing()).collect(), odd))
    }

    pub(crate) fn new(beside: Vec<[u32; 2]>, weights: Vec<Weight>, odd: Vec<bool>) -> Self {
        let crossings = beside.iter().zip(0..).map(|(&[a, b], edge)| (a, b, edge));
        let crossings = crossings.filter(|&(_, _, edge)| weights[edge as usize] != FORBIDDEN);
        Self { adjacency: Adjacency::new(odd.len(), crossings), beside, weights, odd }
    }
}

/// Whether each face leaves every node as often as it enters it. A bound needs no more of the embedding than this.
fn are_closed(faces: &Faces, adjacency: &Adjacency) -> bool {
    let mut is_open = vec![false; faces.count];
    (0..adjacency.nodes() as Node).all(|node| {
        let round = || adjacency.of(node).iter().flat_map(|arc| faces.beside[arc.label as usize]);
        round().for_each(|face| is_open[face as usize] ^= true);
        round().all(|face| !is_open[face as usize])
    })
}
