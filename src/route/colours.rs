//! Keeps a coloured routing layer free of new odd cycles.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use super::fixed::Fixed;
use super::nets::{OBSTACLE, Owner};
use super::problem::Colouring;
use super::rects::is_nearer;
use crate::geometry::{Features, Rect, RectIndex};

type Wire = GeomWithData<Rectangle<[i64; 2]>, (Owner, usize)>;

/// Which shapes must agree or differ in colour. Its nodes are the layer's parts, then one for the
/// first colour itself, then the wires.
///
/// What a wire implied stays implied after it is removed, until [`Self::clear`]. That refuses a
/// few paths needlessly, but means that a removed wire can always be put back.
pub(super) struct Colours<'a> {
    pub rule: &'a Colouring,
    parity: Parity,
    /// `parity` before any wire.
    bare: Parity,
    wires: RTree<Wire>,
    /// Pins of one net that conflict unless its wires join them.
    near_pins: Vec<(Owner, [usize; 2])>,
    /// The nets whose wires have settled that.
    wired: FxHashSet<Owner>,
}

impl<'a> Colours<'a> {
    pub fn new(rule: &'a Colouring, fixed: &Fixed, parts: usize) -> Self {
        let mut parity = Parity::default();
        (0..=parts).for_each(|_| _ = parity.add_node());
        for &(part, second) in &rule.anchors {
            parity.join(part, parts, second);
        }
        let mut near_pins = Vec::new();
        for piece in &fixed.pieces {
            for near in fixed.nearer_than(piece.rect, rule.space).filter(|it| it.part != piece.part)
            {
                if near.owner != piece.owner || near.owner == OBSTACLE {
                    parity.join(piece.part, near.part, true);
                } else if piece.part < near.part {
                    near_pins.push((piece.owner, [piece.part, near.part]));
                }
            }
        }
        near_pins.dedup();
        let (wires, wired) = Default::default();
        Self { rule, bare: parity.clone(), parity, wires, near_pins, wired }
    }

    pub fn clear(&mut self) {
        self.parity = self.bare.clone();
        self.wires = RTree::new();
        self.wired.clear();
    }

    /// Whether a net's wires would close no odd cycle, were the `absent` nets gone.
    pub fn admits(&mut self, fixed: &Fixed, net: Owner, wires: &[Rect], absent: &[Owner]) -> bool {
        if wires.is_empty() {
            return true;
        }
        let mark = self.parity.mark();
        // Any other net may yet stay unrouted.
        for &(owner, [a, b]) in &self.near_pins {
            if owner != net && !self.wired.contains(&owner) {
                self.parity.join(a, b, true);
            }
        }
        let (_, holds) = self.constrain(fixed, net, wires, absent);
        self.parity.roll_back(mark);
        holds
    }

    pub fn add(&mut self, fixed: &Fixed, net: Owner, wires: &[Rect]) {
        let (nodes, _) = self.constrain(fixed, net, wires, &[]);
        self.wired.insert(net);
        for (&wire, node) in wires.iter().zip(nodes) {
            self.wires.insert(Wire::new(envelope(wire).into(), (net, node)));
        }
    }

    pub fn remove(&mut self, wires: &[Rect]) {
        for &wire in wires {
            self.wires.drain_in_envelope(envelope(wire)).for_each(drop);
        }
    }

    /// Gives each wire a node and relates it to its neighbours. Says whether all relations hold.
    fn constrain(
        &mut self,
        fixed: &Fixed,
        net: Owner,
        wires: &[Rect],
        absent: &[Owner],
    ) -> (Vec<usize>, bool) {
        let space = self.rule.space;
        let nodes: Vec<usize> = wires.iter().map(|_| self.parity.add_node()).collect();
        let mut own: Vec<(Rect, usize)> =
            wires.iter().copied().zip(nodes.iter().copied()).collect();
        let mut holds = true;
        for (&wire, &node) in wires.iter().zip(&nodes) {
            for piece in fixed.nearer_than(wire, space) {
                if piece.owner != net {
                    holds &= self.parity.join(node, piece.part, true);
                }
            }
            for other in self.wires.locate_in_envelope_intersecting(envelope(wire.grown(space))) {
                let ([left, bottom], [right, top]) = (other.geom().lower(), other.geom().upper());
                let is_near = is_nearer(wire, Rect { left, bottom, right, top }, space);
                if is_near && !absent.contains(&other.data.0) {
                    holds &= self.parity.join(node, other.data.1, true);
                }
            }
        }

        own.extend(fixed.pins_of(net).map(|piece| (piece.rect, piece.part)));
        let index = RectIndex::new(own.iter().map(|&(rect, _)| rect));
        let mut pairs = Vec::new();
        for (a, &(rect, _)) in own.iter().enumerate() {
            let near = index.touching(rect.grown(space));
            pairs.extend(
                near.filter(|&b| a < b && is_nearer(rect, own[b].0, space)).map(|b| (a, b)),
            );
        }
        let touching = pairs.iter().filter(|&&(a, b)| own[a].0.touches(own[b].0));
        let features = Features::new(own.len(), touching.map(|&(a, b)| (a as u32, b as u32)));
        for (a, b) in pairs.into_iter().filter(|&(a, b)| own[a].1 != own[b].1) {
            holds &=
                self.parity.join(own[a].1, own[b].1, features.of_part[a] != features.of_part[b]);
        }
        (nodes, holds)
    }
}

fn envelope(rect: Rect) -> AABB<[i64; 2]> {
    AABB::from_corners([rect.left, rect.bottom], [rect.right, rect.top])
}

/// Union-find in which each node knows whether it differs from its parent. Paths are never
/// compressed, so that joins can be undone.
#[derive(Clone, Default)]
struct Parity {
    parent: Vec<(usize, bool)>,
    size: Vec<usize>,
    /// The roots that were given a parent, in order.
    joined: Vec<usize>,
}

impl Parity {
    fn add_node(&mut self) -> usize {
        self.parent.push((self.parent.len(), false));
        self.size.push(1);
        self.parent.len() - 1
    }

    fn root(&self, mut node: usize) -> (usize, bool) {
        let mut differs = false;
        while self.parent[node].0 != node {
            differs ^= self.parent[node].1;
            node = self.parent[node].0;
        }
        (node, differs)
    }

    /// Records the relation, unless it contradicts the others.
    fn join(&mut self, a: usize, b: usize, differ: bool) -> bool {
        let ((a, a_differs), (b, b_differs)) = (self.root(a), self.root(b));
        let roots_differ = differ ^ a_differs ^ b_differs;
        if a == b {
            return !roots_differ;
        }
        let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
        self.parent[small] = (large, roots_differ);
        self.size[large] += self.size[small];
        self.joined.push(small);
        true
    }

    fn mark(&self) -> (usize, usize) {
        (self.parent.len(), self.joined.len())
    }

    fn roll_back(&mut self, (nodes, joins): (usize, usize)) {
        for small in self.joined.drain(joins..).rev() {
            self.size[self.parent[small].0] -= self.size[small];
            self.parent[small] = (small, false);
        }
        self.parent.truncate(nodes);
        self.size.truncate(nodes);
    }
}
