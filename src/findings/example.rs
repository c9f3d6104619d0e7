//! How an example came out.

use super::{Code, Violation};
use crate::db::{CellId, Layout};
use crate::deck::{Example, Expectation, Rule};

/// One example on one cell. It passed if nothing is amiss.
pub(crate) struct Trial<'a> {
    pub example: &'a Example,
    pub layout: &'a Layout,
    pub cell: CellId,
    pub amiss: Vec<Amiss<'a>>,
}

pub(crate) enum Amiss<'a> {
    /// It found this many, which is not as expected.
    Count(&'a Expectation, usize),
    /// Errors or warnings that the example neither expects nor allows.
    Unexpected { rule: &'a Rule, code: Code, count: usize, first: Box<Violation> },
    /// No shape is on a layer that is read by the rule that should pass, or else by any rule.
    NothingChecked(Option<&'a Expectation>),
}
