//! Numbered items sorted into sets, in flat arrays.

mod features;
mod groups;

pub(crate) use features::Features;
pub(crate) use groups::Groups;
