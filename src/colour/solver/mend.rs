//! Betters a hasty answer round its conflicts: a window of nodes is solved again with every constraint,
//! while all outside it keep their colours.

use rustc_hash::FxHashMap;

use super::alternatives::solve;
use crate::colour::graph::Adjacency;
use crate::colour::presence::{lowest_connected, presence};
use crate::colour::{Colour, Edge, ExclusivePath, Node, Price, Problem, Solution, Solver};
use crate::partition::Groups;
use crate::threads;

/// The nodes in a window, and how many such windows one step of effort buys. Those in which
/// a conflict stays are tried at the next size.
const WINDOWS: [(usize, usize); 2] = [(400, 32), (2000, 4)];
/// A larger problem gets as many windows again for each so many nodes, but not for excused
/// conflicts, round which one window in thousands gains anything.
const NODES_PER_STEP: usize = 50_000;
/// A window does not grow through a node with more edges, such as that of the anchors.
const HUB: usize = 64;
/// Windows are solved so many at a time. The answer does not depend on it.
const AT_ONCE: usize = 64;

/// What a window came to.
struct Mended {
    /// The colours that it was solved for, in it and round it.
    before: Vec<(Node, Colour)>,
    /// Empty if it found no better ones.
    after: Vec<(Node, Colour)>,
}

struct Mender<'p> {
    problem: &'p Problem,
    adjacency: Adjacency,
    present: Vec<bool>,
    /// By edge, its exclusive paths.
    paths: Groups,
}

/// `excused` are the conflicts that a laxer problem left too, ascending. The others are tried first.
pub(super) fn mend(solver: Solver, problem: &Problem, solution: &mut Solution, excused: &[u32]) {
    let mut conflicts = solution.broken.clone();
    conflicts.retain(|edge| !problem.cuts.contains(edge));
    if conflicts.is_empty() {
        return;
    }
    conflicts.sort_by_key(|edge| excused.binary_search(edge).is_ok());
    let on_paths = problem.exclusive_paths.iter().zip(0..);
    let on_paths = on_paths.flat_map(|(path, index)| path.edges.iter().map(move |&it| (it, index)));
    let mender = Mender {
        problem,
        adjacency: Adjacency::signed(problem.nodes, &problem.edges),
        present: presence(problem, &solution.removed),
        paths: Groups::new(problem.edges.len(), on_paths),
    };
    let colours = &mut solution.colours;
    for (size, count) in WINDOWS {
        let count = count * solver.effort as usize;
        let own = conflicts.partition_point(|edge| excused.binary_search(edge).is_err());
        conflicts.truncate((own + count).min(count * (1 + problem.nodes / NODES_PER_STEP)));
        conflicts = conflicts
            .chunks(AT_ONCE)
            .flat_map(|it| mender.mend(solver, it, size, colours))
            .collect();
    }

    let broken = (0..problem.edges.len() as u32).filter(|&edge| mender.is_broken(edge, colours));
    let broken: Vec<u32> = broken.collect();
    let lowest = lowest_connected(problem, &mender.present);
    let swaps: Vec<bool> = lowest.iter().map(|&it| solution.colour(it) == Colour::SECOND).collect();
    solution.swap_colours(|node| swaps[node as usize]);
    let [old, new] =
        [&solution.broken, &broken].map(|edges| problem.price_of(edges.iter().copied()));
    (solution.unfixable, solution.cost, solution.broken) =
        (new.0, solution.cost - old.1 + new.1, broken);
}

impl Mender<'_> {
    /// As if one by one: a window is solved again if an earlier one has changed it. Returns the conflicts that stay.
    fn mend(
        &self,
        solver: Solver,
        conflicts: &[u32],
        size: usize,
        colours: &mut [Colour],
    ) -> Vec<u32> {
        let solve = |edge: u32, colours: &[Colour]| {
            self.is_broken(edge, colours).then(|| self.solve_round(solver, edge, size, colours))
        };
        let (ahead, mut left) = (threads::map(conflicts, |&edge| solve(edge, colours)), Vec::new());
        for (&edge, mended) in conflicts.iter().zip(ahead) {
            let holds =
                |it: &Mended| it.before.iter().all(|&(node, was)| colours[node as usize] == was);
            let mended = mended.filter(holds).or_else(|| solve(edge, colours));
            mended.iter().flat_map(|it| &it.after).for_each(|it| colours[it.0 as usize] = it.1);
            left.extend(self.is_broken(edge, colours).then_some(edge));
        }
        left
    }

    fn is_broken(&self, edge: u32, colours: &[Colour]) -> bool {
        let Edge { a, b, differ, .. } = self.problem.edges[edge as usize];
        let [a, b] = [a as usize, b as usize];
        self.present[a] && self.present[b] && (colours[a] != colours[b]) != differ
    }

    /// The nodes nearest to the edge, each one's place among them, and all their edges, ascending.
    fn window(&self, edge: u32, size: usize) -> (Vec<Node>, FxHashMap<Node, Node>, Vec<u32>) {
        let (mut nodes, mut places, mut edges) = (Vec::new(), FxHashMap::default(), Vec::new());
        let Edge { a, b, .. } = self.problem.edges[edge as usize];
        let mut waiting = std::collections::VecDeque::from([a, b]);
        while let Some(node) = waiting.pop_front().filter(|_| nodes.len() < size) {
            let arcs = self.adjacency.of(node);
            if arcs.len() <= HUB && !places.contains_key(&node) {
                places.insert(node, nodes.len() as Node);
                nodes.push(node);
                for arc in arcs.iter().filter(|arc| self.present[arc.to as usize]) {
                    waiting.push_back(arc.to);
                    edges.push(arc.edge());
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        (nodes, places, edges)
    }

    fn solve_round(&self, solver: Solver, edge: u32, size: usize, colours: &[Colour]) -> Mended {
        let (nodes, places, edges) = self.window(edge, size);
        // All that lies outside is one further node, of the first colour.
        let outside = nodes.len() as Node;
        let local = |&index: &u32| {
            let edge = self.problem.edges[index as usize];
            let [(a, swaps_a), (b, swaps_b)] =
                [edge.a, edge.b].map(|node| match places.get(&node) {
                    Some(&place) => (place, false),
                    None => (outside, colours[node as usize] == Colour::SECOND),
                });
            Edge { a, b, differ: edge.differ ^ swaps_a ^ swaps_b, ..edge }
        };
        let mut part = Problem {
            nodes: nodes.len() + 1,
            edges: edges.iter().map(local).collect(),
            ..Problem::default()
        };

        let mut paths = Vec::from_iter(edges.iter().flat_map(|&it| &self.paths[it as usize]));
        paths.sort_unstable();
        paths.dedup();
        for path in paths.into_iter().map(|&it| &self.problem.exclusive_paths[it as usize]) {
            let own = path.edges.iter().filter_map(|it| Some(edges.binary_search(it).ok()? as u32));
            let ends = path.edges.iter().map(|&it| self.problem.edges[it as usize]);
            if ends.flat_map(|it| [it.a, it.b]).all(|node| places.contains_key(&node)) {
                let ends = path.ends.map(|node| places[&node]);
                part.exclusive_paths.push(ExclusivePath { ends, edges: own.collect() });
            } else {
                // A path that leaves the window gets no new break.
                let whole = own.filter(|&it| !self.is_broken(edges[it as usize], colours));
                whole.for_each(|it| part.edges[it as usize].price = Price::Fixed);
            }
        }

        let (answer, _) = solve(solver, &part);
        let before =
            self.problem.price_of(edges.iter().copied().filter(|&it| self.is_broken(it, colours)));
        let is_better = answer.overruled.is_empty() && (answer.unfixable, answer.cost) < before;
        let swap = answer.colour(outside) == Colour::SECOND;
        let after = nodes.iter().zip(answer.colours).map(|it| (*it.0, it.1.swapped_if(swap)));
        let ends =
            edges.iter().map(|&it| self.problem.edges[it as usize]).flat_map(|it| [it.a, it.b]);
        Mended {
            before: ends.map(|node| (node, colours[node as usize])).collect(),
            after: after.filter(|_| is_better).collect(),
        }
    }
}
