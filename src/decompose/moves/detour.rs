//! One wire around obstacles on a single layer, free of tracks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::geometry::{Point, Rect, RectIndex};

/// The search gives up after this many steps; a detour is a local repair.
const MAX_STEPS: usize = 200_000;

pub(super) struct Detour<'a> {
    pub width: i64,
    /// Kept from every obstacle along one axis or the other.
    pub space: i64,
    pub grid: i64,
    pub window: Rect,
    pub obstacles: &'a [Rect],
}

/// A crossing of two candidate lines, and whether the wire arrives there vertically.
type State = (usize, usize, bool);

impl Detour<'_> {
    /// The shortest wire whose centre line joins the two points, with the fewest bends among
    /// those, as a rectangle for each straight run.
    pub fn between(&self, from: Point, to: Point) -> Option<Vec<Rect>> {
        let index = RectIndex::new(self.obstacles.iter().copied());
        let is_clear = |wire: Rect| {
            let halo = wire.grown(self.space);
            self.window.covers(wire)
                && !index.touching(halo).any(|i| self.obstacles[i].overlaps(halo))
        };
        let xs = self.lines([from.x, to.x], |rect| (rect.left, rect.right));
        let ys = self.lines([from.y, to.y], |rect| (rect.bottom, rect.top));
        let point = |(x, y, _): State| Point::new(xs[x], ys[y]);
        let apart = |a: Point, b: Point| (a - b).manhattan();

        let (x, y) = (xs.binary_search(&from.x).ok()?, ys.binary_search(&from.y).ok()?);
        let mut queue: BinaryHeap<_> =
            [false, true].map(|up| Reverse((apart(from, to), 0, (x, y, up), None))).into();
        let mut came_from: FxHashMap<State, Option<State>> = FxHashMap::default();
        while let Some(Reverse((estimate, bends, state, previous))) = queue.pop() {
            if came_from.contains_key(&state) {
                continue;
            }
            came_from.insert(state, previous);
            let here = point(state);
            if here == to {
                let path = std::iter::successors(Some(state), |state| came_from[state]);
                let runs = self.runs(&path.map(point).collect::<Vec<_>>());
                return runs.iter().all(|&run| is_clear(run)).then_some(runs);
            }
            if came_from.len() > MAX_STEPS {
                break;
            }
            let (x, y, vertical) = state;
            let (left, down) = (x.wrapping_sub(1), y.wrapping_sub(1));
            for next in [(left, y, false), (x + 1, y, false), (x, down, true), (x, y + 1, true)] {
                if next.0 < xs.len() && next.1 < ys.len() && is_clear(self.wire(here, point(next)))
                {
                    let there = point(next);
                    let estimate =
                        estimate - apart(here, to) + apart(here, there) + apart(there, to);
                    let bends = bends + u32::from(next.2 != vertical);
                    queue.push(Reverse((estimate, bends, next, Some(state))));
                }
            }
        }
        None
    }

    fn half_width(&self) -> i64 {
        self.round_up((self.width + 1) / 2)
    }

    fn round_up(&self, at: i64) -> i64 {
        at + (-at).rem_euclid(self.grid)
    }

    /// Some shortest path runs only through its ends and as near to obstacles as it may.
    fn lines(&self, ends: [i64; 2], span: fn(Rect) -> (i64, i64)) -> Vec<i64> {
        let clearance = self.half_width() + self.space;
        let beside = self.obstacles.iter().flat_map(|&obstacle| {
            let (low, high) = span(obstacle);
            [-self.round_up(clearance - low), self.round_up(high + clearance)]
        });
        let mut lines: Vec<i64> = beside.chain(ends).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    fn wire(&self, a: Point, b: Point) -> Rect {
        let Rect { left, bottom, right, top } = Rect::spanning(a, b).grown(self.half_width());
        let down = |at: i64| -self.round_up(-at);
        Rect::new(down(left), down(bottom), self.round_up(right), self.round_up(top))
    }

    fn runs(&self, path: &[Point]) -> Vec<Rect> {
        let mut corners = vec![path[0]];
        let turns = path.windows(3).filter(|p| (p[0].x == p[1].x) != (p[1].x == p[2].x));
        corners.extend(turns.map(|p| p[1]));
        corners.push(path[path.len() - 1]);
        corners.windows(2).rev().map(|ends| self.wire(ends[0], ends[1])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detour(obstacles: &[Rect]) -> Option<Vec<Rect>> {
        let window = Rect::new(-100, -300, 1100, 300);
        Detour { width: 20, space: 30, grid: 5, window, obstacles }
            .between(Point::ORIGIN, Point::new(1000, 0))
    }

    #[test]
    fn a_free_way_is_one_straight_wire() {
        assert_eq!(
            detour(&[Rect::new(400, 40, 600, 90)]),
            Some(vec![Rect::new(-10, -10, 1010, 10)])
        );
    }

    #[test]
    fn the_wire_passes_the_nearer_end_of_a_wall_on_the_grid() {
        let runs = [(-10, -10, 10, 155), (-10, 135, 1010, 155), (990, -10, 1010, 155)];
        let runs = runs.map(|(l, b, r, t)| Rect::new(l, b, r, t)).to_vec();
        assert_eq!(detour(&[Rect::new(400, -200, 600, 102)]), Some(runs));
    }

    #[test]
    fn a_wall_across_the_window_leaves_no_way() {
        assert_eq!(detour(&[Rect::new(400, -260, 600, 260)]), None);
    }
}
