//! From labels to the nets that are wanted.

use std::collections::BTreeMap;

use super::problem::{PinLabel, Problem};
use crate::db::part_at;
use crate::findings::NetFailure;
use crate::geometry::Rect;

/// A net's index, or one of the two values below.
pub(super) type Owner = u32;
pub(super) const NOBODY: Owner = Owner::MAX;
pub(super) const OBSTACLE: Owner = Owner::MAX - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pin {
    pub bounds: Rect,
    pub level: usize,
    pub part: usize,
}

#[derive(Default)]
pub(super) struct Net {
    pub name: String,
    pub pins: Vec<Pin>,
    /// The pins, gathered where drawn shapes join them already.
    pub islands: Vec<Vec<Pin>>,
    /// What rules out routing it at all.
    pub fault: Option<NetFailure>,
}

pub(super) struct Netlist {
    /// By name.
    pub nets: Vec<Net>,
    /// By level and part.
    pub owners: Vec<Vec<Owner>>,
}

impl Netlist {
    pub fn new(problem: &Problem) -> Self {
        let mut by_name: BTreeMap<&str, Net> = BTreeMap::new();
        for &PinLabel { ref text, level, at } in &problem.labels {
            let (net, layer) = (by_name.entry(text).or_default(), problem.layers[2 * level]);
            match part_at(layer, at) {
                Some(part) => net.pins.push(Pin { level, part, bounds: layer.get(part).bounds() }),
                None => net.fault = Some(NetFailure::StrayLabel(Rect::spanning(at, at))),
            }
        }
        let named = by_name.into_iter().map(|(name, net)| Net { name: name.into(), ..net });
        let mut nets: Vec<Net> = named.collect();
        let mut owners =
            Vec::from_iter(problem.layers.iter().step_by(2).map(|it| vec![OBSTACLE; it.len()]));
        // By drawn net, the first wanted net on it and that one's pin.
        let mut first_on = BTreeMap::new();
        for net in 0..nets.len() {
            nets[net].pins.sort_unstable();
            nets[net].pins.dedup();
            let mut island_of = BTreeMap::new();
            for pin in nets[net].pins.clone() {
                let (drawn, islands) =
                    (problem.drawn_nets[pin.level][pin.part], &mut nets[net].islands);
                let island = *island_of.entry(drawn).or_insert(islands.len());
                islands.resize(islands.len().max(island + 1), Vec::new());
                islands[island].push(pin);
                let owner = &mut owners[pin.level][pin.part];
                *owner = (*owner).min(net as Owner);
                let (other, its_pin) = *first_on.entry(drawn).or_insert((net, pin));
                if other != net {
                    let failure =
                        if pin == its_pin { NetFailure::Shorted } else { NetFailure::Joined };
                    nets[net].fault = Some(failure(pin.bounds, other));
                    nets[other].fault = Some(failure(its_pin.bounds, net));
                }
            }
        }
        Self { nets, owners }
    }
}
