//! What every kind of conflict graph shares: a [`ConflictGraph`] ties a colouring problem to the
//! shapes that it stands for, and once solved is a [`Coloured`], which words the findings.

mod anchors;
mod balance;
mod coloured;
mod graph;
pub(super) mod guard_band;
pub(crate) mod moves;
mod names;
mod offer;
mod opening;
mod rivalry;
mod spacing;
mod wording;

pub(crate) use coloured::Coloured;
pub(crate) use graph::{ConflictGraph, Meaning, Removable, Style, Takeaway};
pub(crate) use offer::Offer;
pub(crate) use rivalry::Rivalry;
pub(crate) use spacing::{Breach, Near, Spacing};
pub(super) use wording::remedy;
