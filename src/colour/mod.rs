//! Colouring of signed graphs at least cost. Knows nothing of geometry.
//!
//! `solver` cuts a `Problem` into blocks and hands each to a method: `two` (exact, for two colours),
//! `cutting_planes` or `heuristics`. All of them build on `graph` and `planar`. `cycles` explains an
//! answer, and `certificate` proves it to others.

mod certificate;
mod cutting_planes;
mod cycles;
mod graph;
mod heuristics;
mod method;
mod planar;
mod presence;
mod problem;
mod solution;
mod solver;
#[cfg(test)]
mod tests;
mod two;

pub(crate) use certificate::{Case, Evidence, FINENESS, SCALE, Walk};
pub(crate) use cycles::CycleFinder;
pub(crate) use method::{Method, Solver};
pub(crate) use presence::{parts, presence};
pub(crate) use problem::*;
pub(crate) use solution::{Colour, Solution};
