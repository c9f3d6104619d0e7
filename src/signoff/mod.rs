//! Signing off: whether a library's cells may abut and be placed, waivers for what is known,
//! and whether a deck does what its examples say.
//! Runs rules through `engine`, and knows nothing of reports.

mod abutments;
mod arrangement;
mod clashes;
mod cycles;
mod examples;
mod intrusion;
mod library;
mod mirroring;
mod oriented_cell;
mod placeable;
mod screens;
mod seam;
mod waiver;
mod waiver_file;
mod waivers;

pub(crate) use examples::{draw_examples, try_example};
pub(crate) use library::Members;
pub(crate) use waiver_file::{read_waivers, write_waivers};
pub(crate) use waivers::Waivers;
