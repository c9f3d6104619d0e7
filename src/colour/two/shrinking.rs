//! A network from which variables can be taken out, and in which parallel links merge as they are added.

use rustc_hash::FxHashMap;

use super::block::recycle;
use super::network::{Link, Network, Variable, Weight};
use crate::colour::Node;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Slot {
    variable: Variable,
    /// The first of its link ends: twice the link's index, plus 1 for the end `b`.
    first: u32,
    degree: u32,
    queued: bool,
    gone: bool,
}

struct Entry {
    link: Link,
    /// For each end, the next end at the same variable. Ends of dead links go when they are next met.
    next: [u32; 2],
    alive: bool,
}

/// The buffers are reused from network to network.
#[derive(Default)]
pub(super) struct Shrinking {
    slots: Vec<Slot>,
    entries: Vec<Entry>,
    /// A link dies only with one of its ends, so no stale pair is ever looked up.
    between: FxHashMap<(Node, Node), u32>,
    queue: Vec<Node>,
}

impl Shrinking {
    /// Starts again from a network, with every weight multiplied by `scale`.
    pub(super) fn load(&mut self, network: &Network, scale: Weight) {
        let scaled = |weight: Weight| weight.saturating_mul(scale);
        self.slots.clear();
        self.slots.extend(network.variables.iter().map(|variable| {
            let variable =
                Variable { present: scaled(variable.present), absent: scaled(variable.absent) };
            Slot { variable, first: NONE, degree: 0, queued: true, gone: false }
        }));
        self.entries.clear();
        recycle(&mut self.between);
        self.between.reserve(network.links.len());
        self.queue.extend(0..self.slots.len() as Node);
        for &(mut link) in &network.links {
            link.table.0 = link.table.0.map(scaled);
            self.add(link);
        }
    }

    pub(super) fn variable(&mut self, node: Node) -> &mut Variable {
        &mut self.slots[node as usize].variable
    }

    pub(super) fn is_permanent(&self, node: Node) -> bool {
        self.slots[node as usize].variable.is_permanent()
    }

    /// Marks a variable as changed.
    pub(super) fn wake(&mut self, node: Node) {
        if !std::mem::replace(&mut self.slots[node as usize].queued, true) {
            self.queue.push(node);
        }
    }

    /// A changed variable with at most so many links, which are written to `links` as seen from it.
    pub(super) fn next_changed(&mut self, most: u32, links: &mut Vec<Link>) -> Option<Node> {
        let node = loop {
            let node = self.queue.pop()?;
            let slot = &mut self.slots[node as usize];
            slot.queued = false;
            if !slot.gone && slot.degree <= most {
                break node;
            }
        };
        links.clear();
        let (mut end, mut first) = (self.slots[node as usize].first, NONE);
        while end != NONE {
            let entry = &mut self.entries[end as usize / 2];
            let following = entry.next[end as usize % 2];
            if entry.alive {
                links.push(entry.link.seen_from(node));
                entry.next[end as usize % 2] = std::mem::replace(&mut first, end);
            }
            end = following;
        }
        self.slots[node as usize].first = first;
        Some(node)
    }

    /// A loop counts towards its variable.
    pub(super) fn add(&mut self, link: Link) {
        self.wake(link.a);
        if link.a == link.b {
            return self.variable(link.a).add(|state| link.table.cost(state, state));
        }
        self.wake(link.b);
        let fresh = self.entries.len() as u32;
        let index = *self.between.entry((link.a.min(link.b), link.a.max(link.b))).or_insert(fresh);
        if let Some(Entry { link: known, .. }) = self.entries.get_mut(index as usize) {
            let costs = link.seen_from(known.a).table.0;
            return known
                .table
                .0
                .iter_mut()
                .zip(costs)
                .for_each(|(sum, cost)| *sum = sum.saturating_add(cost));
        }
        let mut attach = |node: Node, end| {
            let slot = &mut self.slots[node as usize];
            slot.degree += 1;
            std::mem::replace(&mut slot.first, end)
        };
        let next = [attach(link.a, 2 * fresh), attach(link.b, 2 * fresh + 1)];
        self.entries.push(Entry { link, next, alive: true });
    }

    /// Takes a variable out, with its links.
    pub(super) fn remove(&mut self, node: Node) {
        self.slots[node as usize].gone = true;
        let mut end = self.slots[node as usize].first;
        while end != NONE {
            let entry = &mut self.entries[end as usize / 2];
            end = entry.next[end as usize % 2];
            if std::mem::take(&mut entry.alive) {
                let other = entry.link.a ^ entry.link.b ^ node;
                self.slots[other as usize].degree -= 1;
                self.wake(other);
            }
        }
    }

    /// What is left, numbered afresh. The old numbers are written to `kept`.
    pub(super) fn finish(&mut self, kept: &mut Vec<Node>) -> Network {
        let mut left = Network::default();
        kept.clear();
        for (slot, node) in self.slots.iter_mut().zip(0..).filter(|(slot, _)| !slot.gone) {
            // The lists are done with, so `first` can hold the new number.
            slot.first = kept.len() as u32;
            kept.push(node);
            left.variables.push(slot.variable);
        }
        let number = |node: Node| self.slots[node as usize].first;
        let links = self.entries.iter().filter(|entry| entry.alive).map(|entry| entry.link);
        left.links.extend(links.map(|link| Link { a: number(link.a), b: number(link.b), ..link }));
        left
    }
}
