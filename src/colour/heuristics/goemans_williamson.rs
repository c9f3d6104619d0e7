//! Goemans and Williamson's primal-dual method, as Kahng, Vaya and Zelikovsky apply it: every odd face wears
//! down the nodes and edges round it at the same pace, and what is worn through is deleted. Then, last first,
//! whatever can return without an odd cycle does.

use petgraph::stable_graph::{EdgeIndex, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use super::signed::{SignedGraph, faces};
use crate::colour::two::FORBIDDEN;

#[derive(Clone, Copy)]
enum Item {
    Node(NodeIndex),
    Edge(EdgeIndex),
}

/// None if the graph is not planar, or takes more than so many steps.
pub(super) fn bipartize(graph: &mut SignedGraph, work: u64) -> Option<()> {
    let deleted = wear_down(graph, work)?;
    let mut gone = (vec![false; graph.node_count()], vec![false; graph.edge_count()]);
    for &item in &deleted {
        match item {
            Item::Node(node) => gone.0[node.index()] = true,
            Item::Edge(edge) => gone.1[edge.index()] = true,
        }
    }
    let mut kept = Kept {
        graph,
        gone_nodes: gone.0,
        gone_edges: gone.1,
        sides: UnionFind::new(2 * graph.node_count()),
    };
    graph.edge_indices().for_each(|edge| kept.connect(edge));
    deleted.into_iter().rev().for_each(|item| kept.restore(item));
    let Kept { gone_nodes, gone_edges, .. } = kept;
    graph.retain_edges(|_, edge| !gone_edges[edge.index()]);
    graph.retain_nodes(|_, node| !gone_nodes[node.index()]);
    Some(())
}

fn edges_of(graph: &SignedGraph, item: Item) -> Vec<EdgeIndex> {
    match item {
        Item::Node(node) => graph.edges(node).map(|edge| edge.id()).collect(),
        Item::Edge(edge) => vec![edge],
    }
}

/// What is deleted until no odd face is left, in order.
fn wear_down(graph: &SignedGraph, mut work: u64) -> Option<Vec<Item>> {
    let (faces, mut odd) = faces(graph)?;
    let mut merged = UnionFind::new(faces.count);
    let edges = graph
        .edge_indices()
        .map(|edge| (Item::Edge(edge), graph[edge].weight))
        .filter(|&(_, weight)| weight != FORBIDDEN);
    let nodes = graph.node_indices().filter_map(|node| Some((Item::Node(node), graph[node]?)));
    let mut items: Vec<_> = edges
        .chain(nodes)
        .map(|(item, weight)| (item, edges_of(graph, item), weight as f64))
        .collect();
    let (mut deleted, mut round) = (Vec::new(), Vec::new());
    loop {
        work = work.checked_sub(items.len() as u64)?;
        // An edge with one face on both sides is deleted, or a bridge: it is on no cycle.
        let mut pace = |edges: &[EdgeIndex]| {
            round.clear();
            let sides = edges
                .iter()
                .map(|edge| faces.beside[edge.index()].map(|face| merged.find_mut(face)));
            round
                .extend(sides.filter(|[a, b]| a != b).flatten().filter(|&face| odd[face as usize]));
            round.sort_unstable();
            round.dedup();
            round.len() as f64
        };
        let paces: Vec<f64> = items.iter().map(|(_, edges, _)| pace(edges)).collect();
        let lives = (0..items.len())
            .filter(|&index| paces[index] > 0.0)
            .map(|index| (items[index].2 / paces[index], index));
        let Some((time, first)) = lives.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Some(deleted);
        };
        items.iter_mut().zip(paces).for_each(|((_, _, left), pace)| *left -= time * pace);

        let (item, edges, _) = items.swap_remove(first);
        deleted.push(item);
        for edge in edges {
            let [a, b] = faces.beside[edge.index()].map(|face| merged.find_mut(face));
            if merged.union(a, b) {
                odd[merged.find_mut(a) as usize] = odd[a as usize] ^ odd[b as usize];
            }
        }
    }
}

/// The part of the graph that is not deleted.
struct Kept<'a> {
    graph: &'a SignedGraph,
    gone_nodes: Vec<bool>,
    gone_edges: Vec<bool>,
    /// `2 * node` stands for the node's colour and `2 * node + 1` for the other. United ones are equal.
    sides: UnionFind<usize>,
}

impl Kept<'_> {
    /// The two colours that an edge makes equal, unless it is gone.
    fn equates(&self, edge: EdgeIndex) -> Option<[usize; 2]> {
        let (a, b) = self.graph.edge_endpoints(edge)?;
        let gone = self.gone_edges[edge.index()]
            || self.gone_nodes[a.index()]
            || self.gone_nodes[b.index()];
        (!gone).then(|| [2 * a.index(), 2 * b.index() + usize::from(self.graph[edge].differ)])
    }

    fn connect(&mut self, edge: EdgeIndex) {
        if let Some([a, b]) = self.equates(edge) {
            self.sides.union(a, b);
            self.sides.union(a ^ 1, b ^ 1);
        }
    }

    fn set_gone(&mut self, item: Item, gone: bool) {
        match item {
            Item::Node(node) => self.gone_nodes[node.index()] = gone,
            Item::Edge(edge) => self.gone_edges[edge.index()] = gone,
        }
    }

    fn restore(&mut self, item: Item) {
        self.set_gone(item, false);
        let edges = edges_of(self.graph, item);
        // The edges share an end, so all these would become that end's colour.
        let mut equal = Vec::new();
        for [a, b] in edges.iter().filter_map(|&edge| self.equates(edge)) {
            let swap =
                if matches!(item, Item::Node(node) if node.index() == b / 2) { b & 1 } else { 0 };
            equal.extend([a ^ swap, b ^ swap].map(|side| self.sides.find(side)));
        }
        equal.sort_unstable();
        if equal.iter().any(|side| equal.binary_search(&self.sides.find(side ^ 1)).is_ok()) {
            self.set_gone(item, true);
        } else {
            edges.into_iter().for_each(|edge| self.connect(edge));
        }
    }
}
