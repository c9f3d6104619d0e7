//! A check or a conflict graph, by name.

use super::{BrightField, Check, Colouring, LayerId, TwoColour};
use crate::deck::Span;

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// A check's statement, or the heading of a graph's block.
    pub span: Span,
    pub kind: RuleKind,
}

#[derive(Clone, Debug)]
pub(crate) enum RuleKind {
    Check(Box<Check>),
    TwoColour(Box<TwoColour>),
    BrightField(Box<BrightField>),
}

impl Rule {
    /// The settings that all graph kinds share, unless this is a check.
    pub fn colouring(&self) -> Option<&Colouring> {
        match &self.kind {
            RuleKind::Check(_) => None,
            RuleKind::TwoColour(graph) => Some(&graph.colouring),
            RuleKind::BrightField(graph) => Some(&graph.colouring),
        }
    }

    /// What the deck says of the rule in its own words.
    pub fn note(&self) -> Option<&str> {
        if let RuleKind::Check(check) = &self.kind { check.note.as_deref() } else { None }
    }

    /// The word that begins the rule's statement.
    pub fn keyword(&self) -> &'static str {
        match &self.kind {
            RuleKind::Check(_) => "check",
            RuleKind::TwoColour(graph) => graph.process.keyword(),
            RuleKind::BrightField(_) => "bright-field",
        }
    }

    /// Every layer that the rule reads, once each.
    pub fn layers(&self) -> Vec<LayerId> {
        let mut layers = match &self.kind {
            RuleKind::Check(check) => check.measure.layers(),
            RuleKind::TwoColour(graph) => graph.colouring.layers(),
            RuleKind::BrightField(graph) => {
                graph.colouring.layers().into_iter().chain(graph.within.map(|w| w.value)).collect()
            }
        };
        layers.sort();
        layers.dedup();
        layers
    }
}
