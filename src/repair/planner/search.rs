//! Colours, and asks the compactor, again and again.

use rustc_hash::FxHashSet;

use super::plan::{Plan, Task};
use super::prices::Prices;
use crate::colour::{Price, Solution, Solver};
use crate::deck::{FixKind, SpaceMethod};
use crate::decompose::colouring::ConflictGraph;
use crate::engine::PassError;
use crate::geometry::Rect;
use crate::repair::clearances::Clearances;
use crate::repair::compactor::{Clause, Compactor, CriticalPath, Reason, System};
use crate::repair::gaps::{self, FullGap, Narrow};
use crate::repair::retreats::{self, Retreat};

/// Colourings tried by one search, and of them how many in a row may bring nothing.
const COLOURINGS: usize = 60;
const PATIENCE: usize = 16;
/// Arcs that one search may look at, for each variable.
const WORK: u64 = 5_000;

pub(in crate::repair) struct Planner<'g, 'a> {
    pub graph: &'g ConflictGraph<'a>,
    pub compactor: Compactor,
    pub prices: Prices,
    pub retreats: Vec<Retreat>,
    /// The errors in the band that no retreat mends.
    pub stranded: Vec<Rect>,
    clearances: Clearances,
    /// Those under the graph's layer.
    layers: Vec<usize>,
    method: SpaceMethod,
    weighed: FxHashSet<Task>,
    /// Whether a task costs by the area that it adds, and whether any has added some.
    weighs_growth: bool,
    has_met_growth: bool,
}

impl<'g, 'a> Planner<'g, 'a> {
    pub fn new(
        graph: &'g ConflictGraph<'a>,
        compactor: Compactor,
        layers: Vec<usize>,
    ) -> Result<Self, PassError> {
        let clearances = Clearances::new(graph, &compactor.model, &layers)?;
        let mut method = SpaceMethod::default();
        if let Some(FixKind::Space { method: given }) = graph.space.any().map(|fix| fix.kind) {
            method = given;
        }
        let (prices, weighed) = (Prices::new(graph), FxHashSet::default());
        let retreats = retreats::all(graph, &compactor.model, &layers, compactor.system.extent)?;
        let mut stranded = retreats::errors(graph);
        stranded.retain(|at| retreats.iter().all(|retreat| !retreat.places.contains(at)));
        Ok(Self {
            graph,
            compactor,
            prices,
            retreats,
            stranded,
            clearances,
            layers,
            method,
            weighed,
            weighs_growth: true,
            has_met_growth: false,
        })
    }

    /// The best plan that the method finds. The compactor is left as it was.
    pub fn search(&mut self) -> Plan {
        let (mut best, mut idle) = (None::<Plan>, 0);
        let limit = self.compactor.system.work + WORK * self.compactor.model.variables.len() as u64;
        for _ in 0..COLOURINGS {
            let solution = self.colour();
            let plan = self.trial(|planner| planner.attempt(solution));
            let is_last = self.method != SpaceMethod::Iterative
                || plan.hindered.is_empty()
                || (plan.score.left, plan.score.area) == (0, 0);
            self.prices.learn(&plan, &self.clearances);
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

    /// Growth is so dear that cheap gaps which then fail may never give way to it. From now on it is
    /// free. Returns whether another search may find anything new.
    pub fn disregard_growth(&mut self) -> bool {
        let old = std::mem::replace(&mut self.prices, Prices::new(self.graph));
        old.impossible.into_iter().for_each(|(task, reasons)| self.prices.forbid(task, reasons));
        self.weighed.clear();
        self.weighs_growth = false;
        self.has_met_growth && self.method == SpaceMethod::Iterative
    }

    /// Takes back whatever `work` does to the compactor.
    pub fn trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.compactor.system.checkpoint();
        let result = work(self);
        self.compactor.system.restore(checkpoint);
        result
    }

    /// Only what the solver picks is weighed, so most gaps of a large cell never are.
    fn colour(&mut self) -> Solution {
        let solver = Solver { effort: 0, ..self.graph.settings.solver };
        for _ in 0..COLOURINGS {
            let solution = solver.solve(&self.prices.problem);
            let mut fresh = Task::all(self.graph, &solution);
            fresh.retain(|&task| !task.is_move(self.graph) && self.weighed.insert(task));
            if fresh.is_empty() {
                return solution;
            }
            fresh.into_iter().for_each(|task| self.trial(|planner| planner.weigh(task)));
        }
        solver.solve(&self.prices.problem)
    }

    /// A gap with slack beside it costs little more than the deck says; one on a critical path
    /// costs by the area that it adds.
    fn weigh(&mut self, task: Task) {
        let checkpoint = self.compactor.system.checkpoint();
        if let Err(reasons) = self.perform(task) {
            return self.prices.forbid(task, reasons);
        }
        let system = &mut self.compactor.system;
        system.shrink();
        let whole = system.extent.area().max(1) as u128;
        let growth = (1000 * system.added_area() as u128).div_ceil(whole);
        self.has_met_growth |= growth > 0;
        let growth = if self.weighs_growth { growth } else { 0 };
        let movement = (1 + system.disturbance(checkpoint) / self.graph.settings.grid()).ilog2();
        let eighths = 8 + u64::from(movement) + 8 * growth.min(10_000) as u64;
        self.prices.change(task, |price| price * eighths / 8);
    }

    /// Puts a colouring's constraints to the compactor, and leaves them there.
    pub fn attempt(&mut self, solution: Solution) -> Plan {
        let (tasks, mut plan) = (Task::all(self.graph, &solution), Plan::default());
        // Even what cannot be opened must not get worse elsewhere.
        for clause in self.clearances.held(self.graph, &solution) {
            self.compactor.system.assume(clause.clone());
        }
        if self.method == SpaceMethod::Gaps {
            plan.gaps = self.cut_gaps(&tasks);
        }
        plan.score.left = self.stranded.len();
        for Retreat { places, clauses } in &self.retreats {
            let checkpoint = self.compactor.system.checkpoint();
            let outcome = require(&mut self.compactor.system, clauses).map(drop);
            if outcome.is_err() {
                self.compactor.system.restore(checkpoint);
                plan.score.left += places.len();
            }
            plan.retreats.push(outcome);
        }
        for task in tasks {
            let checkpoint = self.compactor.system.checkpoint();
            let is_possible = !self.prices.impossible.contains_key(&task);
            let outcome = if is_possible { self.perform(task) } else { Err(Vec::new()) };
            match outcome {
                Ok(_) => plan.done.push(task),
                Err(_) => {
                    self.compactor.system.restore(checkpoint);
                    plan.score.left += 1;
                }
            }
            let (Ok(reasons) | Err(reasons)) = outcome;
            plan.hindered.extend((!reasons.is_empty()).then_some((task, reasons)));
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
        plan.score.cost = paid.chain(removed).map(u64::from).sum();
        plan.score.area = self.compactor.system.added_area();
        Plan { solution, ..plan }
    }

    /// Where a conflict is too narrow, along the axes that may grow.
    fn narrows(&self, task: Task) -> impl Iterator<Item = Narrow> {
        let clearance = if let Task::Open(edge) = task { self.clearances.of(edge) } else { None };
        let steps = self.compactor.system.steps;
        let open = move |&(at, room): &(Rect, [_; 2])| (at, [0, 1].map(|i| steps[i].and(room[i])));
        clearance.into_iter().flat_map(|clearance| &clearance.narrows).map(open)
    }

    fn cut_gaps(&mut self, tasks: &[Task]) -> Vec<FullGap> {
        let possible = tasks.iter().filter(|task| !self.prices.impossible.contains_key(task));
        let gaps = gaps::fewest(&possible.flat_map(|&task| self.narrows(task)).collect::<Vec<_>>());
        for axis in 0..2 {
            self.compactor.system.allow_growth(axis, gaps::shift(&gaps, axis, i64::MAX));
        }
        gaps
    }

    fn perform(&mut self, task: Task) -> Result<Vec<Reason>, Vec<Reason>> {
        let clauses = match task {
            Task::Open(edge) => self.spacing(edge)?,
            Task::Remove(_) => {
                let edit = task.edit(self.graph).ok_or(Vec::new())?;
                edit.clauses(self.graph, &mut self.compactor, &self.layers).map_err(|why| [why])?
            }
        };
        require(&mut self.compactor.system, &clauses)
    }

    /// The clauses of `fix space` for a conflict.
    fn spacing(&self, edge: u32) -> Result<Vec<Clause>, Vec<Reason>> {
        let is_allowed = matches!(self.graph.problem.edges[edge as usize].price, Price::Fix(_));
        let clearance = self.clearances.of(edge).filter(|_| is_allowed).ok_or(Vec::new())?;
        let is_to_pad = clearance.ends.iter().any(|end| self.graph.is_pad(end.0));
        if clearance.narrows.is_empty() && !is_to_pad {
            return Err(vec![Reason::Slanted]);
        }
        if self.method == SpaceMethod::Gaps
            && self.narrows(Task::Open(edge)).any(|narrow| narrow.1 == [None; 2])
        {
            return Err(vec![Reason::Size]);
        }
        Ok(clearance.clauses.iter().filter(|clause| !clause.holds(&[])).cloned().collect())
    }
}

/// On success, what made the cell grow, if it did. On failure, what was in the way.
fn require(system: &mut System, clauses: &[Clause]) -> Result<Vec<Reason>, Vec<Reason>> {
    let mut growing = Vec::new();
    for clause in clauses {
        let outcome = system.require(clause);
        let reasons =
            |path: CriticalPath| system.reasons(&path).chain([clause.reason]).collect::<Vec<_>>();
        growing.extend(outcome.map_err(reasons)?.into_iter().flat_map(reasons));
    }
    growing.sort_unstable();
    growing.dedup();
    Ok(growing)
}
