//! A mistyped layer number must not pass as clean.

use super::{Pass, PassError};
use crate::db::{Cell, Layout};
use crate::deck::{Deck, LayerId, LayerOp, LayerOperator, Rule};
use crate::findings::{Findings, Severity, Warning};
use crate::gds_layer::LayerSelector;

type Drawn = (LayerId, LayerSelector);

/// How many layers a refusal names.
const NAMED: usize = 5;

/// One for each drawn layer that is empty in the whole layout, unless it is meant to be.
pub(super) fn warnings(deck: &Deck, layout: &Layout, rules: &[&Rule]) -> Vec<Warning> {
    let mut drawn = expected(deck, rules);
    drawn.retain(|&(id, _)| !deck.layers[id].is_optional);
    drawn.retain(|&(_, selector)| layout.cells.iter().all(|cell| cell.count_on(selector) == 0));
    drawn.into_iter().map(|(id, _)| Warning::EmptyLayer(id)).collect()
}

/// An outline is no evidence that anything was checked, unless it is all that is read.
fn but_for_outline(deck: &Deck, mut drawn: Vec<Drawn>) -> Vec<Drawn> {
    let outline = deck.drawn_under(deck.outline.map(|outline| outline.layer));
    if drawn.iter().any(|layer| !outline.contains(layer)) {
        drawn.retain(|layer| !outline.contains(layer));
    }
    drawn
}

/// Whether the cell has any shape for the rule to judge.
pub(crate) fn meets_a_shape(deck: &Deck, rule: &Rule, cell: &Cell) -> bool {
    but_for_outline(deck, deck.drawn_under(rule.layers())).iter().any(|it| cell.count_on(it.1) > 0)
}

pub(super) fn refuse_if_nothing_was_checked(
    findings: &Findings,
    rules: &[&Rule],
) -> Result<(), PassError> {
    let deck = findings.deck;
    let drawn = but_for_outline(deck, expected(deck, rules));
    let mut cells = findings.cells.iter().map(|cell| &findings.layout.cells[cell.cell]);
    let met_a_shape = cells.any(|cell| drawn.iter().any(|layer| cell.count_on(layer.1) > 0));
    if drawn.is_empty() || met_a_shape || findings.count(Severity::Error) > 0 {
        return Ok(());
    }
    let names = drawn.iter().take(NAMED).map(|layer| deck.layers[layer.0].name_and_number());
    let mut message = format!(
        "nothing was checked: the cells have no shape on any layer that the rules read: {}",
        Vec::from_iter(names).join(", ")
    );
    if let more @ 1.. = drawn.len().saturating_sub(NAMED) {
        message += &format!(" and {more} more");
    }
    Err(PassError::Deck { span: deck.layers[drawn[0].0].span, message })
}

/// The drawn layers that a good layout may have shapes on.
fn expected(deck: &Deck, rules: &[&Rule]) -> Vec<Drawn> {
    let is_union = |id: &LayerId| {
        matches!(deck.layers[*id].op, LayerOp::Drawn(_) | LayerOp::Binary(LayerOperator::Or, ..))
    };
    let forbids_all = |rule: &Rule| {
        rule.forbids_its_layer() && deck.layers.needed_for(rule.layers()).iter().all(is_union)
    };
    deck.drawn_under(rules.iter().filter(|rule| !forbids_all(rule)).flat_map(|rule| rule.layers()))
}
