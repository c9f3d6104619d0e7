//! Findings in each output format. Depends on `findings`, `deck`, `layout` and `geometry`;
//! knows nothing of how anything was found.

pub(crate) mod aerial;
mod data;
mod diagnostic;
mod escape;
mod heat_map;
mod html;
mod library;
mod markers;
mod masks;
mod nets;
mod picture;
mod repairs;
mod repeats;
mod summary;
mod svg;
mod table;
mod text;

pub(crate) use data::{write_json, write_yaml};
pub(crate) use diagnostic::{Diagnostic, printable};
pub(crate) use heat_map::write_heat_map;
pub(crate) use html::write_html;
pub(crate) use markers::write_markers;
pub(crate) use masks::write_masks;
pub(crate) use svg::{picture_names, write_svg};
pub(crate) use text::{TextOptions, write_text};
