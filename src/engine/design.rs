//! A DEF design read with what the deck knows of its layers.

use super::{Context, Settings};
use crate::db::Layout;
use crate::db::def::{Design, DesignError, Footprint, Technology};
use crate::deck::LayerId;

/// The design, and it with its library as a layout whose last cell is the top.
pub(crate) fn place_design<'t>(
    settings: Settings,
    library: &Layout,
    text: &'t str,
) -> Result<(Design<'t>, Layout), DesignError> {
    let deck = settings.deck;
    let drawn = |id: LayerId| deck.layers[id].op.drawn()?.single();
    let routed = deck.routings.iter().flat_map(|routing| &routing.layers);
    let renamed = routed.filter_map(|it| Some((it.name.as_deref()?, it.drawn.gds)));
    let named =
        deck.layers.ids().filter_map(|id| Some((deck.layers[id].name.as_str(), drawn(id)?)));
    let vias = deck.routings.iter().flat_map(|routing| routing.layers.iter().skip(1).step_by(2));
    let cuts =
        deck.connects.iter().filter_map(|it| drawn(it.cut)).chain(vias.map(|it| it.drawn.gds));
    let technology = Technology {
        unit: library.unit,
        layers: renamed.chain(named).collect(),
        cuts: cuts.collect(),
    };
    let design = Design::read(text, &technology)?;
    let outline = deck.outline.map(|outline| outline.layer);
    let footprint = |cell| {
        let context = Context::of_cell(settings, library, cell);
        let outline = context.merged(outline?).ok()?;
        let is_box = outline.len() == 1 && outline.get(0).shape.is_rectangle();
        let mut lowest = deck.routings.iter().map(|routing| routing.layers[0].drawn.id);
        let is_solid = is_box && lowest.any(|id| context.layer(id).is_ok_and(|it| !it.is_empty()));
        Some(Footprint { bounds: outline.bounds()?, is_solid })
    };
    let layout = design.placed(library, footprint, outline.and_then(drawn))?;
    Ok((design, layout))
}
