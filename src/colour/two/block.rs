//! One block as a small problem of its own, and its translation into a network of costs.

use rustc_hash::FxHashMap;

use super::network::{ABSENT, FORBIDDEN, Link, Network, State, Table, Variable, Weight};
use crate::colour::graph::Adjacency;
use crate::colour::presence::{Role, Roles};
use crate::colour::{Cost, Edge, Node, Price, Problem};

/// The most that a block's unfixable edges may weigh together, and its penalties too. Sums of these cannot overflow.
pub(crate) const HEAVIEST: Weight = 1 << 58;

/// What blocks are cut from.
pub(crate) struct Source<'a> {
    pub problem: &'a Problem,
    pub roles: &'a Roles,
    /// By removal, those that it excludes.
    excluded: Adjacency,
}

impl<'a> Source<'a> {
    pub(crate) fn new(problem: &'a Problem, roles: &'a Roles) -> Self {
        let pairs = problem.exclusions.iter().map(|&(a, b)| (a, b, 0));
        Self { problem, roles, excluded: Adjacency::new(problem.removals.len(), pairs) }
    }
}

/// A removal as one block sees it.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    /// Its index in the whole problem.
    pub removal: u32,
    pub cost: Weight,
    /// The node whose presence tells whether it is taken.
    pub witness: Node,
}

/// Nodes, edges and removals are numbered from 0. The buffers are reused from block to block.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub edges: Vec<Edge<Weight>>,
    /// By node; removals are indices into `offers`.
    pub roles: Vec<Option<Role>>,
    pub offers: Vec<Offer>,
    pub exclusions: Vec<(u32, u32)>,
    /// The cost of every fix and removal together.
    pub dearest: Cost,
    /// The weight of an edge without a fix, or 0 if there is none. Above `dearest`, unless sums would overflow.
    pub unfixable_weight: Weight,
    nodes: FxHashMap<Node, Node>,
    offered: FxHashMap<u32, u32>,
}

/// Empties a map, in a time that does not depend on the largest block before.
pub(crate) fn recycle<K: Eq + std::hash::Hash, V>(map: &mut FxHashMap<K, V>) {
    map.clear();
    map.shrink_to(512);
}

impl Block {
    /// A block whose costs differ from the network's by a constant, if that has only plain edges to price.
    pub(crate) fn from_network(network: &Network) -> Option<Self> {
        if !network.variables.iter().all(|variable| variable.is_permanent()) {
            return None;
        }
        let edges = network.links.iter().filter(|link| link.table.swing() > 0).map(
            |&Link { a, b, table }| Edge {
                a,
                b,
                differ: table.prefers_differ(),
                price: table.swing(),
            },
        );
        let roles = vec![None; network.variables.len()];
        Some(Self { edges: edges.collect(), roles, ..Self::default() })
    }

    pub(crate) fn load(&mut self, source: &Source, edges: impl Iterator<Item = Edge> + Clone) {
        self.edges.clear();
        self.roles.clear();
        self.offers.clear();
        self.exclusions.clear();
        recycle(&mut self.nodes);
        recycle(&mut self.offered);
        self.dearest = 0;
        let mut unfixable = 0;
        for Edge { a, b, differ, price } in edges.clone() {
            unfixable += u64::from(price == Price::NoFix);
            let price = if let Price::Fix(cost) = price { cost.into() } else { FORBIDDEN };
            self.dearest += if price == FORBIDDEN { 0 } else { price };
            let (a, b) = (self.node(source, a), self.node(source, b));
            self.edges.push(Edge { a, b, differ, price });
        }
        for (offer, index) in self.offers.iter().zip(0..) {
            self.dearest += offer.cost;
            let excluded = source.excluded.of(offer.removal).iter();
            let excluded = excluded.filter_map(|arc| self.offered.get(&arc.to));
            self.exclusions.extend(excluded.filter(|&&it| it < index).map(|&it| (it, index)));
        }
        self.unfixable_weight =
            HEAVIEST.checked_div(unfixable).map_or(0, |room| room.min(self.dearest + 1));
        for (edge, _) in self.edges.iter_mut().zip(edges).filter(|it| it.1.price == Price::NoFix) {
            edge.price = self.unfixable_weight;
        }
    }

    fn node(&mut self, source: &Source, node: Node) -> Node {
        let next = self.roles.len() as Node;
        let local = *self.nodes.entry(node).or_insert(next);
        if local == next {
            self.roles.push(source.roles.of(node).map(|Role { removal, leaf }| {
                let offer = *self.offered.entry(removal).or_insert_with(|| {
                    let cost = source.problem.removals[removal as usize].cost.into();
                    self.offers.push(Offer { removal, cost, witness: local });
                    self.offers.len() as u32 - 1
                });
                Role { removal: offer, leaf }
            }));
        }
        local
    }

    pub(crate) fn nodes(&self) -> usize {
        self.roles.len()
    }

    pub(crate) fn is_leaf(&self, node: Node) -> bool {
        self.roles[node as usize].is_some_and(|role| role.leaf)
    }

    pub(crate) fn is_taken(&self, offer: &Offer, states: &[State]) -> bool {
        (states[offer.witness as usize] == ABSENT) != self.is_leaf(offer.witness)
    }

    /// Whether the edge exists when no removal is taken.
    pub(crate) fn is_drawn(&self, edge: &Edge<Weight>) -> bool {
        !self.is_leaf(edge.a) && !self.is_leaf(edge.b)
    }

    /// The states that the colours give when the marked offers are taken.
    pub(crate) fn states(&self, colours: &[bool], taken: &[bool]) -> Vec<State> {
        let absent = |role: &Option<Role>| {
            role.is_some_and(|role| taken[role.removal as usize] != role.leaf)
        };
        self.roles
            .iter()
            .zip(colours)
            .map(|(role, &colour)| if absent(role) { ABSENT } else { colour.into() })
            .collect()
    }

    /// One variable per node, and one link per edge. After those, ties keep the nodes of a removal in step, and keep exclusions.
    pub(crate) fn write_network(&self, network: &mut Network) {
        network.variables.clear();
        network.links.clear();
        for &Edge { a, b, differ, price } in &self.edges {
            network.links.push(Link { a, b, table: Table::edge(differ, price) });
        }
        for (role, node) in self.roles.iter().zip(0..) {
            let Some(role) = role else {
                network.variables.push(Variable::PERMANENT);
                continue;
            };
            let offer = &self.offers[role.removal as usize];
            let mut cost = 0;
            if node == offer.witness {
                cost = offer.cost;
            } else {
                network.links.push(self.tie(offer.witness, node, |a, b| a != b));
            }
            let (present, absent) = if role.leaf { (cost, 0) } else { (0, cost) };
            network.variables.push(Variable { present, absent });
        }
        for &(a, b) in &self.exclusions {
            let (a, b) = (self.offers[a as usize].witness, self.offers[b as usize].witness);
            network.links.push(self.tie(a, b, |a, b| a && b));
        }
    }

    /// A link that forbids some combinations of the two nodes' removals being taken.
    fn tie(&self, a: Node, b: Node, forbids: impl Fn(bool, bool) -> bool) -> Link {
        let taken = |node, state| (state == ABSENT) != self.is_leaf(node);
        Link {
            a,
            b,
            table: Table::from_fn(
                |x, y| if forbids(taken(a, x), taken(b, y)) { FORBIDDEN } else { 0 },
            ),
        }
    }
}
