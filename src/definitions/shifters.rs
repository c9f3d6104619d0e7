//! The clear opening beside one side of a critical feature.

use super::critical::Critical;
use crate::deck::ShifterRules;
use crate::engine::{PassError, Settings};
use crate::geometry::{Boolean, Layer, Rect, Region, Shape};

#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub width: i64,
    pub extension: i64,
    /// What is narrower than this is a sliver. It is odd.
    pub sliver: i64,
}

impl Sizes {
    pub fn new(settings: Settings, deck: &ShifterRules) -> Result<Self, PassError> {
        let width = settings.on_grid(deck.shifter_width)?;
        let half = settings.length(deck.critical_width)?.ceil().min(width) / 2;
        let extension = settings.on_grid(deck.shifter_extension)?;
        Ok(Self { width, extension, sliver: (half - 1).max(0) | 1 })
    }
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
        let Some(flank) = feature.flank(side, sizes.width, sizes.extension) else {
            return Self::default();
        };
        let around = drawn.parts_touching(flank.placed()).map(|part| drawn.get(part));
        let in_the_way: Vec<_> = around.filter(|&part| flank.placed().overlaps(part)).collect();
        // A feature is longer than wide, so only the finest have shifters too short.
        if in_the_way.is_empty() && feature.width as i64 + 2 * sizes.extension >= sizes.sliver {
            return Self { shapes: vec![flank], ..Self::default() };
        }
        let clipped = |shape: &Shape, operation| {
            shape.placed().clipped(operation, in_the_way.iter().copied())
        };
        let rim = feature.rim(side);
        let mut shapes: Vec<Shape> =
            clipped(&flank, Boolean::Not).iter().flat_map(Shape::lobes).collect();
        shapes.retain(|lobe| rim.as_ref().is_some_and(|rim| rim.placed().overlaps(lobe.placed())));

        let across = feature.flank(side, sizes.width, 0);
        let across = across.map(|it| clipped(&it, Boolean::And)).unwrap_or_default();
        // On slanted edges, rounding leaves crumbs a unit or two wide, which are no finding.
        let is_real =
            |it: &&Shape| flank.is_rectilinear() && it.is_rectilinear() || !it.sized(-2).is_empty();
        let blocked = across.iter().filter(is_real).map(Shape::bounds).reduce(Rect::hull);
        let whole = Region::of(shapes.iter().map(Shape::placed));
        Self { shapes, blocked, thin: whole.not(&wide_part(&whole, sizes.sliver)) }
    }
}

/// The slivers of the phase mask. Shifters that meet are linked, and so are one opening.
pub(super) fn slivers(shifters: Vec<Shifter>, all: &Layer, sliver: i64) -> Vec<Rect> {
    let thin = shifters.into_iter().flat_map(|shifter| shifter.thin.into_shapes());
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
    let (half, is_exact) = (width / 2, region.shapes().iter().all(Shape::is_rectilinear));
    region.sized(-half).sized(if is_exact { half } else { 3 * half + 2 })
}
