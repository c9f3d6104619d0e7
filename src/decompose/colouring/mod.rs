//! What every process shares: a [`ConflictGraph`] ties a colouring problem to the shapes that it
//! stands for, and once solved is a [`Coloured`], which gives the data of its findings.

mod anchors;
mod balance;
mod coloured;
mod cycle;
mod graph;
mod keep;
mod names;
mod near;
mod opening;
mod overruled;
mod removable;
mod repeats;

pub(super) use coloured::Coloured;
pub(crate) use graph::ConflictGraph;
pub(super) use graph::{Counts, Shifters};
pub(super) use names::point_beside;
pub(super) use near::Near;
pub(crate) use removable::{Change, Move, Removable};
