//! Placed designs in DEF. A file is rewritten by replacing stretches of its text, so all else comes
//! through as it was.

mod design;
mod figures;
mod place;
mod read;
mod syntax;
mod write;

pub(crate) use design::{Design, DesignError, Technology};
pub(crate) use place::Footprint;
pub(crate) use write::Element;
