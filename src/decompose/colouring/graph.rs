use std::sync::Arc;

use rayon::prelude::*;

use super::moves::Move;
use super::{Coloured, FixCosts, NarrowGap, Near, Spacing};
use crate::colour::{Edge, Node, Price, Problem, Removal};
use crate::db::{CellId, Layout};
use crate::deck::{Colouring, Fix, Rule};
use crate::engine::{Context, Settings};
use crate::findings::{Mask, Violation, Violations};
use crate::geometry::{Batches, Distance, Features, Gap, Layer, Placed, Rect};

/// What an edge of the problem stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// The parts of the edge's two nodes that are nearest, in the edge's order.
    Conflict([u32; 2]),
    /// A stitch or split, numbered by the [`Style`].
    Joint(u32),
    /// The part that overlaps an anchor layer.
    Anchor(u32),
}

/// What a removal of the problem stands for.
pub(crate) struct Removable<'a> {
    pub fix: &'a Fix,
    pub at: Rect,
    pub takeaway: Takeaway,
}

impl Removable<'_> {
    pub fn layer_move(&self) -> Option<&Move> {
        match &self.takeaway {
            Takeaway::Move(route) => Some(route),
            Takeaway::Widen(_) => None,
        }
    }
}

pub(crate) enum Takeaway {
    /// A critical feature this wide, in database units.
    Widen(f64),
    Move(Box<Move>),
}

/// What differs between the kinds of graph once they are solved.
pub(crate) trait Style: Send + Sync {
    fn masks(&self, coloured: &Coloured) -> Vec<Mask>;

    /// `mask` or `phase`.
    fn colour_noun(&self) -> &'static str;

    /// The word for the fix that cuts a joint.
    fn joint_kind(&self) -> &'static str {
        "stitch"
    }

    /// Only a style that makes joints is asked.
    fn joint_place(&self, _joint: u32) -> Rect {
        unreachable!("this style makes no joints")
    }

    /// The note for a joint that is cut, in the feature of this name.
    fn word_joint(&self, _coloured: &Coloured, _joint: u32, _name: &str) -> Violation {
        unreachable!("this style makes no joints")
    }

    /// Why no joint breaks the cycle, whose edges are given in order.
    fn why_uncut(&self, _coloured: &Coloured, _cycle: &[u32]) -> Vec<String> {
        Vec::new()
    }

    /// The colour of a part that was cut out of one anchor layer, whatever else it overlaps.
    fn dictated_colour(&self, _part: u32) -> Option<bool> {
        None
    }
}

/// A colouring problem, and the shapes that it stands for.
pub(crate) struct ConflictGraph<'a> {
    pub settings: Settings<'a>,
    pub origin: Option<(&'a Layout, CellId)>,
    pub rule: &'a Rule,
    pub colouring: &'a Colouring,
    /// What gets a colour: features, their pieces, or shifters.
    pub layer: Arc<Layer>,
    /// By part.
    pub node_of: Vec<Node>,
    /// For shifters alone, by part: whether it takes the opposite of its node's colour.
    pub inverted: Option<Vec<bool>>,
    /// For shifters alone: the critical feature of each node.
    pub critical: Option<Arc<Layer>>,
    pub spacing: Spacing,
    pub space: FixCosts<'a>,
    pub problem: Problem,
    /// By edge of the problem.
    pub meanings: Vec<Meaning>,
    /// By removal of the problem.
    pub removables: Vec<Removable<'a>>,
    /// The node that always has the first colour.
    pub anchor: Option<Node>,
    /// Shifters that lie under both anchors, which only a conflict of their feature can explain.
    pub twice_anchored: Vec<u32>,
    /// As drawn, before any cut.
    pub features: usize,
    pub conflicts: usize,
    /// What is wrong whatever the colours.
    pub other: Vec<Violations<'a>>,
    pub style: Box<dyn Style + 'a>,
}

impl<'a> ConflictGraph<'a> {
    /// One node for each feature, and no edges yet.
    pub fn new(
        context: &Context<'a, '_>,
        rule: &'a Rule,
        layer: Arc<Layer>,
        features: Features,
        spacing: Spacing,
        style: Box<dyn Style + 'a>,
    ) -> Self {
        Self {
            settings: context.settings,
            origin: context.origin,
            rule,
            colouring: rule.colouring().expect("the rule is a graph"),
            layer,
            node_of: features.of_part,
            inverted: None,
            critical: None,
            spacing,
            space: FixCosts::default(),
            problem: Problem { nodes: features.count, ..Problem::default() },
            meanings: Vec::new(),
            removables: Vec::new(),
            anchor: None,
            twice_anchored: Vec::new(),
            features: features.count,
            conflicts: 0,
            other: Vec::new(),
            style,
        }
    }

    pub fn part(&self, part: u32) -> Placed<'_> {
        self.layer.get(part as usize)
    }

    /// In bright field, the critical feature of each node.
    pub fn critical_features(&self) -> Option<&Layer> {
        self.critical.as_deref()
    }

    /// The two parts, if the edge is a conflict.
    pub fn conflict(&self, edge: u32) -> Option<[u32; 2]> {
        match self.meanings.get(edge as usize) {
            Some(&Meaning::Conflict(parts)) => Some(parts),
            _ => None,
        }
    }

    /// The candidate's number, if the edge is a stitch or a split.
    pub fn cut(&self, edge: u32) -> Option<u32> {
        match self.meanings.get(edge as usize) {
            Some(&Meaning::Joint(cut)) => Some(cut),
            _ => None,
        }
    }

    /// Appends one edge for each candidate cut, in the order of their numbers.
    pub fn add_cuts(&mut self, edges: Vec<Edge>) {
        let numbers = (0..edges.len() as u32).into_par_iter().with_min_len(1 << 12);
        self.meanings.par_extend(numbers.map(Meaning::Joint));
        let first = self.problem.edges.len() as u32;
        self.problem.edges.par_extend(edges);
        self.problem.cuts = first..self.problem.edges.len() as u32;
    }

    pub fn breach(&self, parts: [u32; 2]) -> NarrowGap {
        self.narrowest_gap(parts)
    }

    pub fn is_inverted(&self, part: u32) -> bool {
        self.inverted.as_ref().is_some_and(|inverted| inverted[part as usize])
    }

    /// The fix's cost as the problem counts it: in whole steps.
    pub fn cost_of(&self, fix: &Fix) -> u32 {
        (fix.cost * self.colouring.cost_scale()).to_integer() as u32
    }

    /// Features that are near must differ; shifters that are near must agree.
    pub fn add_conflicts(&mut self, conflicts: Batches<Near>, space: FixCosts<'a>) {
        self.space = space;
        let mut edges = std::mem::take(&mut self.problem.edges);
        let price =
            |fix: Option<&Fix>| fix.map_or(Price::NoFix, |fix| Price::Fix(self.cost_of(fix)));
        let everywhere = (!self.space.varies()).then(|| price(self.space.any()));
        let edge = |near: &Near| {
            let ([a, b], [first, second]) =
                (near.parts.map(|part| self.node_of[part as usize]), near.parts);
            let differ =
                self.inverted.is_none() || self.is_inverted(first) != self.is_inverted(second);
            Edge {
                a,
                b,
                differ,
                price: everywhere.unwrap_or_else(|| price(self.space_fix(near.parts))),
            }
        };
        let conflicts = conflicts.par_iter();
        edges.par_extend(conflicts.clone().map(edge));
        self.conflicts = conflicts.len();
        self.meanings.par_extend(conflicts.map(|near| Meaning::Conflict(near.parts)));
        self.problem.edges = edges;
    }

    pub fn add_edge(&mut self, edge: Edge, meaning: Meaning) {
        self.problem.edges.push(edge);
        self.meanings.push(meaning);
    }

    pub fn add_removal(&mut self, nodes: Vec<Node>, leaves: Vec<Node>, removable: Removable<'a>) {
        self.problem.removals.push(Removal { nodes, leaves, cost: self.cost_of(removable.fix) });
        self.removables.push(removable);
    }

    /// The deck's block for moving two parts apart, unless it allows none there.
    pub fn space_fix(&self, parts: [u32; 2]) -> Option<&'a Fix> {
        if !self.space.varies() {
            return self.space.any();
        }
        let mut gaps = vec![self.narrowest_gap(parts).gap.at];
        self.spacing.each_narrow_gap(self.part(parts[0]), self.part(parts[1]), |narrow| {
            gaps.push(narrow.gap.at)
        });
        self.space.in_gaps(&gaps)
    }

    /// Where two parts in conflict are nearest. For shifters that overlap, the overlap.
    pub fn narrowest_gap(&self, parts: [u32; 2]) -> NarrowGap {
        let ([a, b], plain) = (parts.map(|part| self.part(part)), self.spacing.plain());
        self.spacing
            .narrowest_gap(a, b)
            .filter(|narrow| !narrow.gap.distance.is_zero())
            .unwrap_or_else(|| {
                let distance = a.distance_below(b, plain.value).unwrap_or(Distance::ZERO);
                NarrowGap {
                    gap: Gap { distance, at: a.bounds().between(b.bounds()) },
                    limit: plain.value,
                    span: plain.span,
                }
            })
    }

    pub fn place_of(&self, edge: u32) -> Rect {
        match self.meanings[edge as usize] {
            Meaning::Conflict(parts) => self.narrowest_gap(parts).gap.at,
            Meaning::Joint(joint) => self.style.joint_place(joint),
            Meaning::Anchor(part) => self.part(part).bounds(),
        }
    }
}
