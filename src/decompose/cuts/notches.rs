//! Self-conflicts in a layer that is cut: each is an edge between the pieces that hold its sides.

use super::pieces::Cuts;
use crate::decompose::colouring::ConflictGraph;
use crate::definitions::notches_of;
use crate::geometry::{Edge, Point, Rect};

/// A feature of more pieces is searched through the layer's index.
const FEW_PIECES: usize = 64;

impl Cuts<'_> {
    pub(super) fn add_notches(&self, graph: &mut ConflictGraph) {
        let is_given =
            |feature: usize| self.plan_of(feature).is_some_and(|it| it.0.precoloured.is_some());
        for (feature, notch) in self.planner.notches.iter().filter(|it| !is_given(it.0 as usize)) {
            let mut ends = Vec::new();
            for pair in &notch.pairs {
                let [first, second] =
                    pair.parts.map(|side| self.pieces_along(*feature as usize, side));
                ends.extend(
                    first.iter().flat_map(|&a| second.iter().map(move |&b| [a.min(b), a.max(b)])),
                );
            }
            ends.sort_unstable();
            ends.dedup();
            graph.add_notch(notch.clone(), &ends);
        }
        // Where the anchors have cut a feature, its pieces are the written polygons.
        for feature in (0..self.planned.len()).filter(|&feature| is_given(feature)) {
            for piece in self.first_piece[feature]..self.first_piece[feature + 1] {
                let placed = self.pieces.get(piece as usize);
                for notch in notches_of(placed.shape, self.planner.rules.notch) {
                    graph.add_notch(notch.moved(placed.at), &[[piece; 2]]);
                }
            }
        }
    }

    fn pieces_along(&self, feature: usize, side: Edge) -> Vec<u32> {
        let own = self.first_piece[feature] as usize..self.first_piece[feature + 1] as usize;
        if own.len() == 1 {
            return vec![own.start as u32];
        }
        let near: Vec<usize> = match own.len() <= FEW_PIECES {
            true => own.collect(),
            false => {
                self.pieces.parts_in(side.bounds().grown(1)).filter(|it| own.contains(it)).collect()
            }
        };
        // A band may come up to the side's ends, and rounding moves a slanted side.
        let slack = i64::from(!self.planner.features.get(feature).shape.is_rectilinear());
        let samples = [1, 4, 7].map(|eighths| {
            let at = side.from
                + Point::new(side.vector().x * eighths / 8, side.vector().y * eighths / 8);
            Rect::spanning(at, at).grown(slack)
        });
        let holds =
            |&piece: &usize| samples.iter().any(|&at| self.pieces.get(piece).touches_rect(at));
        near.into_iter().filter(holds).map(|piece| piece as u32).collect()
    }
}
