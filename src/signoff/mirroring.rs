//! Which rules may find something else in a cell's mirror image.

use crate::db::CellId;
use crate::deck::{Condition, Exact, LayerOp, Measure, Property, Relation};
use crate::deck::{Deck, Rule, RuleKind, Spanned};
use crate::engine::{PassError, Settings};
use crate::geometry::Rect;

/// Whether the rule tells left from right, or up from down, in any of these cells.
pub(super) fn is_lopsided(
    settings: Settings,
    rule: &Rule,
    cells: &[(CellId, Rect)],
) -> Result<bool, PassError> {
    let Deck { layers, probes, .. } = settings.deck;
    let mut rules = vec![rule];
    for id in layers.needed_for(rule.layers()) {
        match &layers[id].op {
            LayerOp::GrowSides(_, by) | LayerOp::ShrinkSides(_, by) if by[..2] != by[2..] => {
                return Ok(true);
            }
            LayerOp::Edges(_, all) | LayerOp::Select(_, all) if all.iter().any(tells_slopes) => {
                return Ok(true);
            }
            &LayerOp::Faults(probe) => rules.push(&probes[probe]),
            _ => {}
        }
    }
    for rule in rules {
        let RuleKind::Check(check) = &rule.kind else { continue };
        let Measure::OffGrid { grid, .. } = check.measure else { continue };
        // A cell is mirrored about its outline, and placed by it.
        let grid = settings.length(Spanned::new(grid, check.measure_span))?.ceil();
        let mut sides = cells.iter().flat_map(|(_, at)| [at.left, at.bottom, at.right, at.top]);
        if sides.any(|side| side % grid != 0) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A mirror turns 45° into 135°, and keeps only 0° and 90°.
fn tells_slopes(&Condition { gauge, relation, limit }: &Condition) -> bool {
    let names_an_axis = matches!(relation, Relation::Equal | Relation::Unequal)
        && [0, 90].map(Exact::from).contains(&limit)
        && gauge.modulo.is_none();
    gauge.property == Property::Slope && !names_an_axis
}
