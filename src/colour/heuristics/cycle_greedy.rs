//! Gao, Shi, Chen and Yan, "A Phase-Compatibility Rule Checker for Standard Cell Layout Designed with
//! Alternating PSM": delete the edge that lies on the most shortest odd cycles, again and again.
//!
//! The cycles are counted, not listed: an odd closed walk as short as any in the graph is a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::stable_graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::signed::SignedGraph;

/// The shortest odd closed walks through an edge.
enum Walks {
    Found {
        length: usize,
        count: f64,
    },
    Longer,
    /// There is none, nor any through these nodes.
    Never(Vec<NodeIndex>),
}

/// None if it takes more than so many steps.
pub(super) fn bipartize(graph: &mut SignedGraph, mut work: u64) -> Option<()> {
    // Shortest first, then most cycles for the weight. Deleting edges only ever lowers a rank,
    // so an edge whose rank still holds when it comes to the top is the best.
    let rank = |length: usize, rate: f64, edge: EdgeIndex| {
        (Reverse(length), rate.to_bits(), Reverse(edge))
    };
    let mut heap: BinaryHeap<_> =
        graph.edge_indices().map(|edge| rank(2, f64::INFINITY, edge)).collect();
    let mut colourable = vec![false; graph.node_count()];
    while let Some(stated @ (Reverse(least), _, Reverse(edge))) = heap.pop() {
        if colourable[graph.edge_endpoints(edge)?.0.index()] {
            continue;
        }
        match walks(graph, edge, 2 * least, &mut work)? {
            Walks::Found { length, count } => {
                match rank(length, count / graph[edge].weight as f64, edge) {
                    current if current == stated => drop(graph.remove_edge(edge)),
                    current => heap.push(current),
                }
            }
            Walks::Longer => heap.push(rank(2 * least + 1, f64::INFINITY, edge)),
            Walks::Never(nodes) => nodes.iter().for_each(|node| colourable[node.index()] = true),
        }
    }
    Some(())
}

/// Breadth first over pairs of a node and the parity of the walk to it.
fn walks(graph: &SignedGraph, edge: EdgeIndex, longest: usize, work: &mut u64) -> Option<Walks> {
    let (a, b) = graph.edge_endpoints(edge)?;
    let mut layer = FxHashMap::from_iter([((b, graph[edge].differ), 1.0)]);
    let mut seen: FxHashSet<_> = layer.keys().copied().collect();
    for length in 1..=longest {
        if let Some(&count) = layer.get(&(a, true)) {
            return Some(Walks::Found { length, count });
        }
        if layer.is_empty() {
            return Some(Walks::Never(seen.into_iter().map(|(node, _)| node).collect()));
        }
        let mut next = FxHashMap::default();
        for (&(node, odd), &count) in &layer {
            for step in graph.edges(node) {
                *work = work.checked_sub(1)?;
                let state = (step.target(), odd ^ step.weight().differ);
                if !seen.contains(&state) {
                    *next.entry(state).or_insert(0.0) += count;
                }
            }
        }
        seen.extend(next.keys());
        layer = next;
    }
    Some(Walks::Longer)
}
