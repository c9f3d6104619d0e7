//! `fix widen`: the two sides of a critical feature move apart.

use num_integer::Integer;

use crate::deck::{Exact, Spanned};
use crate::decompose::colouring::ConflictGraph;
use crate::repair::clearances::{body_frame, narrow_axis};
use crate::repair::compactor::{Clause, Compactor, Reason};

/// Lets the devices under the feature stretch too. `None` if the feature is slanted.
pub(super) fn clause(
    graph: &ConflictGraph,
    removal: usize,
    to: Spanned<Exact>,
    compactor: &mut Compactor,
    layers: &[usize],
) -> Option<Clause> {
    let (at, node) = (graph.removables[removal].at, graph.problem.removals[removal].nodes[0]);
    let axis = narrow_axis(at);
    let [low, high] = body_frame(graph, node, &compactor.model, layers)?.0[axis];
    compactor.release_devices(at, axis);
    let missing = graph.settings.length(to).ok()?.ceil() - (high.at - low.at);
    let more = Integer::next_multiple_of(&missing, &graph.settings.grid());
    Some(Clause::at_least(low.var, high.var, more, Reason::Shape))
}
