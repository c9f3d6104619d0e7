//! Of the cheapest answers, one that recolours little of an earlier run's masks.

use super::graph::ConflictGraph;
use crate::colour::{Colour, Edge, Node, Price, Solution};
use crate::decompose::recount::Tally;
use crate::geometry::{Layer, Point, Rect};
use crate::threads;

/// A node with more edges, such as a rail, joins what could otherwise be solved apart.
const HUB: u32 = 48;
/// The most recoloured nodes that one step of cost outweighs.
const MOST_WEIGHT: u32 = 1 << 12;

impl ConflictGraph<'_> {
    /// By node, the mask on which most of it lay.
    pub fn earlier_colours(&self, masks: &[Layer]) -> Vec<Option<Colour>> {
        let masks = &masks[..self.problem.colours.count()];
        let votes = threads::each(self.layer.len(), |part| {
            let (placed, mut votes) = (self.layer.get(part), [0.0f32; 4]);
            let mut vote = |at: Point, weight: f32| {
                for (colour, mask) in masks.iter().enumerate() {
                    let colour = Colour::new(colour).swapped_if(self.is_inverted(part as u32));
                    if mask.parts_in(Rect::spanning(at, at)).any(|it| mask.get(it).contains(at)) {
                        votes[colour.index()] += weight;
                    }
                }
            };
            match placed.shape.rects() {
                Some(tiles) => {
                    tiles.iter().for_each(|it| vote(it.centre() + placed.at, it.area() as f32))
                }
                None => placed.shape.points().iter().for_each(|&it| vote(it + placed.at, 1.0)),
            }
            votes
        });
        let mut sums = vec![[0.0; 4]; self.problem.nodes];
        for (&node, votes) in self.node_of.iter().zip(votes) {
            sums[node as usize].iter_mut().zip(votes).for_each(|(sum, votes)| *sum += votes);
        }
        let winner = |sums: [f32; 4]| {
            (0..4).find(|&it| (0..4).all(|other| other == it || sums[other] < sums[it]))
        };
        sums.into_iter().map(|sums| winner(sums).map(Colour::new)).collect()
    }

    /// For two colours. Each connected part takes the best of several answers, so none gets dearer.
    pub(super) fn keep(&self, earlier: &[Option<Colour>], solution: &mut Solution) {
        let earlier = &Vec::from_iter(earlier.iter().map(|it| it.map(|it| it == Colour::SECOND)));
        let (tally, nodes) = (Tally::new(&self.problem), self.problem.nodes);
        let ranks = |choices: &[bool]| {
            let mut ranks: Vec<_> = tally.weights(choices).into_iter().map(|it| (it, 0)).collect();
            for (node, &colour) in choices[..nodes].iter().enumerate() {
                let weight = match self.anchor() == Some(node as Node) {
                    true => nodes * usize::from(colour),
                    false => usize::from(earlier[node] == Some(!colour)),
                };
                ranks[tally.component(node as u32)].1 += weight;
            }
            ranks
        };
        let mut best = tally.choices(solution);
        let offer = |best: &mut Vec<bool>, other: Vec<bool>| {
            let (mine, theirs) = (ranks(best), ranks(&other));
            for (choice, (best, other)) in best.iter_mut().zip(other).enumerate() {
                let part = tally.component(choice as u32);
                if theirs[part] < mine[part] && Tally::is_allowed(theirs[part].0) {
                    *best = other;
                }
            }
        };
        let recoloured = |choices: &[bool], colour: &dyn Fn(usize, bool) -> bool| {
            Vec::from_iter(
                choices
                    .iter()
                    .enumerate()
                    .map(|(at, &it)| if at < nodes { colour(at, it) } else { it }),
            )
        };
        let swapped = recoloured(&best, &|_, colour| !colour);
        offer(&mut best, swapped);
        let unchanged = recoloured(&best, &|node, colour| earlier[node].unwrap_or(colour));
        offer(&mut best, unchanged);

        let mut degrees = vec![0; nodes];
        self.problem
            .edges
            .iter()
            .flat_map(|it| [it.a, it.b])
            .for_each(|it| degrees[it as usize] += 1);
        for hubs_as_before in [true, false] {
            let ranks = ranks(&best);
            let is_settled = |node: usize| ranks[tally.component(node as u32)].1 == 0;
            let is_moved_hub = |it: usize| degrees[it] > HUB && earlier[it] == Some(!best[it]);
            if (0..nodes).all(is_settled) || !hubs_as_before && !(0..nodes).any(is_moved_hub) {
                break;
            }
            let held = |node: usize| match is_settled(node) {
                true => Some(best[node]),
                false if degrees[node] <= HUB => None,
                false => Some(earlier[node].filter(|_| hubs_as_before).unwrap_or(best[node])),
            };
            let nearest = tally.choices(&self.nearest(earlier, &held));
            offer(&mut best, nearest);
        }
        tally.adopt(&best, solution);
    }

    /// Solves with some colours `held`, and a small price on each other node that changes.
    fn nearest(&self, earlier: &[Option<bool>], held: &dyn Fn(usize) -> Option<bool>) -> Solution {
        let mut problem = self.problem.clone();
        let fixed = self.anchor().unwrap_or(problem.nodes as Node);
        let dearest = self.colouring.fixes.iter().map(|fix| self.cost_of(fix)).max().unwrap_or(1);
        let weight = ((1 << 30) / dearest).min(MOST_WEIGHT);
        let mut is_anchored = vec![false; problem.nodes];
        for edge in &mut problem.edges {
            match &mut edge.price {
                Price::Fix(price) => *price *= weight,
                Price::Fixed => is_anchored[edge.b as usize] = true,
                Price::NoFix => {}
            }
        }
        problem.removals.iter_mut().for_each(|removal| removal.cost *= weight);
        for node in (0..fixed as usize).filter(|&node| !is_anchored[node]) {
            let tie = held(node)
                .map(|it| (it, Price::Fixed))
                .or(earlier[node].map(|it| (it, Price::Fix(1))));
            problem.edges.extend(tie.map(|(differ, price)| Edge {
                a: fixed,
                b: node as Node,
                differ,
                price,
            }));
        }
        problem.nodes = fixed as usize + 1;
        let mut solution = self.settings.solver.solve(&problem);
        let is_swapped = solution.colour(fixed) != Colour::FIRST;
        solution.swap_colours(|_| is_swapped);
        solution
    }
}
