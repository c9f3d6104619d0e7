use std::sync::OnceLock;

use super::balance;
use super::graph::ConflictGraph;
use crate::colour::{self, Colour, CycleFinder, Node, Price, Solution, SubgraphFinder};
use crate::decompose::recount;
use crate::engine::Labels;
use crate::findings::{Mask, MaskRole};
use crate::geometry::Groups;

/// A solved graph.
pub(crate) struct Coloured<'a> {
    pub graph: ConflictGraph<'a>,
    pub solution: Solution,
    /// The broken edges that are not reported, since another joins the same two polygons.
    repeats: Vec<u32>,
    /// By node; false for what a removal took away, and for what one would have left.
    present: Vec<bool>,
    cycles: OnceLock<CycleFinder>,
    subgraphs: OnceLock<SubgraphFinder>,
    members: OnceLock<Groups>,
    flip_groups: OnceLock<Vec<u32>>,
    labels: OnceLock<Labels<'a>>,
}

impl<'a> ConflictGraph<'a> {
    /// `earlier` holds the colours to keep, if there are any.
    pub fn solve(mut self, earlier: &[Option<Colour>]) -> Coloured<'a> {
        let (solver, are_many) = (self.settings.solver, self.problem.colours.are_many());
        let mut solution = match are_many {
            true => solver.solve(&self.problem),
            false => recount::solve(&self.problem, solver),
        };
        let keeps = earlier.iter().any(Option::is_some);
        match (keeps, are_many) {
            (true, true) => solver.keep(&self.problem, earlier, &mut solution),
            (true, false) => self.keep(earlier, &mut solution),
            (false, _) => {}
        }
        self.add_overruled(&mut solution);
        let repeats = self.discount_repeats(&mut solution);
        let present = colour::presence(&self.problem, &solution.removed);
        let balances = self.colouring.balance && !keeps;
        if self.anchor().is_some() || balances {
            self.recolour_groups(&mut solution, &present, balances);
        }
        let (cycles, subgraphs, members, flip_groups, labels) = Default::default();
        Coloured {
            graph: self,
            solution,
            repeats,
            present,
            cycles,
            subgraphs,
            members,
            flip_groups,
            labels,
        }
    }

    /// Gives the anchor the first colour, and balances what is free.
    fn recolour_groups(&self, solution: &mut Solution, present: &[bool], balances: bool) {
        let group_of = colour::parts(&self.problem, solution);
        let mut areas = vec![[0; 4]; group_of.iter().max().map_or(0, |&last| last as usize + 1)];
        if balances {
            let own: Vec<i128> = self.layer.shapes().iter().map(|it| it.twice_area()).collect();
            for (part, &node) in self.layer.parts().iter().zip(&self.node_of) {
                areas[group_of[node as usize] as usize][solution.colour(node).index()] +=
                    i128::from(present[node as usize]) * own[part.shape as usize];
            }
        }
        let orders = self.problem.colours.orders();
        let anchored = self.anchor().map(|node| {
            let is_first =
                |order: &Vec<Colour>| order[solution.colour(node).index()] == Colour::FIRST;
            (group_of[node as usize] as usize, orders.iter().position(is_first).unwrap_or(0))
        });
        let chosen = balance::orders(&areas, &orders, anchored);
        for (colour, &group) in solution.colours.iter_mut().zip(&group_of) {
            *colour = orders[chosen[group as usize]][colour.index()];
        }
    }
}

impl<'a> Coloured<'a> {
    /// `None` if a removal leaves the part out.
    pub fn colour_of(&self, part: u32) -> Option<Colour> {
        let node = self.graph.node_of[part as usize];
        self.present[node as usize]
            .then(|| self.solution.colour(node).swapped_if(self.graph.is_inverted(part)))
    }

    /// The same, as an index into the masks.
    pub fn mask_of(&self, part: u32) -> Option<usize> {
        self.colour_of(part).map(Colour::index)
    }

    /// A mask for each colour. They draw the layer as it is, so a wire that has yet to move is on
    /// them whole, under its anchor if it has one, and the pads that it would leave are not.
    pub fn parts_by_colour(&self) -> Vec<Mask> {
        let (graph, problem) = (&self.graph, &self.graph.problem);
        let mut moved =
            vec![None; if self.solution.removed.is_empty() { 0 } else { problem.nodes }];
        for removal in self.solution.removed.iter().map(|&it| &problem.removals[it as usize]) {
            let colour = removal.leaves.first().map(|&pad| self.solution.colour(pad));
            removal.nodes.iter().for_each(|&node| moved[node as usize] = colour);
        }
        let anchors = problem.edges[problem.anchors.0 as usize..].iter().zip(&problem.anchors.1);
        for (edge, &dictated) in anchors {
            if let (Some(Some(colour)), Price::Fixed) = (moved.get_mut(edge.b as usize), edge.price)
            {
                *colour = dictated;
            }
        }
        let colour = |part: usize| {
            let node = graph.node_of[part];
            let moved = moved.get(node as usize).copied().flatten();
            moved.or(self.colour_of(part as u32)).filter(|_| !graph.is_pad(node))
        };
        let mask = |(index, &number)| Mask {
            role: MaskRole::Colour(index),
            number,
            layer: graph.layer.filtered(|part| colour(part) == Some(Colour::new(index))).into(),
        };
        graph.colouring.outputs.iter().enumerate().map(mask).collect()
    }

    /// The candidates that are cut.
    pub fn cuts(&self) -> impl Iterator<Item = u32> {
        self.solution.broken.iter().filter_map(|&edge| self.graph.cut(edge))
    }

    /// The broken edges that are paid for.
    pub fn reported(&self) -> impl Iterator<Item = u32> + Clone {
        let broken = self.solution.broken.iter().copied();
        broken.filter(|edge| self.repeats.binary_search(edge).is_err())
    }

    pub fn cycles(&self) -> &CycleFinder {
        self.cycles.get_or_init(|| CycleFinder::new(&self.graph.problem, &self.solution))
    }

    /// `None` with two colours, where an odd cycle says all.
    pub fn subgraphs(&self) -> Option<&SubgraphFinder> {
        let (problem, solution) = (&self.graph.problem, &self.solution);
        let finder = || self.subgraphs.get_or_init(|| SubgraphFinder::new(problem, solution));
        problem.colours.are_many().then(finder)
    }

    /// Whether neither node's colour can change without the other's.
    pub(super) fn are_tied(&self, a: Node, b: Node) -> bool {
        let groups =
            self.flip_groups.get_or_init(|| colour::parts(&self.graph.problem, &self.solution));
        groups[a as usize] == groups[b as usize]
    }

    pub(super) fn labels(&self) -> &Labels<'a> {
        let graph = &self.graph;
        self.labels.get_or_init(|| Labels::new(graph.settings, graph.origin, graph.colouring.layer))
    }

    pub fn parts_of(&self, node: Node) -> &[u32] {
        &self.members.get_or_init(|| {
            Groups::new(self.graph.problem.nodes, self.graph.node_of.iter().copied().zip(0..))
        })[node as usize]
    }
}
