//! What is left of a shape's edges when all move inwards by one depth, with square corners.
//!
//! Each edge is moved, and loses what lies within the depth of another. Shrinking by a boolean
//! would do too, but the edges of a round pad then all cross each other.

use super::segment::{EVERYWHERE, Interval, Place, Segment, common, extent, unite};
use crate::geometry::{Length, Point, Shape};

/// Moved edges go twice this past the depth, and others reach once this past it. So a part of
/// exactly twice the depth vanishes, and an edge is not lost to one that is in line with it.
const MARGIN: f64 = 1e-5;
const LEAF_EDGES: usize = 4;

#[derive(Clone, Copy)]
struct MitredEdge {
    segment: Segment,
    /// How far it lengthens at each end, per unit of depth. Only a concave corner does that.
    mitres: [f64; 2],
}

/// Holds some edges within `radius` of its axis. Unlike a box, it fits an arc or a slanted wire closely.
#[derive(Clone, Copy)]
struct Capsule {
    axis: Segment,
    radius: f64,
    /// How far their corners reach, per unit of depth.
    corner_reach: f64,
}

/// A part of a moved edge that is left.
#[derive(Clone, Copy)]
pub(crate) struct InsetEdge {
    pub index: usize,
    pub along: Interval,
    pub segment: Segment,
}

pub(crate) struct Inset<'s> {
    shape: &'s Shape,
    edges: Vec<MitredEdge>,
    /// The edges again, halved as `nodes` are. Node `n` has children `2n` and `2n + 1`.
    sorted: Vec<MitredEdge>,
    nodes: Vec<Option<Capsule>>,
}

impl<'s> Inset<'s> {
    pub fn new(shape: &'s Shape) -> Self {
        let segments: Vec<Segment> = shape.edges().map(Segment::from).collect();
        let mitre = |corner: usize| {
            let turn = segments[corner].seen_from(segments[shape.previous(corner)]).direction;
            (-turn.im / (1.0 + turn.re).max(MARGIN)).clamp(0.0, 1.0)
        };
        let mitred = |(index, &segment)| MitredEdge {
            segment,
            mitres: [mitre(index), mitre(shape.next(index))],
        };
        let edges: Vec<MitredEdge> = segments.iter().enumerate().map(mitred).collect();
        let mut sorted = edges.clone();
        let mut nodes = vec![None; 2 * edges.len().div_ceil(LEAF_EDGES).next_power_of_two()];
        divide(&mut sorted, 1, &mut nodes);
        Self { shape, edges, sorted, nodes }
    }

    pub fn edges_at(&self, depth: f64) -> Vec<InsetEdge> {
        let whole = EVERYWHERE;
        (0..self.edges.len()).flat_map(|index| self.parts_of(index, whole, depth)).collect()
    }

    /// What is left of a stretch of one edge.
    pub fn parts_of(&self, index: usize, along: Interval, depth: f64) -> Vec<InsetEdge> {
        let MitredEdge { segment, mitres } = self.edges[index];
        let mut moved = MovedEdge {
            segment: segment.moved_left(depth + 2.0 * MARGIN),
            reach: depth + MARGIN,
            left: common(along, [-mitres[0] * depth, segment.length + mitres[1] * depth]),
            lost: Vec::new(),
        };
        self.trim(1, &self.sorted, &mut moved);
        unite(&mut moved.lost);
        let bounds = moved.lost.iter().flat_map(|lost| lost.1);
        let bounds: Vec<f64> =
            [f64::NEG_INFINITY].into_iter().chain(bounds).chain([f64::INFINITY]).collect();
        let left = bounds.chunks(2).map(|gap| common([gap[0], gap[1]], moved.left));
        let part = |along| InsetEdge { index, along, segment: moved.segment.part(along) };
        // A mitre may pass right through a thin bend, and come out beyond the reach of every edge.
        let is_inside = |part: &InsetEdge| {
            let middle = part.segment.ends().iter().sum::<Place>() / 2.0;
            self.shape
                .placed()
                .contains(Point::new(middle.re.round() as i64, middle.im.round() as i64))
        };
        left.filter(|&along| extent(along) > 0.0).map(part).filter(is_inside).collect()
    }

    /// The nearer half goes first, since most edges are wholly lost to their neighbours.
    fn trim(&self, node: usize, edges: &[MitredEdge], moved: &mut MovedEdge) {
        if edges.len() <= LEAF_EDGES {
            return edges.iter().for_each(|edge| moved.lose_to(edge));
        }
        let (lower, upper) = edges.split_at(edges.len() / 2);
        let left = moved.segment.part(moved.left);
        let mut halves = [(2 * node, lower), (2 * node + 1, upper)].map(|(node, edges)| {
            let clearance = self.nodes[node].map_or(0.0, |capsule| {
                left.distance_to(capsule.axis) - capsule.radius - capsule.corner_reach * moved.reach
            });
            (clearance, node, edges)
        });
        halves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (clearance, node, edges) in halves {
            if clearance <= 0.0 && extent(moved.left) > 0.0 {
                self.trim(node, edges, moved);
            }
        }
    }
}

struct MovedEdge {
    segment: Segment,
    reach: f64,
    /// What is lost at the ends is taken off this, and what is lost between them is listed.
    left: Interval,
    lost: Vec<((), Interval)>,
}

impl MovedEdge {
    fn lose_to(&mut self, MitredEdge { segment: other, mitres }: &MitredEdge) {
        let (seen, reach) = (self.segment.seen_from(*other), self.reach);
        let mitred = [-mitres[0] * reach, other.length + mitres[1] * reach];
        for lost in [seen.in_capsule(other.length, reach), seen.in_box(mitred, [0.0, reach])] {
            match common(lost, self.left) {
                lost if extent(lost) <= 0.0 => {}
                [low, high] if low == self.left[0] => self.left[0] = high,
                [low, high] if high == self.left[1] => self.left[1] = low,
                lost => self.lost.push(((), lost)),
            }
        }
    }
}

fn divide(edges: &mut [MitredEdge], node: usize, nodes: &mut [Option<Capsule>]) {
    let ends = || edges.iter().flat_map(|edge| edge.segment.ends());
    let furthest = |from: Place| {
        ends().max_by(|a, b| f64::total_cmp(&(a - from).norm_sqr(), &(b - from).norm_sqr()))
    };
    let Some(first) = furthest(edges[0].segment.from) else { return };
    let axis = Segment::new(first, furthest(first).unwrap_or(first));
    let radius = ends().map(|end| axis.distance_to_place(end)).fold(0.0, f64::max);
    let mitre = edges.iter().flat_map(|edge| edge.mitres).fold(0.0, f64::max);
    nodes[node] = Some(Capsule { axis, radius, corner_reach: mitre.hypot(1.0) });
    if edges.len() > LEAF_EDGES {
        // Across the longer extent of the edges' middles, which parts long wires that lie side by side.
        let middle = |edge: &MitredEdge| {
            edge.segment.from + edge.segment.direction * edge.segment.length / 2.0
        };
        let spread = |of: fn(Place) -> f64| {
            let values = edges.iter().map(|edge| of(middle(edge)));
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let by_x = spread(|place| place.re) > spread(|place| place.im);
        let key = |edge: &MitredEdge| if by_x { middle(edge).re } else { middle(edge).im };
        let half = edges.len() / 2;
        edges.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
        let (lower, upper) = edges.split_at_mut(half);
        divide(lower, 2 * node, nodes);
        divide(upper, 2 * node + 1, nodes);
    }
}

/// How deep an inset must go to find where a shape is wider than this. `None` if it is nowhere.
pub(crate) fn depth_for(shape: &Shape, width: Length) -> Option<f64> {
    let bounds = shape.bounds();
    // A whole width exceeds a length just when it exceeds its floor.
    let least = if shape.is_rectilinear() { width.floor() as f64 } else { width.approximate() };
    (bounds.width().min(bounds.height()) > width.floor()).then_some(least / 2.0)
}
