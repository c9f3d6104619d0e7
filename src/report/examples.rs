//! The report of `psmdrc test`: what is amiss, which rules have no example, and the verdict.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::summary::counted;
use super::{Diagnostic, Wording, printable};
use crate::deck::{Deck, Rule};
use crate::findings::{Amiss, Findings, Severity, Trial};

const COLUMNS: usize = 100;

/// The rules that no example must break.
pub(crate) fn untested(deck: &Deck) -> Vec<&Rule> {
    let expectations = deck.examples.iter().flat_map(|example| &example.expectations);
    let tested = BTreeSet::from_iter(expectations.filter(|it| it.must_break()).map(|it| it.rule));
    deck.rules.iter().enumerate().filter(|it| !tested.contains(&it.0)).map(|it| it.1).collect()
}

/// `left_out` examples did not run. With `needs_all`, a rule without an example fails the run.
pub(crate) fn write_trials(
    deck: &Deck,
    trials: &[Trial],
    left_out: usize,
    needs_all: bool,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    for trial in trials {
        for amiss in &trial.amiss {
            write_amiss(deck, trial, amiss, colour, out)?;
        }
    }
    let untested = untested(deck);
    if left_out > 0 {
        writeln!(out, "not run: {}", counted(left_out, "example"))?;
    } else if !untested.is_empty() {
        write!(out, "no example breaks:")?;
        let mut column = COLUMNS;
        for rule in &untested {
            if column + 1 + rule.name.len() > COLUMNS {
                write!(out, "\n ")?;
                column = 1;
            }
            write!(out, " {}", rule.name)?;
            column += 1 + rule.name.len();
        }
        writeln!(out, "\n")?;
    }
    let failed = Vec::from_iter(trials.iter().filter(|trial| !trial.amiss.is_empty()));
    let (all, rules) = (counted(trials.len(), "example"), counted(deck.rules.len(), "rule"));
    let share = format!("{} of {rules} tested", deck.rules.len() - untested.len());
    match failed.len() {
        0 if needs_all && !untested.is_empty() => {
            writeln!(out, "failed: only {share}; {all} passed")
        }
        0 if left_out > 0 => writeln!(out, "passed: {all}"),
        0 => writeln!(out, "passed: {all}; {share}"),
        count => {
            let names = super::summary::first_few(failed.iter().map(|trial| title(trial)));
            writeln!(out, "failed: {count} of {all} ({})", printable(&names))
        }
    }
}

fn title(trial: &Trial) -> String {
    match trial.example.cells {
        Some(_) => format!("{} on {}", trial.example.name, trial.layout.cells[trial.cell].name),
        None => trial.example.name.clone(),
    }
}

fn write_amiss(
    deck: &Deck,
    trial: &Trial,
    amiss: &Amiss,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut details, layout) = (Vec::new(), trial.layout);
    let aside = if deck.outline.is_some() { ", the outline aside" } else { "" };
    let (message, span, label) = match amiss {
        Amiss::Count(expected, found) => {
            let rule = &deck.rules[expected.rule];
            let noun =
                expected.code.as_ref().map_or("violation".into(), |it| format!("{it} violation"));
            let wanted = expected.count.map_or("at least 1".into(), |count| count.to_string());
            details.push(("rule", deck.rule_lines(rule).swap_remove(0)));
            let message =
                format!("{} finds {}, and should find {wanted}", rule.name, counted(*found, &noun));
            (message, expected.span, "expected here")
        }
        Amiss::Unexpected { rule, code, count, first } => {
            let (cells, warnings, skipped) = Default::default();
            let findings = Findings { deck, layout, cells, warnings, skipped };
            let [low, high] =
                [first.at.low(), first.at.high()].map(|at| layout.unit.point_text(at));
            details.push(("rule", deck.rule_lines(rule).swap_remove(0)));
            details.push(("found", Wording::new(&findings, &rule.name).of(first).message));
            details.push(("at", format!("{low} to {high} um")));
            let found = counted(*count, &format!("{} violation", code.name()));
            (
                format!("{} finds {found}, and should find none", rule.name),
                trial.example.span,
                "in this example",
            )
        }
        Amiss::NothingChecked(Some(expected)) => {
            let rule = &deck.rules[expected.rule].name;
            (
                format!("it has no shape on any layer that {rule} reads{aside}"),
                expected.span,
                "could not fail",
            )
        }
        Amiss::NothingChecked(None) => (
            format!("it has no shape on any layer that the rules read{aside}"),
            trial.example.span,
            "could not fail",
        ),
    };
    let used_at = trial.example.used_at.map(|span| deck.sources.position(span));
    details.extend(used_at.map(|(file, line, column)| ("from", format!("{file}:{line}:{column}"))));
    let message = &format!("{}: {message}", title(trial));
    Diagnostic {
        severity: Severity::Error,
        code: "example",
        message,
        deck: Some((span, label)),
        details,
    }
    .write(&deck.sources, colour, out)?;
    writeln!(out)
}
