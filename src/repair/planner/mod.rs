//! Chooses the fixes for one graph: the solver colours, the compactor says what that would take,
//! and the answer becomes the weights of the next colouring.

mod prices;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compactor::{Clause, Compactor, CriticalPath, Reason};
use super::gaps::{self, FullGap};
use super::openings::{Openings, body_frame, narrow_axis};
use crate::colour::{Price, Problem, Solution};
use crate::deck::{FixKind, SpaceMethod};
use crate::decompose::colouring::{ConflictGraph, Meaning, Takeaway};
use crate::engine::PassError;
use crate::geometry::Rect;

/// Colourings tried by one search, and of them how many in a row may bring nothing.
const COLOURINGS: usize = 60;
const PATIENCE: usize = 16;

/// A fix that changes the drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Task {
    /// By edge of the problem.
    Open(u32),
    /// By removal of the problem.
    Remove(u32),
}

/// Less is better: errors left, then area gained, then the cost in the deck.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub left: usize,
    pub area: i128,
    pub cost: u64,
}

/// A colouring, and what came of asking the compactor for it.
#[derive(Clone, Default)]
pub(super) struct Plan {
    pub solution: Solution,
    pub score: Score,
    pub done: Vec<Task>,
    /// What failed or made the cell grow, and the constraints that were in the way.
    pub hindered: Vec<(Task, Vec<Reason>)>,
    pub gaps: Vec<FullGap>,
}

pub(super) struct Planner<'g, 'a> {
    pub graph: &'g ConflictGraph<'a>,
    pub compactor: Compactor,
    openings: Openings,
    opening_of: FxHashMap<u32, usize>,
    sheets: Vec<usize>,
    method: SpaceMethod,
    extent: Rect,
    growable: [bool; 2],
    /// The graph's problem at the compactor's prices, with a wish added for each pair that was in the way.
    priced: Problem,
    wishes: FxHashMap<u32, usize>,
    /// A price of the deck is this many of ours.
    resolution: u64,
    probed: FxHashSet<Task>,
    /// What cannot be done even alone.
    pub impossible: BTreeMap<Task, Vec<Reason>>,
}

impl<'g, 'a> Planner<'g, 'a> {
    pub fn new(
        graph: &'g ConflictGraph<'a>,
        compactor: Compactor,
        sheets: Vec<usize>,
        extent: Rect,
        growable: [bool; 2],
    ) -> Result<Self, PassError> {
        let openings = Openings::new(graph, &compactor.skeleton, &sheets)?;
        let edges =
            openings.all.iter().enumerate().filter_map(|(i, opening)| Some((opening.edge?, i)));
        let method = match graph.space.any().map(|fix| fix.kind) {
            Some(FixKind::Space { method }) => method,
            _ => SpaceMethod::Iterative,
        };
        let dearest = graph.colouring.fixes.iter().map(|fix| graph.cost_of(fix)).max();
        let mut this = Self {
            graph,
            compactor,
            opening_of: edges.collect(),
            openings,
            sheets,
            method,
            extent,
            growable,
            priced: graph.problem.clone(),
            wishes: FxHashMap::default(),
            resolution: (4096 / u64::from(dearest.unwrap_or(1))).clamp(1, 8),
            probed: FxHashSet::default(),
            impossible: BTreeMap::new(),
        };
        let resolution = this.resolution;
        let edges = (0..graph.problem.edges.len() as u32).map(Task::Open);
        for task in edges.chain((0..graph.problem.removals.len() as u32).map(Task::Remove)) {
            this.reprice(task, |price| price * resolution);
        }
        Ok(this)
    }

    pub fn is_move(&self, task: Task) -> bool {
        matches!(task, Task::Remove(i) if matches!(self.graph.removables[i as usize].takeaway, Takeaway::Move(_)))
    }

    pub fn place_of(&self, task: Task) -> Rect {
        match task {
            Task::Open(edge) => self.graph.place_of(edge),
            Task::Remove(removal) => self.graph.removables[removal as usize].at,
        }
    }

    /// The best plan that the method finds. The compactor is left as it was.
    pub fn search(&mut self, work: u64) -> Plan {
        let (mut best, mut idle) = (None::<Plan>, 0);
        let limit = self.compactor.system.work + work;
        for _ in 0..COLOURINGS {
            let (solution, checkpoint) = (self.colour(), self.compactor.system.checkpoint());
            let plan = self.attempt(solution);
            self.compactor.system.restore(checkpoint);
            let is_last = self.method != SpaceMethod::Iterative
                || plan.hindered.is_empty()
                || (plan.score.left, plan.score.area) == (0, 0);
            self.learn(&plan);
            if best.as_ref().is_none_or(|best| plan.score < best.score) {
                (best, idle) = (Some(plan), 0);
            }
            idle += 1;
            if is_last || idle > PATIENCE || self.compactor.system.work > limit {
                break;
            }
        }
        best.unwrap_or_default()
    }

    /// What a colouring leaves to be done to the drawing, or to be reported.
    pub fn tasks(&self, solution: &Solution) -> Vec<Task> {
        let is_error = |&&edge: &&u32| {
            self.graph.meanings.get(edge as usize).is_some_and(|m| !matches!(m, Meaning::Joint(_)))
        };
        let edges = solution.broken.iter().filter(is_error).map(|&edge| Task::Open(edge));
        solution.removed.iter().map(|&removal| Task::Remove(removal)).chain(edges).collect()
    }

    /// Puts a colouring's constraints to the compactor, and leaves them there.
    pub fn attempt(&mut self, solution: Solution) -> Plan {
        let (tasks, mut plan) = (self.tasks(&solution), Plan::default());
        for index in self.openings.clashing(self.graph, &solution) {
            let opening = &self.openings.all[index];
            // Even what cannot be opened must not get worse elsewhere.
            for clause in opening.clauses.iter().filter(|clause| clause.holds(&[])) {
                self.compactor.system.assume(clause.clone());
            }
        }
        if self.method == SpaceMethod::Gaps {
            plan.gaps = self.cut_gaps(&tasks);
        }
        for &task in &tasks {
            let checkpoint = self.compactor.system.checkpoint();
            let outcome = if self.impossible.contains_key(&task) {
                Err(Vec::new())
            } else {
                self.perform(task)
            };
            match outcome {
                Ok(strain) => {
                    plan.done.push(task);
                    plan.hindered.extend(strain.map(|reasons| (task, reasons)));
                }
                Err(reasons) => {
                    self.compactor.system.restore(checkpoint);
                    plan.score.left += 1;
                    plan.hindered.extend((!reasons.is_empty()).then_some((task, reasons)));
                }
            }
        }
        if self.method != SpaceMethod::Gaps {
            self.compactor.system.shrink();
        }
        let problem = &self.graph.problem;
        let paid = solution.broken.iter().filter_map(|&edge| {
            match problem.edges.get(edge as usize)?.price {
                Price::Fix(cost) => Some(cost),
                Price::NoFix | Price::Fixed => None,
            }
        });
        let removed =
            solution.removed.iter().map(|&removal| problem.removals[removal as usize].cost);
        (plan.score.cost, plan.score.area) =
            (paid.chain(removed).map(u64::from).sum(), self.area());
        Plan { solution, ..plan }
    }

    fn area(&self) -> i128 {
        let ([x, y], old) = (self.compactor.system.limits(), self.extent);
        Rect { right: old.right + x, top: old.top + y, ..old }.area() - old.area()
    }

    fn narrows(&self, task: Task) -> impl Iterator<Item = (Rect, [Option<i64>; 2])> {
        let opening = if let Task::Open(edge) = task { self.opening_of.get(&edge) } else { None };
        let narrows = opening.into_iter().flat_map(|&index| &self.openings.all[index].narrows);
        narrows
            .map(|&(at, room)| (at, [0, 1].map(|axis| room[axis].filter(|_| self.growable[axis]))))
    }

    fn cut_gaps(&mut self, tasks: &[Task]) -> Vec<FullGap> {
        let possible = tasks.iter().filter(|task| !self.impossible.contains_key(task));
        let gaps = gaps::fewest(&possible.flat_map(|&task| self.narrows(task)).collect::<Vec<_>>());
        (0..2).for_each(|axis| {
            self.compactor.system.allow_growth(axis, gaps::shift(&gaps, axis, i64::MAX))
        });
        gaps
    }

    /// On success, what made the cell grow, if it did. On failure, what was in the way.
    fn perform(&mut self, task: Task) -> Result<Option<Vec<Reason>>, Vec<Reason>> {
        let clauses = match task {
            Task::Remove(_) if self.is_move(task) => Vec::new(),
            Task::Remove(removal) => vec![self.widening(removal).ok_or(vec![Reason::Slanted])?],
            Task::Open(edge) => {
                let is_allowed =
                    matches!(self.graph.problem.edges[edge as usize].price, Price::Fix(_));
                let opening = self.opening_of.get(&edge).filter(|_| is_allowed).ok_or(Vec::new())?;
                let opening = &self.openings.all[*opening];
                let is_to_pad = opening.ends.iter().any(|end| self.graph.is_pad(end.0));
                if opening.narrows.is_empty() && !is_to_pad {
                    return Err(vec![Reason::Slanted]);
                }
                if self.method == SpaceMethod::Gaps
                    && self.narrows(task).any(|narrow| narrow.1 == [None; 2])
                {
                    return Err(vec![Reason::Size]);
                }
                opening.clauses.iter().filter(|clause| !clause.holds(&[])).cloned().collect()
            }
        };
        let (system, mut strain) = (&mut self.compactor.system, None::<Vec<Reason>>);
        for clause in &clauses {
            let outcome = system.require(clause);
            let reasons = |path: &CriticalPath| {
                system.reasons(path).chain([clause.reason]).collect::<Vec<_>>()
            };
            if let Some(path) = outcome.map_err(|path| reasons(&path))? {
                strain.get_or_insert_default().extend(reasons(&path));
            }
        }
        if let Some(reasons) = &mut strain {
            reasons.sort_unstable();
            reasons.dedup();
        }
        Ok(strain)
    }

    fn widening(&mut self, removal: u32) -> Option<Clause> {
        let (removable, settings) = (&self.graph.removables[removal as usize], self.graph.settings);
        let FixKind::Widen { to } = removable.fix.kind else { return None };
        let node = self.graph.problem.removals[removal as usize].nodes[0];
        let frame = body_frame(self.graph, node, &self.compactor.skeleton, &self.sheets)?;
        let (axis, to) = (narrow_axis(removable.at), settings.length(to).ok()?.ceil());
        let [low, high] = frame.0[axis];
        self.compactor.release_devices(removable.at, axis);
        let more =
            num_integer::Integer::next_multiple_of(&(to - (high.at - low.at)), &settings.grid());
        Some(Clause::at_least(low.var, high.var, more, Reason::Shape))
    }
}
