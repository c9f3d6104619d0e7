//! Which conflicts join the same two polygons, and so are paid as one.

use petgraph::unionfind::UnionFind;

use super::{Edge, Price, Problem};

/// Of the `edges`, which ascend, the sets of conflicts that join the same two polygons when the
/// candidates among `cut` are cut. Each set has several, in order, and the first gives its price.
pub(crate) fn same_polygons(
    problem: &Problem,
    cut: &[u32],
    edges: impl Iterator<Item = u32>,
) -> Vec<Vec<u32>> {
    if problem.cuts.is_empty() && !problem.has_held_cuts {
        return Vec::new();
    }
    let (mut polygons, mut cut) = (
        UnionFind::new(problem.nodes),
        cut.iter().skip_while(|&&it| it < problem.cuts.start).peekable(),
    );
    for candidate in problem.cuts.clone().filter(|it| cut.next_if_eq(&it).is_none()) {
        polygons.union(problem.edges[candidate as usize].a, problem.edges[candidate as usize].b);
    }
    let keyed = edges.filter(|it| !problem.cuts.contains(it)).filter_map(|index| {
        let Edge { a, b, differ, price } = problem.edges[index as usize];
        let [a, b] = [a, b].map(|node| polygons.find_mut(node));
        let notch =
            (index >= problem.cuts.end).then(|| problem.notches.get(&index).copied()).flatten();
        let is_alone = price == Price::Fixed
            || problem.colours.are_many() && problem.dictated(index).is_some();
        (!is_alone).then_some(((a.min(b), a.max(b), differ, notch), index))
    });
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable();
    let sets = keyed.chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1);
    sets.map(|set| set.iter().map(|it| it.1).collect()).collect()
}
