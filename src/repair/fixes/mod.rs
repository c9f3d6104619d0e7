//! The fixes that change the drawing, a file for each. A fix either constrains the compactor or
//! redraws shapes; [`Edit::of`] says which.

mod layer_move;
mod widen;

pub(super) use layer_move::move_wires;

use super::compactor::{Clause, Compactor, Reason};
use crate::deck::{Exact, Spanned};
use crate::decompose::colouring::{Change, ConflictGraph, Move};

/// What a removal of the colouring problem does to the drawing.
#[derive(Clone, Copy)]
pub(super) enum Edit<'g> {
    Widen { removal: usize, to: Spanned<Exact> },
    LayerMove(&'g Move),
}

impl<'g> Edit<'g> {
    pub fn of(graph: &'g ConflictGraph, removal: u32) -> Self {
        match &graph.removables[removal as usize].change {
            &Change::Widen { to, .. } => Self::Widen { removal: removal as usize, to },
            Change::Move(route) => Self::LayerMove(route),
        }
    }

    /// What the compactor must meet. `layers` are those under the graph's layer.
    pub fn clauses(
        self,
        graph: &ConflictGraph,
        compactor: &mut Compactor,
        layers: &[usize],
    ) -> Result<Vec<Clause>, Reason> {
        match self {
            Self::Widen { removal, to } => Ok(vec![
                widen::clause(graph, removal, to, compactor, layers).ok_or(Reason::Slanted)?,
            ]),
            Self::LayerMove(_) => Ok(Vec::new()),
        }
    }
}
