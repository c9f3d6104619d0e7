//! A layer's features as one shape each.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::boolean::Operand;
use super::{Edge, Layer, LayerBuilder, Part, Placed, Point, Rect, Shape};

/// Rounding moves no edge further than this, unless it wipes something out.
const ROUNDING: i64 = 2;

impl Layer {
    /// One part per feature.
    pub fn merged(&self) -> Self {
        self.united(self.features().members().iter())
    }

    /// These features, each given by its parts, merged and in order. One that repeats is merged once.
    pub fn united<'f>(&self, features: impl Iterator<Item = &'f [u32]>) -> Self {
        let mut clusters: FxHashMap<Vec<Part>, u32> = FxHashMap::default();
        let (mut builder, mut cluster) = (LayerBuilder::default(), Vec::new());
        let mut placements = Vec::new();
        for members in features {
            cluster.clear();
            cluster.extend(members.iter().map(|&part| self.parts()[part as usize]));
            cluster.sort_unstable();
            cluster.dedup();
            let origin = cluster[0].at;
            cluster.iter_mut().for_each(|part| part.at = part.at - origin);
            let next = clusters.len() as u32;
            let known = clusters.get(cluster.as_slice()).copied();
            placements.push((
                known.unwrap_or_else(|| *clusters.entry(cluster.clone()).or_insert(next)),
                origin,
            ));
        }
        let mut distinct: Vec<(u32, Vec<Part>)> =
            clusters.into_iter().map(|(parts, id)| (id, parts)).collect();
        distinct.sort_unstable_by_key(|cluster| cluster.0);
        let united: Vec<Vec<_>> = distinct
            .into_par_iter()
            .map(|(_, parts)| match parts[..] {
                [single] => vec![self.shapes()[single.shape as usize].clone()],
                _ => union(parts.iter().map(|&part| self.place(part)))
                    .into_iter()
                    .map(Into::into)
                    .collect(),
            })
            .collect();
        let united: Vec<Vec<Part>> = united
            .into_iter()
            .map(|shapes| shapes.into_iter().map(|shape| builder.intern(shape)).collect())
            .collect();
        placements.into_iter().for_each(|(cluster, origin): (u32, Point)| {
            united[cluster as usize].iter().for_each(|&part| builder.place(part, origin));
        });
        let mut merged = builder.finish();
        merged.is_merged = true;
        merged
    }
}

/// Of the parts of one feature. Rounding can wipe out a needle or a neck that is thinner than a
/// unit, and no check would see it; such a one is widened by a unit on each side instead.
fn union<'a>(parts: impl Iterator<Item = Placed<'a>> + Clone) -> Vec<Shape> {
    let mut operand = Operand::of(parts.clone());
    let edges = parts.filter(|part| !part.shape.is_rectilinear()).flat_map(Placed::edges);
    let mut slanted: Vec<Edge> = edges.filter(|edge| !edge.is_axis_parallel()).collect();
    loop {
        let (shapes, before) = (operand.merged(), slanted.len());
        for edge @ Edge { from, to } in slanted.extract_if(.., |edge| is_lost(*edge, &shapes)) {
            let ahead = Point::new(edge.vector().x.signum(), edge.vector().y.signum());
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
