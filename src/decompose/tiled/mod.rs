//! A plain conflict graph, coloured tile by tile. `docs/tiles.md` says why the answer is the least.
//!
//! A `piece` solves what is certain in one tile and passes the rest on. The `tree` joins a few
//! neighbours' rests into a piece of the same kind, until none is left. The `whole` answers for all.

mod border;
mod piece;
mod rest;
mod store;
mod tree;
mod whole;

use super::features;
use crate::deck::{Colouring, LayerOp, Rule};
use crate::engine::{Context, Given, PassError, Spread, Tiler};
use crate::findings::RuleFindings;
use piece::Graph;
use tree::Tree;

/// `None` in a task, and where the graph is to be solved whole.
pub(crate) fn run_in_tiles<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    colouring: &'a Colouring,
) -> Result<Option<RuleFindings<'a>>, PassError> {
    let (settings, deck) = (context.settings, context.settings.deck);
    let (Some(origin), Some(spaces), LayerOp::Drawn(layer), Given::Nothing) = (
        context.origin,
        colouring.process.spaces(),
        &deck.layers[colouring.layer].op,
        settings.given,
    ) else {
        return Ok(None);
    };
    let reach = features::reach(settings, colouring)?;
    let Some(tiler) = Tiler::new(settings.tiling, origin, vec![*layer], reach.distance) else {
        return Ok(None);
    };
    let is_named = deck.graphs_under(deck.layers.ids()).iter().any(|&it| std::ptr::eq(it, rule));
    if reach.spread != Spread::Cycles
        || colouring.balance
        || colouring.guard_band.is_some()
        || is_named
    {
        return Ok(None);
    }
    let graph = Graph::new(settings, tiler, (rule, colouring, spaces), *layer, reach.distance)?;
    Ok(Tree::solve(graph)?.map(whole::findings))
}
