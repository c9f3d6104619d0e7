//! `fix stitch` and `fix split`: cuts features into pieces at every candidate, so that the solver
//! chooses cuts and conflicts together. Any choice of candidates gives sound masks.
//!
//! `planner` makes each feature's `plan` from its `zones`, with `straight`, `bent` and `slanted` cuts.
//! `pieces` places the plans, `graph` hands them to `colouring`, and `masks` draws what was chosen.

mod bent;
mod boxes;
mod graph;
mod lane;
mod markers;
mod masks;
mod notch_zones;
mod notches;
mod overlap;
mod pieces;
mod plan;
mod planner;
mod pose;
mod precoloured;
mod prune;
mod rules;
mod slanted;
mod straight;
mod violations;
mod zones;

pub(super) use pieces::Cuts;
