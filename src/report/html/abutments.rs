//! The library's failing pairs on the page.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::embedding::{deck_line, sides};
use super::rails::Rails;
use crate::findings::{Abutment, Clash, Code, Findings, Library, Pair};
use crate::report::{Wording, heat_map, library};

/// By rule: its first clash, the pair that has it, and how many of the abutments it fails.
fn by_rule<'f>(failing: &[&'f Abutment]) -> BTreeMap<&'f str, (&'f Clash<'f>, Pair, usize)> {
    let (mut rules, mut last) = (BTreeMap::new(), FxHashMap::default());
    for &Abutment { pair, clashes } in failing {
        for clash in clashes.iter().filter(|clash| clash.violation.waived.is_none()) {
            let is_new = last.insert(clash.rule, pair) != Some(pair);
            rules.entry(clash.rule).or_insert((clash, *pair, 0)).2 += usize::from(is_new);
        }
    }
    rules
}

/// For each ordered pair of cells and each rule, only the first failing arrangement is described.
pub(super) fn abutments(findings: &Findings, library: &Library) -> Value {
    let (mut pairs, mut causes, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
    let mut rails = Rails::new(findings, &library.outlines);
    for failing in library.by_cells() {
        for (rule, (Clash { code, violation, .. }, pair, count)) in by_rule(&failing) {
            let (words, span) = (Wording::new(findings, rule).of(violation), violation.span);
            let cause = *known.entry((rule, words.message.clone(), span)).or_insert_with(|| {
                let deck = deck_line(&findings.deck.sources, span, &words.demand);
                causes.push(json!({ "rule": rule, "code": code.name(), "message": words.message, "deck": deck }));
                causes.len() - 1
            });
            let joint = (*code == Code::RailClash).then(|| rails.clash(pair, rule)).flatten();
            pairs.push(json!([
                pair.cells,
                [failing.len(), count],
                pair.side.name(),
                pair.mirrored.map(u8::from),
                cause,
                sides(violation.at),
                joint.map(sides),
            ]));
        }
    }
    json!({
        "pairs": pairs,
        "causes": causes,
        "cells": library::cell_data(findings, library),
        "outlines": Value::from_iter(library.outlines.iter().copied().map(sides)),
        "shades": Value::from_iter((0..=Pair::ARRANGEMENTS).map(heat_map::shade)),
    })
}
