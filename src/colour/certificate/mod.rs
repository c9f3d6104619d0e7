//! A proof of the lower bound that takes only arithmetic to check: a packing of odd cycles, and
//! cases where no packing is enough.
//!
//! Each cycle of a tight packing holds just one fix of the cheapest answer. So `routing` seeks a way
//! round for each such fix, and `windows` mends the places where the ways do not all fit, by `cases`.

mod cases;
mod ledger;
mod routing;
mod simplex;
mod windows;

pub(crate) use cases::{Case, FINENESS, Walk};
pub(crate) use ledger::{Evidence, SCALE};

use super::{Problem, Solution, Solver};
use ledger::Ledger;

impl Solver {
    /// The problem has no exclusions, and each removal takes one node and leaves none. Gives the
    /// cost that stands for an edge without a fix, and evidence whose sum may fall short of the answer.
    pub(crate) fn certify(self, problem: &Problem, solution: &Solution) -> (u64, Vec<Evidence>) {
        let mut ledger = Ledger::new(problem, solution);
        routing::route(&mut ledger, solution);
        windows::mend(&mut ledger, self);
        (ledger.unfixable, ledger.into_evidence())
    }
}
