//! The depth-first tree of the left-right test, with each edge's low points.

use crate::colour::Node;
use crate::colour::graph::Adjacency;

pub(super) const NONE: u32 = u32::MAX;

/// An edge, directed as the depth-first search met it.
#[derive(Clone, Copy)]
pub(super) struct Directed {
    pub from: Node,
    pub to: Node,
    /// The lowest and second lowest heights that it, or the subtree beyond it, returns to.
    pub low: [u32; 2],
    pub nesting: i64,
}

pub(super) struct Tree {
    pub arcs: Vec<Directed>,
    pub height: Vec<u32>,
    pub parent: Vec<u32>,
    /// Edges by their source, then by nesting. Node `v` has `outgoing[starts[v]..starts[v + 1]]`.
    outgoing: Vec<u32>,
    starts: Vec<usize>,
}

pub(super) enum Event {
    Enter(u32),
    Leave(u32),
}

impl Tree {
    pub(super) fn orient(nodes: usize, edges: &[(Node, Node)]) -> Self {
        let adjacency =
            Adjacency::new(nodes, edges.iter().zip(0..).map(|(&(a, b), index)| (a, b, index)));
        let mut tree = Self {
            arcs: vec![Directed { from: NONE, to: NONE, low: [0; 2], nesting: 0 }; edges.len()],
            height: vec![NONE; nodes],
            parent: vec![NONE; nodes],
            outgoing: (0..edges.len() as u32).collect(),
            starts: vec![0; nodes + 1],
        };
        let mut path = Vec::new();
        for root in 0..nodes as Node {
            if tree.height[root as usize] == NONE {
                tree.height[root as usize] = 0;
                path.push((root, adjacency.of(root).iter()));
            }
            while let Some((from, arcs)) = path.last_mut() {
                let (from, height) = (*from, tree.height[*from as usize]);
                let Some(arc) = arcs.find(|arc| tree.arcs[arc.label as usize].from == NONE) else {
                    path.pop();
                    if from != root {
                        tree.finish(tree.parent[from as usize]);
                    }
                    continue;
                };
                let reached = tree.height[arc.to as usize];
                tree.arcs[arc.label as usize] =
                    Directed { from, to: arc.to, low: [height.min(reached), height], nesting: 0 };
                tree.starts[from as usize + 1] += 1;
                if reached == NONE {
                    tree.parent[arc.to as usize] = arc.label;
                    tree.height[arc.to as usize] = height + 1;
                    path.push((arc.to, adjacency.of(arc.to).iter()));
                } else {
                    tree.finish(arc.label);
                }
            }
        }
        (0..nodes).for_each(|node| tree.starts[node + 1] += tree.starts[node]);
        tree
    }

    /// Sets the nesting depth of an edge whose low points are known, and passes them up.
    fn finish(&mut self, edge: u32) {
        let Directed { from, low, .. } = self.arcs[edge as usize];
        self.arcs[edge as usize].nesting =
            2 * i64::from(low[0]) + i64::from(low[1] < self.height[from as usize]);
        if let Some(Directed { low: above, .. }) =
            self.arcs.get_mut(self.parent[from as usize] as usize)
        {
            *above = match low[0].cmp(&above[0]) {
                std::cmp::Ordering::Less => [low[0], above[0].min(low[1])],
                std::cmp::Ordering::Greater => [above[0], above[1].min(low[0])],
                std::cmp::Ordering::Equal => [above[0], above[1].min(low[1])],
            };
        }
    }

    pub(super) fn sort_outgoing(&mut self) {
        self.outgoing
            .sort_by_key(|&edge| (self.arcs[edge as usize].from, self.arcs[edge as usize].nesting));
    }

    pub(super) fn out_of(&self, node: Node) -> &[u32] {
        &self.outgoing[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub(super) fn is_tree_edge(&self, edge: u32) -> bool {
        self.parent[self.arcs[edge as usize].to as usize] == edge
    }

    /// Every edge, depth first in the order of `outgoing`.
    pub(super) fn walk(&self) -> impl Iterator<Item = Event> {
        let roots =
            (0..self.parent.len() as Node).filter(|&node| self.parent[node as usize] == NONE);
        let mut events: Vec<_> = roots
            .flat_map(|root| self.out_of(root))
            .rev()
            .map(|&edge| Event::Enter(edge))
            .collect();
        std::iter::from_fn(move || {
            let event = events.pop()?;
            if let Event::Enter(edge) = event {
                events.push(Event::Leave(edge));
                if self.is_tree_edge(edge) {
                    events.extend(
                        self.out_of(self.arcs[edge as usize].to)
                            .iter()
                            .rev()
                            .map(|&next| Event::Enter(next)),
                    );
                }
            }
            Some(event)
        })
    }
}
