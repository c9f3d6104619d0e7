//! Graph plumbing on flat arrays, for any number of colours.

mod adjacency;
mod biconnected;
mod bridges;
mod forest;
mod path;

pub(super) use adjacency::{Adjacency, Arc};
pub(super) use biconnected::{Blocks, Tree};
pub(super) use bridges::Bridges;
pub(super) use forest::Forest;
pub(super) use path::Paths;
