//! What is wrong with features whatever their colours, in words.

use num_traits::ToPrimitive;

use super::graph::ConflictGraph;
use crate::db::Unit;
use crate::deck::{Fix, Span, Spanned};
use crate::findings::{Measurement, Remedy, Severity, Violation, Violations};
use crate::geometry::{Gap, Length, Rect};

const KEEP_CLEAR: &str = "features must keep this far from the outline";

pub(crate) fn too_close<'a>(
    graph: &ConflictGraph<'a>,
    gaps: Vec<Gap>,
    least: Spanned<Length>,
) -> Violations<'a> {
    let (unit, name) = (graph.settings.unit, graph.layer_name());
    let word = move |gap: &Gap, _| {
        too_narrow(unit, gap, least, "any two features must be this far apart", |[gap, least]| {
            format!("two {name} features are {gap} apart, less than {least} whatever their colours")
        })
    };
    Violations::of("too-close", Severity::Error, gaps, |gap| gap.at, word)
}

pub(super) fn guard_band<'a>(
    graph: &ConflictGraph<'a>,
    gaps: Vec<Gap>,
    band: Spanned<Length>,
) -> Violations<'a> {
    let (unit, name) = (graph.settings.unit, graph.layer_name());
    let word = move |gap: &Gap, _| {
        too_narrow(unit, gap, band, KEEP_CLEAR, |[gap, band]| {
            format!("a {name} feature is {gap} from the outline, less than {band}")
        })
    };
    Violations::of("guard-band", Severity::Error, gaps, |gap| gap.at, word)
}

pub(super) fn no_outline<'a>(features: Option<Rect>, span: Span) -> Violations<'a> {
    let message = "the cell has no outline, so its guard band cannot be checked";
    let word = move |_: &_, at| Violation::new(at, message, span, KEEP_CLEAR);
    Violations::of("no-outline", Severity::Error, Vec::from_iter(features), |&at| at, word)
}

fn too_narrow(
    unit: Unit,
    gap: &Gap,
    limit: Spanned<Length>,
    demand: &str,
    message: impl Fn([String; 2]) -> String,
) -> Violation {
    let (measured, required) = (gap.distance.approximate(), limit.approximate());
    let message = message([measured, required].map(|it| unit.length_text(it)));
    let measurement = Some(Measurement::of_lengths(unit, measured, required));
    Violation { measurement, ..Violation::new(gap.at, message, limit.span, demand) }
}

pub(crate) fn remedy(fix: &Fix, detail: String) -> Remedy {
    let cost = fix.cost.to_f64().unwrap_or_default();
    Remedy { kind: fix.kind.keyword(), cost, detail, ..Remedy::default() }
}
