//! What the text report, the page and the pictures say under a violation.

use crate::db::Unit;
use crate::findings::{Remedy, Step, Violation};

/// A longer cycle is shown by its two ends.
const CYCLE_STEPS: usize = 12;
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
