//! Rails that may be cut join the rows of a placed design into one wide mesh. Held whole they leave it
//! narrow, so they are cut only where that betters a conflict.

use super::features::Trees;
use super::tables::Value;
use crate::colour::{Edge, ExclusivePath, Node, Price, Problem, Removal};
use crate::partition::Features;

/// A feature of more pieces is a rail.
const PIECES: u32 = 40;
/// A cut that parts no more from a rail is of a stub.
const STUB: u32 = 8;

/// Whether a node lies on a rail of a mesh. Two rails make only a strip, which is narrow enough.
pub(super) fn of(trees: &Trees) -> Option<impl Fn(Node) -> bool> {
    trees.0.iter().filter(|piece| piece.count > PIECES).nth(2)?;
    Some(|node| trees.root(node).count > PIECES)
}

/// A laxer problem that falls apart into cells: along a rail itself, no cut or conflict costs anything.
pub(super) fn left_out(
    problem: &Problem,
    trees: &Trees,
    is_rail: impl Fn(Node) -> bool,
) -> Problem {
    let mut is_left_out = vec![false; problem.nodes];
    for Edge { a, b, .. } in problem.cuts.clone().map(|it| problem.edges[it as usize]) {
        let lower = if trees.of(a).depth > trees.of(b).depth { a } else { b };
        if is_rail(lower) && trees.parted_by(lower) > STUB {
            (is_left_out[a as usize], is_left_out[b as usize]) = (true, true);
        }
    }
    let mut free = problem.clone();
    let is_free = |edge: &Edge| is_left_out[edge.a as usize] || is_left_out[edge.b as usize];
    free.edges.iter_mut().filter(|it| is_free(it)).for_each(|it| it.price = Price::Fix(0));
    free.exclusive_paths
        .retain(|path| !path.edges.iter().any(|&it| is_free(&problem.edges[it as usize])));
    free
}

/// A problem in which the two sides of some cuts are one node.
pub(super) struct Joined {
    pub problem: Problem,
    pub node_of: Vec<Node>,
}

impl Joined {
    /// `is_held` is given the two sides of each cut. A feature that the anchors put on several masks keeps all its own.
    pub fn new(problem: &Problem, trees: &Trees, is_held: impl Fn(Node, Node) -> bool) -> Self {
        let (first_anchor, mut is_torn) = (problem.anchors.0 as usize, vec![false; problem.nodes]);
        let mut claims = vec![0u8; problem.nodes];
        for (edge, colour) in problem.edges[first_anchor..].iter().zip(&problem.anchors.1) {
            let root = trees.0.get(edge.b as usize).map_or(edge.b, |it| it.root) as usize;
            claims[root] |= 1 << colour.index();
            is_torn[root] = !claims[root].is_power_of_two();
        }
        let is_held = |index: u32| {
            let Edge { a, b, .. } = problem.edges[index as usize];
            problem.cuts.contains(&index) && !is_torn[trees.of(a).root as usize] && is_held(a, b)
        };
        let held =
            problem.cuts.clone().filter(|&it| is_held(it)).map(|it| problem.edges[it as usize]);
        let Features { of_part, count } = Features::new(problem.nodes, held.map(|it| (it.a, it.b)));
        let name = |node: Node| of_part[node as usize];
        let names = |nodes: &[Node]| {
            let mut names = Vec::from_iter(nodes.iter().copied().map(name));
            names.sort_unstable();
            names.dedup();
            names
        };

        // By edge, how many before it are kept.
        let (mut edges, mut places) = (Vec::new(), Vec::with_capacity(problem.edges.len() + 1));
        for &edge in &problem.edges {
            places.push(edges.len() as u32);
            let (a, b) = (name(edge.a), name(edge.b));
            edges.extend((a != b || edge.differ || edge.price == Price::Fixed).then_some(Edge {
                a,
                b,
                ..edge
            }));
        }
        places.push(edges.len() as u32);
        let place = |edge: u32| places[edge as usize];
        let path = |path: &ExclusivePath| ExclusivePath {
            ends: path.ends.map(name),
            edges: path
                .edges
                .iter()
                .filter(|&&it| place(it) < place(it + 1))
                .map(|&it| place(it))
                .collect(),
        };
        let removal = |it: &Removal| Removal {
            nodes: names(&it.nodes),
            leaves: names(&it.leaves),
            cost: it.cost,
        };
        let problem = Problem {
            colours: problem.colours,
            nodes: count,
            edges,
            anchors: (place(problem.anchors.0), problem.anchors.1.clone()),
            cuts: place(problem.cuts.start)..place(problem.cuts.end),
            has_held_cuts: true,
            notches: problem.notches.iter().map(|(&edge, &notch)| (place(edge), notch)).collect(),
            removals: problem.removals.iter().map(removal).collect(),
            exclusions: problem.exclusions.clone(),
            exclusive_paths: problem
                .exclusive_paths
                .iter()
                .map(path)
                .filter(|it| it.edges.len() > 1)
                .collect(),
        };
        Self { problem, node_of: of_part }
    }

    pub fn joined<T: Copy + Default>(&self, values: &[T]) -> Vec<T> {
        let mut joined = vec![T::default(); self.problem.nodes];
        self.node_of.iter().zip(values).for_each(|(&it, &value)| joined[it as usize] = value);
        joined
    }

    pub fn parted(&self, values: &[Value]) -> Vec<Value> {
        self.node_of.iter().map(|&it| values[it as usize]).collect()
    }
}
