//! Puts each returning edge on the left or the right of the tree, so that none cross.

use super::tree::{Event, NONE, Tree};

/// Returning edges that lie on one side, chained from `high` to `low` through `Sides::follows`.
#[derive(Clone, Copy, PartialEq)]
struct Interval {
    low: u32,
    high: u32,
}

const EMPTY: Interval = Interval { low: NONE, high: NONE };

/// The search for a side for each edge.
pub(super) struct Sides<'a> {
    tree: &'a Tree,
    /// Pairs of intervals that must lie on opposite sides.
    pairs: Vec<[Interval; 2]>,
    /// By edge, the edge whose side its own is relative to, and whether it is the opposite.
    follows: Vec<u32>,
    opposite: Vec<bool>,
    lowest_return: Vec<u32>,
    /// By edge, the height of `pairs` when it was entered.
    bottom: Vec<usize>,
}

impl<'a> Sides<'a> {
    /// By edge, whether it lies on the left.
    pub(super) fn assign(tree: &'a Tree) -> Option<Vec<bool>> {
        let count = tree.arcs.len();
        let (follows, lowest_return) = (vec![NONE; count], vec![NONE; count]);
        let mut sides = Self {
            tree,
            pairs: Vec::new(),
            follows,
            opposite: vec![false; count],
            lowest_return,
            bottom: vec![0; count],
        };
        for event in tree.walk() {
            match event {
                Event::Enter(edge) => sides.bottom[edge as usize] = sides.pairs.len(),
                Event::Leave(edge) => sides.leave(edge)?,
            }
        }
        let mut chain = Vec::new();
        for mut edge in 0..count {
            while sides.follows[edge] != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut sides.follows[edge], NONE) as usize;
            }
            while let Some(follower) = chain.pop() {
                sides.opposite[follower] ^= sides.opposite[edge];
                edge = follower;
            }
        }
        Some(sides.opposite)
    }

    fn low(&self, edge: u32) -> u32 {
        self.tree.arcs.get(edge as usize).map_or(NONE, |arc| arc.low[0])
    }

    fn follow(&mut self, edge: u32, leader: u32) {
        if edge != NONE {
            self.follows[edge as usize] = leader;
        }
    }

    fn leave(&mut self, edge: u32) -> Option<()> {
        if self.tree.is_tree_edge(edge) {
            self.drop_returns(edge);
        } else {
            self.lowest_return[edge as usize] = edge;
            self.pairs.push([EMPTY, Interval { low: edge, high: edge }]);
        }
        let from = self.tree.arcs[edge as usize].from;
        if self.low(edge) < self.tree.height[from as usize] {
            let parent = self.tree.parent[from as usize];
            if edge != self.tree.out_of(from)[0] {
                return self.constrain(edge, parent);
            }
            self.lowest_return[parent as usize] = self.lowest_return[edge as usize];
        }
        Some(())
    }

    fn append(&mut self, to: &mut Interval, below: Interval) {
        if *to == EMPTY {
            *to = below;
        } else if below != EMPTY {
            self.follow(to.low, below.high);
            to.low = below.low;
        }
    }

    fn conflicts(&self, interval: Interval, edge: u32) -> bool {
        interval != EMPTY && self.low(interval.high) > self.low(edge)
    }

    /// Puts the returns of `edge` on one side, and those of its elder siblings that they would cross on the other.
    fn constrain(&mut self, edge: u32, parent: u32) -> Option<()> {
        let [mut left, mut right] = [EMPTY; 2];
        while self.pairs.len() > self.bottom[edge as usize] {
            let ([EMPTY, returns] | [returns, EMPTY]) = self.pairs.pop()? else { return None };
            if self.low(returns.low) > self.low(parent) {
                self.append(&mut right, returns);
            } else {
                self.follow(returns.low, self.lowest_return[parent as usize]);
            }
        }
        while let Some(&[a, b]) = self.pairs.last() {
            let (crossing, clear) = match (self.conflicts(a, edge), self.conflicts(b, edge)) {
                (true, true) => return None,
                (true, false) => (a, b),
                (false, true) => (b, a),
                (false, false) => break,
            };
            self.pairs.pop();
            self.append(&mut right, clear);
            self.append(&mut left, crossing);
        }
        if [left, right] != [EMPTY; 2] {
            self.pairs.push([left, right]);
        }
        Some(())
    }

    /// Forgets the edges that return to the source of the tree edge being left.
    fn drop_returns(&mut self, edge: u32) {
        let from = self.tree.arcs[edge as usize].from;
        let height = self.tree.height[from as usize];
        while let Some(&[left, right]) = self.pairs.last()
            && self.low(left.low).min(self.low(right.low)) == height
        {
            self.pairs.pop();
            if left != EMPTY {
                self.opposite[left.low as usize] = true;
            }
        }
        let Some(mut pair) = self.pairs.pop() else { return };
        for side in 0..2 {
            while pair[side].high != NONE && self.tree.arcs[pair[side].high as usize].to == from {
                pair[side].high = self.follows[pair[side].high as usize];
            }
            if pair[side].high == NONE && pair[side].low != NONE {
                self.follow(pair[side].low, pair[1 - side].low);
                self.opposite[pair[side].low as usize] = true;
                pair[side].low = NONE;
            }
        }
        self.pairs.push(pair);
        if self.low(edge) < height {
            let [left, right] = pair.map(|interval| interval.high);
            let highest = if left != NONE && (right == NONE || self.low(left) > self.low(right)) {
                left
            } else {
                right
            };
            self.follow(edge, highest);
        }
    }
}
