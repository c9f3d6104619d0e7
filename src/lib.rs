//! A rule-deck interpreter for phase-shift masks and double patterning.
//!
//! Load a [`Deck`] and a [`Layout`], [`check`] one against the other, and read the [`Report`].
//! Masks, repairs and routing are reached through the `psmdrc` program.
//!
//! ```
//! let deck = psmdrc::Deck::load("examples/metal1.rule")?;
//! let layout = psmdrc::Layout::load("examples/nand.gds")?;
//! let report = psmdrc::check(&deck, &layout)?;
//!
//! let found: Vec<_> = report.findings().map(|finding| (finding.cell, finding.code)).collect();
//! assert_eq!(found, [("NAND2", "odd-cycle")]);
//! # Ok::<(), psmdrc::Error>(())
//! ```

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod api;
mod checks;
mod cli;
mod colour;
mod db;
mod deck;
mod decompose;
mod definitions;
mod engine;
mod export;
mod findings;
mod gds_layer;
mod geometry;
mod lsp;
mod masks;
mod memo;
mod optics;
mod partition;
mod passes;
mod repair;
mod report;
mod route;
mod signoff;
mod threads;
mod verify;

pub use api::{Deck, Error, Finding, Layout, Report, check};
/// The program's entry points, and no part of the library's interface.
#[doc(hidden)]
pub use cli::{abandon_draft, main};
pub use findings::Severity;
