//! The report for people: the first few violations of each rule, then a summary.

use std::io::{self, Write};

use super::repeats::Repeats;
use super::{Diagnostic, library, nets, repairs, summary};
use crate::db::{CellId, Unit};
use crate::findings::{Findings, Library, Remedy, Severity, Step, Violation, Violations};

/// A longer cycle is shown by its two ends.
const CYCLE_STEPS: usize = 12;
/// Repeats are sought among this many violations of a kind. Visiting each of a chip's millions
/// would take as long as finding them did.
const VISITED: usize = 20_000;

#[derive(Clone, Copy)]
pub(crate) struct TextOptions {
    pub colour: bool,
    /// How many violations of each kind to show for each rule.
    pub shown: usize,
}

/// The groups of one rule, severity and code, each with its cell.
struct Kind<'f, 'a> {
    rule: &'a str,
    groups: Vec<(CellId, &'f Violations<'a>)>,
}

pub(crate) fn write_text(
    findings: &Findings,
    library: Option<&Library>,
    options: TextOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let sources = &findings.deck.sources;
    let kinds = kinds(findings);
    rayon::in_place_scope(|scope| {
        // Wording a group's first violation builds the indexes for all, which need not wait their turn.
        for kind in kinds.iter().filter(|_| options.shown > 0) {
            scope.spawn(|_| drop((kind.groups[0].1.word)(0)));
        }
        kinds.iter().try_for_each(|kind| write_kind(findings, kind, options, out))
    })?;
    for warning in &findings.warnings {
        let deck = warning.deck.as_ref().map(|(span, demand)| (*span, demand.as_str()));
        Diagnostic {
            severity: Severity::Warning,
            code: warning.code,
            message: &warning.message,
            deck,
            details: Vec::new(),
        }
        .write(sources, options.colour, out)?;
        writeln!(out)?;
    }
    repairs::write(findings, options.shown, out)?;
    nets::write(findings, options.shown, out)?;
    if let Some(library) = library {
        library::write_text(findings, library, options, out)?;
    }
    summary::write(findings, library, out)
}

fn write_kind(
    findings: &Findings,
    Kind { rule, groups }: &Kind,
    options: TextOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (severity, code) = (groups[0].1.severity, groups[0].1.code);
    let (mut room, mut rest) =
        (options.shown, groups.iter().map(|entry| entry.1.len).sum::<usize>());
    for &(cell, group) in groups {
        if room == 0 {
            break;
        }
        let visited = group.len.min(VISITED.max(options.shown));
        for repeats in Repeats::among(findings, cell, rule, group, visited).into_iter().take(room) {
            let violation = (group.word)(repeats.first);
            let mut details = details(rule, &violation, findings.layout.unit);
            details.splice(2..2, repeats.details(findings, visited, group.len));
            Diagnostic {
                severity,
                code,
                message: &format!("{}: {}", findings.name_of(cell), violation.message),
                deck: Some((violation.span, violation.demand.as_str())),
                details,
            }
            .write(&findings.deck.sources, options.colour, out)?;
            (room, rest) = (room - 1, rest - repeats.count);
        }
    }
    if rest > 0 {
        writeln!(
            out,
            "… and {rest} more of {}[{code}] in {rule}; --show N or --format json lists them",
            severity.name()
        )?;
    }
    writeln!(out)
}

fn kinds<'f, 'a>(findings: &'f Findings<'a>) -> Vec<Kind<'f, 'a>> {
    let mut kinds = std::collections::BTreeMap::new();
    for cell in &findings.cells {
        for (position, rule) in cell.rules.iter().enumerate() {
            for group in &rule.groups {
                let kind = kinds
                    .entry((position, rule.name, group.severity, group.code))
                    .or_insert(Kind { rule: rule.name, groups: Vec::new() });
                kind.groups.push((cell.cell, group));
            }
        }
    }
    kinds.into_values().collect()
}

/// The lines under a violation, each with its key.
pub(super) fn details(
    rule: &str,
    violation: &Violation,
    unit: Unit,
) -> Vec<(&'static str, String)> {
    let [low, high] =
        [violation.at.low(), violation.at.high()].map(|corner| unit.point_text(corner));
    let mut lines = vec![("rule", rule.to_owned()), ("at", format!("{low} to {high} um"))];
    lines.extend((!violation.cycle.is_empty()).then(|| ("cycle", cycle_text(&violation.cycle))));
    if let Some(Remedy { cost, detail, alternatives, warning, .. }) = &violation.fix {
        lines.push(("fix", format!("{detail} (cost {cost})")));
        let others: Vec<String> =
            alternatives.iter().map(|gap| unit.point_text(gap.centre())).collect();
        lines.extend(
            (!others.is_empty()).then(|| ("or", format!("the gap at {}", others.join(" or ")))),
        );
        lines.extend(warning.iter().map(|warning| ("warning", warning.clone())));
    }
    lines.extend(violation.notes.iter().map(|note| ("why", note.clone())));
    lines.extend(violation.waived.iter().map(|reason| ("waived", reason.clone())));
    lines
}

fn cycle_text(cycle: &[Step]) -> String {
    let text = |steps: &[Step]| {
        steps.iter().map(|step| format!("{} ─{}─ ", step.from, step.across)).collect::<String>()
    };
    if cycle.len() <= CYCLE_STEPS {
        return text(cycle) + &cycle[0].from;
    }
    let (head, tail) = (&cycle[..CYCLE_STEPS / 2], &cycle[cycle.len() - CYCLE_STEPS / 2..]);
    format!("{}… {} more … {}{}", text(head), cycle.len() - CYCLE_STEPS, text(tail), cycle[0].from)
}
