//! The dual of a planar signed graph. Hadlock 1975: the cheapest edges to break pair up its odd faces.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;

use super::Faces;
use super::matching::pair_up;
use crate::colour::Node;
use crate::colour::adjacency::Adjacency;
use crate::colour::forest::Forest;
use crate::colour::network::{FORBIDDEN, Network, State, Weight};
use crate::colour::path::Paths;

/// Faces are its nodes. An edge crosses the link of the same index.
pub(in crate::colour) struct Dual {
    adjacency: Adjacency,
    pub beside: Vec<[u32; 2]>,
    /// By edge. A forbidden one is not in `adjacency`.
    pub weights: Vec<Weight>,
    pub odd: Vec<bool>,
}

/// For each face, the nearest of some centres.
pub(in crate::colour) struct Regions {
    /// `u32::MAX` where none can be reached.
    pub centres: Vec<u32>,
    pub distances: Vec<Weight>,
    /// The first edge of the way to the centre.
    towards: Vec<u32>,
}

impl Dual {
    /// None unless the network is planar and every variable is permanent. It has no loops or parallel links.
    pub(in crate::colour) fn new(network: &Network) -> Option<Self> {
        if !network.variables.iter().all(|variable| variable.is_permanent()) {
            return None;
        }
        let ends: Vec<(Node, Node)> = network.links.iter().map(|link| (link.a, link.b)).collect();
        let faces = Faces::new(network.variables.len(), &ends)?;
        let odd = faces.odd(network.links.iter().map(|link| link.table.prefers_differ()));
        Some(Self::from_parts(
            faces.beside,
            network.links.iter().map(|link| link.table.swing()).collect(),
            odd,
        ))
    }

    pub(in crate::colour) fn from_parts(
        beside: Vec<[u32; 2]>,
        weights: Vec<Weight>,
        odd: Vec<bool>,
    ) -> Self {
        let crossings = beside.iter().zip(0..).map(|(&[a, b], edge)| (a, b, edge));
        let adjacency = Adjacency::new(
            odd.len(),
            crossings.filter(|&(_, _, edge)| weights[edge as usize] != FORBIDDEN),
        );
        Self { adjacency, beside, weights, odd }
    }

    pub(in crate::colour) fn regions(&self, centres: impl Iterator<Item = u32>) -> Regions {
        let count = self.odd.len();
        let mut regions = Regions {
            centres: vec![u32::MAX; count],
            distances: vec![FORBIDDEN; count],
            towards: vec![0; count],
        };
        let mut heap = BinaryHeap::new();
        for centre in centres {
            (regions.centres[centre as usize], regions.distances[centre as usize]) = (centre, 0);
            heap.push(Reverse((0, centre)));
        }
        while let Some(Reverse((distance, face))) = heap.pop() {
            if distance > regions.distances[face as usize] {
                continue;
            }
            self.visit(face, |next, edge, weight| {
                if distance + weight < regions.distances[next as usize] {
                    regions.distances[next as usize] = distance + weight;
                    regions.centres[next as usize] = regions.centres[face as usize];
                    regions.towards[next as usize] = edge;
                    heap.push(Reverse((distance + weight, next)));
                }
            });
        }
        regions
    }

    /// The edges from a face to the centre of its region.
    pub(in crate::colour) fn way_to_centre(
        &self,
        regions: &Regions,
        mut face: u32,
    ) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let edge =
                (regions.centres[face as usize] != face).then(|| regions.towards[face as usize])?;
            face ^= self.beside[edge as usize][0] ^ self.beside[edge as usize][1];
            Some(edge)
        })
    }

    /// The edges of shortest paths that pair up the odd faces at least cost; an edge may come more than once.
    /// None if the weights are too far apart to be matched exactly, or if matching takes more than so much work.
    pub(in crate::colour) fn join(&self, work: u64) -> Option<Vec<u32>> {
        let faces = 0..self.odd.len() as u32;
        let unit = self
            .weights
            .iter()
            .filter(|&&weight| weight != FORBIDDEN)
            .fold(0, |unit: Weight, weight| unit.gcd(weight))
            .max(1);
        // The matcher scans a node's edges at each event there, so the largest face is left as its
        // boundary. That face's parity comes right by itself once all the others' is.
        let outer = faces.clone().max_by_key(|&face| self.degree(face))?;
        let mut spans = Vec::new();
        for face in faces.filter(|&face| face != outer) {
            let onward =
                self.adjacency.of(face).iter().filter(|arc| arc.to > face || arc.to == outer);
            spans.extend(onward.map(|arc| {
                (
                    (face, (arc.to != outer).then_some(arc.to)),
                    self.weights[arc.label as usize] / unit,
                )
            }));
        }
        // The lightest of parallel edges is kept, and the boundary comes first at each face, as the matcher expects.
        spans.sort_unstable_by_key(|&((a, b), weight)| (b, a, weight));
        spans.dedup_by_key(|span| span.0);
        let mut terminals = self.odd.clone();
        terminals[outer as usize] = false;
        let outside = self.regions([outer].into_iter());
        let mut edges = Vec::new();
        for (a, b) in pair_up(&terminals, &spans, work)? {
            match b {
                Some(b) => edges.extend(self.shortest_path(a, b)?),
                None => edges.extend(self.way_to_centre(&outside, a)),
            }
        }
        Some(edges)
    }
}

impl Paths for Dual {
    fn degree(&self, face: u32) -> usize {
        self.adjacency.of(face).len()
    }

    fn visit(&self, face: u32, mut each: impl FnMut(u32, u32, Weight)) {
        self.adjacency
            .of(face)
            .iter()
            .for_each(|arc| each(arc.to, arc.label, self.weights[arc.label as usize]));
    }
}

/// The colours that break the links named an odd number of times, and no other. None if there are no such colours.
pub(in crate::colour) fn colours_breaking(network: &Network, links: &[u32]) -> Option<Vec<State>> {
    let mut differ: Vec<bool> =
        network.links.iter().map(|link| link.table.prefers_differ()).collect();
    links.iter().for_each(|&link| differ[link as usize] ^= true);
    let mut edges = network.links.iter().zip(differ).map(|(link, differ)| (link.a, link.b, differ));
    let colours = Forest::new(network.variables.len(), edges.clone()).colours;
    let consistent =
        edges.all(|(a, b, differ)| colours[a as usize] ^ colours[b as usize] == differ);
    consistent.then(|| colours.into_iter().map(State::from).collect())
}
