//! Features to a conflict graph, and a colouring to masks. Knows nothing of output formats.

pub(crate) mod bright_field;
pub(crate) mod colouring;
mod cuts;
mod recount;
pub(crate) mod two_colour;
