//! What every process shares: a [`ConflictGraph`] ties a colouring problem to the shapes that it
//! stands for, and once solved is a [`Coloured`], which gives the data of its findings.

mod anchors;
mod balance;
mod coloured;
mod cycle;
mod fix_costs;
mod graph;
mod guard_band;
mod line_ends;
mod names;
mod opening;
mod overruled;
mod removable;
mod repeats;
mod spacing;

pub(super) use coloured::Coloured;
pub(super) use fix_costs::{FixCosts, meets};
pub(crate) use graph::ConflictGraph;
pub(super) use graph::{Counts, Shifters};
pub(super) use names::point_beside;
pub(crate) use removable::{Change, Move, Removable};
pub(super) use spacing::{Near, Spacing};
