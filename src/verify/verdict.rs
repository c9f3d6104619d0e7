//! What is wrong with one graph's masks, and what they cost.

use std::sync::Arc;

use crate::deck::{Colouring, Fix};
use crate::findings::{FIX_KINDS, GraphSummary, Violations};
use crate::geometry::{Features, Layer};

#[derive(Default)]
pub(super) struct Verdict<'a> {
    pub errors: Vec<Violations<'a>>,
    pub summary: GraphSummary,
    /// In whole steps of cost.
    pub cost: u128,
    /// The errors for which the deck has no fix.
    pub unfixable: u128,
    /// Whether the masks are an answer at all: they are the layer, and keep the anchors and the rules for cuts.
    pub is_whole: bool,
    /// What conflicts lie between, for waivers.
    pub parts: Option<(Arc<Layer>, Features)>,
}

/// In whole steps of cost.
pub(super) fn price(colouring: &Colouring, fix: &Fix) -> u64 {
    (fix.cost * colouring.cost_scale()).to_integer() as u64
}

impl<'a> Verdict<'a> {
    /// For a cut, or for an error with its fix if it has one.
    pub fn charge(&mut self, colouring: &Colouring, fix: Option<&Fix>) {
        self.summary.unresolved += usize::from(fix.is_none_or(|fix| !fix.kind.is_cut()));
        let Some(fix) = fix else { return self.unfixable += 1 };
        self.cost += u128::from(price(colouring, fix));
        let kinds = self.summary.fixes.iter_mut().zip(FIX_KINDS);
        kinds.for_each(|(count, kind)| *count += usize::from(kind == fix.kind.keyword()));
    }

    /// Errors that no fix of the deck stands for.
    pub fn spoil(&mut self, errors: Violations<'a>) {
        self.is_whole &= errors.len == 0;
        self.errors.push(errors);
    }
}
