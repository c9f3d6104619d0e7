//! The table that ends the text report, and the verdict.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::{printable, table};
use crate::deck::RuleKind;
use crate::findings::{FIX_KINDS, Findings, GraphSummary, Library, RuleFindings, Severity};

const NAMED: usize = 8;
const HEADING: [&str; 12] = [
    "rule",
    "errors",
    "abutments",
    "warnings",
    "notes",
    "features",
    "conflicts",
    "cost",
    "fixes",
    "proof",
    "shares",
    "asks",
];

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A list that is cut short with `…`.
pub(super) fn first_few(mut names: impl Iterator<Item = impl Into<String>>) -> String {
    let mut few: Vec<String> = names.by_ref().take(NAMED).map(Into::into).collect();
    few.extend(names.next().map(|_| "…".into()));
    few.join(", ")
}

/// One rule, over all cells.
struct Total<'f, 'a> {
    cells: Vec<&'f RuleFindings<'a>>,
    /// Errors, failing abutments, warnings and notes.
    counts: [usize; 4],
}

/// A row for each rule that found something, the worst first, and for each graph. The others share a line.
pub(super) fn write(
    findings: &Findings,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut totals = totals(findings, library);
    let ran = totals.len();
    totals.retain(|it| it.counts != [0; 4] || it.cells.iter().any(|cell| cell.graph.is_some()));
    totals.sort_by_key(|it| Reverse(it.counts));
    if !totals.is_empty() {
        let mut rows = vec![HEADING.map(String::from).to_vec()];
        rows.extend(totals.iter().map(|total| row(findings, total)));
        table::write(&rows, out)?;
        if let quiet @ 1.. = ran - totals.len() {
            writeln!(out, "{} found nothing", counted(quiet, "other rule"))?;
        }
        writeln!(out)?;
    }
    match (findings.skipped.len(), first_few(findings.skipped.iter().copied())) {
        (0, _) => {}
        (..=NAMED, all) => writeln!(out, "not run: {all}")?,
        (count, few) => writeln!(out, "not run: {few} ({count} rules; --format json lists them)")?,
    }
    writeln!(out, "{}", verdict(findings, library))
}

fn totals<'f, 'a>(findings: &'f Findings<'a>, library: Option<&Library>) -> Vec<Total<'f, 'a>> {
    let (mut totals, mut by_name) = (Vec::new(), FxHashMap::default());
    for rule in findings.cells.iter().flat_map(|cell| &cell.rules) {
        let at = *by_name.entry(rule.name).or_insert_with(|| {
            totals.push(Total { cells: Vec::new(), counts: [0; 4] });
            totals.len() - 1
        });
        totals[at].cells.push(rule);
        for (column, severity) in [0, 2, 3].into_iter().zip(Severity::ALL) {
            totals[at].counts[column] += rule.count(severity);
        }
    }
    for abutment in library.iter().flat_map(|library| &library.abutments) {
        let failing = abutment.clashes.iter().filter(|clash| clash.violation.waived.is_none());
        let rules = BTreeSet::from_iter(failing.filter_map(|clash| by_name.get(clash.rule)));
        rules.into_iter().for_each(|&at| totals[at].counts[1] += 1);
    }
    totals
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
        let named = printable(&first_few(failing.iter().copied()));
        let errors = counted(errors, "error");
        failures.push(format!("{errors} in {} of {cells} ({named})", failing.len()));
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

fn row(findings: &Findings, Total { cells: rule, counts }: &Total) -> Vec<String> {
    let mut row = vec![rule[0].name.to_owned(), counts[0].to_string()];
    row.extend(counts[1..].iter().map(|&it| if it == 0 { String::new() } else { it.to_string() }));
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
    row.resize(HEADING.len() - 1, String::new());
    row.push(match findings.rule_named(rule[0].name).map(|it| &it.kind) {
        Some(RuleKind::Check(check)) => check.note.clone().unwrap_or_else(|| check.text()),
        _ => String::new(),
    });
    row
}
