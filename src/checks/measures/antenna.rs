//! `antenna`: how much of a layer a gate's net holds while that layer is etched.

use rustc_hash::FxHashMap;

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Antenna, Check, Gauge, LayerId, Property, Unit};
use crate::engine::{Context, PassError};

/// A ratio this little above its limit is the limit, but for rounding.
const SLACK: f64 = 1.0 + 1e-12;

/// One hit for each gate.
pub(crate) fn find(context: &Context, check: &Check, antenna: &Antenna) -> Result<Hits, PassError> {
    let mut layers = antenna.layers.clone();
    layers.retain(|&id| !context.layer(id).is_ok_and(|layer| layer.is_empty()));
    if layers.is_empty() {
        return Ok(Hits::default());
    }
    let (settings, gates) = (context.settings, context.merged(antenna.gate)?);
    let mut ratios = vec![0.0; gates.len()];
    for layer in layers {
        let nets = context.nets(settings.deck.conductor_of(layer))?;
        let sums = |ids: &[LayerId], property, unit| {
            let mut sums = FxHashMap::<u32, f64>::default();
            for &id in ids {
                let (gauge, features) =
                    (Gauge { property, unit, modulo: None }, context.merged(id)?);
                let values = context.gauged(&features, gauge, check.measure_span)?;
                for (net, value) in context.nets_on(&nets, id)?.into_iter().zip(values) {
                    net.into_iter().for_each(|net| *sums.entry(net).or_default() += value);
                }
            }
            Ok::<_, PassError>(move |net: u32| sums.get(&net).copied().unwrap_or(0.0))
        };
        let area = |ids| sums(ids, Property::Area, Unit::Area);
        let (own, gate) = ([layer], [antenna.gate]);
        let (exposed, scale) = match antenna.thickness {
            Some(it) => (
                sums(&own, Property::Perimeter, Unit::Length)?,
                settings.in_units(it, Unit::Length),
            ),
            None => (area(&own)?, 1.0),
        };
        let (gate, diode) = (area(&gate)?, area(&antenna.diodes)?);
        let factor = antenna.diode_factor.map(|it| settings.in_units(it, Unit::Number));
        for (ratio, net) in ratios.iter_mut().zip(context.nets_on(&nets, antenna.gate)?) {
            if let Some(net) = net.filter(|&net| factor.is_some() || diode(net) == 0.0) {
                *ratio += scale * exposed(net) / (gate(net) + factor.unwrap_or(0.0) * diode(net));
            }
        }
    }
    let limit = SLACK * settings.in_units(*check.limit, Unit::Number);
    let wrong = gates.iter().zip(ratios).filter(|it| it.1 > limit);
    Ok(Hits::of(wrong.map(|(gate, ratio)| Hit::measured(gate.bounds(), ratio))))
}
