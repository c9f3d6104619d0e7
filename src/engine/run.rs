//! A whole run: the chosen rules on the chosen cells.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Context, PassError, Settings, run_rule};
use crate::db::{CellId, Layout, Wanted};
use crate::deck::{Deck, LayerId, Measure, Optics, Rule, RuleKind};
use crate::decompose::colouring::moves;
use crate::findings::{CellFindings, Findings, Warning};
use crate::gds_layer::LayerSelector;

/// The drawn layers that these rules read.
pub(crate) fn drawn_for(deck: &Deck, rules: &[&Rule]) -> Vec<LayerSelector> {
    let own = deck.drawn_under(rules.iter().flat_map(|rule| rule.layers()));
    let guarding = rules.iter().flat_map(|rule| moves::guarding_layers(deck, rule));
    let mut drawn: Vec<_> = own.into_iter().map(|(_, selector)| selector).chain(guarding).collect();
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

/// `done` is told of each rule as it finishes on a cell.
pub(crate) fn check_cells<'a>(
    settings: Settings<'a>,
    layout: &'a Layout,
    cells: &[CellId],
    rules: &[&'a Rule],
    done: &(dyn Fn(&Rule) + Sync),
) -> Result<Findings<'a>, PassError> {
    let deck = settings.deck;
    cells.iter().try_for_each(|&cell| layout.admit(cell))?;
    let checked = cells.par_iter().map(|&cell| {
        let context = Context::of_cell(settings, layout, cell);
        let findings = rules.iter().map(|&rule| run_rule(&context, rule).inspect(|_| done(rule)));
        Ok(CellFindings::new(cell, findings.collect::<Result<_, PassError>>()?))
    });
    // Gathered first, so that the error reported is the first cell's whichever thread is quickest.
    let cells = checked.collect::<Vec<_>>().into_iter().collect::<Result<_, PassError>>()?;
    let skipped =
        deck.rules.iter().filter(|&rule| !rules.iter().any(|&run| std::ptr::eq(run, rule)));
    let skipped = skipped.map(|rule| rule.name.as_str()).collect();
    let mut warnings = empty_layers(deck, layout, rules);
    warnings.extend(coarse_pixels(rules));
    Ok(Findings { deck, layout, cells, warnings, skipped })
}

/// With fewer pixels to the finest detail of an image, costs can be wrong by a tenth and more.
fn coarse_pixels(rules: &[&Rule]) -> Vec<Warning> {
    const PIXELS_PER_DETAIL: i128 = 12;
    let used = rules.iter().filter_map(|rule| {
        let RuleKind::Check(check) = &rule.kind else { return None };
        let Measure::Interference { optics, .. } = &check.measure else { return None };
        Some((&optics.name, &**optics))
    });
    let used = used.collect::<BTreeMap<_, _>>().into_values();
    let coarse = used.filter(|it| *it.pixel * *it.na * PIXELS_PER_DETAIL > *it.wavelength);
    let warn = |optics: &Optics| Warning {
        code: "coarse-pixel",
        message: format!("the pixel of {} is too coarse to measure interference well", optics.name),
        deck: Some((
            optics.pixel.span,
            format!("make this at most wavelength / ({PIXELS_PER_DETAIL} na)"),
        )),
    };
    coarse.map(warn).collect()
}

/// A mistyped layer number would otherwise pass as clean.
fn empty_layers(deck: &Deck, layout: &Layout, rules: &[&Rule]) -> Vec<Warning> {
    let mut drawn = deck.drawn_under(rules.iter().flat_map(|rule| rule.layers()));
    drawn.retain(|&(_, selector)| layout.cells.iter().all(|cell| cell.count_on(selector) == 0));
    let warn = |(id, selector)| {
        let layer = &deck.layers[id];
        let number = format!("{selector}");
        let name = if layer.name == number { number } else { format!("{} ({number})", layer.name) };
        let deck = Some((layer.span, "rules on it find nothing; is this the right number?".into()));
        Warning {
            code: "empty-layer",
            message: format!("layer {name} is empty in the whole layout"),
            deck,
        }
    };
    drawn.into_iter().map(warn).collect()
}
