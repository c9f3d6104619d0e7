//! Proves a small graph's optimum: by a packing if one is enough, and otherwise case by case.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::simplex::Simplex;
use crate::colour::graph::Adjacency;
use crate::colour::{Edge, Node};

/// Inside a case, this many amounts make one step. Every small denominator divides it.
pub(crate) const FINENESS: u64 = 5040;
/// Readers of JSON limit its nesting.
const DEEPEST: usize = 48;
/// The price of what cannot be done.
pub(super) const ENDLESS: u64 = 1 << 60;

pub(super) type Edges = SmallVec<[u32; 6]>;

/// Odd walks, each with its amount.
type Packing = Vec<(u64, Walk)>;

pub(crate) enum Case {
    Packing(Packing),
    /// The ends of this edge have one colour, or they do not.
    Pair(u32, Box<[Case; 2]>),
    /// The node is kept, or it is removed.
    Node(Node, Box<[Case; 2]>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Walk {
    /// In order. An edge alone is one that its case breaks.
    Edges(Edges),
    Removed(Node),
}

/// A graph with prices in whole steps. Its fixes are its edges and then its nodes.
pub(super) struct Core {
    edges: Vec<Edge<u64>>,
    adjacency: Adjacency,
    /// By fix.
    prices: Vec<u64>,
    /// A cheapest colouring. Every odd cycle has an edge that it breaks.
    colours: Vec<bool>,
    /// By fix, whether the case at hand takes it.
    taken: Vec<Option<bool>>,
    depth: usize,
    pub work_left: u64,
    /// By fix, the most that any case charges it.
    pub charges: Vec<u64>,
}

impl Core {
    pub fn new(
        edges: Vec<Edge<u64>>,
        removals: Vec<u64>,
        colours: Vec<bool>,
        work_left: u64,
    ) -> Self {
        let adjacency =
            Adjacency::new(removals.len(), edges.iter().zip(0..).map(|(it, n)| (it.a, it.b, n)));
        let prices: Vec<u64> = edges.iter().map(|edge| edge.price).chain(removals).collect();
        let (taken, charges) = (vec![None; prices.len()], vec![0; prices.len()]);
        Self { edges, adjacency, prices, colours, taken, depth: 0, work_left, charges }
    }

    /// Each packing comes to more than `target` less one step.
    pub fn prove(&mut self, target: u64) -> Option<Case> {
        let (packing, worth) = self.pack(target)?;
        if packing.iter().map(|it| it.0).sum::<u64>() > (target - 1) * FINENESS {
            let mut charges = vec![0; self.prices.len()];
            for (amount, walk) in &packing {
                self.fixes_of(walk).iter().for_each(|&fix| charges[fix as usize] += amount);
            }
            self.charges.iter_mut().zip(charges).for_each(|(most, it)| *most = it.max(*most));
            return Some(Case::Packing(packing));
        }
        let doubt = |fix: usize| worth[fix].min(1.0 - worth[fix]) * self.prices[fix] as f64;
        let open = (0..worth.len()).filter(|&fix| self.taken[fix].is_none() && worth[fix] > 1e-6);
        let fix =
            open.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))).filter(|_| self.depth < DEEPEST)?;
        self.depth += 1;
        self.taken[fix] = Some(true);
        let taken = self.prove(target)?;
        self.taken[fix] = Some(false);
        let spared = self.prove(target)?;
        (self.taken[fix], self.depth) = (None, self.depth - 1);
        Some(match self.edges.get(fix) {
            Some(edge) if edge.differ => Case::Pair(fix as u32, Box::new([taken, spared])),
            Some(_) => Case::Pair(fix as u32, Box::new([spared, taken])),
            None => Case::Node((fix - self.edges.len()) as Node, Box::new([spared, taken])),
        })
    }

    /// Those that the walk charges in the case at hand.
    fn fixes_of(&self, walk: &Walk) -> Vec<u32> {
        let removal = |node: Node| self.edges.len() as u32 + node;
        let edges = match walk {
            Walk::Removed(node) => return vec![removal(*node)],
            Walk::Edges(edges) => edges,
        };
        let ends =
            edges.iter().flat_map(|&it| [self.edges[it as usize].a, self.edges[it as usize].b]);
        let mut fixes: Vec<u32> =
            ends.map(removal).filter(|&it| self.taken[it as usize] != Some(false)).collect();
        fixes.sort_unstable();
        fixes.dedup();
        fixes.extend(
            edges.iter().filter(|&&it| edges.len() == 1 || self.taken[it as usize].is_none()),
        );
        fixes.retain(|&fix| self.prices[fix as usize] < ENDLESS);
        fixes
    }

    /// The best packing, and by fix what more of it would be worth. `None` once the work is spent.
    fn pack(&mut self, target: u64) -> Option<(Packing, Vec<f64>)> {
        let rows: Vec<usize> =
            (0..self.prices.len()).filter(|&fix| self.prices[fix] < ENDLESS).collect();
        let row_of = |fix: u32| rows.partition_point(|&it| it < fix as usize) as u32;
        let mut simplex =
            Simplex::new(&Vec::from_iter(rows.iter().map(|&it| self.prices[it] as f64)));
        let taken = (0..self.taken.len()).filter(|&fix| self.taken[fix] == Some(true));
        let mut found = Vec::from_iter(taken.map(|fix| match fix.checked_sub(self.edges.len()) {
            Some(node) => Walk::Removed(node as Node),
            None => Walk::Edges(Edges::from_slice(&[fix as u32])),
        }));
        let (mut walks, mut columns, mut known) = (Vec::new(), Vec::new(), FxHashSet::default());
        let mut worth = vec![0.0; self.prices.len()];
        loop {
            found.extend(self.cheap_cycles(&worth, &mut simplex.work));
            for walk in found.drain(..) {
                let column: Vec<u32> = self.fixes_of(&walk).into_iter().map(row_of).collect();
                if column.is_empty() {
                    // The case contradicts itself.
                    return Some((vec![(target * FINENESS, walk)], worth));
                }
                if known.insert(column.clone()) {
                    columns.push(column);
                    walks.push(walk);
                }
            }
            let moved = simplex.optimise(&columns, self.work_left);
            rows.iter().zip(&simplex.prices).for_each(|(&fix, &price)| worth[fix] = price.max(0.0));
            if !moved || simplex.total > target as f64 - 1e-3 {
                break;
            }
        }
        self.work_left = self.work_left.checked_sub(simplex.work)?;
        // Floating point only suggests the amounts.
        let mut room: Vec<u64> =
            rows.iter().map(|&it| self.prices[it].saturating_mul(FINENESS)).collect();
        let packing = simplex.packed().filter_map(|(column, amount)| {
            let (rows, wanted) = (&columns[column], (amount * FINENESS as f64).round() as u64);
            let times = |row: u32| rows.iter().filter(|&&it| it == row).count() as u64;
            let amount = rows
                .iter()
                .fold(wanted, |amount, &row| amount.min(room[row as usize] / times(row)));
            rows.iter().for_each(|&row| room[row as usize] -= amount);
            (amount > 0).then(|| (amount, walks[column].clone()))
        });
        Some((packing.collect(), worth))
    }

    fn differ(&self, edge: usize) -> bool {
        self.edges[edge].differ != (self.taken[edge] == Some(true))
    }

    /// For each edge that the colouring breaks, the odd cycle through an end of it that is worth least, if less than 1.
    fn cheap_cycles(&self, worth: &[f64], work: &mut u64) -> Vec<Walk> {
        const ONE: f64 = (1 << 24) as f64;
        let length =
            |fix: usize, is_free: bool| if is_free { 0 } else { (worth[fix] * ONE) as u64 };
        let broken = self.edges.iter().enumerate().filter(|(index, edge)| {
            (self.colours[edge.a as usize] != self.colours[edge.b as usize]) != self.differ(*index)
        });
        let mut starts: Vec<Node> = broken.map(|(_, edge)| edge.a).collect();
        starts.sort_unstable();
        starts.dedup();
        let cycle = |start: Node| {
            // Over pairs of a node and the parity of the way to it.
            let mut reached = vec![(ONE as u64 - 64, 0); 2 * self.colours.len()];
            let (mut heap, goal) = (BinaryHeap::from([Reverse((0, 2 * start))]), 2 * start + 1);
            reached[2 * start as usize].0 = 0;
            while let Reverse((distance, state)) = heap.pop()?
                && state != goal
            {
                if distance > reached[state as usize].0 {
                    continue;
                }
                for arc in self.adjacency.of(state / 2) {
                    let (edge, node) = (arc.label as usize, self.edges.len() + arc.to as usize);
                    let next = 2 * arc.to + ((state & 1) ^ u32::from(self.differ(edge)));
                    let further = distance
                        + 1
                        + length(edge, self.taken[edge].is_some())
                        + length(node, self.taken[node] == Some(false));
                    if further < reached[next as usize].0 {
                        reached[next as usize] = (further, arc.label);
                        heap.push(Reverse((further, next)));
                    }
                }
            }
            let (mut state, mut cycle) = (goal, Edges::new());
            while state != 2 * start {
                let index = reached[state as usize].1;
                let Edge { a, b, .. } = self.edges[index as usize];
                state = 2 * (a ^ b ^ (state / 2))
                    + ((state & 1) ^ u32::from(self.differ(index as usize)));
                cycle.push(index);
            }
            // The way to the cycle and back is no part of it.
            let stem = cycle.iter().zip(cycle.iter().rev()).take_while(|(a, b)| a == b).count();
            Some(Walk::Edges(cycle[stem..cycle.len() - stem].into()))
        };
        *work += 20 * (starts.len() * self.edges.len()) as u64;
        starts.into_iter().filter_map(cycle).collect()
    }
}
