//! The layout database: cells, instances, shapes and labels, as one model that is read, edited and
//! written. File formats live in `io`. Depends on `geometry`; knows nothing of decks.

mod attributes;
mod build;
mod cell;
mod edit;
mod error;
mod extent;
mod flatten;
mod format;
mod hierarchy;
mod holder;
mod io;
mod layout;
mod limits;
mod name;
mod nets;
mod outline;
mod path;
mod search;
mod slices;
#[cfg(test)]
mod tests;
mod unit;

pub(crate) use attributes::Property;
pub(crate) use cell::{Cell, CellId, Label};
pub(crate) use edit::Editor;
pub(crate) use error::LayoutError;
pub(crate) use format::Format;
pub(crate) use io::{def, lef, open};
pub(crate) use layout::Layout;
pub(crate) use limits::{Limits, Wanted};
pub(crate) use nets::{Nets, Overlaps, overlaps, part_at};
pub(crate) use search::Occurrence;
pub(crate) use slices::{Level, Slice, Slicer};
pub(crate) use unit::Unit;
