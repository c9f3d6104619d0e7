//! Edges as a layer. Each keeps its direction, and so knows on which side its polygon was.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::{
    Edge, Groups, Layer, LayerBuilder, Part, Placed, Point, Rect, Shape, near_pairs_between,
};

#[derive(Debug, Default)]
pub(crate) struct EdgeLayer(pub Vec<Edge>);

/// How each edge of a layer meets another layer.
pub(crate) struct Meeting<'e> {
    edges: &'e [Edge],
    /// By edge, its stretches that the other layer covers, which may overlap, and a point if it is only touched.
    stretches: Groups<[Point; 2]>,
}

fn along(edge: Edge, point: Point) -> i128 {
    edge.vector().dot(point - edge.from)
}

impl EdgeLayer {
    /// Of a merged layer, the edges that `keep` takes by their shape and index.
    pub fn of(layer: &Layer, keep: impl Fn(&Shape, usize) -> bool + Sync) -> Self {
        let kept = layer.per_shape(|_, shape| {
            let edges = shape.edges().enumerate().filter(|it| keep(shape, it.0));
            Vec::from_iter(edges.map(|it| it.1))
        });
        let placed = |part: &Part| {
            let at = part.at;
            kept[part.shape as usize].iter().map(move |edge| edge.moved(at))
        };
        Self(layer.parts().iter().flat_map(placed).collect())
    }

    /// Its length, and the bounds of each edge.
    pub fn boxes(&self) -> (usize, impl Fn(usize) -> Rect + Sync) {
        (self.0.len(), |index| self.0[index].bounds())
    }

    /// Edges of one direction that overlap or follow on are joined.
    pub fn or(&self, other: &Self) -> Self {
        let line = |edge: &Edge| {
            let Point { x, y } = edge.vector();
            let step = Point::new(x / x.gcd(&y), y / x.gcd(&y));
            (step, step.cross(edge.from), step.dot(edge.from))
        };
        let mut edges = [&self.0[..], &other.0].concat();
        edges.sort_by_cached_key(line);
        edges.dedup_by(|later, kept| {
            let [a, b] = [line(later), line(kept)];
            let joins = (a.0, a.1) == (b.0, b.1) && a.2 <= a.0.dot(kept.to);
            if joins && a.0.dot(later.to - kept.to) > 0 {
                kept.to = later.to;
            }
            joins
        });
        Self(edges)
    }

    /// Polygons cover their own outline too.
    pub fn meet(&self, merged: &Layer) -> Meeting<'_> {
        let parts = (merged.len(), |part| merged.get(part).bounds());
        let found = near_pairs_between(self.boxes(), parts, 0, |edge, part| {
            let stretches = covered(self.0[edge as usize], merged.get(part as usize));
            (!stretches.is_empty()).then_some((edge, stretches))
        });
        let stretches =
            found.iter().flat_map(|(edge, stretches)| stretches.iter().map(|&it| (*edge, it)));
        Meeting { edges: &self.0, stretches: Groups::new(self.0.len(), stretches) }
    }

    /// An edge covers what lies on it, in either direction.
    pub fn meet_edges(&self, other: &Self) -> Meeting<'_> {
        let found = near_pairs_between(self.boxes(), other.boxes(), 0, |own, theirs| {
            Some((own, shared(self.0[own as usize], other.0[theirs as usize])?))
        });
        Meeting { edges: &self.0, stretches: Groups::new(self.0.len(), found.iter().copied()) }
    }

    /// By part of the layer, whether it shares a point with an edge.
    pub fn touched(&self, layer: &Layer) -> Vec<bool> {
        let (parts, mut touched) =
            ((layer.len(), |part| layer.get(part).bounds()), vec![false; layer.len()]);
        let touches = |edge: u32, part: u32| {
            touches(self.0[edge as usize], layer.get(part as usize)).then_some(part)
        };
        near_pairs_between(self.boxes(), parts, 0, touches)
            .into_iter()
            .for_each(|it| touched[it as usize] = true);
        touched
    }

    /// A rectangle round each edge. On a slanted one its corners are rounded.
    pub fn bands(&self, [inward, outward, past]: [i64; 3]) -> Layer {
        let (mut builder, mut known) =
            (LayerBuilder::default(), FxHashMap::<_, Vec<Part>>::default());
        for edge in &self.0 {
            let parts = known.entry(edge.vector()).or_insert_with_key(|&end| {
                let (x, y) = end.direction();
                let off = |ahead: i64, left: i64| {
                    let (ahead, left) = (ahead as f64, left as f64);
                    Point::new(
                        (ahead * x - left * y).round() as i64,
                        (ahead * y + left * x).round() as i64,
                    )
                };
                let ring = [
                    off(-past, -outward),
                    end + off(past, -outward),
                    end + off(past, inward),
                    off(-past, inward),
                ];
                Shape::from_ring(&ring).into_iter().map(|it| builder.intern(it)).collect()
            });
            parts.iter().for_each(|&part| builder.place(part, edge.from));
        }
        builder.finish()
    }
}

impl Meeting<'_> {
    pub fn touches(&self, edge: usize) -> bool {
        !self.stretches[edge].is_empty()
    }

    /// The stretches of an edge that are covered, or else those that are not.
    pub fn parts(&self, index: usize, covered: bool) -> Vec<Edge> {
        let edge = self.edges[index];
        let mut stretches =
            Vec::from_iter(self.stretches[index].iter().copied().filter(|it| it[0] != it[1]));
        stretches.sort_unstable_by_key(|it| along(edge, it[0]));
        // Uncovered and covered stretches take turns between these.
        let mut cuts = vec![edge.from];
        for [from, to] in stretches {
            let last = cuts.len() - 1;
            if last == 0 || along(edge, from) > along(edge, cuts[last]) {
                cuts.extend([from, to]);
            } else if along(edge, to) > along(edge, cuts[last]) {
                cuts[last] = to;
            }
        }
        cuts.push(edge.to);
        let parts = cuts.array_windows().skip(covered.into()).step_by(2);
        parts.filter(|[from, to]| from != to).map(|&[from, to]| Edge::new(from, to)).collect()
    }
}

/// The stretch of `edge` that `other` lies on, or some point if they only touch.
fn shared(edge: Edge, other: Edge) -> Option<[Point; 2]> {
    edge.distance_to(other).is_zero().then_some(())?;
    if edge.side_of(other.from) != 0 || edge.side_of(other.to) != 0 {
        return Some([edge.from; 2]);
    }
    let mut ends = [edge.from, edge.to, other.from, other.to];
    ends.sort_unstable_by_key(|&it| along(edge, it));
    Some([ends[1], ends[2]])
}

fn touches(edge: Edge, shape: Placed) -> bool {
    let mut found = shape.contains(edge.from);
    shape.each_edge_near(edge, 0, |_, side| found = found || side.distance_to(edge).is_zero());
    found
}

/// Where a slanted edge takes part, a crossing is rounded to whole units.
fn covered(edge: Edge, shape: Placed) -> Vec<[Point; 2]> {
    let mut found = Vec::new();
    if edge.is_axis_parallel() && shape.shape.is_rectilinear() {
        shape.each_rect_in(edge.bounds(), |rect| {
            let part = rect.between(edge.bounds());
            found.push(if edge.from < edge.to {
                [part.low(), part.high()]
            } else {
                [part.high(), part.low()]
            });
        });
        return found;
    }
    let mut cuts = vec![edge.from, edge.to];
    shape.each_edge_near(edge, 0, |_, side| {
        let Some(stretch) = shared(edge, side) else { return };
        found.push(stretch);
        let (part, whole) =
            ((side.from - edge.from).cross(side.vector()), edge.vector().cross(side.vector()));
        let scaled = |n: i64| {
            (2 * i128::from(n) * part * whole.signum() + whole.abs()).div_euclid(2 * whole.abs())
                as i64
        };
        match whole {
            0 => cuts.extend(stretch),
            _ => {
                cuts.push(edge.from + Point::new(scaled(edge.vector().x), scaled(edge.vector().y)))
            }
        }
    });
    cuts.sort_unstable_by_key(|&it| along(edge, it));
    let is_inside = |&[from, to]: &[Point; 2]| {
        let sum = from + to;
        let middle = Rect::new(sum.x >> 1, sum.y >> 1, (sum.x + 1) >> 1, (sum.y + 1) >> 1);
        middle.corners().iter().all(|&it| shape.contains(it))
    };
    found.extend(cuts.array_windows().copied().filter(is_inside));
    found
}
