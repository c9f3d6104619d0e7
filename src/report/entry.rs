//! A violation as the text report, the page and the pictures show it.

use super::batches::in_batches;
use super::repeats::Repeats;
use super::wording::{Wording, Words};
use crate::db::CellId;
use crate::findings::{Findings, Severity, Violation, Violations};
use crate::geometry::Point;

/// A violation that stands for its repeats too.
pub(super) struct Entry<'a> {
    pub rule: &'a str,
    pub code: &'static str,
    pub severity: Severity,
    pub violation: Violation,
    pub message: String,
    pub demand: String,
    pub count: usize,
    /// The cell of the instance that it lies in.
    pub inside: Option<&'a str>,
    /// The lines under it, each with its key.
    pub details: Vec<(&'static str, String)>,
}

impl<'a> Entry<'a> {
    /// The `listed` most repeated among the group's first `visited` violations.
    pub fn among(
        findings: &Findings<'a>,
        (cell, rule): (CellId, &'a str),
        group: &Violations,
        visited: usize,
        listed: usize,
    ) -> impl Iterator<Item = Self> {
        let mut all = Repeats::among(findings, cell, rule, group, visited);
        all.truncate(listed);
        Self::of(findings, rule, group, visited, all)
    }

    /// One for each of `all`, which were found among the group's first `visited` violations.
    pub fn of(
        findings: &Findings<'a>,
        rule: &'a str,
        group: &Violations,
        visited: usize,
        all: Vec<Repeats>,
    ) -> impl Iterator<Item = Self> {
        let (layout, &Violations { code, severity, len, .. }) = (findings.layout, group);
        let point = move |at: Point| layout.unit.point_text(at);
        let (wording, code) = (Wording::new(findings, rule), code.name());
        let entry = move |&Repeats { first, ref placement, count, .. }: &Repeats| {
            let violation = (group.get)(first);
            let Words { message, demand, notes } = wording.of(&violation);
            let at = format!("{} to {} um", point(violation.at.low()), point(violation.at.high()));
            let mut details = vec![("rule", rule.to_owned()), ("at", at)];
            if let Some(found) = placement {
                let path: Vec<_> = found.path.iter().map(|&cell| findings.name_of(cell)).collect();
                let [origin, low, high] =
                    [found.origin(), found.at.low(), found.at.high()].map(point);
                let (path, turn) = (path.join(" > "), found.orientation());
                details.push((
                    "in",
                    format!("{path} placed at {origin} {turn}; there, {low} to {high} um"),
                ));
            }
            let inside = placement.as_ref().map(|found| layout.cells[found.cell].name.as_str());
            if let Some(name) = inside.filter(|_| count > 1) {
                let sample = format!(", among the first {visited} of {len} violations");
                let sample = if visited < len { &sample } else { "" };
                details.push(("repeats", format!("in {count} placements of {name}{sample}")));
            }
            explain(wording, &violation, point, &mut details);
            details.extend(notes.into_iter().map(|note| ("why", note)));
            details.extend(violation.waived.iter().map(|reason| ("waived", reason.to_string())));
            Self { rule, code, severity, violation, message, demand, count, inside, details }
        };
        in_batches(all.len(), move |index| entry(&all[index]))
    }

    /// The middle of each gap, and first of the feature itself where that is what is reported.
    pub fn cycle(&self) -> Vec<Point> {
        let Violation { at, cycle, .. } = &self.violation;
        let feature = cycle.first().filter(|first| first.at != *at).map(|_| at.centre());
        feature.into_iter().chain(cycle.iter().map(|step| step.at.centre())).collect()
    }
}

fn explain(
    wording: Wording,
    violation: &Violation,
    point: impl Fn(Point) -> String,
    lines: &mut Vec<(&str, String)>,
) {
    let heading = violation.cycle.first().map(|it| if it.to.is_some() { "gaps" } else { "cycle" });
    lines.extend(heading.map(|heading| (heading, wording.cycle(&violation.cycle))));
    let Some(fix) = &violation.fix else { return };
    lines.push(("fix", format!("{} (cost {})", wording.fix(fix), fix.cost)));
    let others: Vec<String> = fix.alternatives.iter().map(|gap| point(gap.centre())).collect();
    lines.extend(
        (!others.is_empty()).then(|| ("or", format!("the gap at {}", others.join(" or ")))),
    );
    lines.extend(wording.caveat(fix).map(|caveat| ("warning", caveat)));
}
