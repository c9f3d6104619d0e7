//! `optics` and `routing` blocks.

use super::{DrawnLayer, Exact};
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Illumination {
    Coherent,
    Incoherent,
    Partial { sigma: Exact },
}

#[derive(Clone, Debug)]
pub(crate) struct Routing {
    pub name: String,
    pub span: Span,
    pub horizontal: DrawnLayer,
    pub vertical: DrawnLayer,
    pub via: DrawnLayer,
    pub width: Spanned<Exact>,
    pub pitch: Spanned<Exact>,
    pub optics: Optics,
    pub budget: Spanned<Budget>,
}

/// The most interference that a net may suffer on one layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Budget {
    None,
    Area(Exact),
    /// Of the worst net's cost when optics is ignored: `16%` is 0.16.
    Fraction(Exact),
}
