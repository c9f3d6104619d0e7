//! What the deck asks of a moved wire, in database units.

use super::sites::Pad;
use crate::deck::{
    Colouring, Distance, DrawnLayer, FixKind, LayerId, Measure, PairFilter, RuleKind, Sides,
};
use crate::engine::{PassError, Settings};

/// How many tracks a detour may stray from the box around its vias.
const DETOUR_TRACKS: i64 = 4;
/// How many tracks that box may measure the shorter way, so that a wire stays near its feature.
const ACROSS_TRACKS: i64 = 16;

#[derive(Clone, Copy)]
pub(super) struct MoveRules {
    /// The GDS layer number of the wires.
    pub number: u16,
    pub to: DrawnLayer,
    pub via: DrawnLayer,
    pub pad: Pad,
    /// On the other layer: around a via, and the wire's width.
    pub landing: i64,
    pub width: i64,
    /// On the wire's layer, the via layer and the other layer.
    pub spaces: [i64; 3],
}

impl MoveRules {
    /// `None` without `fix layer-move`, or if the graph's layer is computed, as then nothing says where to draw.
    pub fn new(settings: Settings, colouring: &Colouring) -> Result<Option<Self>, PassError> {
        let layer = colouring.layer;
        let is_move = |kind: &FixKind| matches!(kind, FixKind::LayerMove { .. });
        let (Some(FixKind::LayerMove { to, via, via_size }), Some(selector)) = (
            colouring.fixes.iter().map(|fix| fix.kind).find(is_move),
            settings.deck.layers[layer].op.drawn(),
        ) else {
            return Ok(None);
        };
        let space = |id| demanded(settings, |distance| distance == Distance::Space(id));
        let size = settings.on_grid(via_size)?;
        let width = demanded(settings, |it| it == Distance::Width(to.id))?.unwrap_or(size);
        let least =
            colouring.process.spaces().map(|it| settings.length(it.min_space)).transpose()?;
        Ok(Some(Self {
            number: selector.layer,
            to,
            via,
            pad: Pad {
                via: size,
                along: enclosure(settings, via.id, layer, false)?,
                across: enclosure(settings, via.id, layer, true)?,
                grid: settings.grid(),
            },
            landing: enclosure(settings, via.id, to.id, false)?,
            width,
            spaces: [
                space(layer)?.unwrap_or(0).max(least.map_or(1, |least| least.ceil())),
                space(via.id)?.unwrap_or(size),
                space(to.id)?.unwrap_or(width),
            ],
        }))
    }

    pub fn detour(&self) -> i64 {
        DETOUR_TRACKS * (self.width + self.spaces[2])
    }

    pub fn most_across(&self) -> i64 {
        ACROSS_TRACKS * (self.width + self.spaces[2])
    }

    /// Two moves further apart than this cannot clash.
    pub fn widest_space(&self) -> i64 {
        self.spaces.into_iter().fold(0, i64::max)
    }

    /// A move draws nothing, and heeds nothing, further than this from its feature along an axis.
    pub fn range(&self) -> i64 {
        let pad = self.pad.via + 2 * self.pad.along.max(self.pad.across) + self.pad.grid;
        pad + self.most_across() + self.detour() + self.landing + self.width + self.widest_space()
    }
}

/// The boxes of a layer on which a via from above can land: with its enclosure, and then bare.
pub(crate) fn via_landings(settings: Settings, layer: LayerId) -> Result<Vec<[i64; 2]>, PassError> {
    let Some(connect) = settings.deck.connects.iter().find(|it| it.lower == layer) else {
        return Ok(Vec::new());
    };
    let Some(size) = demanded(settings, |it| it == Distance::Width(connect.cut))? else {
        return Ok(Vec::new());
    };
    let [along, across] =
        [false, true].map(|all_sides| enclosure(settings, connect.cut, layer, all_sides));
    Ok(vec![[size + 2 * along?, size + 2 * across?], [size; 2]])
}

/// How far `outer` must pass `cut`.
pub(super) fn enclosure(
    settings: Settings,
    cut: LayerId,
    outer: LayerId,
    all_sides: bool,
) -> Result<i64, PassError> {
    let uses = |id: LayerId, drawn: LayerId| settings.deck.layers.needed_for([id]).contains(&drawn);
    let margin = demanded(settings, |distance| {
        matches!(distance, Distance::Enclosure { inner, outer: other, sides }
            if uses(inner, cut) && uses(other, outer) && (sides == Sides::All || !all_sides))
    });
    Ok(margin?.unwrap_or(0))
}

/// The largest least distance that the deck's checks ask, without conditions, of what `applies`.
fn demanded(
    settings: Settings,
    applies: impl Fn(Distance) -> bool,
) -> Result<Option<i64>, PassError> {
    let mut most = None;
    for rule in &settings.deck.rules {
        if let RuleKind::Check(check) = &rule.kind
            && let Measure::Distance(
                distance,
                PairFilter { wider_than: None, parallel_run: None, .. },
            ) = check.measure
            && check.comparison.has_minimum()
            && applies(distance)
        {
            most = most.max(Some(settings.on_grid(check.limit)?));
        }
    }
    Ok(most)
}
