//! What every kind of conflict graph shares: a [`ConflictGraph`] ties a colouring problem to the
//! shapes that it stands for, and once solved is a [`Coloured`], which words the findings.

mod anchors;
mod balance;
mod coloured;
mod fix_costs;
mod graph;
mod guard_band;
mod line_ends;
pub(crate) mod moves;
mod names;
mod opening;
mod overruled;
mod repeats;
mod spacing;
mod wording;

pub(crate) use coloured::Coloured;
pub(crate) use fix_costs::FixCosts;
pub(crate) use graph::{ConflictGraph, Meaning, Removable, Style, Takeaway};
pub(crate) use spacing::{NarrowGap, Near, Spacing};
pub(super) use wording::remedy;
