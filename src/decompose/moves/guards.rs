//! What the rest of a layout forbids a move: to leave a pin bare, or to make a device.

use std::sync::Arc;

use crate::deck::{Connect, Deck, LayerId, Rule};
use crate::engine::{Context, PassError};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, LayerBuilder, Rect, Shape};

/// The drawn layers beyond a rule's own that decide where its wires may move.
pub(crate) fn guarding_layers(deck: &Deck, rule: &Rule) -> Vec<LayerSelector> {
    let Some(colouring) = rule.colouring() else { return Vec::new() };
    let (true, Some(own)) = (colouring.may_move(), deck.layers[colouring.layer].op.drawn()) else {
        return Vec::new();
    };
    let stack = deck.connects.iter().flat_map(Connect::layers);
    let named = stack.chain(deck.devices.iter().copied()).chain(deck.outline.map(|it| it.layer));
    let named = deck.drawn_under(named).into_iter().map(|(_, selector)| selector);
    named.chain([LayerSelector { datatype: None, ..own }]).collect()
}

/// The bounds of the shapes that lie on a wire, on other datatypes of its GDS layer: PDKs mark
/// pins so. The rule's own inputs, any conductor and any graph's masks are no pins.
pub(super) fn pins(
    context: &Context,
    rule: &Rule,
    number: u16,
    wires: &Layer,
) -> Result<Vec<Rect>, PassError> {
    let deck = context.settings.deck;
    let conductors = deck.connects.iter().flat_map(|connect| [connect.lower, connect.upper]);
    let inputs = deck.drawn_under(rule.layers().into_iter().chain(conductors));
    let masks = deck.rules.iter().filter_map(Rule::colouring).flat_map(|it| &it.outputs);
    let masks: Vec<GdsLayer> = masks.copied().collect();
    let marks_pins = |&layer: &GdsLayer| {
        layer.layer == number
            && !masks.contains(&layer)
            && !inputs.iter().any(|(_, selector)| selector.matches(layer))
    };
    let mut pins = Vec::new();
    for layer in context.artwork.layers().into_iter().filter(marks_pins) {
        let marks = context.artwork.shapes(layer.into())?.merged();
        let lie_on_wires = marks.near_pairs_with(wires, 0, |mark, wire| {
            let mark = marks.get(mark as usize);
            mark.overlaps(wires.get(wire as usize)).then(|| mark.bounds())
        });
        pins.extend(lie_on_wires);
    }
    Ok(pins)
}

/// What a new wire on `to` must keep clear of: that layer, and wherever in the window it would make a device.
pub(super) fn obstacles_on(
    context: &Context,
    to: LayerId,
    window: Rect,
) -> Result<Arc<Layer>, PassError> {
    let deck = context.settings.deck;
    let devices = deck.devices.iter().filter(|&&id| deck.layers.needed_for([id]).contains(&to));
    // One that is made of masks depends on the moves.
    let devices = devices.filter(|&&id| deck.graphs_under([id]).is_empty());
    let devices: Vec<LayerId> = devices.copied().collect();
    if devices.is_empty() {
        return context.layer(to);
    }
    let flooded = context.with_layer(to, Layer::from_shapes(Shape::rectangle(window)));
    let mut obstacles = LayerBuilder::default();
    obstacles.add_layer(&*context.layer(to)?);
    for device in devices {
        obstacles.add_layer(&*flooded.layer(device)?);
    }
    Ok(Arc::new(obstacles.finish()))
}
