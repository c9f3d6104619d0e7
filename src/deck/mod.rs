//! Deck text to a checked plan: syntax, names and units, each with its span.
//! Knows nothing of layouts, and depends only on `gds_layer`.

mod error;
mod limits;
mod model;
mod plan;
mod quantity;
mod resolve;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod text_file;

pub(crate) use error::DeckErrors;
pub(crate) use model::*;
pub(crate) use quantity::{Quantity, Unit};
pub(crate) use source::{FileId, Sources, Span, Spanned};
pub(crate) use text_file::decode;
