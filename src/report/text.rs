//! The report for people: the first few violations of each rule, errors first, then a summary.

use std::io::{self, Write};

use super::entry::Entry;
use super::{Diagnostic, TextOptions, library, nets, repairs, summary, wording};
use crate::db::CellId;
use crate::findings::{Findings, Library, Severity, Violations};

/// Repeats are sought among this many violations of a kind. Visiting each of a chip's millions
/// would take as long as finding them did.
const VISITED: usize = 20_000;

pub(crate) fn visited(shown: usize) -> usize {
    VISITED.max(shown)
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
    let kinds = kinds(findings);
    rayon::in_place_scope(|scope| {
        // Wording a group's first violation builds the indexes for all, which need not wait their turn.
        for kind in kinds.iter().filter(|_| options.shown > 0) {
            scope.spawn(|_| drop((kind.groups[0].1.get)(0)));
        }
        kinds.iter().try_for_each(|kind| write_kind(findings, kind, options, out))
    })?;
    write_warnings(findings, options.colour, out)?;
    repairs::write(findings, options.shown, out)?;
    nets::write(findings, options.shown, out)?;
    if let Some(library) = library {
        library::write_text(findings, library, options, out)?;
    }
    summary::write(findings, library, out)
}

fn write_warnings(findings: &Findings, colour: bool, out: &mut dyn Write) -> io::Result<()> {
    for (code, (message, deck)) in wording::warnings(findings) {
        let (severity, details) = (Severity::Warning, Vec::new());
        Diagnostic { severity, code, message: &message, deck, details }.write(
            &findings.deck.sources,
            colour,
            out,
        )?;
        writeln!(out)?;
    }
    Ok(())
}

fn write_kind(
    findings: &Findings,
    Kind { rule, groups }: &Kind,
    TextOptions { colour, shown }: TextOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (severity, code, sources) =
        (groups[0].1.severity, groups[0].1.code.name(), &findings.deck.sources);
    let (mut room, mut rest) = (shown, groups.iter().map(|entry| entry.1.len).sum::<usize>());
    for &(cell, group) in groups {
        if room == 0 {
            break;
        }
        let visited = group.len.min(visited(shown));
        for entry in Entry::among(findings, (cell, rule), group, visited, room) {
            let Entry { violation, message, demand, details, count, .. } = entry;
            let message = &format!("{}: {message}", findings.name_of(cell));
            let deck = Some((violation.span, demand.as_str()));
            Diagnostic { severity, code, message, deck, details }.write(sources, colour, out)?;
            (room, rest) = (room - 1, rest - count);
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
                    .entry((group.severity, position, rule.name, group.code.name()))
                    .or_insert(Kind { rule: rule.name, groups: Vec::new() });
                kind.groups.push((cell.cell, group));
            }
        }
    }
    kinds.into_values().collect()
}
