//! The edges without which a graph would fall apart, and what each of them separates.

use super::{Adjacency, Arc};
use crate::colour::Node;

#[derive(Clone, Copy, Default)]
struct Subtree {
    /// Its nodes' places in the search, from 1 on. The first is that of its root.
    places: [u32; 2],
    /// The edge to its parent, if that is the only way out.
    bridge: Option<u32>,
}

/// By node.
pub(crate) struct Bridges(Vec<Subtree>);

impl Bridges {
    /// Among the arcs that are `usable` from a node, in lists built by [`Adjacency::signed`].
    pub(crate) fn new(adjacency: &Adjacency, usable: impl Fn(Node, Arc) -> bool) -> Self {
        let (mut subtrees, mut next) = (vec![Subtree::default(); adjacency.nodes()], 1);
        // Each node on the path has its edge from above, its arcs to go, and the earliest place that it reaches.
        let mut path = Vec::new();
        for root in 0..adjacency.nodes() as Node {
            let mut entered = (subtrees[root as usize].places[0] == 0).then_some((root, u32::MAX));
            loop {
                if let Some((node, edge)) = entered.take() {
                    subtrees[node as usize].places[0] = next;
                    path.push((node, edge, adjacency.of(node).iter(), next));
                    next += 1;
                }
                let Some(&mut (node, edge, ref mut arcs, ref mut low)) = path.last_mut() else {
                    break;
                };
                if let Some(arc) = arcs.find(|&&arc| arc.edge() != edge && usable(node, arc)) {
                    match subtrees[arc.to as usize].places[0] {
                        0 => entered = Some((arc.to, arc.edge())),
                        place => *low = place.min(*low),
                    }
                    continue;
                }
                let (low, own) = (*low, &mut subtrees[node as usize]);
                (own.places[1], own.bridge) = (next, (low == own.places[0]).then_some(edge));
                path.pop();
                path.last_mut().into_iter().for_each(|parent| parent.3 = low.min(parent.3));
            }
        }
        Self(subtrees)
    }

    /// Whether the edge, given with its ends, is a bridge beyond which just one of the two nodes lies.
    pub(crate) fn separates(&self, (edge, ends): (u32, [Node; 2]), nodes: [Node; 2]) -> bool {
        let beyond =
            ends.map(|end| self.0[end as usize]).into_iter().find(|it| it.bridge == Some(edge));
        beyond.is_some_and(|Subtree { places: [first, end], .. }| {
            let [a, b] = nodes.map(|node| (first..end).contains(&self.0[node as usize].places[0]));
            a != b
        })
    }
}
