//! A check or a conflict graph, by name.

use super::{Check, Colouring, LayerId};
use crate::deck::Span;

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// A check's statement, or the heading of a graph's block.
    pub span: Span,
    pub kind: RuleKind,
    /// The `group` statements that it lies in.
    pub groups: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum RuleKind {
    Check(Box<Check>),
    Graph(Box<Colouring>),
}

impl Rule {
    /// `None` for a check.
    pub fn colouring(&self) -> Option<&Colouring> {
        if let RuleKind::Graph(graph) = &self.kind { Some(graph) } else { None }
    }

    /// What the deck says of the rule in its own words.
    pub fn note(&self) -> Option<&str> {
        if let RuleKind::Check(check) = &self.kind { check.note.as_deref() } else { None }
    }

    /// By its own name, or by that of a group.
    pub fn is_matched_by(&self, glob: &glob::Pattern) -> bool {
        self.groups.iter().chain([&self.name]).any(|name| glob.matches(name))
    }

    /// The word that begins the rule's statement.
    pub fn keyword(&self) -> &'static str {
        match &self.kind {
            RuleKind::Check(_) => "check",
            RuleKind::Graph(graph) => graph.keyword,
        }
    }

    /// Every layer that the rule reads, once each.
    pub fn layers(&self) -> Vec<LayerId> {
        let mut layers = match &self.kind {
            RuleKind::Check(check) => [check.measure.layers(), check.conductors.clone()].concat(),
            RuleKind::Graph(graph) => graph.layers(),
        };
        layers.sort();
        layers.dedup();
        layers
    }
}
