//! Deck text to a checked plan: syntax, names and units, each with its span.
//! Knows nothing of layouts, and depends only on `gds_layer`.

mod error;
mod format;
mod limits;
mod model;
pub(crate) mod paths;
mod plan;
mod quantity;
mod resolve;
pub(crate) mod shipped;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod text_file;

pub(crate) use error::DeckErrors;
pub(crate) use format::{formatted, formatted_file};
pub(crate) use model::*;
pub(crate) use quantity::{Quantity, Unit};
pub(crate) use resolve::{Analysis, Buffers, Mention, Place, vocabulary};
pub(crate) use source::{FileId, Sources, Span, Spanned};
pub(crate) use syntax::{Owner, Role, Symbol, Symbols, is_name, open_brackets};
pub(crate) use text_file::{LINE_ENDS, decode, normalised, read_alone};
