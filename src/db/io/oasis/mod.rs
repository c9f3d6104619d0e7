//! OASIS (SEMI P39).
//!
//! In: `input` gives the bytes, inflated, and `decode` the values in them. `elements` reads a record
//! against the modal variables, and `scan` walks the file into `contents`. Names may come last, so
//! `read` looks them up afterwards, and only then expands repetitions.
//!
//! Out: `geometry` chooses a shape's record and `pack` its repetitions. `cell_writer` states them
//! with `encode`, and `write` frames the file.

mod cell_writer;
mod contents;
mod decode;
mod elements;
mod encode;
mod geometry;
mod input;
mod names;
mod opaque;
mod pack;
mod properties;
mod read;
mod record;
mod repetition;
mod scan;
#[cfg(test)]
mod tests;
mod trapezoid;
mod write;

pub(super) use read::read;
pub(super) use write::write;
