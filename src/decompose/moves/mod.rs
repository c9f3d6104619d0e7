//! `fix layer-move`: which wires may leave the layer.
//!
//! The longest stretch of a feature that carries no cut, pin or label goes on to the other layer.
//! What stays at its two ends, each with a via, becomes two nodes of its own.

mod detour;
mod finder;
mod guards;
mod rules;
mod sites;

use std::sync::Arc;

use crate::definitions::FixCosts;
use crate::threads;

use super::colouring::{Change, ConflictGraph, Removable};
use crate::colour::Node;
use crate::deck::{Colouring, Fix};
use crate::engine::{Context, PassError, Settings};
use crate::geometry::{Layer, LayerBuilder, Rect, near_pairs};
use finder::MoveFinder;
pub(crate) use guards::guarding_layers;
use rules::MoveRules;
pub(crate) use rules::via_landings;

/// How much further apart two features can act on each other, if both may move.
pub(super) fn reach(settings: Settings, colouring: &Colouring) -> Result<i64, PassError> {
    // Each has its range along both axes, and a diagonal is less than half as long again.
    Ok(MoveRules::new(settings, colouring)?.map_or(0, |rules| 3 * rules.range()))
}

/// Adds a removal for each wire that may move. The graph has its conflicts, and no anchors yet.
///
/// `other_removal` is another fix that would take a node away. A move is offered only if it is cheaper.
pub(super) fn offer<'a>(
    context: &Context<'a, '_>,
    graph: &mut ConflictGraph<'a>,
    other_removal: impl Fn(Node) -> Option<&'a Fix>,
) -> Result<(), PassError> {
    let Some(rules) = MoveRules::new(graph.settings, graph.colouring)? else { return Ok(()) };
    let (costs, finder) = (
        FixCosts::new(context, graph.colouring, "layer-move")?,
        MoveFinder::new(context, graph, rules)?,
    );
    let (drawn, mut degrees) = (finder.drawn.clone(), vec![0; graph.problem.nodes]);
    let conflicts = (0..graph.problem.edges.len() as u32).filter_map(|edge| graph.conflict(edge));
    conflicts.flatten().for_each(|part| degrees[graph.node_of[part as usize] as usize] += 1);
    let members = graph.critical_features().unwrap_or(&graph.layer);
    let inside = drawn.neighbours_in(members, 0, |feature, part| feature.overlaps(part));
    let mut candidates = threads::flat_each(drawn.len(), |feature| {
        let parts = inside[feature].iter();
        let groups: Vec<(Vec<Node>, Option<Rect>)> = match graph.critical_features() {
            Some(bodies) => {
                parts.map(|&body| (vec![body], Some(bodies.get(body as usize).bounds()))).collect()
            }
            None => vec![(parts.map(|&part| graph.node_of[part as usize]).collect(), None)],
        };
        // With fewer than two conflicts a wire is on no cycle, though anchors may close one.
        let least = if graph.is_anchored { 0 } else { 2 };
        let (finder, degrees, costs) = (&finder, &degrees, &costs);
        groups.into_iter().filter_map(move |(mut nodes, body)| {
            nodes.sort_unstable();
            nodes.dedup();
            (nodes.iter().map(|&node| degrees[node as usize]).sum::<u32>() >= least)
                .then_some(())?;
            let route = finder.best_move(feature, body)?;
            Some((feature, nodes, costs.on(route.erased.placed())?, route))
        })
    });

    candidates.retain(|(_, nodes, fix, _)| {
        other_removal(nodes[0]).is_none_or(|other| fix.cost < other.cost)
    });
    let bounds = |index: usize| {
        let route = &candidates[index].3;
        route.wire.iter().chain(&route.pads).copied().fold(route.vias[0], Rect::hull)
    };
    let first = graph.problem.removals.len() as u32;
    let mut exclusions =
        near_pairs(candidates.len(), bounds, finder.rules.widest_space(), |a, b| {
            let (one, other) = (&candidates[a as usize], &candidates[b as usize]);
            finder.clash(&one.3, &other.3).then_some((first + a, first + b))
        });
    exclusions.sort_unstable();
    graph.problem.exclusions.extend(exclusions);

    let mut pads = LayerBuilder::default();
    for (_, nodes, fix, route) in candidates {
        let mut leaves = Vec::new();
        for remainder in route.remains.iter().filter(|_| graph.shifters.is_none()) {
            leaves.push(graph.problem.nodes as Node);
            graph.node_of.push(graph.problem.nodes as Node);
            graph.problem.nodes += 1;
            pads.add(remainder.clone());
        }
        let at = route.erased.bounds();
        graph.add_removal(
            nodes,
            leaves,
            Removable { fix, at, change: Change::Move(Box::new(route)) },
        );
    }
    add_pads(graph, &pads.finish());
    Ok(())
}

/// Appends the parts of the nodes that moves leave behind, and their conflicts.
fn add_pads(graph: &mut ConflictGraph, pads: &Layer) {
    if pads.is_empty() {
        return;
    }
    let (first, mut all) = (graph.layer.len() as u32, LayerBuilder::default());
    all.add_layer(&graph.layer);
    all.add_layer(pads);
    graph.layer = Arc::new(all.finish());
    let mut removal_of = vec![None; graph.problem.nodes];
    for (index, removal) in graph.problem.removals.iter().enumerate() {
        let nodes = removal.nodes.iter().chain(&removal.leaves);
        nodes.for_each(|&node| removal_of[node as usize] = Some(index));
    }
    let reach = graph.spacing.widest().reach();
    let mut conflicts = pads.near_pairs_with(&graph.layer, reach, |pad, other| {
        let parts = [other, first + pad];
        let [a, b] = parts.map(|part| graph.node_of[part as usize]);
        (parts[0] < parts[1] && removal_of[a as usize] != removal_of[b as usize]).then_some(())?;
        let narrow = graph.spacing.narrowest_gap(graph.part(parts[0]), graph.part(parts[1]))?;
        Some(([a, b], narrow.gap.distance, parts))
    });
    conflicts.sort_unstable();
    conflicts.dedup_by_key(|conflict| conflict.0);
    conflicts.into_iter().for_each(|(.., parts)| _ = graph.add_conflict(parts));
}
