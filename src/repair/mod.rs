//! Repairs a layout so that it can be coloured, and keeps its circuit. Depends on `deck`, `db`,
//! `geometry`, `colour`, `engine`, `decompose` and `findings`; knows nothing of output formats.
//!
//! `library` goes through the hierarchy, and `cell` through the steps of one cell. In a `step` the
//! `planner` chooses `fixes` with the `compactor`, and nothing is kept until it has passed an `audit`.

mod audit;
mod cell;
mod circuit;
mod clearances;
mod compactor;
mod drawing;
mod elements;
mod fixes;
mod gaps;
mod library;
mod parents;
mod planner;
mod step;

pub(crate) use library::Library;
