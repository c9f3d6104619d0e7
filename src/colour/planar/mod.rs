//! Planar embedding, and the dual graph in which odd faces pair up.

mod dual;
mod embed;
mod matching;
mod sides;
mod tree;

pub(super) use dual::{Dual, colours_breaking};
pub(super) use embed::Faces;
