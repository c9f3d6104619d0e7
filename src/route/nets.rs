//! From labels to nets.

use std::collections::BTreeMap;

use super::Failure;
use crate::geometry::{Features, Layer, Point, Rect};

/// A net's index, or one of the two values below.
pub(super) type Owner = u32;
pub(super) const NOBODY: Owner = Owner::MAX;
pub(super) const OBSTACLE: Owner = Owner::MAX - 1;

#[derive(Clone, Debug)]
pub(super) struct PinLabel {
    pub text: String,
    pub level: usize,
    pub at: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pin {
    pub level: usize,
    pub part: usize,
    pub bounds: Rect,
}

pub(super) struct Net {
    pub name: String,
    pub pins: Vec<Pin>,
    /// The pins, gathered where drawn vias and wires join them already.
    pub islands: Vec<Vec<Pin>>,
    /// What rules out routing it at all.
    pub fault: Option<Failure>,
}

pub(super) struct Netlist {
    /// By name.
    pub nets: Vec<Net>,
    /// By level and part.
    pub owners: [Vec<Owner>; 2],
}

impl Netlist {
    pub fn new(layers: [&Layer; 2], vias: &Layer, labels: &[PinLabel]) -> Self {
        let mut by_name: BTreeMap<&str, Vec<&PinLabel>> = BTreeMap::new();
        labels.iter().for_each(|label| by_name.entry(&label.text).or_default().push(label));
        let conductor = conductors(layers, vias);
        let net = |(name, labels): (_, Vec<_>)| Net::new(name, &labels, layers, &conductor);
        let mut nets: Vec<Net> = by_name.into_iter().map(net).collect();

        let mut first_on = BTreeMap::new();
        for net in 0..nets.len() {
            for pin in nets[net].pins.clone() {
                let (other, its_pin) = *first_on.entry(conductor(&pin)).or_insert((net, pin));
                if other != net {
                    nets[net].fault = Some(Failure::Joined(pin.bounds, other));
                    nets[other].fault = Some(Failure::Joined(its_pin.bounds, net));
                }
            }
        }

        let mut owners = layers.map(|layer| vec![OBSTACLE; layer.len()]);
        for net in 0..nets.len() {
            for pin in nets[net].pins.clone() {
                match owners[pin.level][pin.part] {
                    OBSTACLE => owners[pin.level][pin.part] = net as Owner,
                    other => {
                        nets[net].fault = Some(Failure::Shorted(pin.bounds, other as usize));
                        nets[other as usize].fault = Some(Failure::Shorted(pin.bounds, net));
                    }
                }
            }
        }
        Self { nets, owners }
    }
}

/// Gives pins the same number if drawn shapes conduct from one to the other.
fn conductors(layers: [&Layer; 2], vias: &Layer) -> impl Fn(&Pin) -> u32 + use<> {
    let first = [vias.len(), vias.len() + layers[0].len()];
    let joins = layers.into_iter().zip(first).flat_map(|(layer, first)| {
        vias.near_pairs_with(layer, 0, |via, part| {
            let overlaps = vias.get(via as usize).overlaps(layer.get(part as usize));
            overlaps.then_some((via, first as u32 + part))
        })
    });
    let joined = Features::new(first[1] + layers[1].len(), joins);
    move |pin| joined.of_part[first[pin.level] + pin.part]
}

impl Net {
    fn new(
        name: &str,
        labels: &[&PinLabel],
        layers: [&Layer; 2],
        conductor: impl Fn(&Pin) -> u32,
    ) -> Self {
        let (mut pins, mut fault) = (Vec::new(), None);
        for &&PinLabel { level, at, .. } in labels {
            let (layer, place) = (layers[level], Rect::spanning(at, at));
            match layer.parts_in(place).find(|&part| layer.get(part).contains(at)) {
                Some(part) => pins.push(Pin { level, part, bounds: layer.get(part).bounds() }),
                None => fault = Some(Failure::StrayLabel(place)),
            }
        }
        pins.sort_unstable_by_key(|pin| (pin.bounds, *pin));
        pins.dedup();
        let (mut islands, mut island_of) = (Vec::<Vec<Pin>>::new(), BTreeMap::new());
        for &pin in &pins {
            let island = *island_of.entry(conductor(&pin)).or_insert(islands.len());
            islands.resize(islands.len().max(island + 1), Vec::new());
            islands[island].push(pin);
        }
        Self { name: name.to_owned(), pins, islands, fault }
    }
}
