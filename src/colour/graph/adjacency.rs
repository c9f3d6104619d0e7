//! Neighbour lists in two flat arrays.

use rayon::prelude::*;

use crate::colour::{Edge, Node};

const PARALLEL_EDGES: usize = 1 << 14;
/// Each range reads every edge, so more would gain little.
const MOST_RANGES: usize = 4;

/// One direction of an edge. What the label means is up to whoever built the lists.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    pub to: Node,
    pub label: u32,
}

impl Arc {
    /// The edge's index, in lists built by [`Adjacency::signed`].
    pub(crate) fn edge(self) -> u32 {
        self.label >> 1
    }

    /// The edge's sign, in lists built by [`Adjacency::signed`].
    pub(crate) fn differ(self) -> bool {
        self.label & 1 == 1
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// From `(a, b, label)` triples. Each list keeps their order; loops are left out.
    pub(crate) fn new(
        nodes: usize,
        edges: impl Iterator<Item = (Node, Node, u32)> + Clone,
    ) -> Self {
        let mut starts = vec![0; nodes + 1];
        let mut arcs = vec![Arc::default(); count(0, &mut starts[1..], edges.clone())];
        fill(0, &mut starts[1..], &mut arcs, edges);
        Self { starts, arcs }
    }

    /// Labels hold the sign beside the index, which spares searches a look at the edge itself.
    pub(crate) fn signed(nodes: usize, edges: &[Edge]) -> Self {
        Self::new(nodes, labelled(edges))
    }

    /// The same lists, each thread making those of a range of nodes. Not to be called inside a shared lock.
    pub(crate) fn signed_in_parallel(nodes: usize, edges: &[Edge]) -> Self {
        if edges.len() < PARALLEL_EDGES {
            return Self::signed(nodes, edges);
        }
        let span = nodes.div_ceil(rayon::current_num_threads().min(MOST_RANGES));
        let mut starts = vec![0; nodes + 1];
        let ranges = starts[1..].par_chunks_mut(span).enumerate();
        let totals = ranges.map(|(range, next)| count(range * span, next, labelled(edges)));
        let totals: Vec<usize> = totals.collect();
        let mut arcs: Vec<Arc> =
            rayon::iter::repeat_n(Arc::default(), totals.iter().sum()).collect();
        rayon::scope(|scope| {
            let (mut rest, mut before) = (&mut arcs[..], 0);
            for (range, next) in starts[1..].chunks_mut(span).enumerate() {
                let own = rest.split_off_mut(..totals[range]).expect("the totals add up");
                scope.spawn(move |_| {
                    fill(range * span, next, own, labelled(edges));
                    next.iter_mut().for_each(|end| *end += before);
                });
                before += totals[range] as u32;
            }
        });
        Self { starts, arcs }
    }

    /// Keeps only the first so many edges of lists built by [`Adjacency::signed`].
    pub(crate) fn truncate(&mut self, edges: usize) {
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

    pub(crate) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn of(&self, node: Node) -> &[Arc] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

fn labelled(edges: &[Edge]) -> impl Iterator<Item = (Node, Node, u32)> + Clone {
    edges.iter().zip(0u32..).map(|(e, index)| (e.a, e.b, index << 1 | u32::from(e.differ)))
}

/// For the nodes from `first` on, turns zeros into where each list starts. Returns their total length.
fn count(first: usize, next: &mut [u32], edges: impl Iterator<Item = (Node, Node, u32)>) -> usize {
    for (a, b, _) in edges.filter(|(a, b, _)| a != b) {
        for end in [a, b] {
            next.get_mut((end as usize).wrapping_sub(first)).into_iter().for_each(|it| *it += 1);
        }
    }
    next.iter_mut().fold(0, |total, it| total + std::mem::replace(it, total)) as usize
}

/// Writes those lists, which moves each of `next` on to its list's end.
fn fill(
    first: usize,
    next: &mut [u32],
    arcs: &mut [Arc],
    edges: impl Iterator<Item = (Node, Node, u32)>,
) {
    for (a, b, label) in edges.filter(|(a, b, _)| a != b) {
        for (from, to) in [(a, b), (b, a)] {
            if let Some(next) = next.get_mut((from as usize).wrapping_sub(first)) {
                arcs[*next as usize] = Arc { to, label };
                *next += 1;
            }
        }
    }
}
