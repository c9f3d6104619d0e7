//! The ways to solve a block.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Solver {
    pub method: Method,
    /// Multiplies the counted work spent on a hard block. At 0 only the steps that take little time run.
    pub effort: u32,
}

impl Default for Solver {
    fn default() -> Self {
        Self { method: Method::default(), effort: 10 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    #[default]
    Exact,
    Voronoi,
    CycleGreedy,
    EdgeGreedy,
    VertexCover,
    GoemansWilliamson,
}

impl Method {
    pub(crate) const ALL: [Self; 6] = [
        Self::Exact,
        Self::Voronoi,
        Self::CycleGreedy,
        Self::EdgeGreedy,
        Self::VertexCover,
        Self::GoemansWilliamson,
    ];

    /// As the command line spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Voronoi => "voronoi",
            Self::CycleGreedy => "cycle-greedy",
            Self::EdgeGreedy => "edge-greedy",
            Self::VertexCover => "vertex-cover",
            Self::GoemansWilliamson => "goemans-williamson",
        }
    }
}
