//! A conflict is paid once for each two polygons on the masks, however many of their pieces meet.
//!
//! The solver prices each edge on its own, so it overrates the answers that leave such pieces joined.
//! Its answer is counted again, and bettered where that could matter. Knows nothing of geometry.

mod elimination;
mod improve;
mod search;
mod tally;
#[cfg(test)]
mod tests;

pub(super) use improve::solve;
pub(super) use tally::Tally;
