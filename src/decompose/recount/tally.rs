//! What an answer costs when it is counted between polygons.

use crate::colour::{Colour, Cost, Edge, Node, Price, Problem, Solution, same_polygons};
use crate::geometry::{Features, Groups};

/// Conflicts without a fix count in the high half, and costs in the low half. Sums saturate.
pub(super) type Weight = u128;
pub(super) const NO_FIX: Weight = 1 << 64;
pub(super) const FORBIDDEN: Weight = Weight::MAX;

pub(super) fn weight(price: Price) -> Weight {
    match price {
        Price::Fix(cost) => cost.into(),
        Price::NoFix => NO_FIX,
        Price::Fixed => FORBIDDEN,
    }
}

/// An answer is a list of choices: whether each node takes the second colour, and then whether each removal is taken.
pub(crate) struct Tally<'p> {
    pub problem: &'p Problem,
    /// The conflicts of two features that meet in several places.
    pub bundles: Vec<Vec<u32>>,
    /// By node, the choice that decides whether it is present, and for which value it is.
    switches: Vec<Option<(u32, bool)>>,
    /// The choices that bear on each other.
    pub components: Features,
}

impl<'p> Tally<'p> {
    /// `None` if the count is the solver's for every answer.
    pub fn if_bundled(problem: &'p Problem) -> Option<Self> {
        let bundles = same_polygons(problem, &[], 0..problem.edges.len() as u32);
        (!bundles.is_empty()).then(|| Self { bundles, ..Self::new(problem) })
    }

    /// Without its bundles, which only a search needs.
    pub fn new(problem: &'p Problem) -> Self {
        let (first, mut switches) = (problem.nodes as u32, vec![None; problem.nodes]);
        for (removal, choice) in problem.removals.iter().zip(first..) {
            removal.nodes.iter().for_each(|&node| switches[node as usize] = Some((choice, false)));
            removal.leaves.iter().for_each(|&node| switches[node as usize] = Some((choice, true)));
        }
        let links = (problem.edges.iter().map(|edge| (edge.a, edge.b)))
            .chain(switches.iter().zip(0..).filter_map(|(it, node)| Some((node, (*it)?.0))))
            .chain(problem.exclusions.iter().map(|&(a, b)| (first + a, first + b)));
        let components = Features::new(problem.nodes + problem.removals.len(), links);
        Self { problem, bundles: Vec::new(), switches, components }
    }

    pub fn is_allowed(weight: Weight) -> bool {
        weight < FORBIDDEN
    }

    /// Makes the solution this answer, priced edge by edge.
    pub fn adopt(&self, choices: &[bool], solution: &mut Solution) {
        let (old, removals) = (self.choices(solution), &self.problem.removals);
        solution.swap_colours(|node| old[node as usize] != choices[node as usize]);
        solution.broken = self.broken(choices);
        solution.removed =
            (0..removals.len() as u32).filter(|&it| choices[self.choice_of(it) as usize]).collect();
        let removals = solution.removed.iter().map(|&it| Weight::from(removals[it as usize].cost));
        let broken = solution.broken.iter().map(|&it| weight(self.edge(it).price).min(NO_FIX));
        let priced: Weight = broken.chain(removals).sum();
        (solution.unfixable, solution.cost) = ((priced / NO_FIX) as u64, priced as Cost);
    }

    pub fn edge(&self, edge: u32) -> Edge {
        self.problem.edges[edge as usize]
    }

    pub fn component(&self, choice: u32) -> usize {
        self.components.of_part[choice as usize] as usize
    }

    pub fn choice_of(&self, removal: u32) -> u32 {
        self.problem.nodes as u32 + removal
    }

    /// By node, the candidates that end at it.
    pub fn candidates_of(&self) -> Groups {
        let ends =
            self.problem.cuts.clone().flat_map(|it| [(self.edge(it).a, it), (self.edge(it).b, it)]);
        Groups::new(self.problem.nodes, ends)
    }

    /// The choices that decide whether these edges break.
    pub fn scope(&self, edges: &[u32]) -> Vec<u32> {
        let nodes = edges.iter().flat_map(|&it| [self.edge(it).a, self.edge(it).b]);
        let switches = nodes.clone().filter_map(|node| self.switches[node as usize]).map(|it| it.0);
        nodes.chain(switches).collect()
    }

    pub fn choices(&self, solution: &Solution) -> Vec<bool> {
        let colours =
            (0..self.problem.nodes as Node).map(|node| solution.colour(node) == Colour::SECOND);
        let mut choices: Vec<bool> = colours.collect();
        choices.resize(self.components.of_part.len(), false);
        solution.removed.iter().for_each(|&it| choices[self.choice_of(it) as usize] = true);
        choices
    }

    pub fn is_broken(&self, edge: u32, choices: &[bool]) -> bool {
        let Edge { a, b, differ, .. } = self.edge(edge);
        let is_present = |node: Node| {
            self.switches[node as usize].is_none_or(|(it, value)| choices[it as usize] == value)
        };
        (choices[a as usize] != choices[b as usize]) != differ && is_present(a) && is_present(b)
    }

    pub fn is_overcut(&self, path: &[u32], choices: &[bool]) -> bool {
        path.iter().filter(|&&edge| self.is_broken(edge, choices)).count() > 1
    }

    pub fn broken(&self, choices: &[bool]) -> Vec<u32> {
        (0..self.problem.edges.len() as u32).filter(|&edge| self.is_broken(edge, choices)).collect()
    }

    /// By component.
    pub fn weights(&self, choices: &[bool]) -> Vec<Weight> {
        let (problem, broken) = (self.problem, self.broken(choices));
        let mut weights: Vec<Weight> = vec![0; self.components.count];
        let mut add = |choice: u32, weight: Weight| {
            let sum = &mut weights[self.component(choice)];
            *sum = sum.saturating_add(weight);
        };
        let mut is_repeat = vec![false; problem.edges.len()];
        for set in same_polygons(problem, &broken, broken.iter().copied()) {
            set[1..].iter().for_each(|&edge| is_repeat[edge as usize] = true);
        }
        for &edge in broken.iter().filter(|&&edge| !is_repeat[edge as usize]) {
            add(self.edge(edge).a, weight(self.edge(edge).price));
        }
        for (removal, choice) in problem.removals.iter().zip(self.choice_of(0)..) {
            add(choice, Weight::from(removal.cost) * Weight::from(choices[choice as usize]));
        }
        for path in problem.exclusive_paths.iter().filter(|it| self.is_overcut(&it.edges, choices))
        {
            add(path.ends[0], FORBIDDEN);
        }
        weights
    }
}

/// By node, whether it goes when the dead ends that are not `kept` are removed, again and again.
pub(super) fn peeled(
    nodes: usize,
    edges: impl Iterator<Item = [Node; 2]>,
    kept: impl Fn(Node) -> bool,
) -> Vec<bool> {
    // A dead end's one neighbour is the XOR of those that it has left.
    let (mut ends, mut is_peeled) = (vec![(0u32, 0); nodes], vec![false; nodes]);
    for (node, other) in edges.flat_map(|[a, b]| [(a, b), (b, a)]) {
        ends[node as usize] = (ends[node as usize].0 + 1, ends[node as usize].1 ^ other);
    }
    for mut node in 0..nodes as Node {
        while ends[node as usize].0 == 1 && !kept(node) {
            let other = std::mem::take(&mut ends[node as usize]).1;
            ends[other as usize] = (ends[other as usize].0 - 1, ends[other as usize].1 ^ node);
            (is_peeled[node as usize], node) = (true, other);
        }
    }
    is_peeled
}
