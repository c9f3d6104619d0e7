//! Repairs a layout so that it can be coloured, and keeps its circuit. Depends on `deck`, `db`,
//! `geometry`, `colour`, `engine`, `decompose` and `findings`; knows nothing of output formats.
//!
//! `library` goes through the hierarchy, and `cell` through the steps of one cell, or of one `window` of a `block`.
//! In a `step` the
//! `planner` chooses `fixes` with the `compactor`, and nothing is kept until it has passed an `audit`.

mod abstracts;
mod audit;
mod block;
mod cell;
mod circuit;
mod clearances;
mod compactor;
mod drawing;
mod elements;
mod fixes;
mod gaps;
mod lef_layers;
mod library;
mod limits;
mod parents;
mod pins;
mod planner;
mod retreats;
mod step;
mod window;

pub(crate) use library::Library;
