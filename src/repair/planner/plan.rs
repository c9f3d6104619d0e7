use crate::colour::Solution;
use crate::decompose::colouring::ConflictGraph;
use crate::geometry::Rect;
use crate::repair::compactor::Reason;
use crate::repair::fixes::Edit;
use crate::repair::gaps::FullGap;

/// A fix that changes the drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::repair) enum Task {
    /// By edge of the problem.
    Open(u32),
    /// By removal of the problem.
    Remove(u32),
}

impl Task {
    /// What a colouring leaves to be done to the drawing, or to be reported.
    pub fn all(graph: &ConflictGraph, solution: &Solution) -> Vec<Self> {
        let is_error = |&&edge: &&u32| {
            (edge as usize) < graph.problem.edges.len() && graph.cut(edge).is_none()
        };
        let edges = solution.broken.iter().filter(is_error).map(|&edge| Self::Open(edge));
        solution.removed.iter().map(|&removal| Self::Remove(removal)).chain(edges).collect()
    }

    pub fn edit<'g>(self, graph: &'g ConflictGraph) -> Option<Edit<'g>> {
        if let Self::Remove(removal) = self { Some(Edit::of(graph, removal)) } else { None }
    }

    pub fn is_move(self, graph: &ConflictGraph) -> bool {
        matches!(self.edit(graph), Some(Edit::LayerMove(_)))
    }

    /// The word after `fix` in the deck, and the place.
    pub fn kind_and_place(self, graph: &ConflictGraph) -> (&'static str, Rect) {
        match self {
            Self::Open(edge) => ("space", graph.place_of(edge)),
            Self::Remove(removal) => {
                let removable = &graph.removables[removal as usize];
                (removable.fix.kind.keyword(), removable.at)
            }
        }
    }
}

/// Less is better: errors left, then area gained, then the cost in the deck.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::repair) struct Score {
    pub left: usize,
    pub area: i128,
    pub cost: u64,
}

/// A colouring, and what came of asking the compactor for it.
#[derive(Clone, Default)]
pub(in crate::repair) struct Plan {
    pub solution: Solution,
    pub score: Score,
    /// In the order of [`Task::all`].
    pub done: Vec<Task>,
    /// What failed or made the cell grow, and the constraints that were in the way.
    pub hindered: Vec<(Task, Vec<Reason>)>,
    /// By retreat from the outline, what was in its way if it failed.
    pub retreats: Vec<Result<(), Vec<Reason>>>,
    pub gaps: Vec<FullGap>,
}

impl Plan {
    pub fn does_nothing(&self) -> bool {
        self.done.is_empty() && self.retreats.iter().all(Result::is_err)
    }
}
