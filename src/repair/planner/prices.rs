//! The compactor's weights for the colouring problem.

use rustc_hash::FxHashSet;

use super::{COLOURINGS, Plan, Planner, Task};
use crate::colour::{Edge, Price, Solution, Solver};
use crate::repair::compactor::Reason;

/// The matching needs weights below 2^24.
const DEAREST: u64 = 1 << 22;

impl Planner<'_, '_> {
    pub(super) fn reprice(&mut self, task: Task, change: impl Fn(u64) -> u64) {
        let price = match task {
            Task::Remove(removal) => &mut self.priced.removals[removal as usize].cost,
            Task::Open(edge) => match &mut self.priced.edges[edge as usize].price {
                Price::Fix(price) => price,
                Price::NoFix | Price::Fixed => return,
            },
        };
        *price = change(u64::from(*price)).min(DEAREST.max(u64::from(*price))) as u32;
    }

    /// Takes a fix off the table.
    pub fn forbid(&mut self, task: Task, reasons: Vec<Reason>) {
        self.impossible.insert(task, reasons);
        match task {
            Task::Open(edge) => self.priced.edges[edge as usize].price = Price::NoFix,
            Task::Remove(_) => self.reprice(task, |_| DEAREST),
        }
    }

    /// Makes the next colouring shun these fixes.
    pub fn discourage(&mut self, tasks: &[Task]) {
        tasks.iter().for_each(|&task| self.reprice(task, |price| 2 * price));
    }

    /// Only what the solver picks is weighed, so most gaps of a large cell never are.
    pub(super) fn colour(&mut self) -> Solution {
        let solver = Solver { effort: 0, ..self.graph.settings.solver };
        for _ in 0..COLOURINGS {
            let solution = self.solve(solver);
            let mut fresh = self.tasks(&solution);
            fresh.retain(|&task| !self.is_move(task) && self.probed.insert(task));
            if fresh.is_empty() {
                return solution;
            }
            fresh.into_iter().for_each(|task| self.weigh(task));
        }
        self.solve(solver)
    }

    /// A removal cannot be priced beyond an error without a fix, so a forbidden one is left out.
    fn solve(&self, solver: Solver) -> Solution {
        let is_offered = |&index: &u32| !self.impossible.contains_key(&Task::Remove(index));
        let offered: Vec<u32> = (0..self.priced.removals.len() as u32).filter(is_offered).collect();
        if offered.len() == self.priced.removals.len() {
            return solver.solve(&self.priced);
        }
        let mut problem = self.priced.clone();
        let removals = std::mem::take(&mut problem.removals).into_iter().zip(0..);
        let (kept, dropped): (Vec<_>, Vec<_>) = removals.partition(|(_, index)| is_offered(index));
        let never: FxHashSet<u32> = dropped.into_iter().flat_map(|(gone, _)| gone.leaves).collect();
        for edge in
            problem.edges.iter_mut().filter(|e| never.contains(&e.a) || never.contains(&e.b))
        {
            *edge = Edge { b: edge.a, differ: false, ..*edge };
        }
        let renumbered = |index: u32| offered.binary_search(&index).ok().map(|index| index as u32);
        let exclusions = problem.exclusions.iter();
        problem.exclusions =
            exclusions.filter_map(|&(a, b)| renumbered(a).zip(renumbered(b))).collect();
        problem.removals = kept.into_iter().map(|(removal, _)| removal).collect();
        let mut solution = solver.solve(&problem);
        solution.removed.iter_mut().for_each(|index| *index = offered[*index as usize]);
        solution
    }

    /// A gap with slack beside it costs little more than the deck says; one on a critical path
    /// costs by the area that it adds.
    fn weigh(&mut self, task: Task) {
        let checkpoint = self.compactor.system.checkpoint();
        let outcome = self.perform(task).map(|_| {
            self.compactor.system.shrink();
            (self.area(), self.compactor.system.disturbance(checkpoint))
        });
        self.compactor.system.restore(checkpoint);
        match outcome {
            Err(reasons) => self.forbid(task, reasons),
            Ok((area, disturbance)) => {
                let growth = (1000 * area as u128).div_ceil(self.extent.area().max(1) as u128);
                let stir = (1 + disturbance / self.graph.settings.grid()).ilog2();
                let eighths = 8 + u64::from(stir) + 8 * growth.min(10_000) as u64;
                self.reprice(task, |price| price * eighths / 8);
            }
        }
    }

    /// Whoever stood in the way gets dearer, and neighbours that did are wished into colours that let them meet.
    pub(super) fn learn(&mut self, plan: &Plan) {
        for (task, reasons) in &plan.hindered {
            self.reprice(*task, |price| price + price / 2 + 1);
            for &reason in reasons {
                let Reason::Colour(index) = reason else { continue };
                let opening = &self.openings.all[index as usize];
                let edge = opening.edge.map(|edge| edge as usize).unwrap_or_else(|| {
                    *self.wishes.entry(index).or_insert_with(|| {
                        let ([a, b], price) =
                            (opening.ends.map(|end| end.0), Price::Fix(self.resolution as u32));
                        let differ = self.openings.wants_difference(index as usize);
                        self.priced.edges.push(Edge { a, b, differ, price });
                        self.priced.edges.len() - 1
                    })
                });
                if Task::Open(edge as u32) != *task {
                    let factor = if opening.edge.is_some() { 5 } else { 8 };
                    self.reprice(Task::Open(edge as u32), |price| price * factor / 4 + 1);
                }
            }
        }
    }
}
