//! Runs rules on cells: what to load, derived layers, and how much of a cell a rule has to see.
//! Knows a rule only as a [`Pass`], and nothing of what it does.

mod artwork;
mod block_forest;
mod context;
mod derive;
mod design;
mod empty_layers;
mod error;
mod given;
mod halo;
mod imaging;
mod labels;
mod nets;
mod optics;
mod properties;
mod reach;
mod reuse;
mod run;
mod settings;
mod share;
mod surroundings;
mod tiles;

pub(crate) use artwork::Artwork;
pub(crate) use context::{Context, Pass};
pub(crate) use design::place_design;
pub(crate) use empty_layers::meets_a_shape;
pub(crate) use error::PassError;
pub(crate) use given::{Given, MaskFile};
pub(crate) use halo::{Halo, reach};
pub(crate) use imaging::{Subject, phase};
pub(crate) use labels::Labels;
pub(crate) use optics::{real, refusal};
pub(crate) use reach::{Reach, Spread};
pub(crate) use reuse::Reuse;
pub(crate) use run::{check_cells, drawn_for, run_rules, wanted_layers};
pub(crate) use settings::Settings;
pub(crate) use share::{Results, Share};
pub(crate) use surroundings::{RailColours, Surroundings};
pub(crate) use tiles::{Repeats, Tiler, Tiles, Tiling};
