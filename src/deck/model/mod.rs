//! What a deck means once its names and units are resolved: plain data for the passes.

mod check;
mod colouring;
mod comparison;
mod condition;
mod deck;
mod example;
mod fix;
mod layer_id;
mod layers;
mod measure;
mod optics;
mod routing;
mod rule;
mod signature;

pub(crate) use check::*;
pub(crate) use colouring::*;
pub(crate) use comparison::*;
pub(crate) use condition::*;
pub(crate) use deck::*;
pub(crate) use example::*;
pub(crate) use fix::*;
pub(crate) use layer_id::*;
pub(crate) use layers::*;
pub(crate) use measure::*;
pub(crate) use optics::*;
pub(crate) use routing::*;
pub(crate) use rule::*;
pub(crate) use signature::*;

pub(crate) use super::quantity::Exact;
