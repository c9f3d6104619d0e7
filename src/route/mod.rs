//! The maze router, after Huang and Wong, "Optical Proximity Correction (OPC)-Friendly Maze
//! Routing". `cell`, `parents` and `special` alone know of decks.
//!
//! Lengths are in database units and costs in their squares. A *level* counts the metals from the
//! bottom, and a *layer* the metals and the cuts between them: level `n` is layer `2 * n`.

mod access;
mod bound;
mod cell;
mod colours;
mod fixed;
mod grid;
mod landings;
mod lanes;
mod limits;
mod negotiate;
mod nets;
mod occupancy;
mod parents;
mod pieces;
mod plan;
mod prices;
mod problem;
mod rects;
mod relax;
mod run;
mod schedule;
mod search;
mod special;
mod stubs;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod wiring;

pub(crate) use cell::{Job, RoutedCell, labelled_pins};
pub(crate) use parents::crowded_parent;
