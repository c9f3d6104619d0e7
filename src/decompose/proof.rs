//! A graph's lower bound as a certificate holds it: on whole features, each named by a point.
//!
//! No verifier knows the candidates for cuts and moves, so a feature that may be cut or moved counts
//! as removable at that price. The bound is then weaker, but holds for every cut and move.

use rustc_hash::FxHashMap;

use super::colouring::{Coloured, ConflictGraph};
use crate::colour::{
    self, Edge, Evidence, FINENESS, Method, Node, Price, Problem, Removal, SCALE, Solver, Walk,
    unfixable_cost,
};
use crate::findings::{Case, Core, Cycle, Proof, Subgraph, Vertex};
use crate::geometry::{Features, Point};

/// A problem whose edges end at named vertices.
#[derive(Default)]
struct Named {
    problem: Problem,
    /// By edge, and by node one of its vertices.
    ends: Vec<[Vertex; 2]>,
    names: Vec<Vertex>,
    has_shifters: bool,
}

/// `name_of` may give a part another name than the least corner of its feature.
pub(super) fn of(coloured: &Coloured, name_of: &dyn Fn(u32) -> Option<Point>) -> Proof {
    let (graph, scale) = (&coloured.graph, SCALE * coloured.graph.colouring.cost_scale() as u64);
    // A move takes several critical features at one price, and nothing is proved of that.
    if graph.shifters.is_some() && graph.colouring.may_move() {
        return Proof { scale, unfixable: scale, ..Proof::default() };
    }
    let (named, solver) = (Named::new(graph, name_of), graph.settings.solver);
    let is_same = named.problem.edges == graph.problem.edges
        && named.problem.removals == graph.problem.removals;
    let solved = (!is_same || !coloured.solution.optimal && solver.method != Method::Exact)
        .then(|| Solver { method: Method::Exact, ..solver }.solve(&named.problem));
    let solution = solved.as_ref().unwrap_or(&coloured.solution);
    let unfixable = SCALE * unfixable_cost(&named.problem, solution);
    let mut proof = Proof { scale, unfixable, ..Proof::default() };
    if named.problem.colours.are_many() {
        proof.subgraphs =
            solver.subgraphs(&named.problem).iter().map(|it| named.subgraph(it)).collect();
        return proof;
    }
    for evidence in solver.certify(&named.problem, solution) {
        match evidence {
            Evidence::Cycle(amount, edges) => proof.cycles.push(named.cycle(amount, &edges)),
            Evidence::Core(step, case) => {
                proof.cores.push(Core { step, fineness: FINENESS, case: named.case(&case) })
            }
        }
    }
    proof
}

/// By feature.
pub(super) fn least_corners(
    graph: &ConflictGraph,
    count: usize,
    feature: impl Fn(Node) -> u32,
) -> Vec<Point> {
    let mut corners = vec![Point::new(i64::MAX, 0); count];
    for (part, &node) in graph.layer.iter().zip(&graph.node_of) {
        let corner = &mut corners[feature(node) as usize];
        *corner = (part.shape.points()[0] + part.at).min(*corner);
    }
    corners
}

impl Named {
    fn new(graph: &ConflictGraph, name_of: &dyn Fn(u32) -> Option<Point>) -> Self {
        let (source, mut named) = (&graph.problem, Self::default());
        named.has_shifters = graph.shifters.is_some();
        let cuts = source.cuts.clone().map(|it| source.edges[it as usize]).map(|it| (it.a, it.b));
        let whole = Features::new(source.nodes, cuts);
        let feature = |node: Node| whole.of_part[node as usize];
        let corners = least_corners(graph, whole.count, feature);
        let vertex = |part: u32| {
            let at =
                name_of(part).unwrap_or(corners[feature(graph.node_of[part as usize]) as usize]);
            Vertex::At([at.x, at.y])
        };
        named.names = vec![Vertex::Anchor(1); whole.count];
        graph
            .node_of
            .iter()
            .zip(0..)
            .for_each(|(&node, part)| named.names[feature(node) as usize] = vertex(part));

        let mut claims = vec![0u8; whole.count];
        for (edge, colour) in
            source.edges[source.anchors.0 as usize..].iter().zip(&source.anchors.1)
        {
            claims[feature(edge.b) as usize] |= 1 << colour.index();
        }
        let (mut known, rank) =
            (FxHashMap::default(), |it| if let Price::Fix(cost) = it { cost } else { u32::MAX });
        for (&edge, index) in source
            .edges
            .iter()
            .zip(0..)
            .filter(|(it, _)| !graph.is_pad(it.a) && !graph.is_pad(it.b))
        {
            let (a, b) = (feature(edge.a), feature(edge.b));
            let ends = match (graph.conflict(index), graph.anchored(index)) {
                (Some(parts), _) if a != b => parts.map(vertex),
                (_, Some(part)) if claims[b as usize].is_power_of_two() => [
                    Vertex::Anchor(1 + u8::from(edge.differ != graph.is_inverted(part))),
                    vertex(part),
                ],
                _ => continue,
            };
            let edges = &mut named.problem.edges;
            let next = edges.len();
            // The pieces of two features may meet in several places.
            let first = if source.cuts.is_empty() {
                next
            } else {
                *known.entry((a.min(b), a.max(b))).or_insert(next)
            };
            if first == next {
                edges.push(Edge { a, b, ..edge });
                if let Some(colour) = source.dictated(index) {
                    let (first, colours) = &mut named.problem.anchors;
                    *first = (next - colours.len()) as u32;
                    colours.push(colour);
                }
                named.ends.push(ends);
            } else if rank(edge.price) < rank(edges[first].price) {
                edges[first].price = edge.price;
            }
        }

        (named.problem.nodes, named.problem.colours) = (whole.count, source.colours);
        let fixes = graph.colouring.freeing_fixes();
        named.problem.removals = match fixes.map(|fix| graph.cost_of(fix)).min() {
            Some(cost) => {
                let features =
                    (0..whole.count as Node).filter(|&it| graph.anchor().map(feature) != Some(it));
                features
                    .map(|node| Removal { nodes: vec![node], leaves: Vec::new(), cost })
                    .collect()
            }
            None => source.removals.clone(),
        };
        named
    }

    /// Anchors hold in every subgraph, so it does not name them.
    fn subgraph(&self, subgraph: &colour::Subgraph) -> Subgraph {
        let places: FxHashMap<Node, u32> = subgraph.nodes.iter().copied().zip(0..).collect();
        let edges = subgraph.edges.iter().filter(|&&it| self.problem.dictated(it).is_none());
        let edges = edges.map(|&it| self.problem.edges[it as usize]);
        let removed =
            subgraph.removals.iter().map(|&it| self.problem.removals[it as usize].nodes[0]);
        Subgraph {
            vertices: subgraph.nodes.iter().map(|&node| self.names[node as usize]).collect(),
            edges: edges.map(|edge| [places[&edge.a], places[&edge.b]]).collect(),
            removals: removed.map(|node| places[&node]).collect(),
        }
    }

    fn cycle(&self, amount: u64, edges: &[u32]) -> Cycle {
        let [first, last] =
            [edges[0], edges[edges.len() - 1]].map(|it| self.problem.edges[it as usize]);
        let mut node = if first.a == last.a || first.a == last.b { first.a } else { first.b };
        let mut vertices = Vec::with_capacity(2 * edges.len());
        for &index in edges {
            let (Edge { a, b, .. }, [from, to]) =
                (self.problem.edges[index as usize], self.ends[index as usize]);
            vertices.extend(if node == a { [from, to] } else { [to, from] });
            node ^= a ^ b;
        }
        vertices.dedup();
        if vertices.first() == vertices.last() {
            vertices.pop();
        }
        (amount, vertices)
    }

    fn case(&self, case: &colour::Case) -> Case {
        let both = |cases: &[colour::Case; 2]| cases.each_ref().map(|it| Box::new(self.case(it)));
        match case {
            colour::Case::Packing(walks) => {
                Case::Cycles(Vec::from_iter(walks.iter().map(|(amount, walk)| match walk {
                    Walk::Edges(edges) => self.cycle(*amount, edges),
                    Walk::Removed(node) => (*amount, vec![self.names[*node as usize]]),
                })))
            }
            colour::Case::Pair(edge, cases) => {
                let (of, [mut same, mut differ]) = (self.ends[*edge as usize], both(cases));
                // An edge between shifters, or to an anchor, asks its two vertices to agree.
                let is_link = self.has_shifters || matches!(of[0], Vertex::Anchor(_));
                if is_link && self.problem.edges[*edge as usize].differ {
                    std::mem::swap(&mut same, &mut differ);
                }
                Case::Pair { of, same, differ }
            }
            colour::Case::Node(node, cases) => {
                let [kept, removed] = both(cases);
                Case::Feature { at: self.names[*node as usize], kept, removed }
            }
        }
    }
}
