//! A search applied to layers of edges. With no polygons between them, nothing hides a pair.

use super::relation::parallel_run;
use super::search::PairSearch;
use super::segment::Segment;
use crate::checks::hits::Hits;
use crate::geometry::{EdgeLayer, near_pairs, near_pairs_between};

impl PairSearch {
    pub fn hits_among_edges(&self, [first, second]: [&EdgeLayer; 2]) -> Hits {
        let compare = |a: u32, b: u32| {
            let pair = self.compare_edges([first.0[a as usize], second.0[b as usize]])?;
            let [a, b] = pair.edges;
            let run = || parallel_run(a, b) as f64 / Segment::from(a).length;
            self.parallel_run.is_none_or(|least| run() >= least.approximate()).then(|| pair.hit())
        };
        let (reach, (count, bounds)) = (self.relation.reach(), first.boxes());
        Hits::of(match self.one_layer {
            true => near_pairs(count, bounds, reach, compare),
            false => near_pairs_between((count, bounds), second.boxes(), reach, compare),
        })
    }
}
