//! The clear opening beside one side of a critical feature.

use super::critical::Critical;
use crate::geometry::{Layer, Rect, Region, Shape};

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub width: i64,
    pub extension: i64,
    /// What is narrower than this is a sliver. It is odd.
    pub sliver: i64,
}

#[derive(Default)]
pub(super) struct Shifter {
    pub shapes: Vec<Shape>,
    /// Where the layer lies straight across from the feature, inside the shifter's width.
    pub blocked: Option<Rect>,
    /// What would be a sliver, unless other shifters fill it out.
    thin: Region,
}

impl Shifter {
    pub fn beside(feature: &Critical, side: usize, sizes: Sizes, drawn: &Layer) -> Self {
        let flank = feature.flank(side, sizes.width, sizes.extension);
        let Some(window) = flank.bounds() else { return Self::default() };
        let (vast, plain): (Vec<_>, Vec<_>) = drawn
            .parts_in(window)
            .map(|part| drawn.get(part))
            .partition(|part| part.needs_excerpt());
        let excerpts: Vec<Shape> =
            vast.iter().flat_map(|part| part.excerpt(window.grown(2))).collect();
        let in_the_way = plain.into_iter().chain(excerpts.iter().map(Shape::placed));
        let in_the_way: Vec<_> =
            in_the_way.filter(|&part| flank.placed().any(|flank| flank.overlaps(part))).collect();
        // A feature is longer than wide, so only the finest have shifters too short.
        if in_the_way.is_empty() && feature.width as i64 + 2 * sizes.extension >= sizes.sliver {
            return Self { shapes: flank.into_shapes(), ..Self::default() };
        }
        let slanted = in_the_way.iter().any(|part| !part.shape.is_rectilinear());
        // Clipping a slanted edge would round it, and so move it.
        let obstacles =
            if slanted { Region::of(in_the_way) } else { Region::clipped(in_the_way, window) };
        let rim = feature.rim(side);
        let mut shapes: Vec<Shape> =
            flank.not(&obstacles).shapes().iter().flat_map(Shape::lobes).collect();
        shapes.retain(|lobe| rim.placed().any(|rim| rim.overlaps(lobe.placed())));

        let across = feature.flank(side, sizes.width, 0).and(&obstacles);
        // On slanted edges, rounding leaves crumbs a unit or two wide, which are no finding.
        let is_exact = is_rectilinear(&across) && is_rectilinear(&flank);
        let blocked = across.bounds().filter(|_| is_exact || !across.sized(-2).is_empty());
        let whole = Region::of(shapes.iter().map(Shape::placed));
        Self { shapes, blocked, thin: whole.not(&wide_part(&whole, sizes.sliver)) }
    }
}

/// The slivers of the phase mask. Shifters that meet are linked, and so are one opening.
pub(super) fn slivers(shifters: &[Shifter], all: &Layer, sliver: i64) -> Vec<Rect> {
    let thin = shifters.iter().flat_map(|shifter| shifter.thin.shapes()).cloned();
    let thin = Layer::from_shapes(thin).merged();
    let around = thin.neighbours_in(all, sliver, |_, _| true);
    let left = thin.per_surroundings(all, &around, |thin, around| {
        let opening = Region::of(around.iter().copied());
        Region::from(thin.clone()).not(&wide_part(&opening, sliver)).bounds()
    });
    let parts = thin.parts().iter().zip(left.of_part);
    parts.filter_map(|(part, it)| Some(left.results[it as usize]?.moved(part.at))).collect()
}

/// Covers what is at least `width` wide. Where edges slant it reaches further, over the crumbs
/// that rounding leaves and the point of a 45 degree corner.
fn wide_part(region: &Region, width: i64) -> Region {
    let half = width / 2;
    region.sized(-half).sized(if is_rectilinear(region) { half } else { 3 * half + 2 })
}

fn is_rectilinear(region: &Region) -> bool {
    region.shapes().iter().all(Shape::is_rectilinear)
}
