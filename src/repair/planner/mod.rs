//! Chooses the fixes for one graph: the solver colours, the compactor says what that would take,
//! and the answer becomes the prices of the next colouring.

mod plan;
mod prices;
mod search;

pub(super) use plan::{Plan, Task};
pub(super) use search::Planner;
