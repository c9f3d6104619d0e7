//! Keeps cuts from leaving two polygons of one feature too near each other on one mask.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{ConflictGraph, Meaning};
use crate::colour::{Cost, Edge, Price, Solution, Solver};

/// Two pieces of one feature within reach of each other: at most one joint between them may be cut.
pub(crate) struct Rivalry {
    pub parts: [u32; 2],
    /// The edges of the joints on a path between them.
    pub joints: SmallVec<[u32; 4]>,
    /// Anchors may force both cuts, so neither can be forbidden.
    pub is_anchored: bool,
}

impl Rivalry {
    fn cuts<'s>(&'s self, solution: &'s Solution) -> impl Iterator<Item = u32> + 's {
        self.joints.iter().copied().filter(|joint| solution.broken.binary_search(joint).is_ok())
    }

    fn is_left_apart(&self, solution: &Solution) -> bool {
        let cuts = self.cuts(solution).count();
        cuts > 0 && cuts.is_multiple_of(2)
    }
}

impl ConflictGraph<'_> {
    /// Solves the problem. Where it pays to leave rivals apart all the same, one of their cuts is
    /// withdrawn and it is solved again; what anchors force is added as a conflict.
    pub(super) fn solve_keeping_rivals_apart(&mut self, solver: Solver) -> Solution {
        let rivalries = std::mem::take(&mut self.rivalries);
        loop {
            let mut solution = self.solve_with_penalties(solver, &rivalries);
            let apart: Vec<&Rivalry> =
                rivalries.iter().filter(|r| r.is_left_apart(&solution)).collect();
            let free = rivalries.iter().filter(|rivalry| !rivalry.is_anchored);
            let withdrawn: Vec<u32> =
                free.flat_map(|rivalry| rivalry.cuts(&solution).skip(1)).collect();
            if withdrawn.is_empty() {
                self.report_apart(&apart, &mut solution);
                return solution;
            }
            withdrawn
                .into_iter()
                .for_each(|joint| self.problem.edges[joint as usize].price = Price::Fixed);
        }
    }

    /// Each rivalry adds an odd cycle: its path once more, and an edge that asks its ends to differ.
    /// With one cut or none, exactly one of these edges breaks; with more, three or more do.
    fn solve_with_penalties(&mut self, solver: Solver, rivalries: &[Rivalry]) -> Solution {
        if rivalries.is_empty() {
            return solver.solve(&self.problem);
        }
        let fix = self.space.any().filter(|_| !self.space.varies());
        let penalty = fix.map(|fix| self.cost_of(fix));
        let price = penalty.map_or(Price::NoFix, Price::Fix);
        // A removal would take the cycle with it, and so look cheaper than it is.
        let mut is_removable = vec![false; self.problem.nodes];
        let removable = self.problem.removals.iter().flat_map(|removal| &removal.nodes);
        removable.for_each(|&node| is_removable[node as usize] = true);
        let (edges, mut cycles) = (&mut self.problem.edges, 0);
        let real = edges.len();
        for rivalry in rivalries {
            let [a, b] = rivalry.parts.map(|part| self.node_of[part as usize]);
            if !is_removable[a as usize] && !is_removable[b as usize] {
                edges.push(Edge { a, b, differ: true, price });
                rivalry
                    .joints
                    .iter()
                    .for_each(|&joint| edges.push(Edge { price, ..edges[joint as usize] }));
                cycles += 1;
            }
        }
        let mut solution = solver.solve(&self.problem);
        self.problem.edges.truncate(real);
        let broken = solution.truncate(real) as u64;
        match penalty.map(Cost::from) {
            Some(penalty) => {
                solution.cost -= broken * penalty;
                solution.lower_bound = solution.lower_bound.saturating_sub(cycles * penalty);
            }
            None => solution.unfixable -= broken,
        }
        if broken > cycles {
            // The answer paid a penalty, so only a bound found without any holds.
            let plain = solver.solve(&self.problem);
            solution.lower_bound =
                if plain.unfixable == solution.unfixable { plain.lower_bound } else { 0 };
            solution.optimal = plain.optimal
                && (plain.unfixable, plain.cost) == (solution.unfixable, solution.cost);
        }
        solution
    }

    fn report_apart(&mut self, apart: &[&Rivalry], solution: &mut Solution) {
        if apart.is_empty() {
            return;
        }
        // In a ring, two pieces may still hang together the other way round.
        let mut polygons = UnionFind::new(self.problem.nodes);
        for ((edge, meaning), index) in self.problem.edges.iter().zip(&self.meanings).zip(0..) {
            if matches!(meaning, Meaning::Joint(_))
                && solution.broken.binary_search(&index).is_err()
            {
                polygons.union(edge.a, edge.b);
            }
        }
        for &&Rivalry { parts, .. } in apart {
            let [a, b] = parts.map(|part| self.node_of[part as usize]);
            if polygons.equiv(a, b) {
                continue;
            }
            let cost = self.space_fix(parts).map(|fix| self.cost_of(fix));
            solution.broken.push(self.problem.edges.len() as u32);
            solution.cost += cost.map_or(0, Cost::from);
            solution.unfixable += u64::from(cost.is_none());
            solution.optimal = false;
            let price = cost.map_or(Price::NoFix, Price::Fix);
            self.add_edge(Edge { a, b, differ: true, price }, Meaning::Conflict(parts));
        }
    }
}
