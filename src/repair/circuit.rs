//! A fingerprint of a cell's circuit, which does not depend on where anything lies.
//!
//! Nets start from their labels and their numbers of shapes, and devices from their layer. Each
//! then takes in what it is joined to, round after round, until that tells no more of them apart.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;

use crate::db::{Label, Nets, part_at};
use crate::deck::{Connect, Deck, FixKind, LayerId};
use crate::engine::{Context, PassError};
use crate::geometry::Boolean;

const MOST_ROUNDS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Circuit {
    /// Of each net and device, ascending.
    wiring: Vec<u64>,
    /// Of each device's and cut's shape, ascending.
    sizes: Vec<u64>,
    /// Twice the area of cuts that hangs over the edge of what they join.
    overhang: i128,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The connections that layer moves make, whether or not the deck declares them.
fn moves(deck: &Deck) -> Vec<Connect> {
    let colourings = deck.rules.iter().filter_map(|rule| rule.colouring());
    let fixes = colourings.flat_map(|graph| graph.fixes.iter().map(|fix| (graph.layer, fix.kind)));
    let connect = |(lower, kind)| match kind {
        FixKind::LayerMove { to, via, .. } => Some(Connect { lower, cut: via.id, upper: to.id }),
        FixKind::Space { .. }
        | FixKind::Widen { .. }
        | FixKind::Stitch { .. }
        | FixKind::Split { .. } => None,
    };
    fixes.filter_map(connect).collect()
}

impl Circuit {
    pub fn of(context: &Context, labels: &[Label]) -> Result<Self, PassError> {
        let (deck, moves) = (context.settings.deck, moves(context.settings.deck));
        let stacks = deck.connects.iter().chain(&moves).map(|c| [c.lower, c.cut, c.upper]);
        let coloured = deck.rules.iter().filter_map(|rule| Some(rule.colouring()?.layer));
        let nets = Nets::extract(stacks.clone(), coloured, |id| context.merged(id))?;
        let mut overhang = 0;
        for (cut, other) in stacks.flat_map(|[lower, cut, upper]| [(cut, lower), (cut, upper)]) {
            let (cuts, others) = (context.merged(cut)?, context.merged(other)?);
            let bare = cuts.interacting(&others, true).combine(Boolean::Not, &others);
            overhang += bare.iter().map(|bare| bare.shape.twice_area()).sum::<i128>();
        }

        // Sums, so that order does not matter.
        let (mut values, mut links, mut sizes) =
            (vec![0_u64; nets.count()], Vec::new(), Vec::new());
        let mut add =
            |net: u32, value: u64| values[net as usize] = value.wrapping_add(values[net as usize]);
        // A label may lie on several conductors of its GDS layer, and counts once on each net.
        let mut named = FxHashSet::default();
        for (id, layer, net_of) in nets.layers() {
            let drawn = deck.drawn_under([id]);
            let may_change = moves
                .iter()
                .flat_map(|c| deck.drawn_under([c.lower, c.cut, c.upper]))
                .any(|moved| drawn.contains(&moved));
            if !may_change {
                net_of.iter().for_each(|&net| add(net, hash(id)));
            }
            if !may_change && deck.connects.iter().any(|connect| connect.cut == id) {
                sizes.extend(layer.iter().map(|cut| hash((id, cut.shape))));
            }
            let is_own = |label: &Label| drawn.iter().any(|d| d.1.layer == label.layer.layer);
            for (index, label) in labels.iter().enumerate().filter(|(_, label)| is_own(label)) {
                if let Some(net) = part_at(layer, label.at).map(|part| net_of[part])
                    && named.insert((index, net))
                {
                    add(net, hash((&label.text, label.layer)));
                }
            }
        }
        for &device_id in &deck.devices {
            let (devices, first_device) = (context.merged(device_id)?, values.len());
            values.resize(first_device + devices.len(), hash(device_id));
            sizes.extend(devices.iter().map(|device| hash((device_id, device.shape))));
            // Its terminals are on the layers that it is made of; other metal only passes over it.
            let own = deck.drawn_under([device_id]);
            let is_terminal = |id| deck.drawn_under([id]).iter().all(|drawn| own.contains(drawn));
            for (id, layer, net_of) in nets.layers().filter(|c| is_terminal(c.0)) {
                links.extend(devices.near_pairs_with(layer, 0, |a, b| {
                    let touches = devices.get(a as usize).touches(layer.get(b as usize));
                    touches.then(|| (first_device + a as usize, net_of[b as usize] as usize, id))
                }));
            }
        }
        sizes.sort_unstable();
        Ok(Self { wiring: refined(values, &links), sizes, overhang })
    }

    /// Whether this is the same circuit, with no cut less covered, and at most so many devices of another size.
    pub fn matches(&self, old: &Self, widened: usize) -> bool {
        let mut rest = old.sizes.iter().peekable();
        let is_new = |size: &&u64| {
            while rest.next_if(|old| old < size).is_some() {}
            rest.next_if_eq(size).is_none()
        };
        self.wiring == old.wiring
            && self.overhang <= old.overhang
            && self.sizes.len() == old.sizes.len()
            && self.sizes.iter().filter(is_new).count() <= widened
    }
}

fn refined(mut values: Vec<u64>, links: &[(usize, usize, LayerId)]) -> Vec<u64> {
    let mut kinds = 0;
    for _ in 0..MOST_ROUNDS {
        let mut next: Vec<u64> = values.iter().map(hash).collect();
        for &(device, net, layer) in links {
            next[device] = next[device].wrapping_add(hash((values[net], layer)));
            next[net] = next[net].wrapping_add(hash((layer, values[device])));
        }
        values = next;
        let distinct = values.iter().collect::<FxHashSet<_>>().len();
        if std::mem::replace(&mut kinds, distinct) == distinct {
            break;
        }
    }
    values.sort_unstable();
    values
}
