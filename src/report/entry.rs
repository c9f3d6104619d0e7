//! A violation as the text report, the page and the pictures show it.

use super::batches::in_batches;
use super::repeats::Repeats;
use crate::db::CellId;
use crate::findings::{Findings, Remedy, Severity, Step, Violation, Violations};
use crate::geometry::Point;

/// A longer cycle is shown by its two ends.
const CYCLE_STEPS: usize = 12;

/// A violation that stands for its repeats too.
pub(super) struct Entry<'a> {
    pub rule: &'a str,
    pub code: &'static str,
    pub severity: Severity,
    pub violation: Violation,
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
        let (layout, &Violations { code, severity, len, .. }) = (findings.layout, group);
        let point = move |at: Point| layout.unit.point_text(at);
        let entry = move |&Repeats { first, ref placement, count }: &Repeats| {
            let violation = (group.word)(first);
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
            explain(&violation, point, &mut details);
            Self { rule, code, severity, violation, count, inside, details }
        };
        let all = Repeats::among(findings, cell, rule, group, visited);
        in_batches(all.len().min(listed), move |index| entry(&all[index]))
    }

    /// The middle of each gap, and first of the feature itself where that is what is reported.
    pub fn cycle(&self) -> Vec<Point> {
        let Violation { at, cycle, .. } = &self.violation;
        let feature = cycle.first().filter(|first| first.at != *at).map(|_| at.centre());
        feature.into_iter().chain(cycle.iter().map(|step| step.at.centre())).collect()
    }
}

fn explain(
    violation: &Violation,
    point: impl Fn(Point) -> String,
    lines: &mut Vec<(&str, String)>,
) {
    lines.extend((!violation.cycle.is_empty()).then(|| ("cycle", cycle_text(&violation.cycle))));
    if let Some(Remedy { cost, detail, alternatives, warning, .. }) = &violation.fix {
        lines.push(("fix", format!("{detail} (cost {cost})")));
        let others: Vec<String> = alternatives.iter().map(|gap| point(gap.centre())).collect();
        lines.extend(
            (!others.is_empty()).then(|| ("or", format!("the gap at {}", others.join(" or ")))),
        );
        lines.extend(warning.iter().map(|warning| ("warning", warning.clone())));
    }
    lines.extend(violation.notes.iter().map(|note| ("why", note.clone())));
    lines.extend(violation.waived.iter().map(|reason| ("waived", reason.clone())));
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
