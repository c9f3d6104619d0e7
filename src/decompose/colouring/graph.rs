use std::sync::Arc;

use rayon::prelude::*;

use super::near::Near;
use super::removable::Removable;
use crate::colour::{Colours, Edge, Node, Price, Problem, Removal};
use crate::db::{CellId, Layout};
use crate::deck::{Colouring, Fix, Rule};
use crate::definitions::{Border, FixCosts, NarrowGap, Notch, Spacing};
use crate::engine::{Context, PassError, Settings};
use crate::findings::Violations;
use crate::geometry::{Batches, Features, Layer, Placed, Rect};

/// What an edge of the problem stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum EdgeKind {
    /// The parts of the edge's two nodes that are nearest, in the edge's order.
    Conflict([u32; 2]),
    /// By its index among the graph's.
    Notch(u32),
    /// A stitch or a split.
    Cut,
    /// The part that overlaps an anchor layer.
    Anchor(u32),
}

/// In bright field a node is a critical feature, and its parts are those of its two shifters.
pub(crate) struct Shifters {
    /// By node.
    pub features: Arc<Layer>,
    /// By part, whether it takes the opposite of its node's colour.
    pub inverted: Vec<bool>,
}

#[derive(Default)]
pub(crate) struct Counts {
    pub features: usize,
    pub conflicts: usize,
}

/// A colouring problem, and the shapes that it stands for.
pub(crate) struct ConflictGraph<'a> {
    pub settings: Settings<'a>,
    pub(super) origin: Option<(&'a Layout, CellId)>,
    pub rule: &'a Rule,
    pub colouring: &'a Colouring,
    pub space: FixCosts<'a>,
    /// What gets a colour: features, their pieces, or shifters.
    pub layer: Arc<Layer>,
    /// By part.
    pub node_of: Vec<Node>,
    pub shifters: Option<Shifters>,
    pub spacing: Spacing,
    /// With anchors, its last node is the one that always has the first colour.
    pub problem: Problem,
    /// Whether the deck or the surroundings dictate any colour.
    pub is_anchored: bool,
    /// If the cell is to stand in rows.
    pub border: Option<Border>,
    /// By edge of the problem.
    pub(super) edge_kinds: Vec<EdgeKind>,
    notches: Vec<Notch>,
    /// By removal of the problem.
    pub removables: Vec<Removable<'a>>,
    /// Shifters that lie under two anchors, which only a conflict of their feature can explain.
    pub(super) twice_anchored: Vec<u32>,
    /// Before any cut.
    pub drawn: Counts,
    /// What is wrong whatever the colours.
    pub other: Vec<Violations<'a>>,
}

impl<'a> ConflictGraph<'a> {
    /// Without nodes.
    pub fn new(
        context: &Context<'a, '_>,
        rule: &'a Rule,
        colouring: &'a Colouring,
    ) -> Result<Self, PassError> {
        let Settings { deck, surroundings, .. } = context.settings;
        let in_rows = surroundings.rail_colours(deck, colouring);
        let border = in_rows.map(|_| Border::of(context, colouring)).transpose()?.flatten();
        Ok(Self {
            is_anchored: colouring.anchors.is_some()
                || border.is_some_and(|border| border.rails != [None; 2])
                || !surroundings.rim(deck, colouring).is_empty(),
            border,
            settings: context.settings,
            origin: context.origin,
            rule,
            colouring,
            space: FixCosts::new(context, colouring, "space")?,
            layer: Arc::default(),
            node_of: Vec::new(),
            shifters: None,
            spacing: Spacing::of(context.settings, colouring)?,
            problem: Problem {
                colours: Colours::new(colouring.outputs.len()),
                ..Problem::default()
            },
            edge_kinds: Vec::new(),
            notches: Vec::new(),
            removables: Vec::new(),
            twice_anchored: Vec::new(),
            drawn: Counts::default(),
            other: Vec::new(),
        })
    }

    pub fn set_nodes(&mut self, layer: Arc<Layer>, nodes: Features) {
        (self.layer, self.node_of, self.problem.nodes) = (layer, nodes.of_part, nodes.count);
    }

    /// Features that are near must differ; shifters that are near must agree.
    pub fn add_conflicts(&mut self, conflicts: Batches<Near>) {
        let mut edges = std::mem::take(&mut self.problem.edges);
        let everywhere = (!self.space.varies()).then(|| self.price_of(self.space.any()));
        let edge = |&Near { parts, .. }: &Near| {
            let [a, b] = parts.map(|part| self.node_of[part as usize]);
            let differ =
                self.shifters.is_none() || self.is_inverted(parts[0]) != self.is_inverted(parts[1]);
            let price = everywhere.unwrap_or_else(|| self.price_of(self.space_fix(parts)));
            Edge { a, b, differ, price }
        };
        let conflicts = conflicts.par_iter();
        edges.par_extend(conflicts.clone().map(edge));
        self.edge_kinds.par_extend(conflicts.map(|near| EdgeKind::Conflict(near.parts)));
        self.problem.edges = edges;
    }

    /// One more conflict between features. Returns its price.
    pub fn add_conflict(&mut self, parts: [u32; 2]) -> Price {
        let [a, b] = parts.map(|part| self.node_of[part as usize]);
        let price = self.price_of(self.space_fix(parts));
        self.add_edge(Edge { a, b, differ: true, price }, EdgeKind::Conflict(parts));
        price
    }

    /// One edge for each candidate cut, in the order of their numbers.
    pub fn add_cuts(&mut self, mut edges: Vec<Edge>) {
        let first = self.problem.edges.len();
        self.problem.cuts = first as u32..(first + edges.len()) as u32;
        self.edge_kinds.resize(first + edges.len(), EdgeKind::Cut);
        self.problem.edges.append(&mut edges);
    }

    pub(super) fn add_edge(&mut self, edge: Edge, kind: EdgeKind) {
        self.problem.edges.push(edge);
        self.edge_kinds.push(kind);
    }

    pub fn add_removal(&mut self, nodes: Vec<Node>, leaves: Vec<Node>, removable: Removable<'a>) {
        self.problem.removals.push(Removal { nodes, leaves, cost: self.cost_of(removable.fix) });
        self.removables.push(removable);
    }

    /// A self-conflict, with an edge for each two pieces that hold its sides. They are paid as one.
    pub fn add_notch(&mut self, notch: Notch, ends: &[[Node; 2]]) {
        let (index, price) =
            (self.notches.len() as u32, self.price_of(self.space.in_gaps(&[notch.at])));
        for &[a, b] in ends {
            self.problem.notches.insert(self.problem.edges.len() as u32, index);
            self.add_edge(Edge { a, b, differ: true, price }, EdgeKind::Notch(index));
        }
        self.notches.push(notch);
    }

    pub fn part(&self, part: u32) -> Placed<'_> {
        self.layer.get(part as usize)
    }

    /// In bright field, the critical feature of each node.
    pub fn critical_features(&self) -> Option<&Layer> {
        self.shifters.as_ref().map(|shifters| &*shifters.features)
    }

    pub fn is_inverted(&self, part: u32) -> bool {
        self.shifters.as_ref().is_some_and(|shifters| shifters.inverted[part as usize])
    }

    /// Whether the node exists only once a wire has moved. Such nodes are numbered in a run.
    pub fn is_pad(&self, node: Node) -> bool {
        let first = self.problem.removals.first().and_then(|removal| removal.leaves.first());
        let last = self.problem.removals.last().and_then(|removal| removal.leaves.last());
        first.zip(last).is_some_and(|(first, last)| (first..=last).contains(&&node))
    }

    /// The node that always has the first colour.
    pub fn anchor(&self) -> Option<Node> {
        self.is_anchored.then(|| self.problem.nodes as Node - 1)
    }

    /// The two parts, if the edge is a conflict.
    pub fn conflict(&self, edge: u32) -> Option<[u32; 2]> {
        let &EdgeKind::Conflict(parts) = self.edge_kinds.get(edge as usize)? else { return None };
        Some(parts)
    }

    pub fn notch(&self, edge: u32) -> Option<&Notch> {
        let &EdgeKind::Notch(index) = self.edge_kinds.get(edge as usize)? else { return None };
        Some(&self.notches[index as usize])
    }

    /// The candidate's number, if the edge is a stitch or a split.
    pub fn cut(&self, edge: u32) -> Option<u32> {
        self.problem.cuts.contains(&edge).then(|| edge - self.problem.cuts.start)
    }

    /// The part, if the edge ties one to an anchor.
    pub fn anchored(&self, edge: u32) -> Option<u32> {
        let &EdgeKind::Anchor(part) = self.edge_kinds.get(edge as usize)? else { return None };
        Some(part)
    }

    /// The fix's cost as the problem counts it: in whole steps.
    pub fn cost_of(&self, fix: &Fix) -> u32 {
        (fix.cost * self.colouring.cost_scale()).to_integer() as u32
    }

    fn price_of(&self, fix: Option<&Fix>) -> Price {
        fix.map_or(Price::NoFix, |fix| Price::Fix(self.cost_of(fix)))
    }

    /// The deck's block for moving two parts apart, unless it allows none there.
    pub fn space_fix(&self, parts: [u32; 2]) -> Option<&'a Fix> {
        self.space.between(&self.spacing, self.part(parts[0]), self.part(parts[1]))
    }

    pub fn narrowest_gap(&self, [a, b]: [u32; 2]) -> NarrowGap {
        self.spacing.gap_between(self.part(a), self.part(b))
    }

    /// For a cut, whose nodes are its two pieces, only roughly.
    pub fn place_of(&self, edge: u32) -> Rect {
        let Edge { a, b, .. } = self.problem.edges[edge as usize];
        match self.edge_kinds[edge as usize] {
            EdgeKind::Conflict(parts) => self.narrowest_gap(parts).gap.at,
            EdgeKind::Notch(index) => self.notches[index as usize].at,
            EdgeKind::Cut => self.part(a).bounds().between(self.part(b).bounds()),
            EdgeKind::Anchor(part) => self.part(part).bounds(),
        }
    }
}
