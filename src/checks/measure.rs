//! Each measure's search, and its reach.

use super::distances;
use super::hits::Hits;
use super::measures::*;
use super::violations::Checked;
use crate::deck::{Check, Distance, Exact, Measure, Rule, Sides, Spanned};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{RuleFindings, Violations};

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    check: &'a Check,
) -> Result<RuleFindings<'a>, PassError> {
    let checked = Checked::new(context, rule, check);
    let Measure::Interference { ref optics, .. } = check.measure else {
        return Ok(checked.findings_of(hits(context, check)?));
    };
    let layer = context.merged(check.measure.layers()[0])?;
    let found = interference::find(context.settings, &layer, optics, *check.limit)?;
    let placed = layer.clone();
    Ok(checked.findings(Violations::of(
        checked.code(),
        found,
        move |(part, _)| placed.get(*part).bounds(),
        move |(part, found), _| checked.interference(&layer, *part, found),
    )))
}

/// For every measure but interference, whose violations hold more.
pub(super) fn hits(context: &Context, check: &Check) -> Result<Hits, PassError> {
    let (settings, comparison, limit) = (context.settings, check.comparison, *check.limit);
    let first = check.measure.layers()[0];
    let layer = || context.merged(first);
    Ok(match check.measure {
        Measure::Distance(distance, ref filter) => {
            distances::on_polygons(context, check, distance, filter)?
        }
        Measure::EdgeDistance(distance, ref filter) => distances::on_edges(
            context,
            distances::search(settings, check, distance, filter)?,
            distance,
        )?,
        Measure::Area(_) => {
            area::find(&*layer()?, comparison, limit / settings.unit.nanometres().pow(2))
        }
        Measure::Shape(id, gauge) => shape::find(context, check, id, gauge)?,
        Measure::Pitch { axis, up_to, .. } => {
            pitch::find(settings, check, &*layer()?, axis, up_to)?
        }
        Measure::OffTrack { axis, pitch, offset, .. } => {
            let tracks = [pitch, offset].map(|it| it / settings.unit.nanometres());
            off_track::find(context.places(first)?, axis, tracks)
        }
        Measure::Antenna(ref antenna) => antenna::find(context, check, antenna)?,
        Measure::Length(id) => length::find(context, check, id)?,
        Measure::Angle(_) => angle::find(&*layer()?, comparison, limit),
        Measure::OffAngle { diagonals, .. } => off_angle::find(&*layer()?, diagonals),
        Measure::OffGrid { grid, .. } => {
            off_grid::find(&*layer()?, settings.length(Spanned::new(grid, check.measure_span))?)
        }
        Measure::Count(_) => count::find(context.places(first)?, comparison, limit),
        Measure::Density { layer, window, step, over, outline } => {
            density::find(context, check, layer, [window, step], over, outline)?
        }
        Measure::EdgePlacement { layer, prints, corner } => {
            epe::find(context, layer, prints, corner, limit)?
        }
        Measure::Interference { .. } => unreachable!("it has no hits"),
    })
}

/// How far from a change the check's result can change. `None` if it judges the cell as a whole.
pub(crate) fn reach(settings: Settings, check: &Check) -> Result<Option<Reach>, PassError> {
    let (distance, spread) = match &check.measure {
        Measure::Distance(distance, filter) | Measure::EdgeDistance(distance, filter) => {
            let search = distances::search(settings, check, *distance, filter)?;
            // Otherwise a verdict rests on whole edges or features, which a change may join.
            let is_local = search.is_unfiltered()
                && !check.comparison.has_maximum()
                && match distance {
                    Distance::Width(_) | Distance::Space(_) | Distance::Overlap(..) => true,
                    Distance::Separation(a, b) => a != b,
                    Distance::Enclosure { sides, .. } => *sides == Sides::All,
                    Distance::Notch(_) | Distance::Extension { .. } => false,
                };
            let spread = if is_local { Spread::Nowhere } else { Spread::Features };
            (
                search.for_maximum().relation.reach(),
                filter.same_net.map_or(spread, |_| Spread::Cell),
            )
        }
        Measure::Pitch { axis, up_to, .. } => {
            (pitch::search(settings, check, *axis, *up_to)?.relation.reach(), Spread::Features)
        }
        Measure::Antenna(_) => (0, Spread::Cell),
        Measure::Shape(..) => (0, Spread::Chains),
        Measure::Angle(_) | Measure::OffGrid { .. } => (0, Spread::Nowhere),
        Measure::Area(_) | Measure::Length(_) | Measure::OffAngle { .. } => (0, Spread::Features),
        Measure::Count(_) if forbids(check) => (0, Spread::Features),
        // Where tracks lie depends on where the cells are placed.
        Measure::Count(_) | Measure::Density { .. } | Measure::OffTrack { .. } => return Ok(None),
        Measure::EdgePlacement { .. } => return Ok(None),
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
