//! Signing off: whether a library's cells may abut, and waivers for what is known.
//! Depends on `passes`, `findings`, `deck`, `layout` and `geometry`; knows nothing of reports.

mod abutments;
mod clashes;
mod pose;
mod reach;
mod waiver_file;
mod waivers;

pub(crate) use abutments::{abut_all, outlined_cells};
pub(crate) use waiver_file::{read_waivers, write_waivers};
pub(crate) use waivers::Waivers;
