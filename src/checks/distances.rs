//! Which search each distance measure is, on polygons or on edges.

use super::edge_pairs::{Counts, PairSearch, Side};
use super::hits::Hits;
use super::measures::{enclosure, extension, notch, separation, space, width};
use crate::deck::{Check, Distance, PairFilter};
use crate::engine::{Context, PassError, Settings};

pub(super) fn search(
    settings: Settings,
    check: &Check,
    distance: Distance,
    filter: &PairFilter,
) -> Result<PairSearch, PassError> {
    let (sides, one_layer) = match distance {
        Distance::Width(_) => ([Side::Inside; 2], true),
        Distance::Space(_) | Distance::Notch(_) => ([Side::Outside; 2], true),
        // Of one layer taken twice, each feature's copy would hide all its pairs.
        Distance::Separation(a, b) => ([Side::Outside; 2], a == b),
        Distance::Overlap(..) => ([Side::Inside; 2], false),
        Distance::Enclosure { .. } | Distance::Extension { .. } => {
            ([Side::Outside, Side::Inside], false)
        }
    };
    // A feature that the nets excuse must not hide one of the other layer that they do not.
    let shielded = one_layer || filter.same_net.is_none();
    Ok(PairSearch { sides, one_layer, shielded, ..PairSearch::new(settings, check, filter)? })
}

pub(super) fn on_edges(
    context: &Context,
    search: PairSearch,
    distance: Distance,
) -> Result<Hits, PassError> {
    let [first, second] = distance.layers();
    let first = context.edges(first)?;
    if first.0.is_empty() {
        return Ok(Hits::default());
    }
    Ok(search.hits_among_edges([&first, &*context.edges(second)?]))
}

pub(super) fn on_polygons(
    context: &Context,
    check: &Check,
    distance: Distance,
    filter: &PairFilter,
) -> Result<Hits, PassError> {
    let (ids, comparison) = (distance.layers(), check.comparison);
    let (search, first) =
        (search(context.settings, check, distance, filter)?, context.merged(ids[0])?);
    if first.is_empty() {
        return Ok(Hits::default());
    }
    let layers = [&*first, &*context.merged(ids[1])?];
    let find = |counts: Counts| match distance {
        Distance::Width(_) => width::find(search, &first, comparison),
        Distance::Space(_) => space::find(search, &first, comparison, counts),
        Distance::Notch(_) => notch::find(search, &first),
        Distance::Separation(..) | Distance::Overlap(..) => {
            separation::find(search, layers, comparison, counts)
        }
        Distance::Enclosure { sides, .. } => enclosure::find(search, layers, comparison, sides),
        Distance::Extension { .. } => extension::find(search, layers),
    };
    // Nets cost far more than the search, and mostly nothing is too near at all.
    let all = find(&|_, _| true);
    let Some(same) = filter.same_net.filter(|_| all.len() > 0) else { return Ok(all) };
    let nets = context.nets(None)?;
    let [first, second] = [context.nets_on(&nets, ids[0])?, context.nets_on(&nets, ids[1])?];
    Ok(find(&|a, b| (first[a] == second[b]) == same))
}
