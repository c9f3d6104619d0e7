//! `optics` blocks.

use super::Exact;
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
