//! What a repair added to each drawn layer, and what it took away.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::paint::Paint;
use super::planes::{Content, Plane, Source};
use crate::geometry::{Boolean, Layer, LayerBuilder, Part};

/// Two planes for each layer but the outline.
pub(super) fn changes<'a>(before: &[Source<'a>], after: &[Source<'a>]) -> Vec<Source<'a>> {
    let mut changes = Vec::new();
    for source in after.iter().filter(|source| source.labelled.is_some()) {
        let Plane { name, rules, .. } = &source.plane;
        let earlier = before.iter().find(|it| it.plane.drawn && it.plane.name == *name);
        let (Some(Content::Shapes(old)), Content::Shapes(new)) =
            (earlier.map(|it| &it.content), &source.content)
        else {
            continue;
        };
        for (what, paint, layer) in [
            ("removed by the repair", Paint::REMOVED, only_in(old, new)),
            ("added by the repair", Paint::ADDED, only_in(new, old)),
        ] {
            let content = Content::Shapes(Arc::new(layer));
            let mut change = Source::new(what, rules.clone(), paint, content);
            change.plane.change_of = Some(name.clone());
            changes.push(change);
        }
    }
    changes
}

fn only_in(layer: &Layer, other: &Layer) -> Layer {
    // Most parts are in both, and need no boolean.
    let mut known = LayerBuilder::default();
    let [own, theirs] = [layer, other].map(|it| known.intern_all(it));
    let shared = |shapes: &[Part], part: &Part| (shapes[part.shape as usize].shape, part.at);
    let kept = FxHashSet::from_iter(other.parts().iter().map(|part| shared(&theirs, part)));
    let moved = layer.filtered(|part| !kept.contains(&shared(&own, &layer.parts()[part])));
    moved.combine(Boolean::Not, other)
}
