//! The conflicts among the pieces of a layer that is cut.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::recall::{Recall, each_with_state};
use super::{Cuts, Kind};
use crate::decompose::colouring::{ConflictGraph, Near};
use crate::geometry::{Batches, Length, Point, Rect, Runs};

/// Each section's plan, or else its shape, and where the second lies from the first.
type Meeting = ([Result<u32, u32>; 2], Point);

impl Cuts<'_> {
    /// One for each pair of nodes.
    pub(super) fn conflicts(&self, graph: &ConflictGraph) -> Batches<Near> {
        let runs = Runs::new(&self.first_piece, |piece| self.pieces.get(piece as usize).bounds());
        let (mut conflicts, with_trunks): (Vec<_>, Vec<_>) =
            each_with_state(&self.planner.sections.near.0, Recall::new, |recall, pairs| {
                self.between_sections(graph, &runs, recall, pairs)
            })
            .into_iter()
            .unzip();
        // Only a trunk's node has several pieces, and so may meet another node twice.
        let mut with_trunks: Vec<(u64, Near)> = Batches(with_trunks).par_iter().copied().collect();
        with_trunks.par_sort_unstable();
        with_trunks.dedup_by_key(|(nodes, _)| *nodes);
        conflicts.push(with_trunks.into_iter().map(|(_, near)| near).collect());
        conflicts.push(self.left_by_anchors(graph));
        Batches(conflicts)
    }

    /// For these pairs of sections: the conflicts of other nodes, and those of trunks with their nodes.
    fn between_sections(
        &self,
        graph: &ConflictGraph,
        runs: &Runs<impl Fn(u32) -> Rect + Sync>,
        recall: &mut Recall<Meeting, SmallVec<[Near; 3]>>,
        pairs: &[[u32; 2]],
    ) -> (Vec<Near>, Vec<(u64, Near)>) {
        let (sections, reach) = (&self.planner.sections, self.planner.knife.reach.reach());
        let conflict = graph.spacing.test(&self.pieces, Length::whole(0));
        let (mut plain, mut with_trunks) =
            (Vec::with_capacity(2 * pairs.len()), Vec::with_capacity(pairs.len()));
        for &pair in pairs {
            let firsts = pair.map(|section| runs.items(section).start);
            let search = || {
                let mut found = SmallVec::<[Near; 3]>::new();
                runs.each_near_pair(pair, reach, |a, b| found.extend(conflict(a, b)));
                found
                    .iter_mut()
                    .for_each(|near| (0..2).for_each(|end| near.parts[end] -= firsts[end]));
                found
            };
            let kinds = pair.map(|section| sections.kinds[section as usize]);
            let found = if kinds.contains(&Kind::Trunk) {
                search()
            } else {
                recall.get(&self.meeting(pair), search)
            };
            for mut near in found {
                (0..2).for_each(|end| near.parts[end] += firsts[end]);
                let nodes = near.parts.map(|piece| graph.node_of[piece as usize]);
                let is_trunk = |end: usize| match kinds[end] {
                    Kind::Branch { trunk } => {
                        nodes[end] == graph.node_of[runs.items(trunk).start as usize]
                    }
                    kind => kind == Kind::Trunk,
                };
                if is_trunk(0) || is_trunk(1) {
                    let [low, high] =
                        [nodes[0].min(nodes[1]), nodes[0].max(nodes[1])].map(u64::from);
                    with_trunks.push((low << 32 | high, near));
                } else {
                    plain.push(near);
                }
            }
        }
        plain.shrink_to_fit();
        // Most repeats lie within one batch, and dropping them here keeps the joined list short.
        with_trunks.sort_unstable();
        with_trunks.dedup_by_key(|(nodes, _)| *nodes);
        with_trunks.shrink_to_fit();
        (plain, with_trunks)
    }

    fn meeting(&self, pair: [u32; 2]) -> Meeting {
        let [(first, from), (second, to)] = pair.map(|section| {
            let (section, planner) = (section as usize, &self.planner);
            let part = planner.sections.layer.parts()[section];
            self.planned[section]
                .map_or((Err(part.shape), part.at), |plan| (Ok(plan), planner.origin(section)))
        });
        ([first, second], to - from)
    }

    /// The conflicts between two polygons that the anchors have cut from one section for one mask.
    fn left_by_anchors(&self, graph: &ConflictGraph) -> Vec<Near> {
        if self.plans.iter().all(|plan| plan.given.is_none()) {
            return Vec::new();
        }
        let conflict = graph.spacing.test(&self.pieces, Length::whole(0));
        let share_a_mask = |a: u32, b: u32| {
            self.section_of(a) == self.section_of(b)
                && self.dictated(a).zip(self.dictated(b)).is_some_and(|(a, b)| a.0 == b.0)
        };
        let polygon = |piece| self.dictated(piece).map_or(piece, |(_, polygon)| polygon);
        let polygon_of: Vec<u32> = (0..self.pieces.len() as u32).map(polygon).collect();
        let reach = self.planner.knife.reach.reach();
        let within = self
            .pieces
            .near_pairs_by_tile(reach, |a, b| share_a_mask(a, b).then(|| conflict(a, b))?);
        Near::nearest_between(within, &polygon_of).into_vec()
    }
}
