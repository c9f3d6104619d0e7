//! Where the evidence falls short, a window of the graph is solved exactly on the prices that are
//! left to it, and its proof takes the place of the evidence inside.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::batches::renumber;
use super::cases::{Case, Core, ENDLESS, FINENESS, Walk};
use super::ledger::{Entry, Evidence, Ledger};
use crate::colour::{Colour, Edge, Method, Node, Price, Problem, Removal, Solver};

/// In nodes, tried in turn.
const SIZES: [usize; 7] = [8, 16, 32, 64, 128, 256, 512];
/// A window does not grow on from a node with more edges.
const HUB: usize = 32;
/// What one step of effort buys: for one window, and in all for each paid fix.
const WORK_PER_WINDOW: u64 = 1 << 25;
const WORK_PER_FIX: u64 = 1 << 14;

pub(super) fn mend(ledger: &mut Ledger, solver: Solver) {
    let effort = u64::from(solver.effort.max(1));
    let mut work =
        effort.saturating_mul(8 * WORK_PER_WINDOW + WORK_PER_FIX * ledger.paid.len() as u64);
    for size in SIZES {
        let mut is_tried =
            vec![false; if ledger.total < ledger.wanted { ledger.problem.nodes } else { 0 }];
        for seed in unexplained(ledger) {
            let ends = ledger.nodes_of(seed).map(|node| node as usize);
            if ledger.total >= ledger.wanted || work == 0 {
                return;
            }
            if ends.iter().any(|&node| !is_tried[node]) {
                let window = Window::around(ledger, seed, size);
                let allowed = work.min(effort * WORK_PER_WINDOW);
                let left =
                    window.replace(ledger, Solver { method: Method::Exact, ..solver }, allowed);
                work = work.saturating_sub(allowed - left + 1000 * size as u64);
                window.nodes.iter().take(size / 4).for_each(|&node| is_tried[node as usize] = true);
            }
        }
    }
}

/// The paid fixes that are not charged in full, or are charged by evidence that proves less.
fn unexplained(ledger: &Ledger) -> Vec<u32> {
    let is_loose = |&index: &u32| {
        let Entry { amount, charges, .. } = ledger.entry(index);
        charges.iter().filter(|it| ledger.is_paid(it.0)).map(|it| it.1).sum::<u64>() > *amount
    };
    let paid = ledger.paid.iter().copied().filter(|_| ledger.total < ledger.wanted);
    paid.filter(|&fix| {
        ledger.room[fix as usize] > 0 || ledger.users[fix as usize].iter().any(is_loose)
    })
    .collect()
}

#[derive(Default)]
struct Window {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, Node>,
}

impl Window {
    fn add(&mut self, node: Node) {
        self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Node - 1
        });
    }

    /// Breadth first, with the whole of any evidence that it meets.
    fn around(ledger: &Ledger, seed: u32, size: usize) -> Self {
        let (mut window, mut next) = (Self::default(), 0);
        ledger.nodes_of(seed).into_iter().for_each(|node| window.add(node));
        while let Some(&node) = window.nodes.get(next).filter(|_| window.nodes.len() < size) {
            let arcs = ledger.adjacency.of(node);
            for arc in arcs.iter().filter(|_| arcs.len() <= HUB.max(size / 2)) {
                window.add(arc.to);
                let charges =
                    ledger.users[arc.edge() as usize].iter().map(|&it| &ledger.entry(it).charges);
                let fixes = charges.filter(|charges| charges.len() <= 4 * size).flatten();
                fixes.flat_map(|it| ledger.nodes_of(it.0)).for_each(|node| window.add(node));
            }
            next += 1;
        }
        window
    }

    /// Returns the work that is left.
    fn replace(&self, ledger: &mut Ledger, solver: Solver, work: u64) -> u64 {
        let holds =
            |fix: u32| ledger.nodes_of(fix).iter().all(|node| self.numbers.contains_key(node));
        let arcs = self
            .nodes
            .iter()
            .flat_map(|&node| ledger.adjacency.of(node).iter().filter(move |arc| node < arc.to));
        let mut edges: Vec<u32> = arcs.map(|arc| arc.edge()).filter(|&edge| holds(edge)).collect();
        let removals = self.nodes.iter().filter_map(|&node| ledger.removal_of(node));
        let mut room: FxHashMap<u32, u64> = edges
            .iter()
            .copied()
            .chain(removals)
            .map(|it| (it, ledger.room[it as usize]))
            .collect();
        let mut inside: Vec<u32> =
            room.keys().flat_map(|&fix| ledger.users[fix as usize].iter().copied()).collect();
        inside.sort_unstable();
        inside.dedup();
        inside.retain(|&entry| ledger.entry(entry).charges.iter().all(|it| holds(it.0)));
        for &(fix, charge) in inside.iter().flat_map(|&entry| &ledger.entry(entry).charges) {
            *room.entry(fix).or_default() += charge;
        }
        let proved: u64 = inside.iter().map(|&entry| ledger.entry(entry).amount).sum();
        if room.iter().filter(|it| ledger.is_paid(*it.0)).map(|it| it.1).sum::<u64>() <= proved {
            return work;
        }

        let room_of = |node: Node| ledger.removal_of(node).map_or(ENDLESS, |fix| room[&fix]);
        edges.retain(|edge| {
            room[edge] > 0 && ledger.nodes_of(*edge).iter().all(|&node| room_of(node) > 0)
        });
        let step =
            room.values().filter(|&&it| it < ENDLESS).fold(0, |step: u64, it| step.gcd(it)).max(1);
        let steps =
            |room: u64| if room < ENDLESS { (room / step).clamp(1, 1 << 30) } else { ENDLESS };
        let local = |&index: &u32| {
            let Edge { a, b, differ, .. } = ledger.problem.edges[index as usize];
            Edge { a: self.numbers[&a], b: self.numbers[&b], differ, price: steps(room[&index]) }
        };
        let (local, removals) = (
            Vec::from_iter(edges.iter().map(local)),
            Vec::from_iter(self.nodes.iter().map(|&it| steps(room_of(it)))),
        );
        let cheapest = solver.solve(&problem_of(&local, &removals));
        if cheapest.lower_bound * step <= proved {
            return work;
        }
        let colours = cheapest.colours.iter().map(|&it| it != Colour::FIRST).collect();
        let mut core = Core::new(local, removals, colours, work);
        let Some(mut case) = core.prove(cheapest.lower_bound) else {
            return core.work_left.min(work / 2);
        };

        let fixes = edges
            .iter()
            .copied()
            .chain(self.nodes.iter().map(|&it| ledger.problem.edges.len() as u32 + it));
        let charges = fixes.zip(&core.charges).filter(|it| *it.1 > 0);
        let charges =
            charges.map(|(fix, charge)| (fix, u64::div_ceil(*charge, FINENESS) * step)).collect();
        inside.into_iter().for_each(|entry| _ = ledger.take(entry));
        renumber(&mut case, &self.nodes, &edges);
        let (amount, half) = (cheapest.lower_bound * step, ledger.half);
        match case {
            // Plain cycles are smaller, and a later window can take them one by one.
            Case::Packing(cycles)
                if cycles.iter().all(|it| (it.0 * step).is_multiple_of(FINENESS * half))
                    && cycles.iter().map(|it| it.0 * step / FINENESS).sum::<u64>() >= amount =>
            {
                for (amount, walk) in cycles {
                    if let Walk::Edges(cycle) = walk {
                        ledger.add_cycle(amount * step / FINENESS, cycle);
                    }
                }
            }
            case => {
                ledger.add(Entry { evidence: Evidence::Core(step, case.into()), amount, charges })
            }
        }
        core.work_left
    }
}

fn problem_of(edges: &[Edge<u64>], removals: &[u64]) -> Problem {
    let edge = |&Edge { a, b, differ, price }: &Edge<u64>| Edge {
        a,
        b,
        differ,
        price: if price < ENDLESS { Price::Fix(price as u32) } else { Price::Fixed },
    };
    let removable = removals.iter().zip(0..).filter(|it| *it.0 < ENDLESS);
    let removable = removable.map(|(&cost, node)| Removal {
        nodes: vec![node],
        leaves: Vec::new(),
        cost: cost as u32,
    });
    Problem {
        nodes: removals.len(),
        edges: edges.iter().map(edge).collect(),
        removals: removable.collect(),
        ..Problem::default()
    }
}
