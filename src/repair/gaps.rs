//! `method = gaps`: the fewest cuts across the whole cell that open every chosen conflict.
//!
//! Conflicts fall into columns and rows. One that either would open is an edge of a bipartite
//! graph between the two, whose least vertex cover follows from a matching (König's theorem).

use petgraph::algo::maximum_matching;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::geometry::Rect;

/// Everything beyond `after` along the axis moves on by `width`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FullGap {
    pub axis: usize,
    pub after: i64,
    pub width: i64,
}

/// A place that is too narrow, and the room that it needs along each axis that could open it.
pub(super) type Narrow = (Rect, [Option<i64>; 2]);

pub(super) fn fewest(narrows: &[Narrow]) -> Vec<FullGap> {
    let (mut graph, mut lines) = (UnGraph::<(), ()>::default(), Vec::new());
    let mut line_of = vec![[None; 2]; narrows.len()];
    for axis in [0, 1] {
        let span = |place: usize| {
            let rect = if axis == 0 { narrows[place].0 } else { narrows[place].0.transposed() };
            (rect.left, (rect.right - 1).max(rect.left))
        };
        let mut places: Vec<usize> =
            (0..narrows.len()).filter(|&i| narrows[i].1[axis].is_some()).collect();
        places.sort_by_key(|&place| span(place).1);
        let mut latest: Option<(i64, NodeIndex)> = None;
        for place in places {
            let line = latest.filter(|line| span(place).0 <= line.0).unwrap_or_else(|| {
                lines.push(FullGap { axis, after: span(place).1, width: 0 });
                (span(place).1, graph.add_node(()))
            });
            (latest, line_of[place][axis]) = (Some(line), Some(line.1));
        }
    }
    let mut chosen = vec![false; lines.len()];
    for choices in &line_of {
        if let [Some(only), None] | [None, Some(only)] = choices {
            chosen[only.index()] = true;
        }
    }
    for choices in &line_of {
        if let &[Some(column), Some(row)] = choices
            && !chosen[column.index()]
            && !chosen[row.index()]
        {
            graph.update_edge(column, row, ());
        }
    }
    // The cover is the rows that alternating paths from unmatched columns reach, and the columns that they miss.
    let matching = maximum_matching(&graph);
    let is_column = |line: &NodeIndex| lines[line.index()].axis == 0;
    let mut columns: Vec<NodeIndex> = graph
        .node_indices()
        .filter(is_column)
        .filter(|&line| !matching.contains_node(line))
        .collect();
    let mut reached = vec![false; lines.len()];
    while let Some(column) = columns.pop() {
        reached[column.index()] = true;
        for row in graph.neighbors(column) {
            if !std::mem::replace(&mut reached[row.index()], true) {
                columns.extend(matching.mate(row));
            }
        }
    }
    for line in graph.node_indices() {
        chosen[line.index()] |= reached[line.index()] != is_column(&line);
    }
    for (choices, (_, room)) in line_of.iter().zip(narrows) {
        let open = (0..2).filter_map(|axis| Some((room[axis]?, choices[axis]?.index())));
        if let Some((room, line)) = open.filter(|open| chosen[open.1]).min() {
            lines[line].width = lines[line].width.max(room);
        }
    }
    lines.retain(|line| line.width > 0);
    lines
}

/// How far the gaps move what is at a coordinate.
pub(super) fn shift(gaps: &[FullGap], axis: usize, at: i64) -> i64 {
    gaps.iter().filter(|gap| gap.axis == axis && gap.after < at).map(|gap| gap.width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gaps_are_as_few_as_any_cover_of_the_matrix() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..300 {
            let ones: Vec<(i64, i64)> =
                (0..7).map(|_| (random.i64(0..4), random.i64(0..4))).collect();
            let place = |&(x, y): &(i64, i64)| Rect::new(10 * x, 10 * y, 10 * x + 5, 10 * y + 5);
            let narrows: Vec<_> = ones.iter().map(|one| (place(one), [Some(1); 2])).collect();
            let covers = |lines: &u32| ones.iter().all(|(x, y)| lines & (1 << x | 16 << y) != 0);
            let least = (0..256).filter(covers).map(u32::count_ones).min().unwrap();
            let gaps = fewest(&narrows);
            assert_eq!(gaps.len(), least as usize, "{ones:?}");
            for (at, _) in narrows {
                let wider = shift(&gaps, 0, at.right) - shift(&gaps, 0, at.left);
                assert!(wider + shift(&gaps, 1, at.top) - shift(&gaps, 1, at.bottom) > 0);
            }
        }
    }
}
