//! What a graph's settings mean on shapes: line ends, notches, critical features and their shifters,
//! the guard band, a cell's border, and where a fix is offered. Knows nothing of colours or solvers.

mod border;
mod critical;
mod fix_costs;
mod guard_band;
mod line_ends;
mod narrows;
mod notches;
mod shifter_layer;
mod shifters;
mod slits;
mod spacing;

pub(crate) use border::{Border, gaps_to_sides, own_outline};
pub(crate) use critical::Critical;
pub(crate) use fix_costs::{FixCosts, meets};
pub(crate) use guard_band::guard_band;
pub(crate) use notches::{Notch, notches, notches_of, self_conflicts};
pub(crate) use shifter_layer::ShifterLayer;
pub(crate) use shifters::Sizes;
pub(crate) use slits::{Slit, phase_slits, slit_errors, trim_slits};
pub(crate) use spacing::{NarrowGap, Spacing};
