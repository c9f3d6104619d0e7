//! `box-width`, `perimeter`, `neighbours` and the like: a property of each feature.

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Check, Gauge, LayerId};
use crate::engine::{Context, PassError};

pub(crate) fn find(
    context: &Context,
    check: &Check,
    id: LayerId,
    gauge: Gauge,
) -> Result<Hits, PassError> {
    let (layer, limit) = (context.merged(id)?, context.settings.in_units(*check.limit, gauge.unit));
    let values = context.gauged(&layer, gauge, check.measure_span)?.into_iter().zip(layer.iter());
    let wrong = values.filter(|(value, _)| !check.comparison.allows(value.total_cmp(&limit)));
    Ok(Hits::of(wrong.map(|(value, feature)| Hit::measured(feature.bounds(), value))))
}
