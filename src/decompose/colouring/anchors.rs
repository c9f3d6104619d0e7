//! Shapes whose colour the layout dictates.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::coloured::Coloured;
use super::graph::{ConflictGraph, EdgeKind};
use crate::colour::{Colour, Edge, Node, Price};
use crate::definitions::Border;
use crate::engine::{Context, PassError, Settings};
use crate::geometry::{Boolean, Layer, Shape};

impl ConflictGraph<'_> {
    /// Ties what overlaps an anchor layer to one more node, the last. Of two claims on a node that
    /// contradict each other, the solver keeps one, and the other is an error without a fix.
    ///
    /// `precolour` gives the colour of a part that was cut out of one anchor layer, whatever else it overlaps.
    pub fn add_anchors(
        &mut self,
        context: &Context,
        precolour: impl Fn(u32) -> Option<usize>,
    ) -> Result<(), PassError> {
        if !self.is_anchored {
            return Ok(());
        }
        let (layer, mut under) = (self.layer.clone(), Vec::new());
        let dictated = self.dictated().into_iter();
        let dictated = dictated
            .map(|(colour, on)| (colour, layer.neighbours_in(&on, 0, |a, b| a.overlaps(b))));
        let dictated: Vec<_> = dictated.collect();
        for &anchor in self.colouring.anchor_layers() {
            let anchor = context.layer(anchor)?;
            under.push((layer.neighbours_in(&anchor, 0, |a, b| a.overlaps(b)), anchor));
        }
        let (fixed, first_edge) = (self.problem.nodes as Node, self.problem.edges.len());
        let mut claimed = vec![[false; 4]; self.problem.nodes];
        self.problem.anchors.0 = first_edge as u32;
        self.problem.nodes += 1;
        for (shape, part) in layer.iter().zip(0..) {
            let claims =
                (0..under.len()).filter(|&colour| !under[colour].0[part as usize].is_empty());
            let covers = |colour: usize| {
                let (parts, anchor) = &under[colour];
                let parts = parts[part as usize].iter().map(|&it| anchor.get(it as usize));
                shape.clipped(Boolean::Not, parts).iter().all(Shape::is_crumb)
            };
            let own = claims.clone().filter(|&it| precolour(part).is_none_or(|own| own == it));
            let further = dictated.iter().filter(|it| !it.1[part as usize].is_empty());
            for colour in own.chain(further.map(|it| it.0)) {
                // Shifters overlap each other, so one that meets two anchors follows the one that covers it.
                if self.shifters.is_some() && claims.clone().any(|it| it != colour && covers(it)) {
                    self.twice_anchored.push(part);
                    continue;
                }
                let node = self.node_of[part as usize];
                let of_node = Colour::new(colour).swapped_if(self.is_inverted(part));
                if !std::mem::replace(&mut claimed[node as usize][of_node.index()], true) {
                    let differ = of_node != Colour::FIRST;
                    let edge = Edge { a: fixed, b: node, differ, price: Price::Fixed };
                    self.add_edge(edge, EdgeKind::Anchor(part));
                    self.problem.anchors.1.push(of_node);
                }
            }
        }
        for edge in &mut self.problem.edges[first_edge..] {
            if claimed[edge.b as usize].iter().filter(|&&it| it).count() > 1 {
                edge.price = Price::NoFix;
            }
        }
        Ok(())
    }

    /// The colours that the surroundings dictate, and where.
    fn dictated(&self) -> Vec<(usize, Arc<Layer>)> {
        let Settings { deck, surroundings, .. } = self.settings;
        let colours = surroundings.rail_colours(deck, self.colouring).into_iter().flatten();
        let rails = colours.zip(self.border.iter().flat_map(Border::strips));
        let rails = rails.map(|(colour, strip)| {
            (colour, Layer::from_shapes(strip.and_then(Shape::rectangle)).into())
        });
        rails.chain(surroundings.rim(deck, self.colouring).iter().cloned().enumerate()).collect()
    }
}

impl Coloured<'_> {
    /// For each feature with no other error, a shifter that the anchors put on both phases.
    pub fn torn_shifters(&self) -> Vec<u32> {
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
