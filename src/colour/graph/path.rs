//! Shortest paths by a breadth-first search from both ends, which touches only what is near them.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

/// A node with more edges, such as a rail, is slow to open.
const HUB: usize = 64;

/// An undirected graph whose edges are all as long.
pub(crate) trait Paths {
    /// How long [`Paths::edges`] takes at the node.
    fn degree(&self, node: u32) -> usize;

    /// The far node and the label of each edge at the node.
    fn edges(&self, node: u32) -> impl Iterator<Item = (u32, u32)>;

    /// The labels along a shortest path, in order.
    fn shortest_path(&self, from: u32, to: u32) -> Option<Vec<u32>> {
        let mut sides = [from, to].map(Side::new);
        let mut best: Option<(u32, u32)> = (from == to).then_some((0, from));
        while let [Some(forward), Some(backward)] =
            sides.each_ref().map(|side| side.queue.get(side.opened).copied())
            && best.is_none_or(|(length, _)| forward.0 + backward.0 + 1 < length)
        {
            // The side that has worked less goes on, so a hub is opened only when nothing cheaper is left.
            let work =
                [sides[0].work + self.degree(forward.1), sides[1].work + self.degree(backward.1)];
            let [ahead, behind] = &mut sides;
            let (side, other, (distance, node)) = if work[0] <= work[1] {
                (ahead, behind, forward)
            } else {
                (behind, ahead, backward)
            };
            side.opened += 1;
            side.work = work[0].min(work[1]);
            // If a hub ends the search, only the node at which the sides meet need be noted.
            let (nearest, is_hub) = (forward.0 + backward.0 - distance, self.degree(node) > HUB);
            let meets = |edge: &(u32, u32)| {
                other.reached.get(&edge.0).is_some_and(|it| it.distance <= nearest)
            };
            let last = is_hub.then(|| self.edges(node).find(meets)).flatten();
            side.reached.reserve(if last.is_some() { 0 } else { self.degree(node) });
            let mut follow = |(next, label)| {
                let distance = distance + 1;
                if side.reach(next, Reached { distance, previous: node, label })
                    && let Some(length) =
                        other.reached.get(&next).map(|rest| distance + rest.distance)
                    && best.is_none_or(|(shortest, _)| length < shortest)
                {
                    best = Some((length, next));
                }
            };
            match last {
                Some(edge) => follow(edge),
                None => self.edges(node).for_each(follow),
            }
        }
        let (_, middle) = best?;
        let mut labels: Vec<u32> = sides[0].back_from(middle).collect();
        labels.reverse();
        labels.extend(sides[1].back_from(middle));
        Some(labels)
    }
}

#[derive(Clone, Copy)]
struct Reached {
    distance: u32,
    /// The node itself, at the start.
    previous: u32,
    label: u32,
}

struct Side {
    reached: FxHashMap<u32, Reached>,
    /// The nodes as they were reached, each after its distance.
    queue: Vec<(u32, u32)>,
    opened: usize,
    work: usize,
}

impl Side {
    fn new(start: u32) -> Self {
        let reached = FxHashMap::with_capacity_and_hasher(24, Default::default());
        let mut side = Self { reached, queue: Vec::with_capacity(24), opened: 0, work: 0 };
        side.reach(start, Reached { distance: 0, previous: start, label: 0 });
        side
    }

    /// Whether this is the first way to the node.
    fn reach(&mut self, node: u32, way: Reached) -> bool {
        let Entry::Vacant(entry) = self.reached.entry(node) else { return false };
        entry.insert(way);
        self.queue.push((way.distance, node));
        true
    }

    fn back_from(&self, mut node: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let Reached { previous, label, .. } = self.reached[&node];
            (std::mem::replace(&mut node, previous) != previous).then_some(label)
        })
    }
}
