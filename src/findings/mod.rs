//! What the passes found, as data. Knows nothing of wording, or of how it was found.
//!
//! A chip can have millions of violations, so each is worked out only when a report asks for it.

mod certificate;
mod decomposition;
mod example;
mod finding;
mod legend;
mod library;
mod nets;
mod placement;
mod repair;
mod violation;
mod warning;

use std::sync::Arc;

pub(crate) use certificate::*;
pub(crate) use decomposition::*;
pub(crate) use example::*;
pub(crate) use finding::*;
pub(crate) use legend::*;
pub(crate) use library::*;
pub(crate) use nets::*;
pub(crate) use placement::*;
pub(crate) use repair::*;
pub use violation::Severity;
pub(crate) use violation::*;
pub(crate) use warning::*;

use crate::db::{CellId, Layout};
use crate::deck::{Deck, Rule};

/// Everything that one run found.
pub(crate) struct Findings<'a> {
    pub deck: &'a Deck,
    pub layout: &'a Layout,
    pub cells: Vec<CellFindings<'a>>,
    /// What concerns the run as a whole.
    pub warnings: Vec<Warning>,
    /// The rules that did not run.
    pub skipped: Vec<&'a str>,
}

impl Findings<'_> {
    pub fn count(&self, severity: Severity) -> usize {
        let whole_run = if severity == Severity::Warning { self.warnings.len() } else { 0 };
        whole_run + self.cells.iter().map(|cell| cell.count(severity)).sum::<usize>()
    }

    pub fn waived(&self) -> usize {
        let groups = self.cells.iter().flat_map(|cell| &cell.rules).flat_map(|rule| &rule.groups);
        groups.filter(|group| group.is_waived).map(|group| group.len).sum()
    }

    /// The deck's check or graph of this name. A routing has none.
    pub fn rule_named(&self, name: &str) -> Option<&Rule> {
        self.deck.rules.iter().find(|rule| rule.name == name)
    }

    pub fn name_of(&self, cell: CellId) -> &str {
        &self.layout.cells[cell].name
    }
}

pub(crate) struct CellFindings<'a> {
    pub cell: CellId,
    /// In the order of the deck.
    pub rules: Vec<RuleFindings<'a>>,
    pub repair: Option<Repair>,
    pub nets: Vec<Net>,
}

impl<'a> CellFindings<'a> {
    pub fn new(cell: CellId, rules: Vec<RuleFindings<'a>>) -> Self {
        Self { cell, rules, repair: None, nets: Vec::new() }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.rules.iter().map(|rule| rule.count(severity)).sum()
    }
}

pub(crate) struct RuleFindings<'a> {
    pub name: &'a str,
    /// The word that begins the rule's statement in the deck.
    pub keyword: &'static str,
    pub groups: Vec<Violations<'a>>,
    /// Only for a conflict graph.
    pub graph: Option<(GraphSummary, Arc<dyn Decomposition + 'a>)>,
    /// If it ran in tiles: how many, and how many different ones.
    pub tiles: Option<[usize; 2]>,
}

impl<'a> RuleFindings<'a> {
    /// Empty groups are dropped, and with them whatever they would have needed.
    pub fn new(
        name: &'a str,
        keyword: &'static str,
        groups: impl IntoIterator<Item = Violations<'a>>,
    ) -> Self {
        Self {
            name,
            keyword,
            groups: groups.into_iter().filter(|group| group.len > 0).collect(),
            graph: None,
            tiles: None,
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.groups.iter().filter(|group| group.severity == severity).map(|group| group.len).sum()
    }
}
