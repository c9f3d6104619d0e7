//! What each piece of evidence charges to each fix. A *fix* here is an edge or, numbered after the
//! edges, the removal of a node.

use num_integer::Integer;
use smallvec::SmallVec;

use super::cases::{Case, ENDLESS, Edges};
use crate::colour::graph::Adjacency;
use crate::colour::{Node, Price, Problem, Solution};

/// Amounts count in halves of a cost, as the packings of planar graphs do.
pub(crate) const SCALE: u64 = 2;

pub(crate) enum Evidence {
    /// An odd cycle's amount, and its edges in order.
    Cycle(u64, Edges),
    /// In whole steps of this amount.
    Core(u64, Box<Case>),
}

pub(super) struct Entry {
    pub evidence: Evidence,
    /// What it proves.
    pub amount: u64,
    /// Each fix that it charges, and how much.
    pub charges: SmallVec<[(u32, u64); 3]>,
}

pub(super) struct Ledger<'p> {
    pub problem: &'p Problem,
    pub adjacency: Adjacency,
    /// Divides half of every price.
    pub half: u64,
    /// By fix: what is not yet charged of its price, and the entries that charge it, oldest first.
    pub room: Vec<u64>,
    pub users: Vec<SmallVec<[u32; 4]>>,
    /// The fixes of the answer, ascending, and their prices in all.
    pub paid: Vec<u32>,
    pub wanted: u64,
    pub entries: Vec<Option<Entry>>,
    pub total: u64,
}

/// What all the ledgers of one graph count in.
#[derive(Clone, Copy)]
pub(super) struct Units {
    /// Divides every price.
    unit: u64,
    /// The price of an edge without a fix.
    pub unfixable: u64,
}

impl Units {
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let price = |price| if let Price::Fix(price) = price { u64::from(price) } else { 0 };
        let fixes = problem.edges.iter().map(|edge| price(edge.price));
        let fixes = fixes.chain(problem.removals.iter().map(|removal| removal.cost.into()));
        let gcd = |unit: u64, price| if unit == price { unit } else { unit.gcd(&price) };
        let unit = fixes.clone().fold(0, gcd).max(1);
        // More than any answer pays for fixes, or failing that than this one does.
        let unfixable = unit + if solution.unfixable > 0 { fixes.sum() } else { solution.cost };
        Self { unit, unfixable }
    }
}

impl<'p> Ledger<'p> {
    pub fn new(problem: &'p Problem, solution: &Solution, units: Units) -> Self {
        let Units { unit, unfixable } = units;
        let room = problem.edges.iter().map(|edge| match edge.price {
            Price::Fix(price) => SCALE * u64::from(price),
            Price::NoFix => SCALE * unfixable,
            Price::Fixed => ENDLESS,
        });
        let (mut room, edges) = (Vec::from_iter(room), problem.edges.len());
        room.resize(edges + if problem.removals.is_empty() { 0 } else { problem.nodes }, ENDLESS);
        problem
            .removals
            .iter()
            .for_each(|it| room[edges + it.nodes[0] as usize] = SCALE * u64::from(it.cost));
        let removed = solution
            .removed
            .iter()
            .map(|&it| edges as u32 + problem.removals[it as usize].nodes[0]);
        let mut paid: Vec<u32> = solution.broken.iter().copied().chain(removed).collect();
        paid.sort_unstable();
        Self {
            problem,
            adjacency: Adjacency::signed(problem.nodes, &problem.edges),
            half: unit,
            users: vec![SmallVec::new(); room.len()],
            wanted: paid.iter().map(|&fix| room[fix as usize]).fold(0, u64::saturating_add),
            room,
            paid,
            entries: Vec::new(),
            total: 0,
        }
    }

    /// `None` for a node that cannot be removed.
    pub fn removal_of(&self, node: Node) -> Option<u32> {
        let fix = self.problem.edges.len() + node as usize;
        self.room.get(fix).is_some_and(|&room| room < ENDLESS).then_some(fix as u32)
    }

    pub fn nodes_of(&self, fix: u32) -> [Node; 2] {
        match self.problem.edges.get(fix as usize) {
            Some(edge) => [edge.a, edge.b],
            None => [fix - self.problem.edges.len() as u32; 2],
        }
    }

    /// Those any one of which would break the cycle.
    pub fn fixes_of(&self, cycle: &[u32]) -> Edges {
        let mut fixes: Edges =
            cycle.iter().copied().filter(|&it| self.room[it as usize] < ENDLESS).collect();
        if !self.problem.removals.is_empty() {
            fixes.extend(
                cycle.iter().flat_map(|&it| self.nodes_of(it)).filter_map(|it| self.removal_of(it)),
            );
            fixes.sort_unstable();
            fixes.dedup();
        }
        fixes
    }

    pub fn add_cycle(&mut self, amount: u64, cycle: Edges) {
        let charges = self.fixes_of(&cycle).iter().map(|&fix| (fix, amount)).collect();
        self.add(Entry { evidence: Evidence::Cycle(amount, cycle), amount, charges });
    }

    pub fn add(&mut self, entry: Entry) {
        for &(fix, charge) in &entry.charges {
            self.room[fix as usize] -= charge;
            self.users[fix as usize].push(self.entries.len() as u32);
        }
        self.total += entry.amount;
        self.entries.push(Some(entry));
    }

    pub fn entry(&self, index: u32) -> &Entry {
        self.entries[index as usize].as_ref().expect("only entries that stand are listed")
    }

    pub fn take(&mut self, index: u32) -> Entry {
        let entry =
            self.entries[index as usize].take().expect("only entries that stand are listed");
        for &(fix, charge) in &entry.charges {
            self.room[fix as usize] += charge;
            self.users[fix as usize].retain(|user| *user != index);
        }
        self.total -= entry.amount;
        entry
    }

    pub fn is_paid(&self, fix: u32) -> bool {
        self.paid.binary_search(&fix).is_ok()
    }

    pub fn into_evidence(self) -> Vec<Evidence> {
        self.entries.into_iter().flatten().map(|entry| entry.evidence).collect()
    }
}
