//! Booleans on rectilinear shapes, which their vertical sides describe completely.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::edge::twice_signed_area;
use super::{Edge, Point, Rect};

/// How often each of the two operands covers a place.
pub(super) type Cover = [i32; 2];

/// A vertical side, and how the cover changes across it from left to right.
#[derive(Clone, Copy)]
pub(super) struct Side {
    x: i64,
    low: i64,
    high: i64,
    change: Cover,
}

impl Side {
    /// `None` unless the edge is vertical.
    pub fn of(edge: Edge, operand: usize) -> Option<Self> {
        let Edge { from, to } = edge;
        let mut change = [0; 2];
        change[operand] = (from.y - to.y).signum() as i32;
        (from.x == to.x && from.y != to.y).then(|| Self {
            x: from.x,
            low: from.y.min(to.y),
            high: from.y.max(to.y),
            change,
        })
    }

    fn opens(self) -> bool {
        self.change[0] > 0
    }
}

fn add(a: Cover, b: Cover) -> Cover {
    [a[0] + b[0], a[1] + b[1]]
}

/// The contours of each connected shape of the places whose cover is `inside`.
pub(super) fn shapes(sides: Vec<Side>, inside: impl Fn(Cover) -> bool) -> Vec<Vec<Vec<Point>>> {
    let sides = boundary(sides, inside);
    let (contours, meetings) = trace(&sides);
    if contours.iter().filter(|(_, contour)| twice_signed_area(contour) > 0).count() == 1 {
        return vec![contours.into_iter().map(|(_, contour)| contour).collect()];
    }
    let mut joined = UnionFind::new(sides.len());
    let mut join = |a: usize, b: usize| _ = joined.union(a, b);
    meetings.into_iter().for_each(|(a, b)| join(a, b));
    slabs(&sides, |_| (), join);
    let mut grouped: BTreeMap<usize, Vec<Vec<Point>>> = BTreeMap::new();
    for (side, contour) in contours {
        grouped.entry(joined.find_mut(side)).or_default().push(contour);
    }
    grouped.into_values().collect()
}

pub(super) fn tiling(outline: impl Iterator<Item = Edge>) -> Vec<Rect> {
    let mut sides: Vec<Side> = outline.filter_map(|edge| Side::of(edge, 0)).collect();
    sides.sort_unstable_by_key(|side| (side.x, side.low));
    let mut rects = Vec::new();
    slabs(&sides, |rect| rects.push(rect), |_, _| ());
    rects
}

/// The result's sides, each as long as it can be, ordered by x and then y.
fn boundary(mut sides: Vec<Side>, inside: impl Fn(Cover) -> bool) -> Vec<Side> {
    sides.sort_unstable_by_key(|side| side.x);
    // The cover from each key up to the next.
    let mut covers = BTreeMap::from([(i64::MIN, [0, 0])]);
    let below = |covers: &BTreeMap<i64, Cover>, y: i64| {
        covers.range(..y).next_back().map_or([0, 0], |(_, &c)| c)
    };
    let (mut result, mut steps, mut crossed): (Vec<Side>, _, _) =
        (Vec::new(), Vec::new(), Vec::new());
    for column in sides.chunk_by(|a, b| a.x == b.x) {
        let x = column[0].x;
        steps.clear();
        steps.extend(
            column
                .iter()
                .flat_map(|side| [(side.low, side.change), (side.high, side.change.map(|n| -n))]),
        );
        steps.sort_unstable_by_key(|step| step.0);
        let mut change = [0, 0];
        for pair in steps.windows(2) {
            let (low, high) = (pair[0].0, pair[1].0);
            change = add(change, pair[0].1);
            if low == high || change == [0, 0] {
                continue;
            }
            for y in [low, high] {
                covers.insert(y, below(&covers, y + 1));
            }
            crossed.clear();
            for (&y, cover) in covers.range_mut(low..high) {
                let was_inside = inside(*cover);
                *cover = add(*cover, change);
                crossed.push((y, i32::from(inside(*cover)) - i32::from(was_inside)));
            }
            crossed.push((high, 0));
            for stretch in crossed.windows(2).filter(|stretch| stretch[0].1 != 0) {
                let side =
                    Side { x, low: stretch[0].0, high: stretch[1].0, change: [stretch[0].1, 0] };
                match result.last_mut() {
                    Some(last)
                        if (last.x, last.high, last.change) == (x, side.low, side.change) =>
                    {
                        last.high = side.high
                    }
                    _ => result.push(side),
                }
            }
            for y in [low, high] {
                if covers[&y] == below(&covers, y) {
                    covers.remove(&y);
                }
            }
        }
    }
    result
}

type Contour = (usize, Vec<Point>);

/// The contours, each with one of its sides, and the pairs of sides that meet at a single point.
fn trace(sides: &[Side]) -> (Vec<Contour>, Vec<(usize, usize)>) {
    // Along a row, the ends of sides pair up into horizontal edges. Where two ends coincide,
    // putting the closing side first makes each contour turn left there.
    let mut ends = Vec::with_capacity(2 * sides.len());
    for (index, side) in sides.iter().enumerate() {
        ends.extend([side.low, side.high].map(|y| (y, side.x, side.opens(), index)));
    }
    ends.sort_unstable();
    let last_y = |side: Side| if side.opens() { side.low } else { side.high };
    let mut next = vec![None; sides.len()];
    for pair in ends.chunks_exact(2) {
        let (y, a, b) = (pair[0].0, pair[0].3, pair[1].3);
        if last_y(sides[a]) == y { next[a] = Some(b) } else { next[b] = Some(a) }
    }
    let meet = ends.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
    let meetings = meet.map(|pair| (pair[0].3, pair[1].3)).collect();
    let mut contours = Vec::new();
    for first in 0..sides.len() {
        let (mut contour, mut current) = (Vec::new(), first);
        while let Some(following) = next[current].take() {
            let side = sides[current];
            contour.extend(
                [side.low + side.high - last_y(side), last_y(side)].map(|y| Point::new(side.x, y)),
            );
            current = following;
        }
        if !contour.is_empty() {
            contours.push((first, contour));
        }
    }
    (contours, meetings)
}

/// Cuts the inside into rectangles as tall as can be, and joins the sides that it connects.
fn slabs(sides: &[Side], mut emit: impl FnMut(Rect), mut join: impl FnMut(usize, usize)) {
    // By its bottom, each unfinished rectangle's top and the side at which it began.
    let mut open: BTreeMap<i64, (i64, usize)> = BTreeMap::new();
    for (index, side) in sides.iter().enumerate() {
        let (mut low, mut high) = (side.low, side.high);
        while let Some((&bottom, &(top, began))) = open.range(..=side.high).next_back()
            && top >= side.low
        {
            open.remove(&bottom);
            if sides[began].x < side.x {
                emit(Rect::new(sides[began].x, bottom, side.x, top));
            }
            join(began, index);
            (low, high) = (low.min(bottom), high.max(top));
        }
        let left_open =
            if side.opens() { [(low, high), (0, 0)] } else { [(low, side.low), (side.high, high)] };
        open.extend(
            left_open
                .into_iter()
                .filter(|(low, high)| low < high)
                .map(|(low, high)| (low, (high, index))),
        );
    }
}
