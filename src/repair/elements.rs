//! Writes a change into a cell's elements. Those of shapes that did not change stay as they are.

use std::collections::BTreeSet;
use std::io;

use rustc_hash::FxHashMap;

use super::cell::Change;
use super::drawing::DrawingLayer;
use crate::db::{ElementKind, LayoutError, OwnedElement};
use crate::geometry::{Point, RectIndex, Shape};

pub(super) fn redraw(
    [old, new]: &Change,
    elements: &mut Vec<OwnedElement>,
) -> Result<(), LayoutError> {
    let carried: FxHashMap<_, Point> = old
        .labels
        .iter()
        .zip(&new.labels)
        .map(|(old, new)| ((old.layer, old.at), new.at))
        .collect();
    for element in elements.iter_mut().filter(|element| element.kind() == ElementKind::Text) {
        if let Some(&to) =
            element.layer().and_then(|layer| carried.get(&(layer, element.points()[0])))
        {
            element.set_points(&[to])?;
        }
    }
    for sheet in &new.layers {
        let empty = DrawingLayer { gds: sheet.gds, figures: Vec::new() };
        let before = old.layers.iter().find(|before| before.gds == sheet.gds);
        redraw_sheet(before.unwrap_or(&empty), sheet, elements)?;
    }
    Ok(())
}

fn redraw_sheet(
    old: &DrawingLayer,
    new: &DrawingLayer,
    elements: &mut Vec<OwnedElement>,
) -> Result<(), LayoutError> {
    let mut is_kept = vec![false; old.figures.len()];
    let mut fresh = Vec::new();
    for figure in &new.figures {
        match figure.origins[..] {
            [origin] if old.figures[origin as usize].shape == figure.shape => {
                is_kept[origin as usize] = true
            }
            _ => fresh.push(figure),
        }
    }
    if fresh.is_empty() {
        return Ok(());
    }
    let index = RectIndex::new(old.figures.iter().map(|figure| figure.shape.bounds()));
    let mut properties = vec![BTreeSet::new(); old.figures.len()];
    for element in std::mem::take(elements) {
        let shapes = if element.layer() == Some(old.gds) { element.shapes()? } else { Vec::new() };
        // One element may enclose several separate shapes.
        let figures = shapes.iter().filter_map(|shape| {
            let holds =
                |&figure: &usize| old.figures[figure].shape.placed().overlaps(shape.placed());
            Some((shape, index.touching(shape.bounds()).find(holds)?))
        });
        let (kept, changed): (Vec<_>, Vec<_>) = figures.partition(|found| is_kept[found.1]);
        if changed.is_empty() {
            elements.push(element);
            continue;
        }
        let own = element.properties();
        for (shape, _) in kept {
            elements.extend(drawn(old, shape, &own)?);
        }
        for (_, figure) in changed.into_iter().filter(|_| !own.is_empty()) {
            properties[figure].insert(own.clone());
        }
    }
    for figure in fresh {
        // Two sets of properties may use one attribute, so each gets an element of its own.
        let inherited = figure.origins.iter().flat_map(|&origin| &properties[origin as usize]);
        let mut sets: BTreeSet<&[u8]> = inherited.map(Vec::as_slice).collect();
        sets.extend(sets.is_empty().then_some([].as_slice()));
        for set in sets {
            elements.extend(drawn(new, &figure.shape, set)?);
        }
    }
    Ok(())
}

fn drawn(sheet: &DrawingLayer, shape: &Shape, properties: &[u8]) -> io::Result<Vec<OwnedElement>> {
    let mut elements = OwnedElement::drawing(sheet.gds, shape)?;
    elements.iter_mut().for_each(|element| element.add_properties(properties));
    Ok(elements)
}
