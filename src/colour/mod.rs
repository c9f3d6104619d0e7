//! Colouring of signed graphs at least cost. Knows nothing of geometry.
//!
//! `solver` cuts a `Problem` into blocks and hands each to a method: `two` (exact, for two colours),
//! `cutting_planes` or `heuristics`. All of them build on `graph` and `planar`. `cycles` explains an
//! answer, and `certificate` proves it to others. `many` does all this for three and four colours.

mod certificate;
mod cutting_planes;
mod cycles;
mod graph;
mod heuristics;
mod many;
mod method;
mod palette;
mod planar;
mod polygons;
mod presence;
mod problem;
mod seams;
mod solution;
mod solver;
#[cfg(test)]
mod tests;
mod two;

pub(crate) use certificate::{Case, Evidence, FINENESS, SCALE, Walk, unfixable_cost};
pub(crate) use cycles::CycleFinder;
pub(crate) use many::{Subgraph, SubgraphFinder};
pub(crate) use method::{Method, Solver};
pub(crate) use palette::{Colour, Colours};
pub(crate) use polygons::same_polygons;
pub(crate) use presence::{parts, presence};
pub(crate) use problem::*;
pub(crate) use seams::{Glued, glue, on_cycles_through, takes_two_colours};
pub(crate) use solution::Solution;
