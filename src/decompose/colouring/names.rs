//! What to call a feature.

use super::Coloured;
use super::coloured::point_beside;
use crate::colour::Node;
use crate::geometry::{Placed, Rect};

/// A rail has thousands of parts, and nearly each of them a label.
const PARTS_SEARCHED: usize = 4;
/// A cut feature's pieces are numbered in a run. This many on either side are looked at.
const PIECES_AROUND: u32 = 24;

impl Coloured<'_> {
    /// The node's label, or else a point of it. `part` is the one to be named beside `gap`.
    pub fn name(&self, node: Node, part: Option<u32>, gap: Rect) -> String {
        let graph = &self.graph;
        let shapes: Vec<Placed> = match &graph.critical {
            _ if graph.anchor == Some(node) => return "anchors".into(),
            Some(critical) => vec![critical.get(node as usize)],
            None => {
                let others =
                    self.parts_of(node).iter().copied().filter(|&other| Some(other) != part);
                part.into_iter()
                    .chain(others)
                    .take(PARTS_SEARCHED)
                    .map(|part| graph.part(part))
                    .collect()
            }
        };
        let depth = graph.spacing.plain().ceil();
        let point = || {
            graph.settings.unit.point_text(
                shapes.first().map_or(gap.centre(), |&shape| point_beside(shape, gap, depth)),
            )
        };
        let label = |shape: Placed| {
            let window = gap.grown(100 * depth);
            graph.settings.label_on(graph.origin?, graph.colouring.layer, shape, window)
        };
        let on_another_piece = || {
            let &[piece] = self.parts_of(node) else { return None };
            let others = graph.critical.is_none().then(|| self.pieces_joined_to(piece))?;
            // A node's first part is its trunk, if it has one.
            let trunk = |&other: &u32| self.parts_of(graph.node_of[other as usize])[0];
            let trunks = others.iter().map(trunk).filter(|trunk| !others.contains(trunk));
            others.iter().copied().chain(trunks).find_map(|other| label(graph.part(other)))
        };
        shapes.iter().copied().find_map(label).or_else(on_another_piece).unwrap_or_else(point)
    }

    /// The other pieces of the same feature, nearest first.
    fn pieces_joined_to(&self, piece: u32) -> Vec<u32> {
        let graph = &self.graph;
        let end = (piece + PIECES_AROUND + 1).min(graph.layer.len() as u32);
        let mut apart: Vec<u32> =
            (piece.saturating_sub(PIECES_AROUND)..end).filter(|&other| other != piece).collect();
        let (mut joined, mut next) = (vec![piece], 0);
        while let Some(shape) = joined.get(next).map(|&piece| graph.part(piece)) {
            joined.extend(apart.extract_if(.., |&mut other| {
                let other = graph.part(other);
                shape.bounds().touches(other.bounds()) && shape.touches(other)
            }));
            next += 1;
        }
        joined.split_off(1)
    }
}
