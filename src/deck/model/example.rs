//! A small layout, and what the rules must make of it.

use std::path::PathBuf;

use super::Rule;
use crate::deck::{Span, Spanned};
use crate::gds_layer::GdsLayer;

#[derive(Clone, Debug, Default)]
pub(crate) struct Example {
    pub name: String,
    pub span: Span,
    /// The outermost `use` that led to it.
    pub used_at: Option<Span>,
    pub drawings: Vec<Drawing>,
    /// In place of drawings: a layout, and a glob for its cells.
    pub cells: Option<Spanned<(PathBuf, String)>>,
    pub expectations: Vec<Expectation>,
    /// For the names of rules and groups.
    pub allowed: Vec<glob::Pattern>,
}

impl Example {
    /// Examples are drawn in a database unit of 0.05 nm, which divides those of 0.1 nm and 0.25 nm.
    pub const UNITS_PER_NANOMETRE: i64 = 20;

    /// Whether it matters what the deck's rule of this index finds.
    pub fn judges(&self, index: usize, rule: &Rule) -> bool {
        self.expectations.iter().any(|it| it.rule == index)
            || !self.allowed.iter().any(|glob| rule.is_matched_by(glob))
    }
}

/// A polygon, or a label at one point.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub layer: GdsLayer,
    pub points: Vec<[i64; 2]>,
    pub text: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    /// An index into the deck's rules.
    pub rule: usize,
    pub span: Span,
    /// Of its errors and warnings; 0 for `passes`. `None` is any number but 0.
    pub count: Option<usize>,
    /// Only these count.
    pub code: Option<String>,
}

impl Expectation {
    pub fn must_break(&self) -> bool {
        self.count != Some(0)
    }
}
