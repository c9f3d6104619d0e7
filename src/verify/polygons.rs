//! A layer's polygons, and which of them are too near each other or themselves.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::db::Unit;
use crate::deck::Spanned;
use crate::definitions::{Notch, Spacing, notches};
use crate::findings::{Code, Finding, Violation, Violations};
use crate::geometry::{Features, Layer, Length, Placed};

pub(super) struct Polygons {
    pub layer: Arc<Layer>,
    pub features: Features,
    /// For each two polygons in conflict, their nearest parts, and whether those are nearer than `b`.
    pub conflicts: Vec<([u32; 2], bool)>,
    /// The parts of one polygon that are near each other.
    within: Vec<[u32; 2]>,
}

/// Two parts that touch or conflict, the lower first.
#[derive(Clone, Copy)]
pub(super) struct Near {
    pub parts: [u32; 2],
    pub touch: bool,
    /// Nearer than `b`.
    is_too_close: bool,
    /// Only roughly.
    pub distance: f32,
}

/// With line ends, each part must be a whole polygon.
pub(super) fn near(layer: &Layer, spacing: &Spacing, least: Length) -> Vec<Near> {
    let distance = layer.distances_below(spacing.widest());
    layer.near_pairs(spacing.widest().reach(), |a, b| {
        let (distance, [first, second]) =
            (distance(a, b)?, [a, b].map(|it| layer.get(it as usize)));
        let (touch, is_too_close) =
            (distance.is_zero(), distance.is_zero() || distance.is_below(least));
        (spacing.tip().is_none() || is_too_close || spacing.narrowest_gap(first, second).is_some())
            .then(|| Near {
                parts: [a, b],
                touch,
                is_too_close,
                distance: distance.approximate() as f32,
            })
    })
}

/// Those among a range of the parts, numbered from its start.
pub(super) fn among(near: &[Near], parts: Range<u32>) -> Vec<Near> {
    let inside = near.iter().filter(|it| it.parts.iter().all(|part| parts.contains(part)));
    inside.map(|it| Near { parts: it.parts.map(|part| part - parts.start), ..*it }).collect()
}

impl Polygons {
    /// In a layer that was merged, parts touch only where rounding has closed a gap.
    pub fn new(layer: Arc<Layer>, near: &[Near], was_merged: bool) -> Self {
        let touching = near.iter().filter(|it| it.touch && !was_merged);
        let features = Features::new(layer.len(), touching.map(|it| it.parts.into()));
        let (mut conflicts, mut within) = (Vec::new(), Vec::new());
        for &Near { parts, is_too_close, distance, .. } in near {
            match parts.map(|part| features.of_part[part as usize]) {
                [a, b] if a == b => within.push(parts),
                [a, b] => conflicts.push((
                    (a.min(b), a.max(b)),
                    !is_too_close,
                    distance.to_bits(),
                    if a < b { parts } else { [parts[1], parts[0]] },
                )),
            }
        }
        conflicts.par_sort_unstable();
        conflicts.dedup_by_key(|it| it.0);
        let conflicts = conflicts.into_iter().map(|it| (it.3, !it.1)).collect();
        Self { layer, features, conflicts, within }
    }

    pub fn parts(&self, parts: [u32; 2]) -> [Placed<'_>; 2] {
        parts.map(|part| self.layer.get(part as usize))
    }

    pub fn notches(&self, limit: Length) -> Vec<(u32, Notch)> {
        notches(&self.layer, &self.features, &self.within, limit)
    }
}

/// An error for each pair of the layer's parts.
pub(super) fn colour_conflicts<'a>(
    layer: Arc<Layer>,
    pairs: Vec<[u32; 2]>,
    spacing: Spacing,
    unit: Unit,
) -> Violations<'a> {
    let gap =
        move |[a, b]: [u32; 2]| spacing.gap_between(layer.get(a as usize), layer.get(b as usize));
    let again = gap.clone();
    let violation = move |&pair: &[u32; 2], at| {
        let narrow = again(pair);
        let (gap, limit) =
            (narrow.gap.distance.approximate(), Spanned::new(narrow.limit, narrow.span));
        Violation::narrow((at, gap), unit, limit, |gap, least| Finding::ColourConflict {
            gap,
            least,
        })
    };
    Violations::of(Code::ColourConflict, pairs, move |&pair| gap(pair).gap.at, violation)
}
