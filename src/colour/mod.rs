//! Two-colouring of signed graphs at least cost. Knows nothing of geometry, and depends on no other folder.

mod adjacency;
mod block;
mod blocks;
mod chains;
mod cutting_planes;
mod cycles;
mod exact;
mod forest;
mod heuristics;
mod memo;
mod method;
mod network;
mod path;
mod planar;
mod presence;
mod problem;
mod proof;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use cycles::CycleFinder;
pub(crate) use method::Method;
pub(crate) use presence::{parts, presence};
pub(crate) use problem::*;
pub(crate) use solver::Solver;
