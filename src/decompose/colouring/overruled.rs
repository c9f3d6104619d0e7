//! Where anchors force two cuts of one exclusive path, the pieces at its ends are left too near on one mask.

use petgraph::unionfind::UnionFind;

use super::graph::ConflictGraph;
use crate::colour::{Cost, Price, Solution};
use crate::geometry::Groups;

impl ConflictGraph<'_> {
    /// Adds each such pair as a conflict that the solution breaks.
    pub(super) fn add_overruled(&mut self, solution: &mut Solution) {
        if solution.overruled.is_empty() {
            return;
        }
        // In a ring, two pieces may still hang together the other way round.
        let mut polygons = UnionFind::new(self.problem.nodes);
        for cut in self.problem.cuts.clone().filter(|it| solution.broken.binary_search(it).is_err())
        {
            polygons.union(self.problem.edges[cut as usize].a, self.problem.edges[cut as usize].b);
        }
        let parts_of = Groups::new(self.problem.nodes, self.node_of.iter().copied().zip(0..));
        for path in solution.overruled.clone() {
            let [a, b] = self.problem.exclusive_paths[path as usize].ends;
            if polygons.equiv(a, b) || solution.colour(a) != solution.colour(b) {
                continue;
            }
            let with = |&one: &u32| parts_of[b as usize].iter().map(move |&other| [one, other]);
            let gaps = parts_of[a as usize].iter().flat_map(with).filter_map(|[one, other]| {
                let narrow = self.spacing.narrowest_gap(self.part(one), self.part(other))?;
                Some((narrow.gap.distance, [one, other]))
            });
            let Some((_, parts)) = gaps.min() else { continue };
            solution.broken.push(self.problem.edges.len() as u32);
            match self.add_conflict(parts) {
                Price::Fix(cost) => solution.cost += Cost::from(cost),
                Price::NoFix | Price::Fixed => solution.unfixable += 1,
            }
        }
    }
}
