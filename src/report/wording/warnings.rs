//! What concerns a whole run, in words.

use crate::deck::Span;
use crate::findings::{Findings, Miss, Warning};

/// The message, and perhaps a deck line with what to say under it.
type Worded = (String, Option<(Span, &'static str)>);

pub(crate) fn warning(findings: &Findings, warning: &Warning) -> Worded {
    match warning {
        Warning::EmptyLayer(id) => {
            let layer = &findings.deck.layers[*id];
            let message = format!("layer {} is empty in the whole layout", layer.name_and_number());
            (message, Some((layer.span, "rules on it find nothing; is this the right number?")))
        }
        Warning::OnlyPlaces(cell) => {
            let lacks =
                "has no outline and no shapes of its own; only the cells in it were checked";
            (format!("{} {lacks}", findings.name_of(*cell)), None)
        }
        Warning::UnusedWaiver { number, cell, rule, miss } => {
            let why = match miss {
                Miss::NoCell => "the layout has no such cell",
                Miss::NoRule => "the deck has no such rule",
                Miss::Gone { has_code: true } => {
                    "the violation is gone, or has moved, or has another code"
                }
                Miss::Gone { has_code: false } => "the violation is gone, or has moved",
            };
            (format!("waiver {number} ({cell}, {rule}) matches nothing: {why}"), None)
        }
    }
}

/// All of a run's warnings for people, each with its code. Several empty layers share one.
pub(crate) fn warnings(findings: &Findings) -> Vec<(&'static str, Worded)> {
    let layer = |it: &Warning| if let Warning::EmptyLayer(id) = *it { Some(id) } else { None };
    let (mut apart, mut worded) = (Vec::from_iter(&findings.warnings), Vec::new());
    if let layers @ [first, _, ..] = &Vec::from_iter(findings.warnings.iter().filter_map(layer))[..]
    {
        let names =
            Vec::from_iter(layers.iter().map(|&id| findings.deck.layers[id].name_and_number()));
        let message =
            format!("{} layers are empty in the whole layout: {}", names.len(), names.join(", "));
        worded.push((Warning::EmptyLayer(*first).code(), (message, None)));
        apart.retain(|it| layer(it).is_none());
    }
    worded.extend(apart.into_iter().map(|it| (it.code(), warning(findings, it))));
    worded
}
