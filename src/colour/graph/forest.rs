//! Colourings that satisfy a spanning forest.

use super::Adjacency;
use crate::colour::{Edge, Node};

/// A breadth-first spanning forest, each tree grown from its lowest node.
pub(crate) struct Forest {
    pub roots: Vec<Node>,
    /// Every tree edge holds, and every root has the colour `false`.
    pub colours: Vec<bool>,
}

impl Forest {
    /// Of the `(a, b, differ)` edges.
    pub(crate) fn new(
        nodes: usize,
        edges: impl Iterator<Item = (Node, Node, bool)> + Clone,
    ) -> Self {
        let adjacency = Adjacency::new(nodes, edges.map(|(a, b, differ)| (a, b, differ.into())));
        let mut forest = Self { roots: vec![Node::MAX; nodes], colours: vec![false; nodes] };
        let mut queue = std::collections::VecDeque::new();
        for root in 0..nodes as Node {
            if forest.roots[root as usize] == Node::MAX {
                forest.roots[root as usize] = root;
                queue.push_back(root);
            }
            while let Some(node) = queue.pop_front() {
                for arc in adjacency.of(node) {
                    if forest.roots[arc.to as usize] == Node::MAX {
                        forest.roots[arc.to as usize] = root;
                        forest.colours[arc.to as usize] =
                            forest.colours[node as usize] ^ arc.differ();
                        queue.push_back(arc.to);
                    }
                }
            }
        }
        forest
    }

    /// Of the edges, most important first, that close no cycle with those before them.
    pub(crate) fn greedy(nodes: usize, edges: impl Iterator<Item = (Node, Node, bool)>) -> Self {
        let mut trees = petgraph::unionfind::UnionFind::new(nodes);
        let kept: Vec<_> = edges.filter(|&(a, b, _)| trees.union(a, b)).collect();
        Self::new(nodes, kept.into_iter())
    }

    /// The edge between the roots of its ends that holds exactly when it does.
    pub(crate) fn contracted<P>(&self, edge: Edge<P>) -> Edge<P> {
        let (a, b) = (edge.a as usize, edge.b as usize);
        let differ = edge.differ ^ self.colours[a] ^ self.colours[b];
        Edge { a: self.roots[a], b: self.roots[b], differ, ..edge }
    }

    /// The colours of all nodes, when each follows its root's.
    pub(crate) fn expanded(&self, colours: &[bool]) -> Vec<bool> {
        let nodes = self.roots.iter().zip(&self.colours);
        nodes.map(|(&root, relative)| colours[root as usize] ^ relative).collect()
    }
}
