//! The measures of the `check` statement, on merged layers. All that compare edges share
//! `kernel`. Depends on `deck`, `geometry` and `findings`.

mod density;
mod distance;
mod enclosure;
mod extension;
mod hits;
mod interference;
mod kernel;
mod marker;
mod neighbours;
mod outline;
mod probe;
#[cfg(test)]
mod tests;
mod wide;
mod wording;

use std::sync::Arc;

use crate::deck::{Check, Measure, Rule, Spanned};
use crate::engine::{Context, PassError};
use crate::findings::{RuleFindings, Severity, Violations};
use wording::Wording;

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    check: &'a Check,
) -> Result<RuleFindings<'a>, PassError> {
    let settings = context.settings;
    let (comparison, limit) = (check.comparison, check.limit);
    let hits = match check.measure {
        Measure::Interference { .. } => return interference::run(context, rule, check),
        Measure::Distance(distance, filter) => distance::find(context, check, distance, &filter)?,
        Measure::Area(layer) => {
            let in_units = *limit / settings.unit.nanometres().pow(2);
            outline::area(&*context.merged(layer)?, comparison, in_units)
        }
        Measure::Length(layer) => {
            outline::length(&*context.merged(layer)?, comparison, settings.length(limit)?)
        }
        Measure::Angle(layer) => outline::angle(&*context.merged(layer)?, comparison, *limit),
        Measure::OffAngle { layer, diagonals } => {
            outline::off_angle(&*context.merged(layer)?, diagonals)
        }
        Measure::OffGrid { layer, grid } => {
            let grid = settings.length(Spanned::new(grid, check.measure_span))?;
            outline::off_grid(&*context.merged(layer)?, grid)
        }
        Measure::Count(layer) => outline::count(&*context.merged(layer)?, comparison, *limit),
        Measure::Density { layer, window, step, over, outline } => {
            density::find(context, check, layer, [window, step], over, outline)?
        }
    };
    let wording = Wording { settings, rule, check };
    let (len, hits) = (hits.len(), Arc::new(hits));
    let places = hits.clone();
    let violations = Violations {
        code: check.measure.keyword(),
        severity: if check.warns_only { Severity::Warning } else { Severity::Error },
        len,
        place: Arc::new(move |index| places.get(index).at),
        word: Arc::new(move |index| wording.violation(hits.get(index))),
    };
    Ok(RuleFindings::new(&rule.name, rule.keyword(), [violations]))
}
