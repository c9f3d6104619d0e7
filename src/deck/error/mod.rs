//! What can be wrong with a deck, and its words. `report` lays them out.

mod fault;
mod nearest;
mod wording;

pub(super) use fault::{DeckError, Fault};
pub(super) use nearest::nearest;
pub(crate) use wording::DeckErrors;
