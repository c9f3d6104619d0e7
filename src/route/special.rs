//! A design's special wiring, held against the nets that are to be routed.

use std::collections::{BTreeMap, BTreeSet};

use super::problem::Problem;
use crate::db::def::Design;
use crate::db::{Nets, part_at};
use crate::deck::LayerId;
use crate::engine::Settings;

/// The router takes all that conducts to a pin for the pin's own, and sees only its own metals. So it
/// would pass a short to the power wiring, or a net's special wiring that lies out of its reach.
pub(super) fn refuse_shorts_and_opens(
    design: &Design,
    problem: &Problem,
    drawn: &Nets<LayerId>,
    settings: Settings,
) -> Result<(), String> {
    let mut on_drawn = BTreeMap::<u32, BTreeSet<&str>>::new();
    for label in &problem.labels {
        if let Some(net) = problem.drawn_net(label) {
            on_drawn.entry(net).or_default().insert(&label.text);
        }
    }
    let wanted = BTreeSet::from_iter(problem.labels.iter().map(|label| label.text.as_str()));
    let by_number = BTreeMap::from_iter(drawn.layers().filter_map(|(id, layer, nets)| {
        Some((settings.deck.layers[id].op.drawn()?.single()?, (layer, nets)))
    }));
    for (name, gds, at) in design.named_metal() {
        let net = by_number.get(&gds).and_then(|(layer, nets)| Some(nets[part_at(layer, at)?]));
        let names = net.and_then(|net| on_drawn.get(&net));
        let place = || format!("on {gds} at {} um", settings.unit.point_text(at));
        match (wanted.contains(name), names.and_then(BTreeSet::first)) {
            _ if names.is_some_and(|it| it.contains(name)) => {}
            (_, Some(other)) => {
                return Err(format!(
                    "net {other:.80} is shorted to the metal of {name:.80} {}",
                    place()
                ));
            }
            (true, None) => {
                return Err(format!(
                    "the special wiring of net {name:.80} {} conducts to no layer of the routing",
                    place()
                ));
            }
            (false, None) => {}
        }
    }
    Ok(())
}
