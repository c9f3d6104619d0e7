//! What to call a feature.

use smallvec::{SmallVec, smallvec};

use super::coloured::Coloured;
use crate::colour::Node;
use crate::findings::Name;
use crate::geometry::{Placed, Point, Rect};

/// A rail has thousands of parts, and nearly each of them a label.
const PARTS_SEARCHED: usize = 4;
/// A cut feature's pieces are numbered in a run. This many on either side are looked at.
const PIECES_AROUND: u32 = 24;

impl Coloured<'_> {
    /// The node's label, or else a point of it. `part` is the one to be named beside `gap`.
    pub fn name(&self, node: Node, part: Option<u32>, gap: Rect) -> Name {
        let graph = &self.graph;
        let shapes: SmallVec<[Placed; PARTS_SEARCHED]> = match graph.critical_features() {
            _ if graph.anchor() == Some(node) => return Name::Anchors,
            Some(critical) => smallvec![critical.get(node as usize)],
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
            Name::Point(
                shapes.first().map_or(gap.centre(), |&shape| point_beside(shape, gap, depth)),
            )
        };
        let label = |shape: Placed| self.labels().on(shape, gap.grown(100 * depth));
        let on_another_piece = || {
            let &[piece] = self.parts_of(node) else { return None };
            let others = graph.colouring.cut().is_some().then(|| self.pieces_joined_to(piece))?;
            others.into_iter().find_map(|other| label(graph.part(other)))
        };
        shapes
            .iter()
            .copied()
            .find_map(label)
            .or_else(on_another_piece)
            .map_or_else(point, Name::Label)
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

/// A point of the shape, up to `depth` inside it, across from the middle of the gap.
pub(crate) fn point_beside(shape: Placed, gap: Rect, depth: i64) -> Point {
    let (middle, mut candidates) = (gap.centre(), SmallVec::<[Point; 8]>::new());
    shape.each_rect_in(gap.grown(1), |rect| {
        let core = rect.grown(-depth.min(rect.width() / 2).min(rect.height() / 2));
        candidates.push(Point::new(
            middle.x.clamp(core.left, core.right),
            middle.y.clamp(core.bottom, core.top),
        ));
    });
    if candidates.is_empty() {
        shape.each_edge_in(gap.grown(1), |_, edge| candidates.push(edge.nearest_point(middle)));
    }
    candidates
        .into_iter()
        .min_by_key(|&point| ((point - middle).dot(point - middle), point))
        .unwrap_or(shape.bounds().centre())
}
