//! The `check` statement, on merged layers: a file per measure in `measures`, and what the distance
//! measures share in `edge_pairs`. Knows nothing of output formats.

mod distances;
mod edge_pairs;
mod hits;
mod violations;
mod measures {
    pub(super) mod angle;
    pub(super) mod antenna;
    pub(super) mod area;
    pub(super) mod count;
    pub(super) mod density;
    pub(super) mod enclosure;
    pub(super) mod epe;
    pub(super) mod extension;
    pub(super) mod interference;
    pub(super) mod length;
    pub(super) mod notch;
    pub(super) mod off_angle;
    pub(super) mod off_grid;
    pub(super) mod off_track;
    pub(super) mod pitch;
    pub(super) mod separation;
    pub(super) mod shape;
    pub(super) mod space;
    pub(super) mod width;
}

use std::sync::Arc;

use crate::deck::{Check, Distance, Exact, Measure, Rule, Sides, Spanned};
use crate::engine::{Context, PassError, Reach, Settings, Spread};
use crate::findings::{Code, RuleFindings, Severity, Violations};
pub(crate) use edge_pairs::Facing;
use measures::*;
use violations::Checked;

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    check: &'a Check,
) -> Result<RuleFindings<'a>, PassError> {
    let (settings, comparison, limit) = (context.settings, check.comparison, *check.limit);
    let checked = Checked { settings, origin: context.origin, rule, check };
    let code = Code::Check(check.signature.code);
    let severity = if check.warns_only { Severity::Warning } else { Severity::Error };
    let findings = |found| {
        Ok(RuleFindings::new(&rule.name, rule.keyword(), [Violations { severity, ..found }]))
    };
    let first = check.measure.layers()[0];
    let layer = || context.merged(first);
    let hits = match check.measure {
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
        Measure::Interference { ref optics, .. } => {
            let layer = layer()?;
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
        Measure::Distance(distance, filter) | Measure::EdgeDistance(distance, filter) => {
            let search = distances::search(settings, check, *distance, filter)?;
            // Otherwise a verdict rests on whole edges or features, which a change may join.
            let is_local = search.is_unfiltered()
                && !check.comparison.has_maximum()
                && match distance {
                    Distance::Width(_)
                    | Distance::Space(_)
                    | Distance::Separation(..)
                    | Distance::Overlap(..) => true,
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
