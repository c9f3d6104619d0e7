use rayon::prelude::*;

use crate::findings::{CellFindings, Findings, Severity, Violation};
use crate::geometry::Point;
use crate::report::details::details;
use crate::report::repeats::Repeats;

/// A violation that stands for its repeats too.
pub(in crate::report) struct Entry<'a> {
    pub rule: &'a str,
    pub code: &'static str,
    pub severity: Severity,
    pub violation: Violation,
    pub count: usize,
    /// The cell of the instance that it lies in.
    pub inside: Option<String>,
    /// As in the text report.
    pub details: Vec<(&'static str, String)>,
}

impl<'a> Entry<'a> {
    /// The middle of each gap, and first of the feature itself where that is what is reported.
    pub fn cycle(&self) -> Vec<Point> {
        let Violation { at, cycle, .. } = &self.violation;
        let feature = cycle.first().filter(|first| first.at != *at).map(|_| at.centre());
        feature.into_iter().chain(cycle.iter().map(|step| step.at.centre())).collect()
    }

    /// Up to `listed` of each rule and kind, errors first.
    pub(super) fn all(findings: &Findings, cell: &CellFindings<'a>, listed: usize) -> Vec<Self> {
        let mut entries = Vec::new();
        for rule in &cell.rules {
            for group in &rule.groups {
                let all = Repeats::among(findings, cell.cell, rule.name, group, group.len);
                entries.par_extend(all.par_iter().take(listed).map(|repeats| {
                    let violation = (group.word)(repeats.first);
                    let mut details = details(rule.name, &violation, findings.layout.unit);
                    details.splice(2..2, repeats.details(findings, group.len, group.len));
                    Self {
                        rule: rule.name,
                        code: group.code,
                        severity: group.severity,
                        violation,
                        count: repeats.count,
                        inside: repeats
                            .placement
                            .as_ref()
                            .map(|placement| findings.name_of(placement.cell).into()),
                        details,
                    }
                }));
            }
        }
        entries.sort_by_key(|entry| entry.severity);
        entries
    }
}
