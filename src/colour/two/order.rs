//! Chooses the order in which to eliminate variables: always the one that adds the fewest links.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::network::Network;
use crate::colour::Node;

/// Longer neighbour lists are tidied only now and then. No variable with half as many can be eliminated.
const HUB: usize = 64;

pub(super) struct Order {
    pub variables: Vec<Node>,
    /// The sizes of all the tables that elimination fills.
    pub work: u64,
}

/// Added links, then table size, then the variable.
type Rank = (u32, u32, Node);

#[derive(Clone, Default)]
struct Vertex {
    /// A hub's list may hold repeats and variables that are gone.
    neighbours: SmallVec<[Node; 8]>,
    /// How many more neighbours may go before the list must be tidied.
    grace: usize,
    rank: Option<Rank>,
    gone: bool,
}

struct Planner<'a> {
    network: &'a Network,
    largest_table: u64,
    vertices: Vec<Vertex>,
    marks: Vec<u64>,
    mark: u64,
    heap: BinaryHeap<Reverse<Rank>>,
}

impl Order {
    /// For a reduced network. None if a table would be larger than `largest_table`, or all than `most_work`.
    pub(super) fn new(network: &Network, largest_table: u64, most_work: u64) -> Option<Self> {
        let count = network.variables.len();
        let mut vertices = vec![Vertex::default(); count];
        for link in &network.links {
            vertices[link.a as usize].neighbours.push(link.b);
            vertices[link.b as usize].neighbours.push(link.a);
        }
        let heap = BinaryHeap::with_capacity(2 * count);
        let mut planner =
            Planner { network, largest_table, vertices, marks: vec![0; count], mark: 0, heap };
        (0..count as Node).for_each(|node| planner.rank(node));
        let mut order = Self { variables: Vec::with_capacity(count), work: 0 };
        while let Some(Reverse(rank @ (_, size, node))) = planner.heap.pop() {
            if planner.vertices[node as usize].rank == Some(rank) {
                order.variables.push(node);
                order.work += u64::from(size);
                if order.work > most_work {
                    return None;
                }
                planner.eliminate(node);
            }
        }
        (order.variables.len() == count).then_some(order)
    }
}

impl Planner<'_> {
    fn eliminate(&mut self, node: Node) {
        let gone = Vertex { gone: true, ..Vertex::default() };
        let around = std::mem::replace(&mut self.vertices[node as usize], gone).neighbours;
        for &neighbour in &around {
            let vertex = &mut self.vertices[neighbour as usize];
            vertex.neighbours.extend_from_slice(&around);
            match vertex.grace {
                0 => self.tidy(neighbour),
                _ => vertex.grace -= 1,
            }
        }
        around.iter().for_each(|&neighbour| self.rank(neighbour));
    }

    fn tidy(&mut self, node: Node) {
        self.mark += 1;
        self.marks[node as usize] = self.mark;
        let mut neighbours = std::mem::take(&mut self.vertices[node as usize].neighbours);
        neighbours.retain(|&mut other| {
            !self.vertices[other as usize].gone
                && std::mem::replace(&mut self.marks[other as usize], self.mark) != self.mark
        });
        let vertex = &mut self.vertices[node as usize];
        vertex.grace = if neighbours.len() > HUB { neighbours.len() / 4 } else { 0 };
        vertex.neighbours = neighbours;
    }

    fn table_size(&self, node: Node) -> Option<u32> {
        let states = |node: Node| self.network.variables[node as usize].states() as u64;
        let grow = |size: u64, &other: &Node| {
            Some(size * states(other)).filter(|&size| size <= self.largest_table)
        };
        let neighbours = &self.vertices[node as usize].neighbours;
        (neighbours.len() < HUB / 2)
            .then(|| neighbours.iter().try_fold(states(node), grow))??
            .try_into()
            .ok()
    }

    fn rank(&mut self, node: Node) {
        let rank = self.table_size(node).map(|size| (self.added_links(node), size, node));
        if std::mem::replace(&mut self.vertices[node as usize].rank, rank) != rank {
            self.heap.extend(rank.map(Reverse));
        }
    }

    /// Twice the pairs of its neighbours that are not yet linked. Hubs count as linked to all.
    fn added_links(&mut self, node: Node) -> u32 {
        self.mark += 1;
        let lists = self.vertices[node as usize]
            .neighbours
            .iter()
            .map(|&other| (other, &self.vertices[other as usize].neighbours));
        let plain = lists.filter(|(_, list)| list.len() <= HUB);
        let count = plain.clone().map(|(other, _)| self.marks[other as usize] = self.mark).count();
        let linked: usize = plain
            .map(|(_, list)| {
                list.iter().filter(|&&far| self.marks[far as usize] == self.mark).count()
            })
            .sum();
        (count * count.saturating_sub(1)).saturating_sub(linked) as u32
    }
}
