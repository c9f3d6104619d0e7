//! The clear opening beside one side of a critical feature.

use super::critical::Critical;
use crate::geometry::{Layer, Rect, Region, Shape};

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub width: i64,
    pub extension: i64,
    /// What is narrower than this is a sliver.
    pub sliver: i64,
}

#[derive(Default)]
pub(super) struct Shifter {
    pub shapes: Vec<Shape>,
    /// Where the layer lies straight across from the feature, inside the shifter's width.
    pub blocked: Option<Rect>,
    pub sliver: Option<Rect>,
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
        if in_the_way.is_empty() {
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

        // On slanted edges, rounding leaves crumbs a unit or two wide, which are no finding.
        let place = |region: Region| {
            if slanted { region.sized(-2).bounds().map(|at| at.grown(2)) } else { region.bounds() }
        };
        let (whole, half) =
            (Region::of(shapes.iter().map(Shape::placed)), (sizes.sliver - 1).max(0) / 2);
        let sliver = place(whole.not(&whole.sized(-half).sized(half)));
        Self { shapes, blocked: place(feature.flank(side, sizes.width, 0).and(&obstacles)), sliver }
    }
}
