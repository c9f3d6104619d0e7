//! Kahng, Vaya and Zelikovsky, "New Graph Bipartizations for Double-Exposure, Bright Field Alternating
//! Phase-Shift Mask Layout": colour breadth first, then cover the violated edges greedily.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::stable_graph::NodeIndex;
use petgraph::visit::{EdgeRef, IntoEdgeReferences};

use super::signed::{SignedGraph, breadth_first_colours, ends};

pub(super) fn bipartize(graph: &mut SignedGraph) {
    let colours = breadth_first_colours(graph);
    let is_violated = |[a, b]: [usize; 2], differ| (colours[a] != colours[b]) != differ;
    // The violation degree by weight, over the node's cost. An edge covers itself at a rate of 1.
    // Positive floats are ordered as their bits are.
    let rate = |graph: &SignedGraph, node: NodeIndex| {
        let violated =
            graph.edges(node).filter(|&edge| is_violated(ends(edge), edge.weight().differ));
        let rate =
            violated.map(|edge| edge.weight().weight as f64).sum::<f64>() / graph[node]? as f64;
        (rate > 1.0).then_some((rate.to_bits(), Reverse(node)))
    };
    let mut heap: BinaryHeap<_> =
        graph.node_indices().filter_map(|node| rate(graph, node)).collect();
    while let Some(stated @ (_, Reverse(node))) = heap.pop() {
        match rate(graph, node) {
            Some(current) if current == stated => drop(graph.remove_node(node)),
            lower => heap.extend(lower),
        }
    }
    let uncovered: Vec<_> = graph
        .edge_references()
        .filter(|&edge| is_violated(ends(edge), edge.weight().differ))
        .map(|edge| edge.id())
        .collect();
    for edge in uncovered {
        graph.remove_edge(edge);
    }
}
