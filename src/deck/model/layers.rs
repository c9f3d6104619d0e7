//! The graph of layer expressions.

use std::ops::Index;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;
use rustc_hash::FxHashMap;

use super::Exact;
use crate::deck::Span;
use crate::gds_layer::{GdsLayer, LayerSelector};

/// A layer expression. An operand's id is less than the id of whatever uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerId(NodeIndex);

impl LayerId {
    pub fn index(self) -> usize {
        self.0.index()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LayerOp {
    Drawn(LayerSelector),
    Binary(LayerOperator, LayerId, LayerId),
    /// By a distance that is never negative.
    Grow(LayerId, Exact),
    Shrink(LayerId, Exact),
    /// The nth layer, from 0, that the deck's rule of this index writes.
    Mask {
        rule: usize,
        nth: usize,
    },
}

impl LayerOp {
    pub fn drawn(self) -> Option<LayerSelector> {
        match self {
            Self::Drawn(selector) => Some(selector),
            Self::Binary(..) | Self::Grow(..) | Self::Shrink(..) | Self::Mask { .. } => None,
        }
    }

    pub fn operands(self) -> impl Iterator<Item = LayerId> {
        let operands = match self {
            Self::Drawn(_) | Self::Mask { .. } => [None, None],
            Self::Binary(_, left, right) => [Some(left), Some(right)],
            Self::Grow(layer, _) | Self::Shrink(layer, _) => [Some(layer), None],
        };
        operands.into_iter().flatten()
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
}

impl LayerOperator {
    pub const ALL: [Self; 7] =
        [Self::And, Self::Or, Self::Not, Self::Xor, Self::Interacting, Self::Inside, Self::Outside];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Not => "not",
            Self::Xor => "xor",
            Self::Interacting => "interacting",
            Self::Inside => "inside",
            Self::Outside => "outside",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LayerNode {
    pub op: LayerOp,
    /// The first name that the deck gave it, or else the expression.
    pub name: String,
    pub span: Span,
    pub(in crate::deck) named: bool,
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
        let mut search = Dfs::empty(&self.graph);
        search.stack.extend(ids.into_iter().map(|id| id.0));
        let mut needed: Vec<_> =
            std::iter::from_fn(|| search.next(&self.graph)).map(LayerId).collect();
        needed.sort();
        needed
    }

    pub(in crate::deck) fn intern(&mut self, op: LayerOp, text: String, span: Span) -> LayerId {
        *self.by_op.entry(op).or_insert_with(|| {
            let node = self.graph.add_node(LayerNode { op, name: text, span, named: false });
            for operand in op.operands() {
                self.graph.add_edge(node, operand.0, ());
            }
            LayerId(node)
        })
    }

    /// For a mask, which is made from the layers that its graph reads.
    pub(in crate::deck) fn add_operand(&mut self, id: LayerId, operand: LayerId) {
        self.graph.update_edge(id.0, operand.0, ());
    }

    pub(in crate::deck) fn give_name(&mut self, id: LayerId, name: &str, span: Span) {
        let node = &mut self.graph[id.0];
        if !node.named {
            *node = LayerNode { op: node.op, name: name.to_owned(), span, named: true };
        }
    }
}

impl Index<LayerId> for Layers {
    type Output = LayerNode;

    fn index(&self, id: LayerId) -> &LayerNode {
        &self.graph[id.0]
    }
}
