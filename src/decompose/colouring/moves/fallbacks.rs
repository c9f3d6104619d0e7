//! Moves that exclude each other, where a dearer fix could stand in for one of them.

use std::collections::BTreeMap;

use crate::colour::{Cost, Solution, Solver};
use crate::decompose::colouring::ConflictGraph;

impl ConflictGraph<'_> {
    /// Solves as if no move that has a fallback excluded another, which gives a true bound. If chosen
    /// moves then clash, the answer is the cheaper of two: with fallbacks for those, or with none.
    pub(in crate::decompose::colouring) fn solve_with_fallbacks(
        &mut self,
        solver: Solver,
    ) -> Solution {
        let mut fallbacks = std::mem::take(&mut self.fallbacks);
        let is_avoidable =
            |(a, b): &mut (u32, u32)| fallbacks.contains_key(a) || fallbacks.contains_key(b);
        let avoidable: Vec<_> = self.problem.exclusions.extract_if(.., is_avoidable).collect();
        let relaxed = self.solve_keeping_rivals_apart(solver);

        let mut needed = BTreeMap::new();
        for pair in avoidable.iter().copied().map(<[u32; 2]>::from) {
            if pair
                .iter()
                .all(|it| relaxed.removed.binary_search(it).is_ok() && !needed.contains_key(it))
            {
                needed.extend(pair.iter().find_map(|it| fallbacks.remove_entry(it)));
            }
        }
        if needed.is_empty() {
            return relaxed;
        }
        let extra = needed.iter().map(|(&removal, fallback)| {
            Cost::from(self.cost_of(fallback.fix) - self.problem.removals[removal as usize].cost)
        });
        let cost = relaxed.cost + extra.sum::<Cost>();
        self.problem.exclusions.extend(avoidable);
        let strict = solver.solve(&self.problem);
        if strict.unfixable == relaxed.unfixable && strict.cost <= cost {
            let optimal = relaxed.optimal && strict.cost == relaxed.cost;
            return Solution { lower_bound: relaxed.lower_bound, optimal, ..strict };
        }
        for (removal, fallback) in needed {
            self.problem.removals[removal as usize].cost = self.cost_of(fallback.fix);
            self.removables[removal as usize] = fallback;
        }
        Solution { cost, optimal: false, ..relaxed }
    }
}
