use petgraph::graph::NodeIndex;

/// A layer expression. An operand's id is less than the id of whatever uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerId(pub(super) NodeIndex);

impl LayerId {
    pub fn index(self) -> usize {
        self.0.index()
    }
}
