//! The proof of each lower bound, as its file holds it. `docs/certificates.md` gives the meaning.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    pub format: u32,
    /// By cell, and then by graph.
    pub cells: BTreeMap<String, BTreeMap<String, Proof>>,
}

impl Certificate {
    pub const FORMAT: u32 = 1;
}

/// Amounts count in the deck's costs times `scale`.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Proof {
    pub scale: u64,
    /// The amount that stands for one conflict without a fix.
    pub unfixable: u64,
    pub cycles: Vec<Cycle>,
    pub cores: Vec<Core>,
    /// With three or four masks, in place of those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub subgraphs: Vec<Subgraph>,
}

/// It is worth what its cheapest colouring costs.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Subgraph {
    /// In the order in which to eliminate them. The others name them by their places here.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<[u32; 2]>,
    /// Those whose removal it charges for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub removals: Vec<u32>,
}

/// An amount, and the vertices in order.
pub(crate) type Cycle = (u64, Vec<Vertex>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged, expecting = "a point `[x, y]`, or the number of an anchor layer")]
pub(crate) enum Vertex {
    At([i64; 2]),
    /// Counted from 1.
    Anchor(u8),
}

/// A proof of its own, in whole steps. Inside it, `fineness` amounts make a step.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Core {
    pub step: u64,
    pub fineness: u64,
    pub case: Case,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase")]
pub(crate) enum Case {
    Cycles(Vec<Cycle>),
    Pair { of: [Vertex; 2], same: Box<Case>, differ: Box<Case> },
    Feature { at: Vertex, kept: Box<Case>, removed: Box<Case> },
}
