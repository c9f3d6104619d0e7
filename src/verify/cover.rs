//! Whether one layer covers another.

use rustc_hash::FxHashSet;

use crate::deck::Span;
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Boolean, Layer, LayerBuilder, Part, Rect, Shape};

/// With the layers' parts in their order.
pub(super) fn joined<'l>(layers: impl IntoIterator<Item = &'l Layer>) -> Layer {
    let mut all = LayerBuilder::default();
    layers.into_iter().for_each(|layer| all.add_layer(layer));
    all.finish()
}

/// The parts of the first layer that are not on the second just as they are. Those need no boolean.
pub(super) fn not_copied(layer: &Layer, on: &Layer) -> Layer {
    let mut shapes = LayerBuilder::default();
    let [mine, theirs] = [layer, on].map(|layer| {
        let numbers = shapes.intern_all(layer);
        move |part: &Part| Part { shape: numbers[part.shape as usize].shape, ..*part }
    });
    let copies: FxHashSet<Part> = on.parts().iter().map(theirs).collect();
    layer.filtered(|part| !copies.contains(&mine(&layer.parts()[part])))
}

/// The places of the first layer that the second leaves bare.
pub(super) fn uncovered(layer: &Layer, by: &Layer) -> Vec<Rect> {
    let rest = not_copied(layer, by);
    if rest.is_empty() {
        return Vec::new();
    }
    let bare = rest.combine(Boolean::Not, by).merged();
    bare.iter().filter(|it| !it.shape.is_crumb()).map(|it| it.bounds()).collect()
}

/// By part of the first layer, whether the second covers it.
pub(super) fn covered(layer: &Layer, by: &Layer) -> Vec<bool> {
    let around = layer.neighbours_in(by, 0, |a, b| a.bounds().overlaps(b.bounds()));
    let found = layer.per_surroundings(by, &around, |shape, around| {
        shape.placed().clipped(Boolean::Not, around.iter().copied()).iter().all(Shape::is_crumb)
    });
    found.of_part.iter().map(|&it| found.results[it as usize]).collect()
}

pub(super) fn mismatches<'a>(places: Vec<Rect>, is_missing: bool, span: Span) -> Violations<'a> {
    Violations::at(Code::MaskMismatch, places, Finding::Mismatch { is_missing }, span)
}
