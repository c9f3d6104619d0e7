//! A cell on the page: its totals, which are read at once, and blocks with its pictures and violations.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::embedding::{block, deck_line, script_text, sides};
use crate::deck::Sources;
use crate::findings::{CellFindings, Findings, RuleFindings, Severity};
use crate::report::entry::Entry;
use crate::report::picture::{Listing, Marks, Patch, Picture, State, shape_counts};
use crate::report::summary::counted;
use crate::threads;

/// How many violations a cell lists, shared among its rules and kinds, if it is drawn whole.
const LISTED: usize = 10_000;
/// The same if each brings its own surroundings, on up to [`FEW_LAYERS`]. With more, fewer are listed.
const LISTED_APART: usize = 3_000;
const FEW_LAYERS: usize = 4;
/// Of each rule and kind.
const LISTED_AT_LEAST: usize = 50;
const PATCHES_IN_A_BLOCK: usize = 32;

/// Small groups are listed whole, and the others share what is left.
fn room(findings: &Findings, cell: &CellFindings, whole: bool) -> usize {
    let layers = shape_counts((findings, cell)).len().max(FEW_LAYERS);
    let mut left = if whole { LISTED } else { LISTED_APART * FEW_LAYERS / layers };
    let mut sizes = Vec::from_iter(cell.rules.iter().flat_map(|it| &it.groups).map(|it| it.len));
    sizes.sort_unstable();
    for (done, &size) in sizes.iter().enumerate() {
        let share = left / (sizes.len() - done);
        if size > share {
            return share.max(LISTED_AT_LEAST);
        }
        left -= size;
    }
    usize::MAX
}

/// Its JSON, and its blocks.
pub(super) fn cell<'a>(
    index: usize,
    before: Option<State<'_, 'a>>,
    now: State<'_, 'a>,
) -> (String, String) {
    let (earlier, picture) = Picture::of(before, now, Listing { room, with_repeats: true });
    let ((findings, cell), mut blocks) = (now, String::new());
    let repair = cell.repair.as_ref().map(
        |repair| json!({ "sizes": [repair.size_before, repair.size_after], "moved": repair.moved }),
    );
    let data = json!({
        "name": findings.name_of(cell.cell),
        "now": state(&format!("now{index}"), now, &picture, &mut blocks),
        "before": before.zip(earlier).map(|(before, picture)| state(&format!("before{index}"), before, &picture, &mut blocks)),
        "repair": repair,
    });
    (script_text(data), blocks)
}

fn state(id: &str, (findings, cell): State, picture: &Picture, blocks: &mut String) -> Value {
    let labels =
        picture.labels.iter().map(|label| json!([label.plane, label.at.x, label.at.y, label.text]));
    let drawing = json!({
        "bounds": sides(picture.bounds),
        "whole": picture.whole,
        "planes": picture.planes,
        "overview": { "window": sides(picture.overview.window), "paths": picture.overview.paths },
        "labels": Value::from_iter(labels),
    });
    *blocks += &block(id, drawing);
    let rules = cell.rules.iter().enumerate().map(|(index, rule)| {
        let (marks, patches) = (&picture.marks[index], &picture.patches[index]);
        let id =
            (!marks.entries.is_empty() || !patches.is_empty()).then(|| format!("{id}-{index}"));
        blocks.extend(id.iter().flat_map(|id| rule_blocks(id, findings, marks, patches)));
        totals(rule, marks, id)
    });
    json!({ "block": id, "rules": Value::from_iter(rules) })
}

fn totals(rule: &RuleFindings, marks: &Marks, block: Option<String>) -> Value {
    let graph = rule.graph.as_ref().map(|(graph, _)| {
        let proof = match graph.optimal {
            true => "optimal".into(),
            false => format!("not proved; at least {}", graph.lower_bound),
        };
        let (features, conflicts) =
            (counted(graph.features, "feature"), counted(graph.conflicts, "conflict"));
        let summary = format!("{features}, {conflicts}, cost {} ({proof})", graph.cost);
        json!({ "cost": graph.cost, "summary": summary })
    });
    json!({
        "name": rule.name,
        "counts": Severity::ALL.map(|severity| rule.count(severity)),
        "codes": BTreeSet::from_iter(rule.groups.iter().map(|group| group.code.name())),
        "graph": graph,
        "listed": marks.entries.len(),
        "different": marks.different,
        "block": block,
    })
}

/// The violations, and then their surroundings.
fn rule_blocks(id: &str, findings: &Findings, marks: &Marks, patches: &[Patch]) -> Vec<String> {
    let id_of = |patch: usize| format!("{id}-{}", patch / PATCHES_IN_A_BLOCK);
    let windows = patches.iter().enumerate().map(|(index, patch)| {
        json!({ "window": sides(patch.window), "block": id_of(index), "nth": index % PATCHES_IN_A_BLOCK })
    });
    let density = marks.density.as_ref().map(
        |density| json!({ "title": density.title(findings.layout.unit), "bands": density.bands() }),
    );
    let entries = marks.entries.iter().map(|found| entry(&findings.deck.sources, found));
    let data = json!({
        "entries": Value::from_iter(entries),
        "patches": Value::from_iter(windows),
        "density": density,
    });
    let chunks = Vec::from_iter(patches.chunks(PATCHES_IN_A_BLOCK));
    let mut blocks = vec![block(id, data)];
    blocks.extend(threads::each(chunks.len(), |index| {
        let paths = chunks[index].iter().map(|patch| json!(patch.paths));
        block(&id_of(index * PATCHES_IN_A_BLOCK), Value::from_iter(paths))
    }));
    blocks
}

fn entry(sources: &Sources, entry: &Entry) -> Value {
    let found = &entry.violation;
    let cycle = entry.cycle().into_iter().map(|gap| [gap.x, gap.y]);
    json!({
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
