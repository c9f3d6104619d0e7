//! The table that ends the text report, and the verdict.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{printable, table};
use crate::findings::{FIX_KINDS, Findings, GraphSummary, Library, RuleFindings, Severity};

const CELLS_NAMED: usize = 8;

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn write(
    findings: &Findings,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut rules: Vec<Vec<&RuleFindings>> = Vec::new();
    for rule in findings.cells.iter().flat_map(|cell| &cell.rules) {
        match rules.iter_mut().find(|same| same[0].name == rule.name) {
            Some(same) => same.push(rule),
            None => rules.push(vec![rule]),
        }
    }
    let heading = [
        "rule",
        "errors",
        "warnings",
        "notes",
        "features",
        "conflicts",
        "cost",
        "fixes",
        "proof",
        "shares",
    ];
    let mut rows = vec![heading.map(String::from).to_vec()];
    rows.extend(rules.iter().map(|rule| row(rule)));
    table::write(&rows, out)?;
    writeln!(out)?;
    if !findings.skipped.is_empty() {
        writeln!(out, "not run: {}", findings.skipped.join(", "))?;
    }
    writeln!(out, "{}", verdict(findings, library))
}

/// The report's last line.
pub(super) fn verdict(findings: &Findings, library: Option<&Library>) -> String {
    let ran = findings.cells.iter().flat_map(|cell| &cell.rules).map(|rule| rule.name);
    let rules = counted(ran.collect::<BTreeSet<_>>().len(), "rule");
    let failing = findings.cells.iter().filter(|cell| cell.count(Severity::Error) > 0);
    let failing: Vec<&str> =
        failing.map(|cell| findings.layout.cells[cell.cell].name.as_str()).collect();
    let [errors, warnings, _] = Severity::ALL.map(|severity| findings.count(severity));
    let cells = counted(findings.cells.len(), "cell");
    let [unsafe_pairs, waived_pairs] =
        library.map_or([0; 2], |library| library.failing_and_waived());
    let waived = findings.waived() + waived_pairs;
    let mut also = String::new();
    if warnings > 0 {
        also += &format!(", {}", counted(warnings, "warning"));
    }
    if waived > 0 {
        also += &format!(", {waived} waived");
    }
    let mut failures = Vec::new();
    if errors > 0 {
        let named = printable(&failing[..failing.len().min(CELLS_NAMED)].join(", "));
        let more = if failing.len() > CELLS_NAMED { ", …" } else { "" };
        let errors = counted(errors, "error");
        failures.push(format!("{errors} in {} of {cells} ({named}{more})", failing.len()));
    }
    if let Some(library) = library.filter(|_| unsafe_pairs > 0) {
        failures.push(format!("errors in {unsafe_pairs} of {} abutments", library.tried()));
    }
    if !failures.is_empty() {
        format!("failed: {}{also}", failures.join(", and "))
    } else if let Some(library) = library.filter(|library| !library.alone_only.is_empty()) {
        let alone = library.alone_only.len();
        format!(
            "no errors in {cells} from the {rules} that ran, {alone} on single cells only{also}"
        )
    } else if !also.is_empty() || !findings.skipped.is_empty() {
        format!("no errors in {cells} from the {rules} that ran{also}")
    } else {
        let pairs = library.map(|library| format!(", {} abutments", library.tried()));
        format!("clean: {cells}{}, {rules}", pairs.unwrap_or_default())
    }
}

/// One rule, over all cells.
fn row(rule: &[&RuleFindings]) -> Vec<String> {
    let mut row = vec![rule[0].name.to_owned()];
    row.extend(Severity::ALL.map(
        |severity| match rule.iter().map(|cell| cell.count(severity)).sum() {
            0usize if severity != Severity::Error => String::new(),
            count => count.to_string(),
        },
    ));
    let graphs: Vec<&GraphSummary> =
        rule.iter().filter_map(|cell| cell.graph.as_ref()).map(|graph| &graph.0).collect();
    if !graphs.is_empty() {
        let count = |of: &dyn Fn(&GraphSummary) -> usize| {
            graphs.iter().map(|graph| of(graph)).sum::<usize>()
        };
        let cost = |of: fn(&GraphSummary) -> f64| {
            (graphs.iter().map(|graph| of(graph)).sum::<f64>() * 1e6).round() / 1e6
        };
        let fixes = FIX_KINDS
            .iter()
            .enumerate()
            .map(|(index, kind)| (count(&|graph| graph.fixes[index]), kind));
        let fixes: Vec<String> =
            fixes.filter(|fix| fix.0 > 0).map(|(count, kind)| format!("{count} {kind}")).collect();
        let mut proof = match count(&|graph| usize::from(!graph.optimal)) {
            0 => "optimal".to_owned(),
            open => format!(
                "not proved in {}; lower bound {}",
                counted(open, "cell"),
                cost(|graph| graph.lower_bound)
            ),
        };
        if let handed @ 1.. = count(&|graph| graph.handed_over) {
            proof += &format!(
                "; {} beyond {} went to exact",
                counted(handed, "block"),
                graphs[0].solver
            );
        }
        let largest = |shares: &[f64]| shares.iter().copied().fold(0.0, f64::max);
        let lopsided = graphs
            .iter()
            .filter_map(|graph| graph.shares.as_deref())
            .max_by(|a, b| largest(a).total_cmp(&largest(b)));
        let worst = if graphs.len() > 1 { " at worst" } else { "" };
        let shares = lopsided.map_or(String::new(), |shares| {
            Vec::from_iter(shares.iter().map(|it| format!("{:.1}%", 100.0 * it))).join(" : ")
                + worst
        });
        row.extend([
            count(&|graph| graph.features).to_string(),
            count(&|graph| graph.conflicts).to_string(),
            cost(|graph| graph.cost).to_string(),
        ]);
        row.extend([fixes.join(", "), proof, shares]);
    }
    row.resize(10, String::new());
    row
}
