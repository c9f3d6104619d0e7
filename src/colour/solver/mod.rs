//! From a problem to its solution: states the constraints as edges, solves block by block, and adds up the proof.

mod alternatives;
mod blocks;
mod chains;
mod mend;
mod penalties;
mod proof;
mod restrict;
mod worker;

use super::{Method, Problem, Solution, Solver};

/// The exclusive paths that one step of effort pays for. Their penalty edges cross others, so that
/// a placed block would go to the search, at ten times the work.
const PATHS: usize = 400;

impl Solver {
    /// Whether the problem has more exclusive paths than the effort pays for, so that a proof is unlikely.
    pub(crate) fn is_hasty(self, problem: &Problem) -> bool {
        problem.exclusive_paths.len() > PATHS * self.effort.max(1) as usize
    }

    pub(crate) fn solve(self, problem: &Problem) -> Solution {
        if problem.colours.are_many() {
            return super::many::solve(self, problem);
        }
        let hasty =
            self.is_hasty(problem).then(|| restrict::without_penalties(self, problem)).flatten();
        let is_hasty = hasty.is_some();
        let (mut best, proof) = hasty.unwrap_or_else(|| alternatives::solve(self, problem));
        let is_proved = |it: &Solution| it.overruled.is_empty() && proof.rules_out_better(it);
        // A paper's method is left as it is, but must keep the constraints.
        if !is_hasty
            && !is_proved(&best)
            && (self.method == Method::Exact || !best.overruled.is_empty())
        {
            best = restrict::improved(self, problem, best);
        }
        best.optimal = is_proved(&best);
        best.lower_bound = proof.lower_bound(best.unfixable);
        if !best.overruled.is_empty() {
            best.lower_bound = best.lower_bound.min(best.cost);
        }
        best
    }
}
