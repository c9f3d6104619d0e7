//! psmdrc through its command line, on small layouts that each test draws.

mod architecture;
mod bright_field;
mod checks;
mod colouring_controls;
mod command_line;
mod cuts;
mod decks;
mod docs;
mod empty_layers;
mod gdsii;
mod invariance;
mod language;
mod library;
mod many_masks;
mod masks;
mod optics;
mod random_layouts;
mod repair;
mod reports;
mod routing;
mod solvers;
mod support;
mod two_colour;
mod verify;
mod views;
mod waivers;
