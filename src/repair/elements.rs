//! Writes a change into a cell's elements. Those of shapes that did not change stay as they are.

use std::collections::BTreeSet;

use super::cell::Change;
use super::drawing::{DrawingLayer, Figure};
use crate::db::{CellId, Editor, Property};
use crate::geometry::{Layer, Rect, RectIndex, Shape};

pub(super) fn redraw(editor: &mut Editor, cell: CellId, change: &Change) {
    editor.move_labels(cell, change[1].labels.iter().map(|label| label.at));
    layers(change).for_each(|(old, new)| redraw_layer(editor, cell, old, new));
}

/// Around each figure that changed, as it was and as it is.
pub(super) fn changed_places(change: &Change) -> Vec<Rect> {
    let places = layers(change).flat_map(|(old, new)| {
        new.figures.iter().filter(|figure| kept(old, figure).is_none()).map(|figure| {
            let origins = figure.origins.iter().map(|&origin| old[origin as usize].shape.bounds());
            origins.fold(figure.shape.bounds(), Rect::hull)
        })
    });
    places.collect()
}

/// Each new layer, after its old figures.
fn layers([old, new]: &Change) -> impl Iterator<Item = (&[Figure], &DrawingLayer)> {
    new.layers.iter().map(|layer| {
        let before = old.layers.iter().find(|before| before.gds == layer.gds);
        (before.map_or(&[][..], |before| &before.figures), layer)
    })
}

/// The old figure that this one still is.
fn kept(old: &[Figure], figure: &Figure) -> Option<usize> {
    let [origin] = figure.origins[..] else { return None };
    Some(origin as usize).filter(|&origin| old[origin].shape == figure.shape)
}

fn redraw_layer(editor: &mut Editor, cell: CellId, old: &[Figure], new: &DrawingLayer) {
    let (mut is_kept, mut fresh) = (vec![false; old.len()], Vec::new());
    for figure in &new.figures {
        match kept(old, figure) {
            Some(origin) => is_kept[origin] = true,
            None => fresh.push(figure),
        }
    }
    if fresh.is_empty() && !is_kept.contains(&false) {
        return;
    }
    let index = RectIndex::new(old.iter().map(|figure| figure.shape.bounds()));
    let mut properties = vec![BTreeSet::new(); old.len()];
    let mut to_draw: Vec<(Shape, Vec<Property>)> = Vec::new();
    editor.erase(cell, new.gds, |shapes, own| {
        // One element may enclose several separate shapes.
        let figures = shapes.into_iter().filter_map(|shape| {
            let holds = |&figure: &usize| old[figure].shape.placed().overlaps(shape);
            Some((shape, index.touching(shape.bounds()).find(holds)?))
        });
        let (kept, changed): (Vec<_>, Vec<_>) = figures.partition(|found| is_kept[found.1]);
        if !changed.is_empty() {
            to_draw.extend(kept.iter().map(|found| (found.0.to_shape(), own.to_vec())));
        }
        for found in changed.iter().filter(|_| !own.is_empty()) {
            properties[found.1].insert(own.to_vec());
        }
        !changed.is_empty()
    });
    for figure in fresh {
        // Two sets of properties may use one attribute, so each gets an element of its own.
        let inherited = figure.origins.iter().flat_map(|&origin| &properties[origin as usize]);
        let mut sets: BTreeSet<Vec<Property>> = inherited.cloned().collect();
        sets.extend(sets.is_empty().then(Vec::new));
        to_draw.extend(sets.into_iter().map(|set| (Shape::clone(&figure.shape), set)));
    }
    for (shape, properties) in to_draw {
        editor.draw(cell, new.gds, &Layer::from_shapes([shape]), &properties);
    }
}
