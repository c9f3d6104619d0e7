//! The `interference` measure: the light that the rest of a layer casts on each feature.

use std::sync::Arc;

use num_traits::ToPrimitive;
use rayon::prelude::*;

use crate::deck::{self, Check, Exact, Measure, Quantity, Rule, Unit};
use crate::engine::{Context, PassError, Settings};
use crate::findings::{Measurement, RuleFindings, Severity, Violation, Violations};
use crate::geometry::{Layer, Length, Part, Point, Rect};
use crate::optics::{self, Imager, OpticsError, Patch, Response};

const NEIGHBOURS_NAMED: usize = 3;

/// A feature over the limit. Areas are in square units.
struct Glare {
    cost: f64,
    /// The neighbours that contribute most, placed relative to the feature, with their shares.
    sources: Vec<(Part, f64)>,
}

impl Settings<'_> {
    /// A deck's length in database units, unrounded.
    fn real(&self, nanometres: Exact) -> f64 {
        real(nanometres) / self.unit.to_nanometres(1.0)
    }

    pub fn optics(&self, optics: &deck::Optics) -> optics::Optics {
        optics::Optics {
            wavelength: self.real(*optics.wavelength),
            na: real(*optics.na),
            pixel: self.real(*optics.pixel),
            range: optics.range.map(|range| self.real(*range)),
            illumination: match optics.illumination {
                deck::Illumination::Coherent => optics::Illumination::Coherent,
                deck::Illumination::Incoherent => optics::Illumination::Incoherent,
                deck::Illumination::Partial { sigma } => {
                    optics::Illumination::Partial { sigma: real(sigma) }
                }
            },
        }
    }

    pub fn response(&self, optics: &deck::Optics) -> Result<Response, PassError> {
        Response::new(&self.optics(optics)).map_err(|error| refusal(optics, &error))
    }

    /// The size of a square unit in nm².
    pub fn square_unit(&self) -> f64 {
        self.unit.to_nanometres(1.0).powi(2)
    }
}

fn real(exact: Exact) -> f64 {
    exact.to_f64().unwrap_or(f64::NAN)
}

fn refusal(optics: &deck::Optics, error: &OpticsError) -> PassError {
    PassError::Deck { span: optics.span, message: error.to_string() }
}

pub(super) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    check: &'a Check,
) -> Result<RuleFindings<'a>, PassError> {
    let Measure::Interference { layer: layer_id, ref optics } = check.measure else {
        unreachable!("only this measure is sent here")
    };
    let (settings, origin) = (context.settings, context.origin);
    let (layer, scale, limit) =
        (context.merged(layer_id)?, settings.square_unit(), real(*check.limit));
    let found = glaring(&layer, &settings.response(optics)?, limit / scale)
        .map_err(|error| refusal(optics, &error))?;

    let placed = layer.clone();
    let place = move |&(part, _): &(usize, Arc<Glare>)| placed.get(part).bounds();
    let word = move |(part, glare): &(usize, Arc<Glare>), at: Rect| {
        let name = |part: Part| {
            let shape = layer.place(part);
            let label = origin
                .and_then(|origin| settings.label_on(origin, layer_id, shape, shape.bounds()));
            let corner = settings.unit.point_text(shape.shape.points()[0] + part.at);
            label.map_or(format!("the feature at {corner}"), |label| format!("{label} at {corner}"))
        };
        let source = |&(source, share): &(Part, f64)| {
            let name = name(Part { at: source.at + at.low(), ..source });
            format!("{:.0}% of the light comes from {name}", 100.0 * share / glare.cost)
        };
        // Rounded up, so that it never reads as a pass.
        let measured = (glare.cost * scale * 10.0).ceil() / 10.0;
        let required = Quantity::new(*check.limit, Unit::Area);
        let message = format!(
            "{} takes {measured}nm2 of light from its neighbours; the rule asks for at most {required}",
            name(layer.parts()[*part])
        );
        let demand = check.note.clone().unwrap_or_else(|| format!("must be at most {required}"));
        Violation {
            measurement: Some(Measurement { measured, required: limit, unit: Unit::Area.suffix() }),
            notes: glare.sources.iter().map(source).collect(),
            ..Violation::new(at, message, rule.span, demand)
        }
    };
    let severity = if check.warns_only { Severity::Warning } else { Severity::Error };
    let violations = Violations::of("interference", severity, found, place, word);
    Ok(RuleFindings::new(&rule.name, rule.keyword(), [violations]))
}

/// The parts over the limit. Of those with the same surroundings, one is imaged for all.
fn glaring(
    layer: &Layer,
    response: &Response,
    limit: f64,
) -> Result<Vec<(usize, Arc<Glare>)>, OpticsError> {
    // A shape counts in every pixel that it enters, which carries its light a little further.
    let range = Length::whole(((response.reach + 3) as f64 * response.pixel).ceil() as i64);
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
    let imager = Imager::new(response, patches.collect())?;

    let measure = |&part: &usize| {
        let cost = Some(imager.interference(part as u32)).filter(|&cost| cost > limit)?;
        let origin: Point = layer.parts()[part].at;
        let relative = |(source, share): (u32, f64)| {
            let source = layer.parts()[source as usize];
            (Part { at: source.at - origin, ..source }, share)
        };
        let shares = imager.contributions(part as u32).into_iter().take(NEIGHBOURS_NAMED);
        let sources = shares.filter(|&(_, share)| share >= 0.01 * cost).map(relative).collect();
        Some(Arc::new(Glare { cost, sources }))
    };
    let glares: Vec<Option<Arc<Glare>>> = examples.par_iter().map(measure).collect();
    let of_part = |(part, &kind): (usize, &u32)| Some((part, glares[kind as usize].clone()?));
    Ok(alike.of_part.iter().enumerate().filter_map(of_part).collect())
}
