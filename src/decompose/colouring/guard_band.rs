//! Features keep clear of the cell's outline, so that neighbouring cells cannot conflict.

use std::sync::Arc;

use crate::deck::{Colouring, Spanned};
use crate::engine::{Context, PassError};
use crate::findings::{Measurement, Severity, Violation, Violations};
use crate::geometry::{Boolean, Layer};

pub(crate) fn check<'a>(
    context: &Context<'a, '_>,
    colouring: &'a Colouring,
    features: impl FnOnce() -> Result<Arc<Layer>, PassError>,
) -> Result<Option<Violations<'a>>, PassError> {
    let Some(band) = colouring.guard_band else { return Ok(None) };
    let (features, outline, unit) =
        (features()?, context.merged(band.outline)?, context.settings.unit);
    let demand = "features must keep this far from the outline";
    if outline.is_empty() {
        let word = move |_: &_, at| {
            Violation::new(
                at,
                "the cell has no outline, so its guard band was not checked",
                band.span,
                demand,
            )
        };
        return Ok(Some(Violations::of(
            "no-outline",
            Severity::Warning,
            features.bounds().into_iter().collect(),
            |&at| at,
            word,
        )));
    }
    let limit = context.settings.length(Spanned::new(band.distance, band.span))?;
    let uncrossed = features.inside(&outline).combine(Boolean::Or, &features.outside(&outline));
    let mut gaps = uncrossed.near_pairs_with(&outline, limit.reach(), |feature, around| {
        Some((
            feature,
            uncrossed.get(feature as usize).gap_below(outline.get(around as usize), limit)?,
        ))
    });
    gaps.retain(|(_, gap)| gap.distance.is_below(limit));
    gaps.sort_by_key(|&(feature, gap)| (feature, gap.rank()));
    gaps.dedup_by_key(|found| found.0);
    let name = &context.settings.deck.layers[colouring.layer].name;
    Ok(Some(Violations::of(
        "guard-band",
        Severity::Error,
        gaps,
        |found| found.1.at,
        move |(_, gap), at| {
            let (measured, required) = (gap.distance.approximate(), limit.approximate());
            let message = format!(
                "a {name} feature is {} from the outline, less than {}",
                unit.length_text(measured),
                unit.length_text(required)
            );
            let measurement = Some(Measurement::of_lengths(unit, measured, required));
            Violation { measurement, ..Violation::new(at, message, band.span, demand) }
        },
    )))
}
