//! The maze router, after Huang and Wong, "Optical Proximity Correction (OPC)-Friendly Maze
//! Routing". Depends on `geometry` and `optics`; `cell` and `wording` alone know of decks, layouts
//! and findings. Knows nothing of output formats.
//!
//! Lengths are in database units and costs in their squares. A *level* is 0 for the horizontal
//! layer and 1 for the vertical one.

mod access;
mod board;
mod cell;
mod colours;
mod fixed;
mod grid;
mod judge;
mod light;
mod limits;
mod nets;
mod plan;
mod problem;
mod relax;
mod schedule;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use cell::{RoutedCell, route_cell};
use judge::route;
use nets::PinLabel;
use problem::*;
