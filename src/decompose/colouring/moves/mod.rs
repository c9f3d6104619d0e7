//! `fix layer-move`: which wires may leave the layer.
//!
//! The longest stretch of a feature that carries no cut, pin or label goes on to the other layer.
//! What stays at its two ends, each with a via, becomes two nodes of its own.

mod guards;
mod sites;
mod technology;

use std::sync::Arc;

use rayon::prelude::*;

use super::{Coloured, ConflictGraph, FixCosts, Meaning, Removable, Takeaway};
use crate::colour::{Edge, Node, Price};
use crate::deck::{DrawnLayer, Fix};
use crate::engine::{Context, PassError};
use crate::geometry::{Distance, Layer, LayerBuilder, Length, Rect, Shape, near_pairs};
pub(crate) use guards::guarding_layers;
use technology::Technology;

/// A wire's way over the other layer.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub erased: Shape,
    /// What the vias need under them on the wire's own layer.
    pub pads: [Rect; 2],
    pub via: DrawnLayer,
    pub vias: [Rect; 2],
    pub to: DrawnLayer,
    pub wire: Vec<Rect>,
    /// The two ends of the feature, with their pads.
    remains: [Shape; 2],
}

impl Move {
    pub(super) fn detail(&self, graph: &ConflictGraph) -> String {
        let [from, to] = self.vias.map(|via| graph.settings.unit.point_text(via.centre()));
        let layer = &graph.settings.deck.layers[self.to.id].name;
        format!("move the wire to {layer} between vias at {from} and {to}")
    }
}

/// Adds a removal for each wire that may move. The graph has its conflicts, and no anchors yet.
///
/// `other_removal` is another fix that would take a node away. A move is offered only if it is cheaper.
pub(crate) fn offer<'a>(
    context: &Context<'a, '_>,
    graph: &mut ConflictGraph<'a>,
    other_removal: impl Fn(Node) -> Option<&'a Fix>,
) -> Result<(), PassError> {
    let offer = FixCosts::new(context, graph.colouring, "layer-move")?;
    let Some(fix) = offer.any() else { return Ok(()) };
    let Some(technology) = Technology::new(context, graph, fix)? else { return Ok(()) };
    let (drawn, mut degrees) = (technology.drawn.clone(), vec![0; graph.problem.nodes]);
    for (edge, _) in graph
        .problem
        .edges
        .iter()
        .zip(&graph.meanings)
        .filter(|e| matches!(e.1, Meaning::Conflict(_)))
    {
        [edge.a, edge.b].into_iter().for_each(|node| degrees[node as usize] += 1);
    }
    let members = graph.critical.as_ref().unwrap_or(&graph.layer);
    let inside = drawn.neighbours_in(members, 0, |feature, part| feature.overlaps(part));
    let candidates = (0..drawn.len()).into_par_iter().flat_map_iter(|feature| {
        let parts = inside[feature].iter();
        let groups: Vec<(Vec<Node>, Option<Rect>)> = match &graph.critical {
            Some(bodies) => {
                parts.map(|&body| (vec![body], Some(bodies.get(body as usize).bounds()))).collect()
            }
            None => vec![(parts.map(|&part| graph.node_of[part as usize]).collect(), None)],
        };
        // With fewer than two conflicts a wire is on no cycle, though anchors may close one.
        let least = if graph.colouring.anchors.is_some() { 0 } else { 2 };
        let (technology, degrees, offer) = (&technology, &degrees, &offer);
        groups.into_iter().filter_map(move |(mut nodes, body)| {
            nodes.sort_unstable();
            nodes.dedup();
            (nodes.iter().map(|&node| degrees[node as usize]).sum::<u32>() >= least)
                .then_some(())?;
            let route = technology.best_move(feature, body)?;
            Some((feature, nodes, offer.on(route.erased.placed())?, route))
        })
    });
    let mut candidates: Vec<_> = candidates.collect();
    candidates.retain(|(_, nodes, fix, _)| {
        other_removal(nodes[0]).is_none_or(|other| fix.cost < other.cost)
    });
    let bounds = |index: usize| {
        let route = &candidates[index].3;
        route.wire.iter().chain(&route.pads).copied().fold(route.vias[0], Rect::hull)
    };
    let first = graph.problem.removals.len() as u32;
    let mut exclusions = near_pairs(candidates.len(), bounds, technology.reach(), |a, b| {
        let (one, other) = (&candidates[a as usize], &candidates[b as usize]);
        technology.clash(&one.3, &other.3).then_some((first + a, first + b))
    });
    exclusions.sort_unstable();
    graph.problem.exclusions.extend(exclusions);

    let (first_pad, mut pads) = (graph.layer.len(), LayerBuilder::default());
    for (_, nodes, fix, route) in candidates {
        let mut leaves = Vec::new();
        for remainder in route.remains.iter().filter(|_| graph.critical.is_none()) {
            leaves.push(graph.problem.nodes as Node);
            graph.node_of.push(graph.problem.nodes as Node);
            graph.problem.nodes += 1;
            pads.add(remainder.clone());
        }
        let at = route.erased.bounds();
        graph.add_removal(
            nodes,
            leaves,
            Removable { fix, at, takeaway: Takeaway::Move(Box::new(route)) },
        );
    }
    graph.add_pads(first_pad, &pads.finish());
    Ok(())
}

impl ConflictGraph<'_> {
    /// Appends the parts of the nodes that moves leave behind, and their conflicts.
    fn add_pads(&mut self, first: usize, pads: &Layer) {
        if pads.is_empty() {
            return;
        }
        let mut all = LayerBuilder::default();
        all.add_layer(&self.layer);
        all.add_layer(pads);
        self.layer = Arc::new(all.finish());
        let mut removal_of = vec![None; self.problem.nodes];
        for (index, removal) in self.problem.removals.iter().enumerate() {
            removal
                .nodes
                .iter()
                .chain(&removal.leaves)
                .for_each(|&node| removal_of[node as usize] = Some(index));
        }
        let mut conflicts =
            pads.near_pairs_with(&self.layer, self.spacing.widest().reach(), |pad, other| {
                let parts = [other, first as u32 + pad];
                let [a, b] = parts.map(|part| self.node_of[part as usize]);
                (parts[0] < parts[1] && removal_of[a as usize] != removal_of[b as usize])
                    .then_some(())?;
                let narrow =
                    self.spacing.narrowest_gap(self.part(parts[0]), self.part(parts[1]))?;
                Some(([a, b], narrow.gap.distance, parts))
            });
        conflicts.sort_unstable();
        conflicts.dedup_by_key(|conflict| conflict.0);
        for ([a, b], _, parts) in conflicts {
            let price =
                self.space_fix(parts).map_or(Price::NoFix, |fix| Price::Fix(self.cost_of(fix)));
            self.add_edge(Edge { a, b, differ: true, price }, Meaning::Conflict(parts));
        }
    }

    /// Whether the node exists only once a wire has moved. Such nodes are numbered in a run.
    pub fn is_pad(&self, node: Node) -> bool {
        let first = self.problem.removals.first().and_then(|removal| removal.leaves.first());
        let last = self.problem.removals.last().and_then(|removal| removal.leaves.last());
        first.zip(last).is_some_and(|(first, last)| (first..=last).contains(&&node))
    }
}

impl Coloured<'_> {
    /// By part, its colour on the masks. They draw the layer as it is, so a wire that has yet to
    /// move is on them whole, under its anchor if it has one, and the pads that it would leave are not.
    pub fn mask_colours(&self) -> Vec<Option<bool>> {
        let (graph, mut moved) = (&self.graph, vec![None; self.graph.problem.nodes]);
        for removal in
            self.solution.removed.iter().map(|&index| &graph.problem.removals[index as usize])
        {
            let colour = removal.leaves.first().map(|&pad| self.solution.colours[pad as usize]);
            removal.nodes.iter().for_each(|&node| moved[node as usize] = colour);
        }
        for (edge, meaning) in graph.problem.edges.iter().zip(&graph.meanings) {
            if let (Meaning::Anchor(_), Price::Fixed) = (meaning, edge.price) {
                moved[edge.b as usize].iter_mut().for_each(|colour| *colour = edge.differ);
            }
        }
        let colour = |(&node, part): (&Node, u32)| {
            moved[node as usize].or(self.colour_of(part)).filter(|_| !graph.is_pad(node))
        };
        graph.node_of.iter().zip(0..).map(colour).collect()
    }
}

/// Whether two boxes are nearer than `space`.
fn are_near(a: Rect, b: Rect, space: i64) -> bool {
    a.touches(b) || Distance::of(a.gaps(b)).is_below(Length::whole(space))
}
