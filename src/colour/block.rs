//! One block as a small problem of its own, and its translation into a network of costs.

use rustc_hash::FxHashMap;

use super::adjacency::Adjacency;
use super::network::{ABSENT, FORBIDDEN, Link, Network, State, Table, Variable, Weight};
use super::presence::{Role, Roles};
use super::{Cost, Edge, Node, Price, Problem};

/// The heaviest that all the weights of a block may be together, which leaves room to add a few such sums.
const HEAVIEST: Weight = 1 << 60;

/// What blocks are cut from.
pub(super) struct Source<'a> {
    problem: &'a Problem,
    roles: &'a Roles,
    /// By removal, those that it excludes.
    excluded: Adjacency,
    /// By removal, whether it excludes itself.
    barred: Vec<bool>,
}

impl<'a> Source<'a> {
    pub(super) fn new(problem: &'a Problem, roles: &'a Roles) -> Self {
        let excluded = Adjacency::new(
            problem.removals.len(),
            problem.exclusions.iter().map(|&(a, b)| (a, b, 0)),
        );
        let mut barred = vec![false; problem.removals.len()];
        problem
            .exclusions
            .iter()
            .filter(|(a, b)| a == b)
            .for_each(|&(removal, _)| barred[removal as usize] = true);
        Self { problem, roles, excluded, barred }
    }
}

/// A removal as one block sees it.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// Its index in the whole problem.
    pub removal: u32,
    pub cost: u32,
    /// The node whose presence tells whether it is taken.
    pub witness: Node,
    pub barred: bool,
}

/// Nodes, edges and removals are numbered from 0. The buffers are reused from block to block.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub edges: Vec<Edge>,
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
pub(super) fn recycle<K: Eq + std::hash::Hash, V>(map: &mut FxHashMap<K, V>) {
    map.clear();
    map.shrink_to(512);
}

impl Block {
    /// A block whose costs differ from the network's by a constant, if that has only plain edges to price.
    pub(super) fn from_network(network: &Network) -> Option<Self> {
        if !network.variables.iter().all(|variable| variable.is_permanent()) {
            return None;
        }
        let edges = network.links.iter().filter(|link| link.table.swing() > 0).map(
            |&Link { a, b, table }| {
                Some(Edge {
                    a,
                    b,
                    differ: table.prefers_differ(),
                    price: Price::Fix(table.swing().try_into().ok()?),
                })
            },
        );
        Some(Self {
            edges: edges.collect::<Option<_>>()?,
            roles: vec![None; network.variables.len()],
            ..Self::default()
        })
    }

    pub(super) fn load(&mut self, source: &Source, edges: impl Iterator<Item = Edge>) {
        self.edges.clear();
        self.roles.clear();
        self.offers.clear();
        self.exclusions.clear();
        recycle(&mut self.nodes);
        recycle(&mut self.offered);
        self.dearest = 0;
        let mut unfixable = 0;
        for edge in edges {
            let (a, b) = (self.node(source, edge.a), self.node(source, edge.b));
            self.edges.push(Edge { a, b, ..edge });
            match edge.price {
                Price::Fix(cost) => self.dearest += Cost::from(cost),
                Price::NoFix => unfixable += 1,
                Price::Fixed => {}
            }
        }
        for (offer, index) in self.offers.iter().zip(0..) {
            self.dearest += Cost::from(offer.cost);
            let rivals = source
                .excluded
                .of(offer.removal)
                .iter()
                .filter_map(|arc| self.offered.get(&arc.to));
            self.exclusions
                .extend(rivals.filter(|&&rival| rival < index).map(|&rival| (rival, index)));
        }
        self.unfixable_weight =
            HEAVIEST.checked_div(unfixable).map_or(0, |room| room.min(self.dearest + 1));
    }

    fn node(&mut self, source: &Source, node: Node) -> Node {
        let next = self.roles.len() as Node;
        let local = *self.nodes.entry(node).or_insert(next);
        if local == next {
            self.roles.push(source.roles.of(node).map(|Role { removal, leaf }| {
                let offer = *self.offered.entry(removal).or_insert_with(|| {
                    let (cost, barred) = (
                        source.problem.removals[removal as usize].cost,
                        source.barred[removal as usize],
                    );
                    self.offers.push(Offer { removal, cost, witness: local, barred });
                    self.offers.len() as u32 - 1
                });
                Role { removal: offer, leaf }
            }));
        }
        local
    }

    pub(super) fn nodes(&self) -> usize {
        self.roles.len()
    }

    pub(super) fn weight(&self, price: Price) -> Weight {
        match price {
            Price::Fix(cost) => cost.into(),
            Price::NoFix => self.unfixable_weight,
            Price::Fixed => FORBIDDEN,
        }
    }

    pub(super) fn is_leaf(&self, node: Node) -> bool {
        self.roles[node as usize].is_some_and(|role| role.leaf)
    }

    pub(super) fn is_taken(&self, offer: &Offer, states: &[State]) -> bool {
        (states[offer.witness as usize] == ABSENT) != self.is_leaf(offer.witness)
    }

    /// Whether the edge exists when no removal is taken.
    pub(super) fn is_drawn(&self, edge: &Edge) -> bool {
        !self.is_leaf(edge.a) && !self.is_leaf(edge.b)
    }

    /// The states that the colours give when the marked offers are taken.
    pub(super) fn states(&self, colours: &[bool], taken: &[bool]) -> Vec<State> {
        let absent = |role: &Option<Role>| {
            role.is_some_and(|role| taken[role.removal as usize] != role.leaf)
        };
        self.roles
            .iter()
            .zip(colours)
            .map(|(role, &colour)| if absent(role) { ABSENT } else { colour.into() })
            .collect()
    }

    /// One variable per node, and one link per edge. After those, ties keep the nodes of a removal in step, and rival removals apart.
    pub(super) fn write_network(&self, network: &mut Network) {
        network.variables.clear();
        network.links.clear();
        for &Edge { a, b, differ, price } in &self.edges {
            network.links.push(Link { a, b, table: Table::edge(differ, self.weight(price)) });
        }
        for (role, node) in self.roles.iter().zip(0..) {
            let Some(role) = role else {
                network.variables.push(Variable::PERMANENT);
                continue;
            };
            let offer = &self.offers[role.removal as usize];
            let mut cost = 0;
            if node == offer.witness {
                cost = if offer.barred { FORBIDDEN } else { offer.cost.into() };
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
