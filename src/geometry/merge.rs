//! A layer's features as one shape each.

use std::sync::Arc;

use super::arrangements::Arrangements;
use super::boolean::Operand;
use super::{Edge, Layer, Part, Placed, Point, Rect, Shape};

/// Rounding moves no edge further than this, unless it wipes something out.
const ROUNDING: i64 = 2;

impl Layer {
    /// One part per feature.
    pub fn merged(&self) -> Self {
        self.united(self.features().members().iter())
    }

    /// These features, each given by its parts, merged and in order. One that repeats is merged once.
    pub fn united<'f>(&self, features: impl Iterator<Item = &'f [u32]>) -> Self {
        let (united, places) = self.per_union(features, &|shapes| shapes);
        let mut merged = Self::stamped(united, places);
        merged.is_merged = true;
        merged
    }

    /// `work` of each different one of them, once merged; and by feature, which it is and how far it is moved.
    pub fn per_union<'f, T: Send>(
        &self,
        features: impl Iterator<Item = &'f [u32]>,
        work: &(dyn Fn(Vec<Arc<Shape>>) -> T + Sync),
    ) -> (Vec<T>, Vec<(u32, Point)>) {
        let (mut known, mut cluster, mut places) =
            (Arrangements::default(), Vec::new(), Vec::new());
        for members in features {
            cluster.clear();
            cluster.extend(members.iter().map(|&part| self.parts()[part as usize]));
            cluster.sort_unstable();
            cluster.dedup();
            let origin = cluster[0].at;
            cluster.iter_mut().for_each(|part| part.at = part.at - origin);
            places.push((known.number(&cluster), origin));
        }
        let united = |parts: &[Part]| match parts {
            [single] => vec![self.shapes()[single.shape as usize].clone()],
            _ => {
                union(parts.iter().map(|&it| self.place(it))).into_iter().map(Into::into).collect()
            }
        };
        (known.map(&|parts| work(united(parts))), places)
    }
}

/// Of the parts of one feature. Rounding can wipe out a needle or a neck that is thinner than a
/// unit, and no check would see it; such a one is widened by a unit on each side instead.
fn union<'a>(parts: impl Iterator<Item = Placed<'a>>) -> Vec<Shape> {
    let (upright, others): (Vec<_>, Vec<_>) = parts.partition(|part| part.shape.is_rectilinear());
    // These merge exactly. Going first, their hidden edges cannot bend a slanted one.
    let upright = Operand::of(upright).merged();
    if others.is_empty() {
        return upright;
    }
    let mut operand = Operand::of(upright.iter().map(Shape::placed).chain(others.iter().copied()));
    let edges = others.into_iter().flat_map(Placed::edges);
    let mut slanted: Vec<Edge> = edges.filter(|edge| !edge.is_axis_parallel()).collect();
    loop {
        let (shapes, before) = (operand.merged(), slanted.len());
        for edge @ Edge { from, to } in slanted.extract_if(.., |edge| is_lost(*edge, &shapes)) {
            let ahead = edge.step();
            let side = Point::new(ahead.y, -ahead.x);
            operand.add_ring([
                from - ahead,
                from + side,
                to + side,
                to + ahead,
                to - side,
                from - side,
            ]);
        }
        if slanted.len() == before {
            return shapes;
        }
    }
}

/// Whether an end or the middle of the edge is gone, or the feature has come apart along it.
fn is_lost(edge: Edge, shapes: &[Shape]) -> bool {
    let (Edge { from, to }, sum) = (edge, edge.from + edge.to);
    let middle = Rect::new(sum.x >> 1, sum.y >> 1, (sum.x + 1) >> 1, (sum.y + 1) >> 1);
    let is_kept = |at: Rect| shapes.iter().any(|it| it.placed().touches_rect(at.grown(ROUNDING)));
    let borders = |shape: &&Shape| {
        let mut found = false;
        shape.placed().each_edge_at(&edge.into(), ROUNDING, |_, _| found = true);
        found
    };
    ![Rect::spanning(from, from), middle, Rect::spanning(to, to)].into_iter().all(is_kept)
        || shapes.len() > 1 && shapes.iter().filter(borders).count() > 1
}
