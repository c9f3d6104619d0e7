//! What lies in a strip of a cell, found without flattening the rest.

mod index;
mod profile;
mod slice;
mod slicer;

pub(crate) use profile::Level;
pub(crate) use slice::Slice;
pub(crate) use slicer::Slicer;
