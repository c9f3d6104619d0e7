//! The `check` statement, on merged layers: a file per measure in `measures`, and what the distance
//! measures share in `edge_pairs`. Knows nothing of output formats.

mod edge_pairs;
mod hits;
mod violations;
mod measures {
    pub(super) mod angle;
    pub(super) mod area;
    pub(super) mod count;
    pub(super) mod density;
    pub(super) mod enclosure;
    pub(super) mod extension;
    pub(super) mod interference;
    pub(super) mod length;
    pub(super) mod notch;
    pub(super) mod off_angle;
    pub(super) mod off_grid;
    pub(super) mod separation;
    pub(super) mod space;
    pub(super) mod width;
}

use std::sync::Arc;

use crate::deck::{Check, Distance, Exact, Measure, Rule, Sides, Spanned};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{Code, RuleFindings, Severity, Violations};
pub(crate) use edge_pairs::Facing;
use edge_pairs::PairSearch;
use measures::*;
use violations::Checked;

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    check: &'a Check,
) -> Result<RuleFindings<'a>, PassError> {
    let (settings, comparison, limit) = (context.settings, check.comparison, *check.limit);
    let checked = Checked { settings, origin: context.origin, rule, check };
    let code = Code::Check(check.signature.name);
    let severity = if check.warns_only { Severity::Warning } else { Severity::Error };
    let findings = |found| {
        Ok(RuleFindings::new(&rule.name, rule.keyword(), [Violations { severity, ..found }]))
    };
    let layer = context.merged(check.measure.layers()[0])?;
    let hits = match check.measure {
        Measure::Distance(distance, ref filter) => {
            let search = PairSearch::new(settings, check, filter)?;
            let layers = [&*layer, &*context.merged(distance.layers()[1])?];
            match distance {
                Distance::Width(_) => width::find(search, &layer, comparison),
                Distance::Space(_) => space::find(search, &layer, comparison),
                Distance::Notch(_) => notch::find(search, &layer),
                Distance::Separation(..) => separation::find(search, layers, comparison),
                Distance::Enclosure { sides, .. } => {
                    enclosure::find(search, layers, comparison, sides)
                }
                Distance::Extension { .. } => extension::find(search, layers),
            }
        }
        Measure::Area(_) => {
            area::find(&layer, comparison, limit / settings.unit.nanometres().pow(2))
        }
        Measure::Length(id) => length::find(context, check, id)?,
        Measure::Angle(_) => angle::find(&layer, comparison, limit),
        Measure::OffAngle { diagonals, .. } => off_angle::find(&layer, diagonals),
        Measure::OffGrid { grid, .. } => {
            off_grid::find(&layer, settings.length(Spanned::new(grid, check.measure_span))?)
        }
        Measure::Count(_) => count::find(&layer, comparison, limit),
        Measure::Density { layer, window, step, over, outline } => {
            density::find(context, check, layer, [window, step], over, outline)?
        }
        Measure::Interference { ref optics, .. } => {
            let (found, placed) =
                (interference::find(settings, &layer, optics, limit)?, layer.clone());
            return findings(Violations::of(
                code,
                found,
                move |(part, _)| placed.get(*part).bounds(),
                move |(part, found), _| checked.interference(&layer, *part, found),
            ));
        }
    };
    let (len, hits) = (hits.len(), Arc::new(hits));
    let places = hits.clone();
    findings(Violations::new(
        code,
        len,
        move |it| places.get(it).at,
        move |it, _| checked.violation(hits.get(it)),
    ))
}

/// How far from a change the check's result can change. `None` if it judges the cell as a whole.
pub(crate) fn reach(settings: Settings, check: &Check) -> Result<Option<Reach>, PassError> {
    let (distance, spread) = match &check.measure {
        Measure::Distance(distance, filter) => {
            let search = PairSearch::new(settings, check, filter)?;
            // Otherwise a verdict rests on whole edges or features, which a change may join.
            let is_local = search.is_unfiltered()
                && !check.comparison.has_maximum()
                && match distance {
                    Distance::Width(_) | Distance::Space(_) | Distance::Separation(..) => true,
                    Distance::Enclosure { sides, .. } => *sides == Sides::All,
                    Distance::Notch(_) | Distance::Extension { .. } => false,
                };
            let spread = if is_local { Spread::Nowhere } else { Spread::Features };
            (search.for_maximum().relation.reach(), spread)
        }
        Measure::Angle(_) | Measure::OffGrid { .. } => (0, Spread::Nowhere),
        Measure::Area(_) | Measure::Length(_) | Measure::OffAngle { .. } => (0, Spread::Features),
        Measure::Count(_) if forbids(check) => (0, Spread::Features),
        Measure::Count(_) | Measure::Density { .. } => return Ok(None),
        Measure::Interference { optics, .. } => (settings.optics(optics).reach(), Spread::Features),
    };
    Ok(Some(Reach { distance, spread }))
}

/// Whether the check passes only where its layer is empty.
pub(crate) fn forbids(check: &Check) -> bool {
    matches!(check.measure, Measure::Count(_))
        && *check.limit == Exact::ZERO
        && check.comparison.has_maximum()
}
