//! Neighbour lists in two flat arrays.

use super::{Edge, Node};

/// One direction of an edge. What the label means is up to whoever built the lists.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub to: Node,
    pub label: u32,
}

impl Arc {
    /// The edge's index, in lists built by [`Adjacency::signed`].
    pub(super) fn edge(self) -> u32 {
        self.label >> 1
    }

    /// The edge's sign, in lists built by [`Adjacency::signed`].
    pub(super) fn differ(self) -> bool {
        self.label & 1 == 1
    }
}

#[derive(Clone, Debug)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// From `(a, b, label)` triples. Each list keeps their order; loops are left out.
    pub(super) fn new(
        nodes: usize,
        edges: impl Iterator<Item = (Node, Node, u32)> + Clone,
    ) -> Self {
        let edges = edges.filter(|(a, b, _)| a != b);
        // Counted two places on, so that filling moves each start to where it belongs.
        let mut starts = vec![0u32; nodes + 2];
        for (a, b, _) in edges.clone() {
            starts[a as usize + 2] += 1;
            starts[b as usize + 2] += 1;
        }
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut arcs = vec![Arc::default(); starts[nodes + 1] as usize];
        for (a, b, label) in edges {
            for (from, to) in [(a, b), (b, a)] {
                let next = &mut starts[from as usize + 1];
                arcs[*next as usize] = Arc { to, label };
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, arcs }
    }

    /// Labels hold the sign beside the index, which spares searches a look at the edge itself.
    pub(super) fn signed(nodes: usize, edges: &[Edge]) -> Self {
        Self::new(
            nodes,
            edges.iter().zip(0u32..).map(|(e, index)| (e.a, e.b, index << 1 | u32::from(e.differ))),
        )
    }

    /// Keeps only the first so many edges of lists built by [`Adjacency::signed`].
    pub(super) fn truncate(&mut self, edges: usize) {
        let (mut next, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            for index in std::mem::replace(&mut next, *end as usize)..*end as usize {
                self.arcs[kept] = self.arcs[index];
                kept += usize::from((self.arcs[index].edge() as usize) < edges);
            }
            *end = kept as u32;
        }
        self.arcs.truncate(kept);
    }

    pub(super) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn of(&self, node: Node) -> &[Arc] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
