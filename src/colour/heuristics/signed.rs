//! A block as the papers see it: a graph from which edges and nodes can be deleted.

use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableUnGraph};
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use crate::colour::Node;
use crate::colour::graph::Forest;
use crate::colour::planar::Faces;
use crate::colour::two::{Block, Weight};

#[derive(Clone, Copy)]
pub(super) struct Sign {
    pub differ: bool,
    pub weight: Weight,
}

/// A node holds the cost of deleting it, if that is allowed.
pub(super) type SignedGraph = StableUnGraph<Option<Weight>, Sign>;

/// The papers know only the removal of one node, with nothing left behind and no exclusion.
pub(super) fn signed_graph(block: &Block) -> SignedGraph {
    let mut plain = vec![true; block.offers.len()];
    block
        .exclusions
        .iter()
        .flat_map(|&(a, b)| [a, b])
        .for_each(|offer| plain[offer as usize] = false);
    for (role, node) in
        block.roles.iter().zip(0..).filter_map(|(role, node)| Some(((*role)?, node)))
    {
        plain[role.removal as usize] &=
            !role.leaf && node == block.offers[role.removal as usize].witness;
    }
    let mut graph = SignedGraph::with_capacity(block.nodes(), block.edges.len());
    for offer in block.roles.iter().map(|role| role.map(|role| role.removal as usize)) {
        graph.add_node(offer.filter(|&offer| plain[offer]).map(|offer| block.offers[offer].cost));
    }
    for edge in block.edges.iter().filter(|edge| block.is_drawn(edge)) {
        graph.add_edge(
            edge.a.into(),
            edge.b.into(),
            Sign { differ: edge.differ, weight: edge.price },
        );
    }
    graph
}

pub(super) fn ends(edge: impl EdgeRef<NodeId = NodeIndex>) -> [usize; 2] {
    [edge.source().index(), edge.target().index()]
}

pub(super) fn breadth_first_colours(graph: &SignedGraph) -> Vec<bool> {
    let edges: Vec<_> = graph
        .edge_references()
        .map(|edge| (ends(edge)[0] as Node, ends(edge)[1] as Node, edge.weight().differ))
        .collect();
    Forest::new(graph.node_bound(), edges.into_iter()).colours
}

/// The faces of a graph from which nothing has been deleted, and which of them are odd. None if it is not planar.
pub(super) fn faces(graph: &SignedGraph) -> Option<(Faces, Vec<bool>)> {
    // Two more nodes on each edge do away with loops and parallel edges.
    let inner = |edge: EdgeIndex| (graph.node_count() + 2 * edge.index()) as Node;
    let thirds = graph.edge_references().flat_map(|edge| {
        let ([a, b], inner) = (ends(edge), inner(edge.id()));
        [(a as Node, inner), (inner, inner + 1), (inner + 1, b as Node)]
    });
    let mut faces =
        Faces::new(graph.node_count() + 2 * graph.edge_count(), &thirds.collect::<Vec<_>>())?;
    faces.beside = faces.beside.into_iter().step_by(3).collect();
    let odd = faces.odd(graph.edge_weights().map(|sign| sign.differ));
    Some((faces, odd))
}
