//! `optics` blocks, and what prints under them.

use super::{Exact, LayerId};
use crate::deck::{Span, Spanned};

#[derive(Clone, Debug)]
pub(crate) struct Optics {
    pub name: String,
    pub span: Span,
    pub wavelength: Spanned<Exact>,
    pub na: Spanned<Exact>,
    pub pixel: Spanned<Exact>,
    pub illumination: Illumination,
    /// Where costs cut the response off; by default, at the end of its first side lobe.
    pub range: Option<Spanned<Exact>>,
    /// The refractive index between the lens and the wafer.
    pub index: Exact,
    pub defocus: Exact,
    pub dose: Exact,
    pub threshold: Exact,
    /// The process window: how far the focus may be out either way, and what share of the dose.
    pub focus_tolerance: Exact,
    pub dose_tolerance: Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Illumination {
    Coherent,
    Incoherent,
    /// A ring between two shares of the pupil's radius, or sectors of it.
    Partial {
        inner: Exact,
        outer: Exact,
        poles: Option<Poles>,
    },
}

/// Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Poles {
    pub count: usize,
    pub first: u8,
    pub opening: Exact,
}

/// The layer function `printed`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Printing {
    /// One layer, or all that the graph writes.
    pub masks: Vec<LayerId>,
    /// Indices into the deck's rules and optics.
    pub graph: Option<usize>,
    pub optics: usize,
    /// Whether it is the dark that prints.
    pub is_dark: bool,
    pub window: Window,
}

/// Which part of the process window a print is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Window {
    Nominal,
    /// What prints under every condition, and under any.
    Inner,
    Outer,
}
