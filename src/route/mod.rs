//! The maze router, after Huang and Wong, "Optical Proximity Correction (OPC)-Friendly Maze
//! Routing". Depends on `geometry`, `optics`, `db` and `findings`; `cell` alone knows of decks.
//! Knows nothing of output formats.
//!
//! Lengths are in database units and costs in their squares. A *level* is 0 for the horizontal
//! layer and 1 for the vertical one.

mod access;
mod cell;
mod colours;
mod fixed;
mod grid;
mod interference;
mod limits;
mod nets;
mod occupancy;
mod parents;
mod plan;
mod problem;
mod relax;
mod run;
mod schedule;
mod search;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use cell::{RoutedCell, route_cell};
pub(crate) use parents::crowded_parent;
