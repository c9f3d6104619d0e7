//! Which layer of a LEF file is which of the deck.

use crate::db::lef::Lef;
use crate::deck::{Deck, LayerId, LayerOp, LayerOperator};
use crate::gds_layer::{GdsLayer, LayerSelector};

/// The deck's layer of this name, whatever the case, if it is drawn or only unites drawn ones.
pub(super) fn in_deck(deck: &Deck, name: &str) -> Option<(LayerId, Vec<LayerSelector>)> {
    let named = deck.layers.ids().filter(|&id| deck.layers[id].name.eq_ignore_ascii_case(name));
    let id = named.min_by_key(|&id| deck.layers[id].name != name)?;
    let unites = |id| {
        matches!(deck.layers[id].op, LayerOp::Drawn(_) | LayerOp::Binary(LayerOperator::Or, ..))
    };
    let is_drawn = deck.layers.needed_for([id]).into_iter().all(unites);
    is_drawn.then(|| (id, deck.drawn_under([id]).into_iter().map(|drawn| drawn.1).collect()))
}

/// The file's name for a layer. If it has none, the deck's will do where the two spell all others alike.
pub(super) fn in_lef<'n>(deck: &'n Deck, lef: &'n Lef, gds: GdsLayer) -> Option<&'n str> {
    let shared = || lef.layers.iter().filter_map(|name| Some((name, in_deck(deck, name)?)));
    if let Some((name, _)) = shared().find(|(_, layer)| layer.1.iter().any(|it| it.matches(gds))) {
        return Some(name);
    }
    let (id, _) = deck.drawn_under(deck.layers.ids()).into_iter().find(|it| it.1 == gds.into())?;
    let name = &deck.layers[id].name;
    let are_alike = shared().all(|(name, (id, _))| *name == deck.layers[id].name);
    // A layer that the deck gives no name goes by its number.
    (are_alike && !name.contains('/')).then_some(name)
}

/// The deck's layers for which the file has no name.
pub(super) fn unnamed(deck: &Deck, lef: &Lef) -> Vec<GdsLayer> {
    let drawn = deck.drawn_under(deck.layers.ids()).into_iter().filter_map(|it| it.1.single());
    drawn.filter(|&gds| in_lef(deck, lef, gds).is_none()).collect()
}
