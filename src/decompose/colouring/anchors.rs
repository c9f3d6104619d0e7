//! Shapes whose colour the layout dictates.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Coloured, ConflictGraph, Meaning};
use crate::colour::{Edge, Node, Price};
use crate::engine::{Context, PassError};
use crate::geometry::{Layer, Region, Shape};

impl<'a> ConflictGraph<'a> {
    /// Ties what overlaps an anchor layer to a fixed node. Of two claims on one node that
    /// contradict each other, the solver keeps one, and the other is an error without a fix.
    pub fn add_anchors(&mut self, context: &Context<'a, '_>) -> Result<(), PassError> {
        let Some(anchors) = self.colouring.anchors else { return Ok(()) };
        let anchors = [context.layer(anchors[0])?, context.layer(anchors[1])?];
        let overlapping = anchors
            .each_ref()
            .map(|anchor| self.layer.neighbours_in(anchor, 0, |a, b| a.overlaps(b)));
        let fixed = self.problem.nodes as Node;
        let (first_edge, mut claimed) =
            (self.problem.edges.len(), vec![[false; 2]; self.problem.nodes]);
        self.problem.nodes += 1;
        self.anchor = Some(fixed);
        for part in 0..self.layer.len() as u32 {
            let under = overlapping.each_ref().map(|parts| &parts[part as usize]);
            for colour in
                [0, 1].into_iter().filter(|&colour| !under[colour].is_empty()).collect::<Vec<_>>()
            {
                if self.style.dictated_colour(part) == Some(colour == 0) {
                    continue;
                }
                if self.inverted.is_some()
                    && !under[1 - colour].is_empty()
                    && !self.keeps_claim(part, colour, &anchors, under)
                {
                    self.twice_anchored.push(part);
                    continue;
                }
                let (node, differ) =
                    (self.node_of[part as usize], (colour == 1) != self.is_inverted(part));
                let claims = &mut claimed[node as usize];
                if !std::mem::replace(&mut claims[usize::from(differ)], true) {
                    let edge = Edge { a: fixed, b: node, differ, price: Price::Fixed };
                    self.add_edge(edge, Meaning::Anchor(part));
                }
            }
        }
        let edges = self.problem.edges[first_edge..].iter_mut();
        edges
            .filter(|edge| claimed[edge.b as usize] == [true; 2])
            .for_each(|edge| edge.price = Price::NoFix);
        Ok(())
    }

    /// Shifters overlap each other, so one that meets both anchors follows the one that covers it.
    fn keeps_claim(
        &self,
        part: u32,
        colour: usize,
        anchors: &[Arc<Layer>; 2],
        under: [&[u32]; 2],
    ) -> bool {
        let shifter = Region::of([self.part(part)]);
        let covered = [0, 1].map(|side| {
            let anchor = under[side].iter().map(|&index| anchors[side].get(index as usize));
            shifter
                .not(&Region::clipped(anchor, self.part(part).bounds()))
                .shapes()
                .iter()
                .all(is_crumb)
        });
        // Covered by neither, it keeps both claims, and they are reported.
        !covered[1 - colour]
    }
}

/// What rounding can leave of a slanted shape: no more than about a unit wide.
fn is_crumb(shape: &Shape) -> bool {
    let bounds = shape.bounds();
    !shape.is_rectilinear()
        && shape.twice_area() <= 2 * i128::from(bounds.width() + bounds.height())
}

impl Coloured<'_> {
    /// For each feature with no other error, a shifter that the anchors put on both phases.
    pub(super) fn torn_shifters(&self) -> Vec<u32> {
        let (graph, mut torn) = (&self.graph, self.graph.twice_anchored.clone());
        if !torn.is_empty() {
            let broken =
                self.solution.broken.iter().map(|&edge| graph.problem.edges[edge as usize]);
            let mut reported: FxHashSet<Node> = broken.flat_map(|edge| [edge.a, edge.b]).collect();
            torn.retain(|&part| {
                self.colour_of(part).is_some() && reported.insert(graph.node_of[part as usize])
            });
        }
        torn
    }
}
