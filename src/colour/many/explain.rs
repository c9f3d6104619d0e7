//! The few polygons behind an error that cannot be coloured, such as four that are all near each other.

use rustc_hash::FxHashMap;

use crate::colour::graph::Adjacency;
use crate::colour::{Node, Problem, Solution, presence};
use crate::partition::Features;

/// A set of a subgraph's vertices.
type Set = u128;

const LARGEST: usize = Set::BITS as usize;
/// The subgraph does not grow on from a polygon with more conflicts.
const HUB: usize = 64;
/// The colours that one search for a colouring may try.
const PATIENCE: u32 = 20_000;

pub(crate) struct SubgraphFinder {
    /// By node.
    polygon: Vec<u32>,
    present: Vec<bool>,
    /// By polygon: its conflicts, and an edge to the anchors that it keeps.
    adjacency: Adjacency,
    anchors: FxHashMap<u32, u32>,
}

/// Each vertex's neighbours, and a bit for each colour that it may take.
struct Subgraph {
    neighbours: Vec<Set>,
    colours: Vec<u8>,
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

impl Subgraph {
    /// Gives what is left of the vertices once those with a colour to spare are gone, if that is shown to have no colouring.
    fn uncolourable(&self, mut vertices: Set) -> Option<Set> {
        let is_spare = |it: usize, among: Set| {
            (self.neighbours[it] & among).count_ones() < self.colours[it].count_ones()
        };
        while let Some(spare) = members(vertices).find(|&it| is_spare(it, vertices)) {
            vertices ^= 1 << spare;
        }
        (!self.may_colour(vertices, [0; 4], &mut { PATIENCE })).then_some(vertices)
    }

    /// The vertex with the fewest colours left goes first. `taken` holds the vertices of each colour.
    fn may_colour(&self, open: Set, taken: [Set; 4], patience: &mut u32) -> bool {
        let left = |it: usize| {
            (0..4).filter(move |&colour| {
                self.colours[it] >> colour & 1 == 1 && self.neighbours[it] & taken[colour] == 0
            })
        };
        let rank = |&it: &usize| (left(it).count(), !(self.neighbours[it] & open).count_ones());
        let Some(vertex) = members(open).min_by_key(rank).filter(|_| *patience > 0) else {
            return true;
        };
        *patience -= 1;
        left(vertex).any(|colour| {
            let mut taken = taken;
            taken[colour] |= 1 << vertex;
            self.may_colour(open ^ 1 << vertex, taken, patience)
        })
    }

    fn toggle(&mut self, a: usize, b: usize) {
        self.neighbours[a] ^= 1 << b;
        self.neighbours[b] ^= 1 << a;
    }
}

impl SubgraphFinder {
    pub(crate) fn new(problem: &Problem, solution: &Solution) -> Self {
        let holds = |edge: &u32| solution.broken.binary_search(edge).is_err();
        let whole = problem.cuts.clone().filter(holds).map(|it| problem.edges[it as usize]);
        let Features { of_part: polygon, count } =
            Features::new(problem.nodes, whole.map(|it| (it.a, it.b)));
        let of = |node: Node| polygon[node as usize];
        let edges = problem.edges.iter().zip(0..).filter(|(_, index)| holds(index));
        let conflicts = edges.clone().filter(|it| it.0.differ && problem.dictated(it.1).is_none());
        let conflicts =
            Vec::from_iter(conflicts.map(|(edge, index)| (of(edge.a), of(edge.b), index)));
        let anchors = edges.filter(|it| problem.dictated(it.1).is_some());
        Self {
            adjacency: Adjacency::new(count, conflicts.iter().copied()),
            anchors: anchors.map(|(edge, index)| (of(edge.b), index)).collect(),
            present: presence(problem, &solution.removed),
            polygon,
        }
    }

    /// The edges of a subgraph that cannot be coloured, the broken one first, and how many polygons it has.
    /// None of them can be left out. `None` if there is no small one.
    pub(crate) fn through_edge(&self, problem: &Problem, edge: u32) -> Option<(Vec<u32>, usize)> {
        let ends = problem.edges[edge as usize];
        let [a, b] = [ends.a, ends.b].map(|node| self.polygon[node as usize]);
        if a == b {
            return Some((vec![edge], 1));
        }
        self.around(problem, vec![a, b], Some(edge), |node| self.present[node as usize])
    }

    /// The same for a feature that was taken away.
    pub(crate) fn through_removal(
        &self,
        problem: &Problem,
        removal: u32,
    ) -> Option<(Vec<u32>, usize)> {
        let removal = &problem.removals[removal as usize];
        let is_there = |node: Node| {
            removal.nodes.contains(&node)
                || self.present[node as usize] && !removal.leaves.contains(&node)
        };
        self.around(problem, vec![self.polygon[removal.nodes[0] as usize]], None, is_there)
    }

    /// Grows by the polygon with the most conflicts among those taken, and then drops all that it can.
    fn around(
        &self,
        problem: &Problem,
        mut polygons: Vec<u32>,
        broken: Option<u32>,
        is_there: impl Fn(Node) -> bool,
    ) -> Option<(Vec<u32>, usize)> {
        let arcs = |polygon: u32| {
            self.adjacency.of(polygon).iter().filter(|arc| {
                let edge = problem.edges[arc.label as usize];
                is_there(edge.a) && is_there(edge.b)
            })
        };
        let is_hub = |polygon: u32| self.adjacency.of(polygon).len() > HUB;
        let (seeds, any) = (polygons.len(), (1 << problem.colours.count()) - 1);
        let mut graph = Subgraph { neighbours: Vec::new(), colours: Vec::new() };
        let mut edges = Vec::from_iter(broken.map(|edge| (0, 1, edge)));
        // The polygons next to those taken, each with its edges to them.
        let mut offered: Vec<(u32, Vec<(usize, u32)>)> = Vec::new();
        let mut vertices = loop {
            let vertex = graph.colours.len();
            if vertex == polygons.len() {
                let best =
                    offered.iter().rev().max_by_key(|it| it.1.len()).filter(|_| vertex < LARGEST);
                let Some(&(polygon, _)) = best else {
                    break graph.uncolourable(Set::MAX >> (LARGEST - vertex))?;
                };
                polygons.push(polygon);
            }
            let polygon = polygons[vertex];
            let anchor = self.anchors.get(&polygon).and_then(|&edge| problem.dictated(edge));
            graph.colours.push(anchor.map_or(any, |colour| 1 << colour.index()));
            graph.neighbours.push(0);
            let mut found =
                Vec::from_iter(edges.iter().filter(|it| it.1 == vertex).map(|it| (it.0, it.2)));
            edges.retain(|it| it.1 != vertex);
            found.extend(offered.extract_if(.., |it| it.0 == polygon).flat_map(|it| it.1));
            let has_hub = polygons[..vertex].iter().any(|&it| is_hub(it));
            for arc in arcs(polygon).filter(|_| !is_hub(polygon) || has_hub) {
                match polygons[..vertex].iter().position(|&it| it == arc.to) {
                    Some(other) => found.push((other, arc.label)),
                    None if is_hub(polygon) && vertex >= seeds => {}
                    None => match offered.iter_mut().find(|it| it.0 == arc.to) {
                        Some((_, known)) => known.extend(
                            known.iter().all(|it| it.0 != vertex).then_some((vertex, arc.label)),
                        ),
                        None if is_hub(polygon) => {}
                        None => offered.push((arc.to, vec![(vertex, arc.label)])),
                    },
                }
            }
            for (other, edge) in found {
                if graph.neighbours[vertex] >> other & 1 == 0 {
                    graph.toggle(other, vertex);
                    edges.push((other, vertex, edge));
                }
            }
            let count = vertex + 1;
            if (count <= 8 || count.is_multiple_of(8))
                && let Some(vertices) = graph.uncolourable(Set::MAX >> (LARGEST - count))
            {
                break vertices;
            }
        };
        for vertex in (seeds..graph.colours.len()).rev() {
            if vertices >> vertex & 1 == 1 {
                vertices = graph.uncolourable(vertices ^ 1 << vertex).unwrap_or(vertices);
            }
        }
        edges.reverse();
        edges.retain(|&(a, b, _)| {
            graph.toggle(a, b);
            let is_needed = graph.uncolourable(vertices).is_none();
            is_needed.then(|| graph.toggle(a, b)).is_some()
        });
        let anchors = members(vertices).filter_map(|it| self.anchors.get(&polygons[it]).copied());
        let edges = edges.iter().rev().map(|it| it.2).chain(anchors).collect();
        Some((edges, vertices.count_ones() as usize))
    }

    /// The conflicts that could be left in a broken one's place, at the same price, by recolouring one of its ends.
    pub(crate) fn alternatives(
        &self,
        problem: &Problem,
        solution: &Solution,
        edge: u32,
    ) -> Vec<u32> {
        let (ends, mut found) = (problem.edges[edge as usize], Vec::new());
        let is_plain = problem.cuts.is_empty() && problem.removals.is_empty();
        for end in
            [ends.a, ends.b].into_iter().filter(|it| is_plain && !self.anchors.contains_key(it))
        {
            let mut by_colour = [(0, 0); 4];
            for arc in self.adjacency.of(end) {
                let (count, last) = &mut by_colour[solution.colour(arc.to).index()];
                (*count, *last) = (*count + 1, arc.label);
            }
            let sole = by_colour.into_iter().filter(|it| it.0 == 1).map(|it| it.1);
            found.extend(sole.filter(|&it| problem.edges[it as usize].price == ends.price));
        }
        found
    }
}
