//! A violation as the reports for CI give it: the same whether it lies in a cell or between two.

use super::batches::in_batches;
use super::library::{pair_text, severity};
use super::wording::Wording;
use crate::db::CellId;
use crate::deck::Span;
use crate::findings::{Clash, Code, Findings, Library, Severity, Violation, Violations};

pub(super) struct Item<'a> {
    pub rule: &'a str,
    pub code: &'static str,
    pub severity: Severity,
    /// The cell, or the two that abut.
    pub subject: String,
    /// One line that says it all: where, what, and the fix.
    pub text: String,
    pub at: [f64; 4],
    pub span: Span,
    pub waived: Option<String>,
}

impl<'a> Item<'a> {
    /// The group's first `most`.
    pub fn of_group(
        findings: &'a Findings,
        (cell, rule): (CellId, &'a str),
        group: &'a Violations,
        most: usize,
    ) -> impl Iterator<Item = Self> {
        let (wording, kind) = (Wording::new(findings, rule), (rule, group.code, group.severity));
        in_batches(group.len.min(most), move |index| {
            Self::new(findings, wording, kind, findings.name_of(cell).into(), &(group.get)(index))
        })
    }

    /// The clashes for which `wanted` holds.
    pub fn of_library(
        findings: &'a Findings,
        library: &'a Library,
        wanted: impl Fn(&Clash) -> bool,
    ) -> impl Iterator<Item = Self> {
        let clashes =
            library.abutments.iter().flat_map(|it| it.clashes.iter().map(|clash| (it.pair, clash)));
        clashes.filter(move |it| wanted(it.1)).map(|(pair, clash)| {
            let (wording, kind) =
                (Wording::new(findings, clash.rule), (clash.rule, clash.code, severity(clash)));
            Self::new(findings, wording, kind, pair_text(findings, pair), &clash.violation)
        })
    }

    fn new(
        findings: &Findings,
        wording: Wording,
        (rule, code, severity): (&'a str, Code, Severity),
        subject: String,
        found: &Violation,
    ) -> Self {
        let (unit, message) = (findings.layout.unit, wording.of(found).message);
        let [low, high] = [found.at.low(), found.at.high()].map(|at| unit.point_text(at));
        let mut text = format!("{subject}: {message}, at {low} to {high} um");
        text.extend(wording.note().map(|note| format!("; {note}")));
        text.extend(found.fix.as_ref().map(|fix| format!("; fix: {}", wording.fix(fix))));
        let (at, waived) = (unit.place(found.at), found.waived.as_deref().map(String::from));
        Self { rule, code: code.name(), severity, subject, text, at, span: found.span, waived }
    }
}
