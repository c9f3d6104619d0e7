//! A proof of the lower bound that takes only arithmetic to check: a packing of odd cycles, and
//! cases where no packing is enough.
//!
//! Each cycle of a tight packing holds just one fix of the cheapest answer. So `routing` seeks a way
//! round for each such fix, and `windows` mends the places where the ways do not all fit, by `cases`.

mod batches;
mod cases;
mod ledger;
mod routing;
mod simplex;
mod windows;

pub(crate) use cases::{Case, FINENESS, Walk};
pub(crate) use ledger::{Evidence, SCALE};

use super::presence::Roles;
use super::{Problem, Solution, Solver};
use crate::threads;
use batches::Batch;
use ledger::{Ledger, Units};

/// The cost that stands for an edge without a fix in a proof.
pub(crate) fn unfixable_cost(problem: &Problem, solution: &Solution) -> u64 {
    Units::new(problem, solution).unfixable
}

impl Solver {
    /// The problem has no exclusions, and each removal takes one node and leaves none. The sum of
    /// the evidence may fall short of the answer.
    pub(crate) fn certify(self, problem: &Problem, solution: &Solution) -> Vec<Evidence> {
        let (units, roles) = (Units::new(problem, solution), Roles::new(problem));
        let batches = batches::of(problem, solution, &roles);
        threads::flat_each(batches.len(), |batch| {
            let batch = Batch::new(problem, solution, &roles, &batches[batch]);
            let mut ledger = Ledger::new(&batch.problem, &batch.solution, units);
            routing::route(&mut ledger, &batch.solution);
            windows::mend(&mut ledger, self);
            Vec::from_iter(ledger.into_evidence().into_iter().map(|it| batch.renumbered(it)))
        })
    }
}
