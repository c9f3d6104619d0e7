//! Each distance measure as a use of the one kernel.

use super::hits::Hits;
use super::kernel::Gauge;
use super::neighbours::Neighbourhood;
use super::probe::{Probe, Side, Subject};
use super::{enclosure, extension, wide};
use crate::deck::{Check, Distance, Exact, PairFilter, Sides, Spanned};
use crate::engine::{Context, PassError};
use crate::geometry::Length;

pub(super) fn find(
    context: &Context,
    check: &Check,
    distance: Distance,
    filter: &PairFilter,
) -> Result<Hits, PassError> {
    let length = |nanometres: Option<Exact>| {
        let spanned = nanometres.map(|length| Spanned::new(length, check.measure_span));
        spanned.map(|length| context.settings.length(length)).transpose()
    };
    let [edge, other] = filter.lengths;
    let limit = context.settings.length(check.limit)?;
    let probe = Probe {
        gauge: Gauge { limit, metric: filter.metric },
        sides: measured_sides(distance),
        lengths: [
            [length(edge.over)?, length(edge.up_to)?],
            [length(other.over)?, length(other.up_to)?],
        ],
        one_layer: matches!(distance, Distance::Width(_) | Distance::Space(_) | Distance::Notch(_)),
        parallel_run: length(filter.parallel_run)?,
        corners_only: filter.corners_only,
        shielded: !matches!(
            distance,
            Distance::Enclosure { sides: Sides::One | Sides::Opposite, .. }
        ),
    };
    let wider_than = length(filter.wider_than)?;
    let [first, second] = distance.layers().map(|layer| context.merged(layer));
    let (first, second) = (first?, second?);
    let around = |probe| Neighbourhood::new(probe, [&first, &second], wider_than);

    let below_minimum = || match distance {
        Distance::Width(_) | Distance::Notch(_) => Hits::per_shape(&first, |shape| {
            let wide = wider_than.map(|width| wide::WideParts::of(shape, width));
            let pairs = probe.within(Subject { placed: shape.placed(), wide: wide.as_ref() });
            pairs.iter().map(|pair| pair.marker.hit()).collect()
        }),
        Distance::Space(_) => {
            let around = around(probe);
            around.pairs_between_features().and(around.pairs_within_features())
        }
        Distance::Separation(..) => around(probe).pairs_between_features(),
        Distance::Enclosure { sides, .. } => enclosure::minimum(&around(probe), sides),
        Distance::Extension { .. } => extension::short_ends(&around(probe)),
    };
    let above_maximum = || {
        let gauge = Gauge { limit: just_above(limit), ..probe.gauge };
        let probe = Probe { gauge, shielded: false, ..probe };
        match distance {
            Distance::Width(_) => Hits::per_shape(&first, |shape| wide::too_wide(shape, limit)),
            Distance::Enclosure { .. } => {
                enclosure::maximum(&around(probe), !check.comparison.has_minimum())
            }
            _ => around(probe).lone_features(),
        }
    };
    let below = if check.comparison.has_minimum() { below_minimum() } else { Hits::default() };
    Ok(if check.comparison.has_maximum() { below.and(above_maximum()) } else { below })
}

fn measured_sides(distance: Distance) -> [Side; 2] {
    match distance {
        Distance::Width(_) => [Side::Inside; 2],
        Distance::Space(_) | Distance::Notch(_) | Distance::Separation(..) => [Side::Outside; 2],
        Distance::Enclosure { .. } | Distance::Extension { .. } => [Side::Outside, Side::Inside],
    }
}

/// More by at most 2^-31 of a unit, so that the kernel's "below" means "at most".
fn just_above(limit: Length) -> Length {
    const FINEST: i128 = 1 << 31;
    Length::new(Exact::new((limit.exact() * FINEST).to_integer() + 1, FINEST)).unwrap_or(limit)
}
