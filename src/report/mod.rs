//! Findings in words, and in each output format. Knows nothing of how they were found.

pub(crate) mod aerial;
mod batches;
mod certificate;
mod data;
mod diagnostic;
mod entry;
mod formats;
mod heat_map;
mod html;
mod library;
mod markers;
mod nets;
mod picture;
mod placement;
mod printable;
mod repairs;
mod repeats;
mod summary;
mod svg;
mod table;
mod text;
mod wording;
mod xml;

pub(crate) use certificate::write_certificate;
use diagnostic::Diagnostic;
pub(crate) use diagnostic::{TextOptions, deck_error, deck_errors};
pub(crate) use formats::{write_json, write_yaml, yaml};
pub(crate) use heat_map::write_heat_map;
pub(crate) use html::write_html;
pub(crate) use markers::write_markers;
pub(crate) use placement::{why_unplaceable, write_keep_apart};
pub(crate) use printable::printable;
pub(crate) use svg::{picture_names, write_svg};
pub(crate) use text::write_text;
pub(crate) use wording::{Wording, warning};
