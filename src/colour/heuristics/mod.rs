//! The published heuristics. Each deletes edges or nodes from a block's graph until no odd cycle is left.

mod cycle_greedy;
mod goemans_williamson;
mod vertex_cover;
mod voronoi;

use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableUnGraph};
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::block::Block;
use super::forest::Forest;
use super::network::{State, Weight};
use super::planar::Faces;
use super::{Method, Node, Solver};

/// The methods that can take quadratic time give up after so many steps per step of effort.
const WORK_PER_EFFORT: u64 = 1 << 24;

#[derive(Clone, Copy)]
struct Sign {
    differ: bool,
    weight: Weight,
}

/// A node holds the cost of deleting it, if that is allowed.
type SignedGraph = StableUnGraph<Option<Weight>, Sign>;

/// None if the block is outside the method's reach.
pub(super) fn solve(solver: Solver, block: &Block) -> Option<Vec<State>> {
    let mut graph = signed_graph(block);
    let work = WORK_PER_EFFORT * u64::from(solver.effort.max(1));
    match solver.method {
        Method::Exact => return None,
        Method::Voronoi => voronoi::bipartize(&mut graph, 4 * work)?,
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

/// The papers know only the removal of one node, with nothing left behind and no rival.
fn signed_graph(block: &Block) -> SignedGraph {
    let mut plain: Vec<bool> = block.offers.iter().map(|offer| !offer.barred).collect();
    block
        .exclusions
        .iter()
        .flat_map(|&(a, b)| [a, b])
        .for_each(|offer| plain[offer as usize] = false);
    for (role, node) in
        block.roles.iter().zip(0..).filter_map(|(role, node)| Some(((*role)?, node)))
    {
        plain[role.removal as usize] &=
            !role.leaf && node == block.offers[role.removal as usize].witness;
    }
    let mut graph = SignedGraph::with_capacity(block.nodes(), block.edges.len());
    for offer in block.roles.iter().map(|role| role.map(|role| role.removal as usize)) {
        graph.add_node(
            offer.filter(|&offer| plain[offer]).map(|offer| block.offers[offer].cost.into()),
        );
    }
    for edge in block.edges.iter().filter(|edge| block.is_drawn(edge)) {
        graph.add_edge(
            edge.a.into(),
            edge.b.into(),
            Sign { differ: edge.differ, weight: block.weight(edge.price) },
        );
    }
    graph
}

fn ends(edge: impl EdgeRef<NodeId = NodeIndex>) -> [usize; 2] {
    [edge.source().index(), edge.target().index()]
}

fn breadth_first_colours(graph: &SignedGraph) -> Vec<bool> {
    let edges: Vec<_> = graph
        .edge_references()
        .map(|edge| (ends(edge)[0] as Node, ends(edge)[1] as Node, edge.weight().differ))
        .collect();
    Forest::new(graph.node_bound(), edges.into_iter()).colours
}

/// The faces of a graph from which nothing has been deleted, and which of them are odd. None if it is not planar.
fn faces(graph: &SignedGraph) -> Option<(Faces, Vec<bool>)> {
    // Two more nodes on each edge do away with loops and parallel edges.
    let inner = |edge: EdgeIndex| (graph.node_count() + 2 * edge.index()) as Node;
    let thirds = graph.edge_references().flat_map(|edge| {
        let ([a, b], inner) = (ends(edge), inner(edge.id()));
        [(a as Node, inner), (inner, inner + 1), (inner + 1, b as Node)]
    });
    let mut faces =
        Faces::new(graph.node_count() + 2 * graph.edge_count(), &thirds.collect::<Vec<_>>())?;
    faces.beside = faces.beside.into_iter().step_by(3).collect();
    let odd = faces.odd(graph.edge_weights().map(|sign| sign.differ));
    Some((faces, odd))
}
