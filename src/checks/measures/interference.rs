//! `interference`: the light that the rest of a layer casts on each feature.

use std::sync::Arc;

use crate::deck::{self, Exact};
use crate::engine::{PassError, Settings, refusal};
use crate::geometry::{Layer, Length, Part, Point};
use crate::optics::{Imager, OpticsError, Patch, Response};
use crate::threads;

const NEIGHBOURS_NAMED: usize = 3;
/// Less than this, in square units, is the rounding of the transforms and no light.
const NOISE: f64 = 1e-4;

/// A feature over the limit. Areas are in square units.
pub(crate) struct Interference {
    pub cost: f64,
    /// The neighbours that contribute most, placed relative to the feature, with their shares.
    pub sources: Vec<(Part, f64)>,
}

pub(crate) fn find(
    settings: Settings,
    layer: &Layer,
    optics: &deck::Optics,
    limit: Exact,
) -> Result<Vec<(usize, Arc<Interference>)>, PassError> {
    let range = Length::whole(settings.optics(optics).reach());
    let limit = settings.in_units(limit, deck::Unit::Area) + NOISE;
    over_limit(layer, &settings.response(optics)?, range, limit)
        .map_err(|error| refusal(optics, &error))
}

/// The parts over the limit. Of those with the same surroundings, one is imaged for all.
fn over_limit(
    layer: &Layer,
    response: &Response,
    range: Length,
    limit: f64,
) -> Result<Vec<(usize, Arc<Interference>)>, OpticsError> {
    let neighbours = layer.neighbours_in(layer, range.reach(), |a, b| {
        (a.at == b.at && std::ptr::eq(a.shape, b.shape)) || a.distance_below(b, range).is_some()
    });
    let alike = layer.per_surroundings(layer, &neighbours, |_, _| ());
    let mut examples = vec![0; alike.results.len()];
    for (part, &kind) in alike.of_part.iter().enumerate().rev() {
        examples[kind as usize] = part;
    }
    let mut needed: Vec<u32> =
        examples.iter().flat_map(|&part| &neighbours[part]).copied().collect();
    needed.sort_unstable();
    needed.dedup();
    let patches = needed.into_iter().map(|part| Patch::of_shape(part, layer.get(part as usize)));
    let imager = Imager::new(response, patches.collect())?.centred();

    let measure = |&part: &usize| {
        let cost = Some(imager.interference(part as u32)).filter(|&cost| cost > limit)?;
        let origin: Point = layer.parts()[part].at;
        let relative = |(source, share): (u32, f64)| {
            let source = layer.parts()[source as usize];
            (Part { at: source.at - origin, ..source }, share)
        };
        let shares = imager.contributions(part as u32).into_iter().take(NEIGHBOURS_NAMED);
        let sources = shares.filter(|&(_, share)| share >= 0.01 * cost).map(relative).collect();
        Some(Arc::new(Interference { cost, sources }))
    };
    let found: Vec<Option<Arc<Interference>>> = threads::map(&examples, measure);
    let of_part = |(part, &kind): (usize, &u32)| Some((part, found[kind as usize].clone()?));
    Ok(alike.of_part.iter().enumerate().filter_map(of_part).collect())
}
