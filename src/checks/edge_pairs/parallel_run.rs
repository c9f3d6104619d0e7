//! How far two outlines stay too near each other without a break. A run goes on past a jog and
//! round a curve, but not round a square corner.

use super::pair::EdgePair;
use super::segment::{Interval, Segment, clusters, common, extent, unite};
use crate::geometry::{Edge, Rect};

/// Runs are sums of rounded lengths, and one this much short still counts.
const SHORTFALL: f64 = 1e-4;

/// What lies straight across between a stretch of one edge and the edge that it faces.
struct Strip {
    pair: usize,
    /// The stretch, and its foot on the other edge.
    sides: [Segment; 2],
    along: [(Edge, Interval); 2],
}

impl Strip {
    fn outline(&self) -> [Segment; 4] {
        let [near, far] = self.sides.map(Segment::ends);
        [self.sides[0], self.sides[1], Segment::new(near[0], far[1]), Segment::new(near[1], far[0])]
    }

    fn leads_into(&self, other: &Self) -> bool {
        let theirs = other.outline();
        self.sides[1].seen_from(other.sides[1]).direction.re > 0.25
            && self.outline().iter().any(|mine| theirs.iter().any(|&side| mine.meets(side)))
    }
}

/// Which pairs are part of a run of at least `least`. `stretches` gives those that count of a
/// pair's first or second edge.
pub(super) fn in_long_runs(
    pairs: &[EdgePair],
    limit: f64,
    least: f64,
    stretches: impl Fn(&EdgePair, usize) -> Vec<Interval>,
) -> Vec<bool> {
    let (mut is_long, mut strips) = (vec![false; pairs.len()], Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        for which in 0..2 {
            let edges = [pair.edges[which], pair.edges[1 - which]];
            let [edge, facing] = edges.map(Segment::from);
            let [end, start] = facing.ends().map(|end| edge.local(end).re);
            let across = edge.seen_from(facing).in_box([0.0, facing.length], [0.0, limit]);
            for stretch in stretches(pair, which) {
                is_long[index] |= extent(common(stretch, [start, end])) >= least - SHORTFALL;
                let along = common(stretch, across);
                if extent(along) > SHORTFALL {
                    let [high, low] = edge.part(along).ends().map(|end| facing.local(end).re);
                    let sides = [edge.part(along), facing.part([low, high])];
                    strips.push(Strip {
                        pair: index,
                        sides,
                        along: [(edges[0], along), (edges[1], [low, high])],
                    });
                }
            }
        }
    }
    let total: f64 = strips.iter().map(|strip| strip.sides[1].length).sum();
    if total < least - SHORTFALL || !is_long.contains(&false) {
        return is_long;
    }
    let bounds = |strip: &Strip| strip.sides[0].bounds(0.99).hull(strip.sides[1].bounds(0.99));
    let boxes: Vec<Rect> = strips.iter().map(bounds).collect();
    for run in clusters(&boxes, |a, b| strips[a].leads_into(&strips[b])).iter() {
        let run = run.iter().map(|&strip| &strips[strip as usize]);
        // Where one side has two edges behind each other, only the other side gives the length.
        let length = |side: usize| {
            let mut covered: Vec<_> = run.clone().map(|strip| strip.along[side]).collect();
            unite(&mut covered);
            covered.iter().map(|stretch| extent(stretch.1)).sum::<f64>()
        };
        if length(0).min(length(1)) >= least - SHORTFALL {
            run.for_each(|strip| is_long[strip.pair] = true);
        }
    }
    is_long
}
