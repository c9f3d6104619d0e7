//! A design and its library as one layout, and where its nets' pins lie there.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::design::{Component, Design, DesignError, Net, Pin, Spot};
use crate::db::{CellId, Label, Layout, LayoutError};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, RectIndex, Transform};

impl From<LayoutError> for DesignError {
    fn from(error: LayoutError) -> Self {
        Self(error.to_string())
    }
}

/// The box that a cell is placed by.
#[derive(Clone, Copy)]
pub(crate) struct Footprint {
    pub bounds: Rect,
    /// Whether no other such cell may lie in it. One may lie under a bump, or in a block's notch.
    pub is_solid: bool,
}

impl Design<'_> {
    /// The library's cells that the design uses, and last a cell of its name. That has an instance
    /// for each component, in order, and the die on the layer `die`.
    pub fn placed(
        &self,
        library: &Layout,
        mut outline: impl FnMut(CellId) -> Option<Footprint>,
        die: Option<GdsLayer>,
    ) -> Result<Layout, DesignError> {
        let cells: FxHashMap<&str, CellId> =
            library.cells.iter().map(|it| it.name.as_str()).zip(0..).collect();
        let (mut outlines, mut instances) = (BTreeMap::new(), Vec::new());
        let mut solid = Vec::new();
        for component in &self.components {
            let &Component { offset, cell: name, place: (at, turn), .. } = component;
            let refuse = |why: &str| self.error(offset, format!("cell {name:.80} {why}"));
            let cell = *cells.get(name).ok_or_else(|| refuse("is not in the library"))?;
            let footprint = *outlines.entry(cell).or_insert_with(|| outline(cell));
            let Footprint { bounds, is_solid } = footprint
                .ok_or_else(|| refuse("has nothing on the deck's `outline` to be placed by"))?;
            let shift = at - turn.apply_to_rect(bounds).low();
            solid.extend(is_solid.then(|| (turn.apply_to_rect(bounds).moved(shift), component)));
            instances.push((
                cell,
                Transform {
                    mirrored: turn.mirrored,
                    degrees: 90.0 * f64::from(turn.quarter_turns),
                    shift: [shift.x as f64, shift.y as f64],
                    ..Transform::IDENTITY
                },
            ));
        }
        let layout = library.edited(|editor| {
            let top = editor.add_top_cell(self.name.into(), instances);
            self.drawn.iter().for_each(|(&layer, shapes)| editor.draw(top, layer, shapes, &[]));
            die.into_iter().for_each(|layer| editor.draw(top, layer, &self.die, &[]));
            for pin in &self.pins {
                for &(layer, at) in pin.spots.iter().take(1) {
                    editor.label(top, Label::new(layer, at, pin.name.into()));
                }
            }
        })?;
        self.refuse_overlaps(&solid)?;
        match layout.cells.iter().filter(|cell| cell.name == self.name).count() {
            1 => Ok(layout),
            _ => Err(DesignError(format!(
                "the design has the name of a cell that it places, {}",
                self.name
            ))),
        }
    }

    /// Their metals would merge, and the nets within a cell have no names to tell a short by.
    fn refuse_overlaps(&self, solid: &[(Rect, &Component)]) -> Result<(), DesignError> {
        let index = RectIndex::new(solid.iter().map(|it| it.0));
        for (nth, &(rect, component)) in solid.iter().enumerate() {
            if let Some(other) =
                index.touching(rect).filter(|&it| it < nth && solid[it].0.overlaps(rect)).min()
            {
                let problem = format!(
                    "component {:.80} overlaps {:.80}",
                    component.name, solid[other].1.name
                );
                return Err(self.error(component.offset, problem));
            }
        }
        Ok(())
    }

    /// The design's own pins that no net of `NETS` takes in.
    fn loose_pins(&self) -> impl Iterator<Item = &Pin<'_>> {
        let nets = FxHashSet::from_iter(self.nets.iter().map(|net| net.name));
        let connections = self.nets.iter().flat_map(|net| &net.connections);
        let listed = FxHashSet::from_iter(connections.filter(|it| it[0] == "PIN").map(|it| it[1]));
        self.pins.iter().filter(move |pin| {
            !listed.contains(pin.name) && pin.net.is_none_or(|it| !nets.contains(it))
        })
    }

    /// A point on each piece of special wiring and on each loose pin, with the name of its net.
    pub fn named_metal(&self) -> impl Iterator<Item = (&str, GdsLayer, Point)> {
        let pins = self.loose_pins().map(|pin| (pin.net.unwrap_or(pin.name), &pin.spots));
        let all = self.special.iter().map(|(&name, spots)| (name, spots)).chain(pins);
        all.flat_map(|(name, spots)| spots.iter().map(move |&(layer, at)| (name, layer, at)))
    }

    /// The wiring between such pins would have no place in the file.
    fn refuse_unlisted_nets(&self) -> Result<(), DesignError> {
        let mut seen = FxHashSet::default();
        for pin in self.loose_pins().filter(|pin| !pin.is_special) {
            if let Some(net) =
                pin.net.filter(|it| !self.special.contains_key(it) && !seen.insert(*it))
            {
                return Err(self.error(
                    pin.offset,
                    format!("net {net:.80} has several pins, but is not in `NETS`"),
                ));
            }
        }
        Ok(())
    }

    /// A label with its net's name on each pin that lies on these layers, in the [`Self::placed`] layout.
    pub fn pins_of_nets(
        &self,
        layout: &Layout,
        layers: &[GdsLayer],
    ) -> Result<Vec<Label>, DesignError> {
        self.refuse_unlisted_nets()?;
        let instances = &layout.cells[layout.cells.len() - 1].instances;
        let mut in_cell = BTreeMap::new();
        for instance in instances {
            in_cell
                .entry(instance.cell)
                .or_insert_with(|| pins_by_name(layout, instance.cell, layers));
        }
        let of_component = |index: usize, pin: &str| {
            let spots = in_cell[&instances[index].cell].get(&pin.replace('\\', ""));
            let placed = move |&(layer, at): &Spot| (layer, instances[index].transform.apply(at));
            spots.into_iter().flatten().map(placed)
        };
        let usable = |spots: &[Spot]| {
            Vec::from_iter(spots.iter().copied().filter(|it| layers.contains(&it.0)))
        };
        let components: FxHashMap<&str, usize> =
            self.components.iter().map(|it| it.name).zip(0..).collect();
        let pins: FxHashMap<&str, _> = self.pins.iter().map(|it| (it.name, it)).collect();
        let mut on_net = FxHashMap::<_, Vec<_>>::default();
        self.pins.iter().for_each(|pin| on_net.entry(pin.net).or_default().push(["PIN", pin.name]));

        let mut labels = Vec::new();
        for Net { name, connections, text, .. } in &self.nets {
            let mut connections = connections.clone();
            connections.extend(on_net.get(&Some(*name)).into_iter().flatten());
            connections.sort_unstable();
            connections.dedup();
            let mut all = self.special.get(name).map(|it| usable(it)).unwrap_or_default();
            for &[owner, pin] in &connections {
                let refuse = |why: &str| {
                    self.error(
                        text.start,
                        format!("net {name:.80}: ( {owner:.80} {pin:.80} ) {why}"),
                    )
                };
                if let Some(other) = self.special_pins.get(&[owner, pin]).filter(|it| *it != name) {
                    return Err(refuse(&format!("is on special net {other:.80} too")));
                }
                let (spots, why) = match (owner, components.get(owner), pins.get(pin)) {
                    ("PIN", _, Some(pin)) => {
                        (usable(&pin.spots), "has no placed shape on a layer of the routing")
                    }
                    ("PIN", _, None) => (Vec::new(), "is not in `PINS`"),
                    ("*", ..) => (
                        (0..instances.len()).flat_map(|it| of_component(it, pin)).collect(),
                        "is in no cell",
                    ),
                    (_, Some(&index), _) => (
                        of_component(index, pin).collect(),
                        "has no label in its cell on a layer of the routing",
                    ),
                    (_, None, _) => (Vec::new(), "is of no component"),
                };
                // A pin that leads nowhere need not be reached.
                if spots.is_empty() && (connections.len() > 1 || owner != "PIN") {
                    return Err(refuse(why));
                }
                all.extend(spots);
            }
            labels.extend(all.into_iter().map(|(layer, at)| Label::new(layer, at, (*name).into())));
        }
        Ok(labels)
    }
}

/// The cell's own labels, on any datatype of the layers. Those further down name inner nets.
fn pins_by_name(
    layout: &Layout,
    cell: CellId,
    layers: &[GdsLayer],
) -> FxHashMap<String, Vec<Spot>> {
    let mut pins = FxHashMap::<_, Vec<_>>::default();
    for label in &layout.cells[cell].labels {
        if layers.iter().any(|it| it.layer == label.layer.layer) {
            pins.entry(label.text.trim().replace('\\', ""))
                .or_default()
                .push((label.layer, label.at));
        }
    }
    pins
}
