//! The drawn layer's graph, as a certificate speaks of it. A vertex is a feature, or in bright field a shifter.

use rustc_hash::FxHashMap;

use crate::findings::Vertex;
use crate::geometry::Point;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Price {
    Fix(u64),
    NoFix,
    /// The edge always holds.
    Fixed,
}

#[derive(Default)]
pub(super) struct Graph {
    /// By vertex: its name and its feature.
    pub vertices: Vec<(Vertex, u32)>,
    /// The lower vertex and the higher, whether they must differ, and what it costs if they do not do as asked.
    pub edges: Vec<([u32; 2], bool, Price)>,
    /// By feature, what it costs to free it of all its edges.
    pub removals: Vec<Option<u64>>,
    /// With three or four colours, the one that a vertex must take. With two, edges say that.
    pub anchors: FxHashMap<u32, usize>,
}

impl Graph {
    /// With one vertex, or with two that differ.
    pub fn add_feature(&mut self, names: &[Point], removal: Option<u64>) {
        self.add_vertices(names.iter().map(|at| Vertex::At([at.x, at.y])), removal);
    }

    fn add_vertices(&mut self, names: impl Iterator<Item = Vertex>, removal: Option<u64>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(names.map(|name| (name, self.removals.len() as u32)));
        self.edges.extend((self.vertices.len() as u32 == first + 2).then_some((
            [first, first + 1],
            true,
            Price::Fixed,
        )));
        self.removals.push(removal);
    }

    pub fn add_gap(&mut self, [a, b]: [u32; 2], differ: bool, price: Option<u64>) {
        self.edges.push(([a.min(b), a.max(b)], differ, price.map_or(Price::NoFix, Price::Fix)));
    }

    /// As [`Self::add_anchors`], for three or four colours.
    pub fn add_colours(&mut self, mut claims: Vec<(u32, usize)>) {
        claims.sort_unstable();
        claims.dedup();
        let sole = claims.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() == 1);
        self.anchors = sole.map(|own| own[0]).collect();
    }

    /// Each claim is a vertex and its colour. A feature whose claims contradict each other gets no edge.
    pub fn add_anchors(&mut self, mut claims: Vec<(u32, usize)>) {
        let first = self.vertices.len() as u32;
        self.add_vertices([1, 2].map(Vertex::Anchor).into_iter(), None);
        claims.sort_unstable();
        claims.dedup();
        let feature = |claim: &(u32, usize)| self.vertices[claim.0 as usize].1;
        for own in claims.chunk_by(|a, b| feature(a) == feature(b)) {
            if own.iter().all(|claim| (claim.0 == own[0].0) == (claim.1 == own[0].1)) {
                let edge = |&(vertex, colour): &(u32, usize)| {
                    ([vertex, first + colour as u32], false, Price::Fixed)
                };
                self.edges.extend(own.iter().map(edge));
            }
        }
    }
}
