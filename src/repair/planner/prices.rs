//! The colouring problem at the compactor's prices.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::plan::{Plan, Task};
use crate::colour::{Edge, Price, Problem};
use crate::decompose::colouring::ConflictGraph;
use crate::repair::clearances::Clearances;
use crate::repair::compactor::Reason;

/// The matching needs weights below 2^24.
const DEAREST: u64 = 1 << 22;

pub(in crate::repair) struct Prices {
    /// The graph's problem, with an edge added for each pair without a conflict that was in the way.
    pub(super) problem: Problem,
    /// Those edges, by clearance.
    added: FxHashMap<u32, u32>,
    /// A price of the deck is this many of ours.
    resolution: u64,
    /// What cannot be done even alone.
    pub impossible: BTreeMap<Task, Vec<Reason>>,
}

impl Prices {
    pub(super) fn new(graph: &ConflictGraph) -> Self {
        let dearest = graph.colouring.fixes.iter().map(|fix| graph.cost_of(fix)).max();
        let resolution = (4096 / u64::from(dearest.unwrap_or(1))).clamp(1, 8);
        let (added, impossible) = Default::default();
        let mut this = Self { problem: graph.problem.clone(), added, resolution, impossible };
        let edges = (0..graph.problem.edges.len() as u32).map(Task::Open);
        for task in edges.chain((0..graph.problem.removals.len() as u32).map(Task::Remove)) {
            this.change(task, |price| price * resolution);
        }
        this
    }

    pub fn change(&mut self, task: Task, change: impl Fn(u64) -> u64) {
        let price = match task {
            Task::Remove(removal) => &mut self.problem.removals[removal as usize].cost,
            Task::Open(edge) => match &mut self.problem.edges[edge as usize].price {
                Price::Fix(price) => price,
                Price::NoFix | Price::Fixed => return,
            },
        };
        *price = change(u64::from(*price)).min(DEAREST.max(u64::from(*price))) as u32;
    }

    pub fn forbid(&mut self, task: Task, reasons: Vec<Reason>) {
        self.impossible.insert(task, reasons);
        match task {
            Task::Open(edge) => self.problem.edges[edge as usize].price = Price::NoFix,
            Task::Remove(removal) => self.problem.exclusions.push((removal, removal)),
        }
    }

    /// What was hindered gets dearer, and so do the colours that kept the neighbours in its way apart.
    pub(super) fn learn(&mut self, plan: &Plan, clearances: &Clearances) {
        for (task, reasons) in &plan.hindered {
            self.change(*task, |price| price + price / 2 + 1);
            for &reason in reasons {
                let Reason::Colour(index) = reason else { continue };
                let clearance = &clearances.all[index as usize];
                let edge = clearance.edge.unwrap_or_else(|| {
                    *self.added.entry(index).or_insert_with(|| {
                        let [a, b] = clearance.ends.map(|end| end.0);
                        let differ = clearances.wants_difference(index as usize);
                        let price = Price::Fix(self.resolution as u32);
                        self.problem.edges.push(Edge { a, b, differ, price });
                        self.problem.edges.len() as u32 - 1
                    })
                });
                if Task::Open(edge) != *task {
                    let factor = if clearance.edge.is_some() { 5 } else { 8 };
                    self.change(Task::Open(edge), |price| price * factor / 4 + 1);
                }
            }
        }
    }
}
