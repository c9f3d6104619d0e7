//! `check` statements.

use super::{Comparison, Exact, LayerId, Measure, Signature};
use crate::deck::{Quantity, Span, Spanned};

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub signature: &'static Signature,
    pub measure: Measure,
    pub measure_span: Span,
    /// With the values of its constants.
    pub measure_text: String,
    /// Every connected layer, if the measure asks about nets.
    pub conductors: Vec<LayerId>,
    pub comparison: Comparison,
    /// In the measure's unit. The span covers the comparison too.
    pub limit: Spanned<Exact>,
    /// `severity = warning`.
    pub warns_only: bool,
    pub note: Option<String>,
}

impl Check {
    /// As in `width(metal1) >= 65nm`, with the values of its constants.
    pub fn text(&self) -> String {
        let sign = match self.comparison {
            Comparison::AtLeast => ">=",
            Comparison::AtMost => "<=",
            Comparison::Exactly => "==",
        };
        format!("{} {sign} {}", self.measure_text, Quantity::new(*self.limit, self.signature.unit))
    }
}
