//! Finds odd cycles that the linear program's fractions do not yet break.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::columns::Columns;
use super::program::Program;
use crate::colour::Node;
use crate::colour::graph::{Adjacency, Forest};
use crate::colour::two::{Block, FORBIDDEN};

/// The length of an edge that is wholly broken. Every edge has 1 more, so that fewer edges are preferred.
const WHOLE: u32 = 4096;
/// A cycle is worth adding if it is shorter than this.
const VIOLATED: u32 = WHOLE - WHOLE / 64;

/// How many arcs a search may look at, at first.
const REACH: usize = 200;
const MOST_FAILURES: u8 = 8;

#[derive(Clone, Copy, Default)]
struct Reached {
    /// Which search wrote the rest.
    search: u32,
    distance: u32,
    edge: u32,
    colour: bool,
}

/// Leaves are left out, which can only lower the bound.
pub(super) struct Separator<'a> {
    columns: &'a Columns<'a>,
    block: &'a Block,
    adjacency: Adjacency,
    /// By edge: its own fraction and half of each end's.
    lengths: Vec<u32>,
    /// By edge, how many searches from it have run out of reach since one succeeded.
    failures: Vec<u8>,
    reached: Vec<Reached>,
    search: u32,
    heap: BinaryHeap<Reverse<(u32, Node)>>,
    arcs_seen: u64,
}

impl<'a> Separator<'a> {
    pub(super) fn new(columns: &'a Columns) -> Self {
        let block = columns.block;
        let drawn = block.edges.iter().zip(0u32..).filter(|(edge, _)| block.is_drawn(edge));
        let adjacency = Adjacency::new(
            block.nodes(),
            drawn.map(|(edge, index)| (edge.a, edge.b, index << 1 | u32::from(edge.differ))),
        );
        let (reached, failures) =
            (vec![Reached::default(); block.nodes()], vec![0; block.edges.len()]);
        Self {
            columns,
            block,
            adjacency,
            lengths: Vec::new(),
            failures,
            reached,
            search: 0,
            heap: BinaryHeap::new(),
            arcs_seen: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        3 * self.arcs_seen
    }

    /// Takes in new fractions, and returns the colouring that satisfies the fixed edges, then those broken least.
    pub(super) fn measure(&mut self, fractions: &[f32]) -> Vec<bool> {
        let edges = &self.block.edges;
        let half = |node| {
            self.columns.of_node(node).map_or(0.0, |column| fractions[column as usize] / 2.0)
        };
        let lengths =
            edges.iter().zip(fractions).map(|(edge, own)| own + half(edge.a) + half(edge.b));
        self.lengths.clear();
        self.lengths.extend(lengths.map(|length| (length * WHOLE as f32) as u32 + 1));
        let mut ranks = vec![Vec::new(); 2 * WHOLE as usize + 3];
        for (edge, &length) in edges.iter().zip(&self.lengths) {
            if edge.price == FORBIDDEN {
                ranks[0].push(edge);
            } else if self.block.is_drawn(edge) {
                ranks[length as usize].push(edge);
            }
        }
        Forest::greedy(
            self.block.nodes(),
            ranks.into_iter().flatten().map(|edge| (edge.a, edge.b, edge.differ)),
        )
        .colours
    }

    /// Every odd cycle has an edge that the colours break, so the searches start at those.
    /// One that runs out of reach is tried again with twice the reach, in half as many rounds.
    pub(super) fn add_cycles(
        &mut self,
        program: &mut Program,
        colours: &[bool],
        round: u32,
        urgent: &[bool],
    ) {
        let mut columns = Vec::new();
        // The first rounds keep to short cycles, which are the most use.
        let first_reach = REACH >> 2u32.saturating_sub(round);
        for (edge, index) in self.block.edges.iter().zip(0u32..) {
            let failures = self.failures[index as usize];
            let urgent = urgent[edge.a as usize] || urgent[edge.b as usize];
            let due = urgent || (round + index).trailing_zeros() >= failures.into();
            if (colours[edge.a as usize] != colours[edge.b as usize]) == edge.differ
                || !due
                || !self.block.is_drawn(edge)
            {
                continue;
            }
            let (reach, before) =
                (first_reach << if urgent { failures.max(4) } else { failures }, self.arcs_seen);
            let Some(cycle) =
                self.cycle_near(index, reach).filter(|it| is_odd_cycle(self.block, it))
            else {
                self.failures[index as usize] +=
                    u8::from(self.arcs_seen - before == reach as u64 && failures < MOST_FAILURES);
                continue;
            };
            self.failures[index as usize] = failures.saturating_sub(1);
            // Lengthened as the program might answer, so that the next searches find other cycles.
            let length: u32 = cycle.iter().map(|&edge| self.lengths[edge as usize]).sum();
            columns.clear();
            for &index in &cycle {
                self.lengths[index as usize] +=
                    WHOLE.saturating_sub(length).div_ceil(cycle.len() as u32);
                let edge = self.block.edges[index as usize];
                columns.extend((edge.price != FORBIDDEN).then_some(index));
                columns.extend(
                    [edge.a, edge.b].into_iter().filter_map(|node| self.columns.of_node(node)),
                );
            }
            columns.sort_unstable();
            columns.dedup();
            program.add(&columns, 0.0);
        }
    }

    /// Grows shortest paths from the middle of an edge until two of them close a short odd cycle.
    fn cycle_near(&mut self, start: u32, reach: usize) -> Option<Vec<u32>> {
        let edge = self.block.edges[start as usize];
        let distance = self.lengths[start as usize] / 2;
        if edge.a == edge.b {
            return (2 * distance < VIOLATED).then(|| vec![start]);
        }
        self.search += 1;
        self.heap.clear();
        for (node, colour) in [(edge.a, false), (edge.b, edge.differ)] {
            self.reached[node as usize] =
                Reached { search: self.search, distance, edge: start, colour };
            self.heap.push(Reverse((distance, node)));
        }
        let (mut shortest, mut closing, mut left) = (VIOLATED, None, reach);
        while let Some(Reverse((distance, node))) = self.heap.pop()
            && 2 * distance < shortest
            && left > 0
        {
            let here = self.reached[node as usize];
            if here.distance < distance {
                continue;
            }
            for &arc in self.adjacency.of(node).iter().take(left) {
                left -= 1;
                let (distance, colour) =
                    (distance + self.lengths[arc.edge() as usize], here.colour ^ arc.differ());
                let there = &mut self.reached[arc.to as usize];
                if there.search == self.search
                    && there.colour != colour
                    && distance + there.distance < shortest
                {
                    shortest = distance + there.distance;
                    closing = Some([(node, arc.edge()), (arc.to, there.edge)]);
                }
                if (there.search != self.search || distance < there.distance) && distance < shortest
                {
                    *there = Reached { search: self.search, distance, edge: arc.edge(), colour };
                    self.heap.push(Reverse((distance, arc.to)));
                }
            }
        }
        self.arcs_seen += (reach - left) as u64;

        // The far node may have been reached anew since, but the nodes before it are settled.
        let [(near, closing), (far, last)] = closing?;
        let (mut one, one_end) = self.way_back(near, self.reached[near as usize].edge, start);
        let (mut other, other_end) = self.way_back(far, last, start);
        while one.last().is_some() && one.last() == other.last() {
            one.pop();
            other.pop();
        }
        one.extend(
            other.into_iter().chain([closing]).chain((one_end != other_end).then_some(start)),
        );
        Some(one)
    }

    /// The edges from a node back to the start edge, and the end of it that they come to.
    fn way_back(&self, mut node: Node, mut edge: u32, start: u32) -> (Vec<u32>, Node) {
        let mut edges = Vec::new();
        while edge != start {
            edges.push(edge);
            node ^= self.block.edges[edge as usize].a ^ self.block.edges[edge as usize].b;
            edge = self.reached[node as usize].edge;
        }
        (edges, node)
    }
}

/// Whether the edges close up, and no colouring satisfies them all. The bound rests on this, not on the search.
fn is_odd_cycle(block: &Block, cycle: &[u32]) -> bool {
    let edges = cycle.iter().map(|&edge| &block.edges[edge as usize]);
    let mut ends: SmallVec<[Node; 32]> = edges.clone().flat_map(|it| [it.a, it.b]).collect();
    ends.sort_unstable();
    ends.as_chunks().0.iter().all(|[a, b]| a == b) && edges.fold(false, |odd, it| odd ^ it.differ)
}
