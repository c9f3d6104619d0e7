//! The pieces of each feature as a tree, whose edges are candidate cuts.

use crate::colour::graph::Adjacency;
use crate::colour::{Node, Problem};

#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    /// The feature's lowest node.
    pub root: Node,
    pub parent: Node,
    pub depth: u32,
    /// The times at which a depth-first search entered and left it.
    times: [u32; 2],
    /// On a root: the feature's pieces, and whether it has more cuts than its tree.
    pub count: u32,
    pub is_ring: bool,
}

/// By node. Empty if there are no cuts.
pub(super) struct Trees(pub Vec<Piece>);

impl Trees {
    pub fn new(problem: &Problem) -> Self {
        let nodes =
            if problem.cuts.is_empty() && !problem.has_held_cuts { 0 } else { problem.nodes };
        let cuts = problem.cuts.clone().map(|it| (problem.edges[it as usize], it));
        let adjacency = Adjacency::new(nodes, cuts.map(|(edge, index)| (edge.a, edge.b, index)));
        let (mut pieces, mut time, mut path) = (vec![Piece::default(); nodes], 0, Vec::new());
        for root in 0..nodes as Node {
            if pieces[root as usize].times[0] > 0 {
                continue;
            }
            let (first, mut arcs) = (time, 0);
            time += 1;
            pieces[root as usize] =
                Piece { root, parent: root, times: [time; 2], ..Piece::default() };
            path.push((root, adjacency.of(root).iter()));
            while let Some((parent, left)) = path.last_mut() {
                let Some(arc) = left.next() else {
                    pieces[*parent as usize].times[1] = time;
                    path.pop();
                    continue;
                };
                arcs += 1;
                if pieces[arc.to as usize].times[0] == 0 {
                    time += 1;
                    let (parent, depth) = (*parent, path.len() as u32);
                    pieces[arc.to as usize] =
                        Piece { root, parent, depth, times: [time; 2], ..Piece::default() };
                    path.push((arc.to, adjacency.of(arc.to).iter()));
                }
            }
            let root = &mut pieces[root as usize];
            (root.count, root.is_ring) = (time - first, arcs / 2 >= time - first);
        }
        Self(pieces)
    }

    pub fn of(&self, node: Node) -> &Piece {
        &self.0[node as usize]
    }

    pub fn root(&self, node: Node) -> &Piece {
        self.of(self.of(node).root)
    }

    /// The pieces on the smaller side of the cut between a node and its parent.
    pub fn parted_by(&self, node: Node) -> u32 {
        let [from, to] = self.of(node).times;
        (to - from + 1).min(self.root(node).count - (to - from + 1))
    }

    /// The order in which a depth-first search finds it.
    pub fn rank(&self, node: Node) -> u32 {
        self.of(node).times[0]
    }

    /// The pieces from one to the other, in no order.
    pub fn path(&self, mut ends: [Node; 2]) -> impl Iterator<Item = Node> {
        let mut is_done = false;
        std::iter::from_fn(move || {
            let deeper = usize::from(self.of(ends[1]).depth > self.of(ends[0]).depth);
            let node = (!is_done).then_some(ends[deeper])?;
            (is_done, ends[deeper]) = (ends[0] == ends[1], self.of(node).parent);
            Some(node)
        })
    }

    /// It may miss the path's highest piece.
    pub fn is_between(&self, node: Node, ends: [Node; 2]) -> bool {
        let [from, to] = self.of(node).times;
        let [a, b] = ends.map(|end| (from..=to).contains(&self.rank(end)));
        a != b || ends.contains(&node)
    }
}
