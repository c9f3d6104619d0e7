//! One page that works offline. This gathers its data, whose shape `page.js` declares.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::threads;
use quick_xml::escape::partial_escape;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Wording;
use super::entry::Entry;
use super::picture::{Picture, severity_colour};
use super::{heat_map, library, printable, summary};
use crate::deck::{Sources, Span};
use crate::findings::{CellFindings, Findings, Library, Pair, Severity};
use crate::geometry::Rect;

/// How many different violations a cell lists, shared among its rules and kinds.
const LISTED: usize = 500;
const LISTED_AT_LEAST: usize = 20;

pub(crate) fn write_html(
    findings: &Findings,
    before: Option<&Findings>,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let earlier = before.iter().flat_map(|&before| {
        before.cells.iter().map(move |cell| (before.name_of(cell.cell), (before, cell)))
    });
    let earlier: FxHashMap<_, _> = earlier.collect();
    // Each is made text at once, which takes far less memory than its tree.
    let cells = threads::map(&findings.cells, |cell| {
        let name = findings.name_of(cell.cell);
        let before = earlier.get(name).map(|&(before, cell)| state(before, cell));
        let sizes = cell.repair.as_ref().map(|repair| [repair.size_before, repair.size_after]);
        script_text(
            json!({ "name": name, "now": state(findings, cell), "before": before, "sizes": sizes }),
        )
    });
    let run = script_text(json!({
        "verdict": summary::verdict(findings, library),
        "warnings": Value::from_iter(findings.warnings.iter().map(|it| super::warning(findings, it).0)),
        "skipped": findings.skipped,
        "step": findings.layout.unit.to_micrometres(1),
        "colours": BTreeMap::from(Severity::ALL.map(|severity| (severity.name(), severity_colour(severity)))),
        "library": library.map(|library| abutments(findings, library)),
    }));
    let data = format!(r#"{{"run":{run},"cells":[{}]}}"#, cells.join(",\n"));
    let title =
        partial_escape(printable(findings.deck.title.as_deref().unwrap_or("psmdrc report")));
    let (style, body, script) =
        (include_str!("page.css"), include_str!("page.html"), include_str!("page.js"));
    write!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n{body}\
         <script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n{script}</script>\n</html>\n"
    )
}

/// JSON for a script element, which `</script` would end and `<!--` would confuse.
fn script_text(mut data: Value) -> String {
    fn make_printable(value: &mut Value) {
        match value {
            Value::String(text) => *text = printable(text),
            Value::Array(items) => items.iter_mut().for_each(make_printable),
            Value::Object(fields) => fields.values_mut().for_each(make_printable),
            Value::Null | Value::Bool(_) | Value::Number(_) => {}
        }
    }
    make_printable(&mut data);
    data.to_string().replace('<', "\\u003c")
}

fn sides(rect: Rect) -> [i64; 4] {
    [rect.left, rect.bottom, rect.right, rect.top]
}

fn state(findings: &Findings, cell: &CellFindings) -> Value {
    let kinds: usize = cell.rules.iter().map(|rule| rule.groups.len()).sum();
    let picture = Picture::new(findings, cell, (LISTED / kinds.max(1)).max(LISTED_AT_LEAST));
    let rules = cell.rules.iter().map(|rule| {
        let graph = rule.graph.as_ref().map(|(graph, _)| {
            let proof = if graph.optimal { "optimal".into() } else { format!("not proved; at least {}", graph.lower_bound) };
            let [features, conflicts] = [(graph.features, "feature"), (graph.conflicts, "conflict")].map(|(count, noun)| summary::counted(count, noun));
            json!({ "cost": graph.cost, "summary": format!("{features}, {conflicts}, cost {} ({proof})", graph.cost) })
        });
        json!({ "name": rule.name, "counts": Severity::ALL.map(|severity| rule.count(severity)), "graph": graph })
    });
    let patches = picture
        .patches
        .iter()
        .map(|patch| json!({ "window": sides(patch.window), "paths": patch.paths }));
    let labels =
        picture.labels.iter().map(|label| json!([label.plane, label.at.x, label.at.y, label.text]));
    json!({
        "rules": Value::from_iter(rules),
        "bounds": sides(picture.bounds),
        "whole": picture.whole,
        "planes": picture.planes,
        "patches": Value::from_iter(patches),
        "labels": Value::from_iter(labels),
        "entries": Value::from_iter(picture.entries.iter().map(|found| entry(&findings.deck.sources, found))),
    })
}

fn entry(sources: &Sources, entry: &Entry) -> Value {
    let found = &entry.violation;
    let cycle = entry.cycle().into_iter().map(|gap| [gap.x, gap.y]);
    json!({
        "rule": entry.rule,
        "code": entry.code,
        "severity": entry.severity,
        "message": entry.message,
        "at": sides(found.at),
        "cycle": Value::from_iter(cycle),
        "count": entry.count,
        "inside": entry.inside,
        "details": entry.details[1..],
        "deck": deck_line(sources, found.span, &entry.demand),
    })
}

/// The deck's line, in three pieces of which the middle one is at fault.
fn deck_line(sources: &Sources, span: Span, demand: &str) -> Value {
    let (file, line, _) = sources.position(span);
    let text = sources.lines(span).map(|piece| piece.replace(['\t', '\n'], " "));
    json!({ "where": format!("{file}:{line}"), "text": text, "demand": demand })
}

/// Of each ordered pair of cells, only the first failing arrangement is described.
fn abutments(findings: &Findings, library: &Library) -> Value {
    let (mut causes, mut known) = (Vec::new(), FxHashMap::default());
    let pairs = library.by_cells().map(|failing| {
        let (pair, clashes) = (failing[0].pair, &failing[0].clashes);
        let clash = clashes.iter().find(|clash| clash.violation.waived.is_none()).unwrap_or(&clashes[0]);
        let (words, span) = (Wording::new(findings, clash.rule).of(&clash.violation), clash.violation.span);
        let cause = *known.entry((clash.rule, words.message.clone(), span)).or_insert_with(|| {
            let deck = deck_line(&findings.deck.sources, span, &words.demand);
            causes.push(json!({ "rule": clash.rule, "code": clash.code.name(), "message": words.message, "deck": deck }));
            causes.len() - 1
        });
        let mirrored = pair.mirrored.map(u8::from);
        json!([pair.cells, failing.len(), pair.side.name(), mirrored, cause, sides(clash.violation.at)])
    });
    json!({
        "pairs": Value::from_iter(pairs),
        "causes": causes,
        "cells": library::cell_data(findings, library),
        "outlines": Value::from_iter(library.outlines.iter().copied().map(sides)),
        "shades": Value::from_iter((0..=Pair::ARRANGEMENTS).map(heat_map::shade)),
    })
}
