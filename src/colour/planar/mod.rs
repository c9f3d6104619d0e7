//! Planar embedding: the faces of a graph that can be drawn without crossings.

mod embed;
mod sides;
mod tree;

pub(super) use embed::Faces;
