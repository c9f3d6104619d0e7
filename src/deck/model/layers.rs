//! The graph of layer expressions.

use std::collections::VecDeque;
use std::ops::Index;

use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, NodeFiltered};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Condition, Exact, LayerId, Printing};
use crate::deck::Span;
use crate::gds_layer::{GdsLayer, LayerSelector};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LayerOp {
    Drawn(LayerSelector),
    /// Either may be edges.
    Binary(LayerOperator, LayerId, LayerId),
    /// By a distance that is never negative.
    Grow(LayerId, Exact),
    Shrink(LayerId, Exact),
    /// To the left, bottom, right and top.
    GrowSides(LayerId, Box<[Exact; 4]>),
    ShrinkSides(LayerId, Box<[Exact; 4]>),
    /// The features, or the edges, that meet all the conditions.
    Select(LayerId, Vec<Condition>),
    Edges(LayerId, Vec<Condition>),
    /// Edges as polygons that reach this far inside, outside and past each end.
    Bands(LayerId, Box<[Exact; 3]>),
    /// Squares that reach this far from corners.
    Corners(LayerId, Exact, Vec<Condition>),
    /// All that lies inside the features' holes.
    Holes(LayerId),
    Boxes(LayerId),
    /// The features under a label whose text fits the glob, on one of these layers.
    Labelled(LayerId, glob::Pattern, Vec<LayerSelector>),
    /// The places of the violations of this one of the deck's `probes`.
    Faults(usize),
    Printed(Box<Printing>),
    /// The nth layer, from 0, that the deck's rule of this index writes.
    Mask {
        rule: usize,
        nth: usize,
    },
}

/// Brackets are common in the names of buses, so only `*` and `?` are special.
pub(in crate::deck) fn wildcards(text: &str) -> glob::Pattern {
    let mut glob = Vec::from_iter(text.chars());
    glob.dedup_by(|a, b| [*a, *b] == ['*'; 2]);
    let glob = String::from_iter(glob).replace('[', "[[]");
    glob::Pattern::new(&glob).expect("its brackets are escaped, and its stars single")
}

impl LayerOp {
    pub fn drawn(&self) -> Option<LayerSelector> {
        if let Self::Drawn(selector) = *self { Some(selector) } else { None }
    }

    /// Whether what it gives at a point depends on that point alone.
    pub fn is_pointwise(&self) -> bool {
        use LayerOperator::{And, Not, Or, Xor};
        matches!(self, Self::Drawn(_) | Self::Binary(And | Or | Not | Xor, ..))
    }

    fn operands(&self) -> Vec<LayerId> {
        match *self {
            Self::Drawn(_) | Self::Mask { .. } | Self::Faults(_) => Vec::new(),
            Self::Binary(_, left, right) => vec![left, right],
            Self::Printed(ref printing) => printing.masks.clone(),
            Self::Select(layer, ref conditions) => {
                conditions.iter().filter_map(Condition::other_layer).chain([layer]).collect()
            }
            Self::Grow(layer, _)
            | Self::Shrink(layer, _)
            | Self::GrowSides(layer, _)
            | Self::ShrinkSides(layer, _)
            | Self::Edges(layer, _)
            | Self::Bands(layer, _)
            | Self::Corners(layer, ..)
            | Self::Holes(layer)
            | Self::Boxes(layer)
            | Self::Labelled(layer, ..) => vec![layer],
        }
    }

    /// The operands that hold all of the result.
    fn supersets(&self) -> [Option<LayerId>; 2] {
        match *self {
            Self::Binary(LayerOperator::Or | LayerOperator::Xor, ..) => [None; 2],
            Self::Binary(LayerOperator::And, left, right) => [Some(left), Some(right)],
            Self::Binary(_, layer, _)
            | Self::Shrink(layer, _)
            | Self::ShrinkSides(layer, _)
            | Self::Select(layer, _)
            | Self::Labelled(layer, ..) => [Some(layer), None],
            _ => [None; 2],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LayerOperator {
    And,
    Or,
    Not,
    Xor,
    Interacting,
    Inside,
    Outside,
    Overlapping,
    Covering,
    Touching,
    ClearOf,
}

impl LayerOperator {
    pub const WORDS: [(&str, Self); 11] = [
        ("and", Self::And),
        ("or", Self::Or),
        ("not", Self::Not),
        ("xor", Self::Xor),
        ("interacting", Self::Interacting),
        ("inside", Self::Inside),
        ("outside", Self::Outside),
        ("overlapping", Self::Overlapping),
        ("covering", Self::Covering),
        ("touching", Self::Touching),
        ("clear-of", Self::ClearOf),
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct LayerNode {
    pub op: LayerOp,
    /// The first name that the deck gave it, or else the expression.
    pub name: String,
    pub span: Span,
    /// It holds edges, and no polygons.
    pub is_edges: bool,
    /// For a drawn layer: a good layout may well have nothing on it.
    pub is_optional: bool,
    pub(in crate::deck) expression: String,
    named: bool,
}

impl LayerNode {
    /// As in `metal1 (11/0)`.
    pub fn name_and_number(&self) -> String {
        match self.op {
            LayerOp::Drawn(on) if self.name != on.to_string() => format!("{} ({on})", self.name),
            _ => self.name.clone(),
        }
    }
}

/// A drawn layer with one datatype, so that psmdrc can both read it and draw on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DrawnLayer {
    pub id: LayerId,
    pub gds: GdsLayer,
}

/// Every layer expression of a deck, once each. Edges lead from a layer to its operands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layers {
    graph: DiGraph<LayerNode, ()>,
    by_op: FxHashMap<LayerOp, LayerId>,
}

impl Layers {
    pub fn len(&self) -> usize {
        self.graph.node_count()
    }

    /// Operands come before their users.
    pub fn ids(&self) -> impl Iterator<Item = LayerId> + use<> {
        self.graph.node_indices().map(LayerId)
    }

    /// These layers and all that they are computed from, operands first.
    pub fn needed_for(&self, ids: impl IntoIterator<Item = LayerId>) -> Vec<LayerId> {
        self.needed_unless(ids, |_| false)
    }

    /// The same, but for the operands that are known, and what only they need.
    pub fn needed_unless(
        &self,
        ids: impl IntoIterator<Item = LayerId>,
        is_known: impl Fn(LayerId) -> bool,
    ) -> Vec<LayerId> {
        let unknown = NodeFiltered::from_fn(&self.graph, |node| !is_known(LayerId(node)));
        let mut search = Dfs::empty(&unknown);
        search.stack.extend(ids.into_iter().map(|id| id.0));
        let mut needed: Vec<_> =
            std::iter::from_fn(|| search.next(&unknown)).map(LayerId).collect();
        needed.sort();
        needed
    }

    pub fn operands(&self, id: LayerId) -> impl Iterator<Item = LayerId> {
        self.graph.neighbors(id.0).map(LayerId)
    }

    /// The nearest of the layers that hold all of this one, itself included, for which `fits` holds.
    pub fn superset(&self, id: LayerId, fits: impl Fn(LayerId) -> bool) -> Option<LayerId> {
        let (mut waiting, mut seen) = (VecDeque::from([id]), FxHashSet::default());
        while let Some(id) = waiting.pop_front() {
            if fits(id) {
                return Some(id);
            }
            waiting.extend(
                self[id].op.supersets().into_iter().flatten().filter(|&it| seen.insert(it)),
            );
        }
        None
    }

    pub(in crate::deck) fn intern(
        &mut self,
        op: LayerOp,
        expression: String,
        span: Span,
    ) -> LayerId {
        if let Some(&known) = self.by_op.get(&op) {
            return known;
        }
        let is_edges = match op {
            LayerOp::Edges(..) => true,
            LayerOp::Binary(_, layer, _) | LayerOp::Select(layer, _) => self[layer].is_edges,
            _ => false,
        };
        let (name, operands) = (expression.clone(), op.operands());
        let node = LayerNode {
            op: op.clone(),
            name,
            span,
            is_edges,
            is_optional: false,
            expression,
            named: false,
        };
        let id = LayerId(self.graph.add_node(node));
        self.add_operands(id, operands);
        self.by_op.insert(op, id);
        id
    }

    /// Masks and faults are made from the layers that their rule reads.
    pub(in crate::deck) fn add_operands(&mut self, id: LayerId, operands: Vec<LayerId>) {
        operands.into_iter().for_each(|operand| _ = self.graph.update_edge(id.0, operand.0, ()));
    }

    pub(in crate::deck) fn give_name(&mut self, id: LayerId, name: &str, span: Span) {
        let node = &mut self.graph[id.0];
        if !node.named {
            (node.name, node.span, node.named) = (name.to_owned(), span, true);
        }
    }

    /// What to call it unless it gets a name.
    pub(in crate::deck) fn describe(&mut self, id: LayerId, text: String) {
        if !self[id].named {
            self.graph[id.0].name = text;
        }
    }

    pub(in crate::deck) fn make_optional(&mut self, id: LayerId) {
        self.graph[id.0].is_optional = true;
    }
}

impl Index<LayerId> for Layers {
    type Output = LayerNode;

    fn index(&self, id: LayerId) -> &LayerNode {
        &self.graph[id.0]
    }
}
