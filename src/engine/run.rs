//! A whole run: the chosen rules on the chosen cells.

use super::empty_layers;
use super::{Context, Pass, PassError, Settings};
use crate::db::{CellId, Layout, Wanted};
use crate::deck::{Deck, LayerId, Rule};
use crate::findings::{CellFindings, Findings, RuleFindings};
use crate::gds_layer::LayerSelector;
use crate::threads;

/// The drawn layers that these rules read.
pub(crate) fn drawn_for(deck: &Deck, rules: &[&Rule]) -> Vec<LayerSelector> {
    let own = deck.drawn_under(rules.iter().flat_map(|rule| rule.layers()));
    let graphs = deck.graphs_under(rules.iter().flat_map(|rule| rule.layers()));
    let further = rules.iter().chain(&graphs).flat_map(|rule| rule.also_reads(deck));
    let mut drawn: Vec<_> = own.into_iter().map(|(_, selector)| selector).chain(further).collect();
    drawn.sort_unstable();
    drawn.dedup();
    drawn
}

/// What to load for these rules and these further layers.
pub(crate) fn wanted_layers(
    deck: &Deck,
    rules: &[&Rule],
    more: impl IntoIterator<Item = LayerId>,
) -> Wanted {
    let more = deck.drawn_under(more).into_iter().map(|(_, selector)| selector);
    Wanted::Only(drawn_for(deck, rules).into_iter().chain(more).collect())
}

/// As [`run_rules`], but a run that met no shape is refused, since it would look like a pass.
pub(crate) fn check_cells<'a>(
    settings: Settings<'a>,
    layout: &'a Layout,
    cells: &[CellId],
    rules: &[&'a Rule],
    done: &(dyn Fn(&RuleFindings) + Sync),
) -> Result<Findings<'a>, PassError> {
    let findings = run_rules(settings, layout, cells, rules, done)?;
    empty_layers::refuse_if_nothing_was_checked(&findings, rules)?;
    Ok(findings)
}

/// `done` is told of each rule as it finishes on a cell.
pub(crate) fn run_rules<'a>(
    settings: Settings<'a>,
    layout: &'a Layout,
    cells: &[CellId],
    rules: &[&'a Rule],
    done: &(dyn Fn(&RuleFindings) + Sync),
) -> Result<Findings<'a>, PassError> {
    let deck = settings.deck;
    cells.iter().try_for_each(|&cell| layout.admit(cell))?;
    let checked = threads::map(cells, |&cell| {
        let context = Context::of_cell(settings, layout, cell);
        Ok(CellFindings::new(cell, Rule::run_on_cell(rules, context, done)?))
    });
    // Gathered first, so that the error reported is the first cell's whichever thread is quickest.
    let cells = checked.into_iter().collect::<Result<_, PassError>>()?;
    let skipped =
        deck.rules.iter().filter(|&rule| !rules.iter().any(|&run| std::ptr::eq(run, rule)));
    let skipped = skipped.map(|rule| rule.name.as_str()).collect();
    let warnings = empty_layers::warnings(deck, layout, rules);
    Ok(Findings { deck, layout, cells, warnings, skipped })
}
