//! Finds the biconnected blocks that hold an odd cycle. All others cost nothing.

use petgraph::unionfind::UnionFind;

use super::Adjacency;
use crate::colour::{Edge, Node};

/// Sets of edges that can be solved apart.
#[derive(Default)]
pub(crate) struct Blocks {
    edges: Vec<u32>,
    /// Where in `edges` each block ends.
    ends: Vec<u32>,
}

/// The depth-first forest that joins the blocks' answers: each node but the roots, with the edge
/// to its parent, parents first.
pub(crate) struct Tree(Vec<(Node, u32)>);

/// A node on the depth-first path.
struct Visit {
    node: Node,
    next_arc: u32,
    parent_edge: u32,
    /// The earliest node that an edge from the subtree reaches.
    low: u32,
    /// How many edges were waiting for a block before `parent_edge`.
    waiting: u32,
    /// Whether an edge that waits, from `parent_edge` on, closes an odd cycle.
    odd: bool,
}

impl Tree {
    /// Hopcroft and Tarjan's search, colouring along the tree as it goes. Blocks are handed over as
    /// soon as they have `batch` edges in all, and once more at the end.
    pub(crate) fn search(
        adjacency: &Adjacency,
        edges: &[Edge],
        batch: usize,
        mut hand_over: impl FnMut(Blocks),
    ) -> Self {
        let nodes = adjacency.nodes();
        let (mut blocks, mut tree) = (Blocks::default(), Vec::with_capacity(nodes));
        // Twice the time of discovery plus the colour; 0 until then.
        let mut found = vec![0u32; nodes];
        let (mut path, mut waiting, mut time) = (Vec::new(), Vec::new(), 0);
        for root in 0..nodes as Node {
            if found[root as usize] != 0 {
                continue;
            }
            time += 2;
            found[root as usize] = time;
            path.push(Visit {
                node: root,
                next_arc: 0,
                parent_edge: u32::MAX,
                low: time,
                waiting: 0,
                odd: false,
            });
            'path: while let Some(mut visit) = path.pop() {
                let here = found[visit.node as usize];
                for arc in &adjacency.of(visit.node)[visit.next_arc as usize..] {
                    visit.next_arc += 1;
                    let (there, colour) =
                        (found[arc.to as usize], (here ^ u32::from(arc.differ())) & 1);
                    if there == 0 {
                        time += 2;
                        let (node, parent_edge, low) = (arc.to, arc.edge(), time | colour);
                        found[node as usize] = low;
                        tree.push((node, parent_edge));
                        path.push(visit);
                        path.push(Visit {
                            node,
                            next_arc: 0,
                            parent_edge,
                            low,
                            waiting: waiting.len() as u32,
                            odd: false,
                        });
                        waiting.push(parent_edge);
                        continue 'path;
                    }
                    if there < here && arc.edge() != visit.parent_edge {
                        waiting.push(arc.edge());
                        visit.low = visit.low.min(there);
                        visit.odd |= there & 1 != colour;
                    }
                }
                let Some(parent) = path.last_mut() else { break };
                if visit.low < found[parent.node as usize] {
                    parent.low = parent.low.min(visit.low);
                    parent.odd |= visit.odd;
                } else {
                    if visit.odd {
                        blocks.push(&waiting[visit.waiting as usize..]);
                        if blocks.edges.len() >= batch {
                            hand_over(std::mem::take(&mut blocks));
                        }
                    }
                    waiting.truncate(visit.waiting as usize);
                }
            }
        }
        for (_, odd_loop) in
            edges.iter().zip(0..).filter(|(edge, _)| edge.a == edge.b && edge.differ)
        {
            blocks.push(&[odd_loop]);
        }
        hand_over(blocks);
        Self(tree)
    }

    /// The colouring that satisfies every edge but the marked ones, which the blocks' own colourings left.
    pub(crate) fn colours(&self, nodes: usize, edges: &[Edge], unsatisfied: &[bool]) -> Vec<bool> {
        let mut colours = vec![false; nodes];
        for &(node, index) in &self.0 {
            let edge = &edges[index as usize];
            let parent = edge.a ^ edge.b ^ node;
            colours[node as usize] =
                colours[parent as usize] ^ edge.differ ^ unsatisfied[index as usize];
        }
        colours
    }
}

impl Blocks {
    fn push(&mut self, edges: &[u32]) {
        self.edges.extend_from_slice(edges);
        self.ends.push(self.edges.len() as u32);
    }

    pub(crate) fn count(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn edges(&self, block: usize) -> &[u32] {
        let start = block.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[block] as usize]
    }

    /// Unites blocks that share a removal, or whose removals exclude each other.
    pub(crate) fn unite(
        self,
        edges: &[Edge],
        removal_of: impl Fn(Node) -> Option<u32>,
        removals: usize,
        exclusions: &[(u32, u32)],
    ) -> Self {
        let mut groups = UnionFind::new(self.count());
        let mut block_of = vec![None; removals];
        for block in 0..self.count() {
            let ends = self
                .edges(block)
                .iter()
                .flat_map(|&edge| [edges[edge as usize].a, edges[edge as usize].b]);
            for removal in ends.filter_map(&removal_of) {
                groups.union(block, *block_of[removal as usize].get_or_insert(block));
            }
        }
        for &(a, b) in exclusions {
            if let (Some(a), Some(b)) = (block_of[a as usize], block_of[b as usize]) {
                groups.union(a, b);
            }
        }
        let groups = groups.into_labeling();
        let mut order: Vec<usize> = (0..self.count()).collect();
        order.sort_by_key(|&block| groups[block]);
        let (mut united, mut ends) = (Vec::with_capacity(self.edges.len()), Vec::new());
        for group in order.chunk_by(|&a, &b| groups[a] == groups[b]) {
            united.extend(group.iter().flat_map(|&block| self.edges(block)));
            ends.push(united.len() as u32);
        }
        Self { edges: united, ends }
    }
}
