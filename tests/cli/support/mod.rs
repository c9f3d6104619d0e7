//! Draws layouts, runs the program, and reads what it wrote. Coordinates are nanometres.

mod gds;
pub mod oas;
mod run;
mod written;

pub use gds::*;
pub use run::*;
pub use written::*;

pub type Layer = (u16, u16);
pub type Point = (i32, i32);
/// Left, bottom, right, top.
pub type Rect = (i32, i32, i32, i32);

pub const METAL: Layer = (1, 0);
pub const MASKS: [Layer; 2] = [(1, 101), (1, 102)];

/// Double patterning of [`METAL`] on to [`MASKS`] with `b = 65nm` and `B = 90nm`, and these further settings.
/// The layers `marker` (2/0), `other` (3/0) and `boundary` (4/0) are there for them to use.
pub fn two_masks(settings: &str) -> String {
    format!(
        "layer metal = 1/0\nlayer marker = 2/0\nlayer other = 3/0\nlayer boundary = 4/0\noutline boundary\n\
         double-patterning DP on metal {{\n    b = 65nm\n    B = 90nm\n    masks = [1/101, 1/102]\n    {settings}\n}}\n"
    )
}

/// Three squares that conflict in pairs: the lower two 70 nm apart, and the upper one 75 nm above both.
pub const TRIANGLE: [Rect; 3] = [(0, 0, 100, 100), (170, 0, 270, 100), (85, 175, 185, 275)];

/// How many seeds a property test tries, unless `PSMDRC_SEEDS` asks for more.
pub fn seeds(usual: u64) -> u64 {
    std::env::var("PSMDRC_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}
