//! The published heuristics. Each deletes edges or nodes from a block's graph until no odd cycle is left.

mod cycle_greedy;
mod goemans_williamson;
mod signed;
mod vertex_cover;
mod voronoi;

use super::two::{Block, State};
use super::{Method, Solver};
use signed::{breadth_first_colours, signed_graph};

/// The methods that can take quadratic time give up after so many steps per step of effort.
const WORK_PER_EFFORT: u64 = 1 << 24;

/// None if the block is outside the method's reach.
pub(crate) fn solve(solver: Solver, block: &Block) -> Option<Vec<State>> {
    let mut graph = signed_graph(block);
    let work = WORK_PER_EFFORT * u64::from(solver.effort.max(1));
    match solver.method {
        Method::Exact => return None,
        Method::Voronoi => voronoi::bipartize(&mut graph, work)?,
        Method::CycleGreedy => cycle_greedy::bipartize(&mut graph, work)?,
        // The breadth-first colouring below is all there is to it: whatever that violates is broken.
        Method::EdgeGreedy => {}
        Method::VertexCover => vertex_cover::bipartize(&mut graph),
        Method::GoemansWilliamson => goemans_williamson::bipartize(&mut graph, work)?,
    }
    let taken: Vec<bool> =
        block.offers.iter().map(|offer| !graph.contains_node(offer.witness.into())).collect();
    let mut colours = breadth_first_colours(&graph);
    colours.resize(block.nodes(), false);
    Some(block.states(&colours, &taken))
}
